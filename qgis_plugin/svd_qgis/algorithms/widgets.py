"""Widgets for distances and choices, alike in a dialog, a batch and a model.

QGIS's own show no unit in a batch or a model, and show a choice only as the word that is stored.
Processing imports this module by name, when it opens a dialog.
"""

import re
from typing import Any, Optional

from processing.gui.wrappers import DIALOG_MODELER, WidgetWrapper
from qgis import core
from qgis.core import QgsProcessingModelChildParameterSource as Source
from qgis.gui import QgsDoubleSpinBox, QgsExpressionBuilderDialog
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QVBoxLayout, QWidget

_UNITS = {"m": ("metres", 1.0), "km": ("kilometres", 1000.0), "ft": ("feet", 0.3048),
          "yd": ("yards", 0.9144), "mi": ("miles", 1609.344)}
_DISTANCE = re.compile(rf"(\d*\.?\d+(?:e[-+]?\d+)?)\s*({'|'.join(_UNITS)}|)")
_EXPRESSION = "expression"


class _Wrapper(WidgetWrapper):
    """In a model, a list above the editor says where the value comes from."""

    def createWidget(self, **settings: Any) -> QWidget:
        editor = self.create_editor(**settings)
        self._sources: list[Any] = [None]
        self._origin: Optional[QComboBox] = None
        editor.setToolTip(self.parameterDefinition().toolTip())
        if self.dialogType != DIALOG_MODELER:
            return editor
        origin = self._origin = QComboBox()
        origin.addItem("Value")
        self._add_source(_EXPRESSION, "New expression…")
        for source in self.model_sources():
            self._add_source(source)
        origin.currentIndexChanged.connect(lambda index: editor.setVisible(index == 0))
        origin.activated.connect(self._on_origin_chosen)
        holder = QWidget()
        layout = QVBoxLayout(holder)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(origin)
        layout.addWidget(editor)
        return holder

    def createLabel(self) -> Optional[QLabel]:
        label = super().createLabel()
        if label is not None:
            label.setToolTip(self.parameterDefinition().toolTip())
        return label

    def setValue(self, value: Any) -> None:
        if self._origin is None or not isinstance(value, Source):
            self.show_value(None if value == core.NULL else value)
            return
        if value not in self._sources:  # Whatever a saved model has connected stays connected.
            self._add_source(value)
        self._origin.setCurrentIndex(self._sources.index(value))

    def value(self) -> Any:
        source = self._origin and self._sources[self._origin.currentIndex()]
        return source if isinstance(source, Source) else self.shown_value()

    def _add_source(self, source: Any, text: str = "") -> None:
        assert self._origin is not None
        self._sources.append(source)
        self._origin.addItem(
            text or f"From {source.friendlyIdentifier(self.dialog.model)}{self.source_note}")

    def _on_origin_chosen(self, index: int) -> None:
        if self._origin is not None and self._sources[index] is _EXPRESSION:
            scopes = core.QgsExpressionContext()
            scopes.appendScope(self.dialog.model.createExpressionContextScopeForChildAlgorithm(
                self.dialog.childId, self.dialog.context))
            builder = QgsExpressionBuilderDialog(None, "", self._origin, "generic", scopes)
            self._origin.setCurrentIndex(0)
            if builder.exec():
                self.setValue(Source.fromExpression(builder.expressionText()))


class DistanceWrapper(_Wrapper):
    """Gives metres."""

    source_note = ", in metres"

    def create_editor(self) -> QWidget:
        self.number, self.unit = QgsDoubleSpinBox(), QComboBox()
        self.number.setDecimals(6)
        self.number.setRange(-1e-6, 1e12)
        self.number.setClearValueMode(QgsDoubleSpinBox.ClearValueMode.MinimumValue, "Not set")
        self.number.clear()
        for name, metres in _UNITS.values():
            self.unit.addItem(name, metres)
        editor = QWidget()
        layout = QHBoxLayout(editor)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.number, 1)
        layout.addWidget(self.unit)
        self._unread: Any = None
        self.number.valueChanged.connect(lambda _: setattr(self, "_unread", None))
        return editor

    def model_sources(self) -> list[Any]:
        """Not a model's distance inputs: QGIS gives their number without its unit."""
        return list(self.dialog.model.availableSourcesForChild(
            self.dialog.childId, ["number", "string"], ["outputNumber", "outputString"]))

    def show_value(self, value: Any) -> None:
        match = _DISTANCE.fullmatch(str(value).strip())
        self.number.setValue(float(match[1]) if match else self.number.minimum())
        self.unit.setCurrentIndex(list(_UNITS).index(match[2] or "m") if match else 0)
        self._unread = None if match else value or None  # libsvd may know what it means.
        self.number.setSpecialValueText(str(self._unread or "Not set"))

    def shown_value(self) -> Any:
        number = self.number.value()
        return self._unread if number < 0 else number * self.unit.currentData()


class ChoiceWrapper(_Wrapper):
    """Shows labels, and gives the words that scripts and saved models have."""

    source_note = ""

    def create_editor(self, labels: list[str]) -> QWidget:
        self.choices, definition = QComboBox(), self.parameterDefinition()
        for label, word in zip(labels, definition.options()):
            self.choices.addItem(label, word)
        if definition.defaultValue() is None:
            self.choices.addItem("Not set", None)
            self.choices.setCurrentIndex(len(labels))
        return self.choices

    def model_sources(self) -> list[Any]:
        return list(self.dialog.model.availableSourcesForChild(
            self.dialog.childId, ["enum", "number", "string"], ["outputNumber", "outputString"]))

    def show_value(self, value: Any) -> None:
        if value is None or value == "":
            return
        words = self.parameterDefinition().options()
        is_index = str(value).isdigit() and int(value) < len(words)
        word = words[int(value)] if is_index else str(value)
        if self.choices.findData(word) < 0:  # Such as a field's name for the cost.
            self.choices.addItem(word, word)
        self.choices.setCurrentIndex(self.choices.findData(word))

    def shown_value(self) -> Any:
        return self.choices.currentData()


class WordOrFileWrapper(_Wrapper):
    """Lists some words, and takes a typed path too."""

    source_note = ""

    def create_editor(self, words: list[str]) -> QWidget:
        self.choices = QComboBox()
        self.choices.setEditable(True)
        self.choices.addItems(["", *words])
        return self.choices

    def model_sources(self) -> list[Any]:
        return list(self.dialog.model.availableSourcesForChild(
            self.dialog.childId, ["string", "file"], ["outputString", "outputFile"]))

    def show_value(self, value: Any) -> None:
        self.choices.setCurrentText(str(value or ""))

    def shown_value(self) -> Any:
        return self.choices.currentText().strip() or None
