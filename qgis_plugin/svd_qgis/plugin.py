"""What QGIS loads: the Processing provider, and in the desktop the menu and the toolbar."""

import functools
from typing import Any, Optional

from qgis.core import Qgis, QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction, QApplication, QMenu, QMessageBox, QPushButton

from .algorithms.provider import Provider
from .layer_choice import likely_values
from .resources import TITLE, find_install_problem, icon


class Plugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Optional[Provider] = None
        self.menu: Any = None
        self.toolbar: Any = None
        self.preview: Any = None
        self.tool: Any = None
        self._dialog: Any = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self.menu = QMenu(TITLE, self.iface.mainWindow())
        self.menu.setIcon(icon("cells"))
        self.iface.vectorMenu().addMenu(self.menu)
        self.toolbar = self.iface.addToolBar(TITLE)
        self.toolbar.setObjectName("svdToolbar")
        if find_install_problem() is None:
            self._add_algorithms()
            self.menu.addSeparator()
            self.toolbar.addSeparator()
            self._add_live_tools()
        else:
            self._add_install_advice()

    def unload(self) -> None:
        for live in (self.preview, self.tool):
            if live is not None:
                live.close()
        if self.menu is not None:
            self._close_dialogs()
            self.iface.vectorMenu().removeAction(self.menu.menuAction())
            self.iface.mainWindow().removeToolBar(self.toolbar)
            self.menu.deleteLater()
            self.toolbar.deleteLater()
        if self.provider is not None:
            self.provider.release_algorithms()
            QgsApplication.processingRegistry().removeProvider(self.provider)
        self.provider = self.menu = self.toolbar = self.preview = self.tool = self._dialog = None

    def _close_dialogs(self) -> None:
        """However they were opened, they cannot run without the provider."""
        for widget in QApplication.allWidgets():
            if hasattr(type(widget), "runAlgorithm"):  # Their class is renamed in QGIS 4.2.
                algorithm = widget.algorithm()
                if algorithm is not None and algorithm.id().startswith("svd:"):
                    widget.cancelButton().click()
                    widget.close()

    def _add_action(self, name: str, text: str, tip: str) -> QAction:
        action = QAction(icon(name), text, self.menu)
        action.setObjectName(f"svd_{name}")
        action.setToolTip(f"<b>{text.rstrip('…')}</b><br>{tip}")
        action.setStatusTip(tip)
        self.menu.addAction(action)
        self.toolbar.addAction(action)
        return action

    def _add_algorithms(self) -> None:
        from .algorithms.algorithm import algorithm_name, offered_operations

        for operation in offered_operations():
            name = algorithm_name(operation)
            action = self._add_action(name, f"{operation.title}…", operation.summary)
            action.triggered.connect(functools.partial(self._open_dialog, name))

    def _open_dialog(self, name: str, _checked: bool = False) -> None:
        import processing

        algorithm = QgsApplication.processingRegistry().algorithmById(f"svd:{name}")
        values = likely_values(algorithm, self.iface.activeLayer())
        if Qgis.QGIS_VERSION_INT >= 40000:  # There it may be a docked panel, which QGIS places.
            processing.execAlgorithmDialog(algorithm.id(), values)
            return
        # Not modal, so that an extent can be drawn on the map while it is open.
        self._dialog = processing.createAlgorithmDialog(algorithm.id(), values)
        self._dialog.show()

    def _add_live_tools(self) -> None:
        from .live.nearest_tool import NearestTool
        from .live.preview import Preview

        self.preview = Preview(self.iface, self._add_action(
            "preview", "Live preview", "Draw the Voronoi cells of the active layer over the map"),
            self.toolbar)
        self.tool = NearestTool(self.iface, self._add_action(
            "tool", "Nearest-road tool",
            "Point at the map to see the nearest feature, its cell and the distance"))

    def _add_install_advice(self) -> None:
        action = self._add_action("install", "How to install libsvd…", "The plugin needs it")
        action.triggered.connect(self._show_install_advice)
        bar = self.iface.messageBar()
        message = bar.createMessage(TITLE, "The Python module svd is not installed.")
        button = QPushButton("How to install it", message)
        button.clicked.connect(action.trigger)
        message.layout().addWidget(button)
        bar.pushWidget(message, Qgis.MessageLevel.Warning)

    def _show_install_advice(self) -> None:
        text = find_install_problem() or "libsvd is installed now. Restart QGIS to use it."
        box = QMessageBox(QMessageBox.Icon.Information, TITLE, text, parent=self.iface.mainWindow())
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.show()
