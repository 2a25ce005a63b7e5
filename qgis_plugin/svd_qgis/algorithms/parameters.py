"""From an operation's options to Processing parameters, and from their values back to keywords."""

import importlib
import math
import re
from collections.abc import Iterator
from typing import Any

from qgis import core
from qgis.core import QgsProcessing, QgsProcessingAlgorithm, QgsProcessingParameterNumber

from ..library import svd
from .wording import choice_label, in_qgis_terms, is_offered, parameter_name

_Type = QgsProcessing.SourceType
LAYER_TYPES = {"any": _Type.TypeVectorAnyGeometry, "points": _Type.TypeVectorPoint,
               "lines": _Type.TypeVectorLine, "polygons": _Type.TypeVectorPolygon}

_UNITS_OF_LIST = {"D,D": " (as 50m, 200ft; with no unit, the layer's, or m for lon/lat)",
                  "C,C": " (such as 1km, 2km or 5min, 10min)"}


def _has_widgets() -> bool:
    """QGIS 4 is to drop the Python class that ours are built on. QGIS's own are then left."""
    try:
        return hasattr(importlib.import_module("processing.gui.wrappers"), "WidgetWrapper")
    except ImportError:
        return False


def _use_widget(definition: Any, name: str, **settings: Any) -> None:
    if _has_widgets():
        definition.setMetadata(
            {"widget_wrapper": {"class": f"{__package__}.widgets.{name}", **settings}})


def _field_names(algorithm: QgsProcessingAlgorithm, *where: Any) -> list[str]:
    is_renamed = hasattr(algorithm, "parameterAsStrings")  # From QGIS 3.32.
    read = algorithm.parameterAsStrings if is_renamed else algorithm.parameterAsFields
    return list(read(*where))


def is_condition(option: svd.Option) -> bool:
    return option.name == "where" or option.value_name == "WHERE"


def _has_parts(option: svd.Option) -> bool:
    return option.is_list or option.count > 1


def _is_number(text: Any) -> bool:
    try:
        float(text)
    except (TypeError, ValueError):
        return False
    return True


def _is_empty(value: Any) -> bool:
    return value is None or value == core.NULL or value == "" or value == []


def _number_definition(option: svd.Option, name: str) -> Any:
    default = float(option.default) if _is_number(option.default) else None
    if option.kind == "distance":
        # With no parent layer, which would show degrees where the work is in metres.
        label = option.label + ("" if _has_widgets() else " (in metres, unless a unit is shown)")
        definition = core.QgsProcessingParameterDistance(name, label, default, optional=True)
        definition.setDefaultUnit(core.QgsUnitTypes.DistanceUnit.DistanceMeters)
        definition.setMinimum(0)
        _use_widget(definition, "DistanceWrapper")
        return definition
    # An integer's widget stops at 2^31, so a limit near that could not be raised.
    is_small_integer = option.kind == "integer" and (default or 0) < 1e9
    kinds = QgsProcessingParameterNumber.Type
    definition = QgsProcessingParameterNumber(
        name, option.label, kinds.Integer if is_small_integer else kinds.Double, default)
    if option.kind == "integer":
        definition.setMetadata({"widget_wrapper": {"decimals": 0}})
    if math.isfinite(option.minimum):
        definition.setMinimum(option.minimum)
    return definition


def _definitions_of(option: svd.Option) -> list[Any]:
    name, label, default = parameter_name(option), option.label, option.default or None
    if option.kind == "flag":
        return [core.QgsProcessingParameterBoolean(name, label, False)]
    if option.kind == "dataset":
        types = [LAYER_TYPES[option.geometry]]
        return [core.QgsProcessingParameterFeatureSource(name, label, types)]
    if option.kind == "destination":
        return [core.QgsProcessingParameterVectorDestination(
            name, label, optional=True, createByDefault=False)]
    if is_condition(option):  # The same text can mean different things in the two languages.
        return [core.QgsProcessingParameterExpression(f"{name}_EXPRESSION", label, None, "INPUT"),
                core.QgsProcessingParameterString(name, f"{label}, in SQL instead")]
    if option.kind == "extent":
        return [core.QgsProcessingParameterExtent(name, label)]
    if option.value_name == "X,Y":
        return [core.QgsProcessingParameterPoint(name, label.replace("X,Y", "a point"))]
    if option.value_name.endswith("|FILE"):
        definition = core.QgsProcessingParameterString(name, label)
        _use_widget(definition, "WordOrFileWrapper", words=option.value_name.split("|")[:-1])
        return [definition]
    if option.value_name == "SRS":
        return [core.QgsProcessingParameterCrs(name, label, optional=True)]
    if option.kind in ("choice", "field"):
        return _choice_and_field_definitions(option)
    if option.kind in ("integer", "number", "distance") and not _has_parts(option):
        return [_number_definition(option, name)]
    if option.kind == "setting":
        label += " (NAME=VALUE, separated by |)"
    elif option.kind == "distance":
        label += _UNITS_OF_LIST.get(option.value_name, _UNITS_OF_LIST["D,D"])
    elif option.name == "tr":
        label += " (comma-separated, in the units of the result's CRS)"
    elif option.value_name == "RATE":
        label += " (km/h for time, or else the cost of a unit of distance)"
    elif option.value_name == "AREA":
        label += " (as 1ha or 500m2)"
    elif _has_parts(option):
        label += " (comma-separated)"
    return [core.QgsProcessingParameterString(name, label, default)]


def _choice_and_field_definitions(option: svd.Option) -> list[Any]:
    """An option that takes either a fixed word or a field gets a widget for each."""
    name, label, definitions = parameter_name(option), option.label, []
    if option.choices:
        definitions.append(core.QgsProcessingParameterEnum(
            name, label, list(option.choices), defaultValue=option.default or None,
            usesStaticStrings=True))
        _use_widget(definitions[0], "ChoiceWrapper",
                    labels=[choice_label(option, word) for word in option.choices])
        name, label = f"{name}_FIELD", f"{label}: a field instead"
    if option.kind == "field":
        parent = option.parent.upper().replace("-", "_") or "INPUT"
        definitions.append(core.QgsProcessingParameterField(
            name, label, None, parent, allowMultiple=option.is_list))
    return definitions


class Parameters:
    """The parameters of one operation, apart from INPUT and OUTPUT."""

    def __init__(self, operation: svd.Operation) -> None:
        self._operation = operation
        self._options = {
            parameter_name(each): each for each in filter(is_offered, operation.options)}

    def definitions(self) -> Iterator[Any]:
        flags = core.QgsProcessingParameterDefinition.Flag
        for name, option in self._options.items():
            for definition in _definitions_of(option):
                words = in_qgis_terms(self._operation, option.help)
                is_expression = definition.type() == "expression"
                definition.setHelp(re.sub(r"(?<=\bA)n SQL| SQL", "", words) if is_expression
                                   else words)
                has_default = definition.name() == name and definition.defaultValue() is not None
                if not option.is_required and not has_default:
                    definition.setFlags(definition.flags() | flags.FlagOptional)
                if option.is_advanced:
                    definition.setFlags(definition.flags() | flags.FlagAdvanced)
                yield definition

    def checkable(self, values: dict[str, Any]) -> dict[str, Any]:
        """The values that QGIS can check. It is libsvd that checks the rest."""
        return {name: value for name, value in values.items()
                if self._as_written(name, value) is None}

    def given_datasets(self, values: dict[str, Any]) -> dict[str, str]:
        """The parameter of each option."""
        return {option.name: name for name, option in self._options.items()
                if option.kind == "dataset" and not _is_empty(values.get(name))}

    def expressions(self, algorithm: QgsProcessingAlgorithm, values: dict[str, Any],
                    context: Any) -> dict[str, str]:
        """The conditions that are given as QGIS's expressions, by keyword."""
        expressions = {}
        for name, option in self._options.items():
            if is_condition(option) and (
                    text := algorithm.parameterAsString(values, f"{name}_EXPRESSION", context)):
                if algorithm.parameterAsString(values, name, context):
                    raise core.QgsProcessingException(
                        f"give “{option.label}” as an expression or in SQL, not both")
                expressions[option.keyword] = text
        return expressions

    def named_fields(self, algorithm: QgsProcessingAlgorithm, values: dict[str, Any], context: Any,
                     layer: str) -> list[str]:
        """The fields that are chosen from the layer parameter of that name."""
        return [field for each in algorithm.parameterDefinitions()
                if each.type() == "field" and each.parentLayerParameterName() == layer
                for field in _field_names(algorithm, values, each.name(), context)]

    def keywords(self, algorithm: QgsProcessingAlgorithm, values: dict[str, Any], context: Any,
                 crs: Any) -> dict[str, Any]:
        """The options, apart from layers and the CRS. A default is left out, as on a command."""
        in_degrees = crs.isGeographic() and algorithm.parameterAsBool(values, "PLANAR", context)
        unit = "m" if crs.isValid() and not in_degrees else ""
        has_own_crs = not _is_empty(values.get("T_SRS"))
        output_crs = algorithm.parameterAsCrs(values, "T_SRS", context) if has_own_crs else crs

        keywords = {}
        for name, option in self._options.items():
            if option.kind in ("dataset", "destination") or name == "T_SRS":
                continue
            value = self._as_written(name, values.get(name))
            if option.kind == "field" and option.choices:
                value = algorithm.parameterAsString(values, f"{name}_FIELD", context) or value
            if value is None and not _is_empty(values.get(name)):
                value = _read_value(option, algorithm, values, context,
                                    output_crs if option.kind == "extent" else crs)
            if _is_empty(value) or value is False or _is_default(option, value):
                continue
            # A list is typed, with no widget for its unit, so it means what it does on a command.
            if option.kind == "distance" and not _has_parts(option) and _is_number(value):
                value = f"{value}{unit}"
            keywords[option.keyword] = value
        return keywords

    def _as_written(self, name: str, value: Any) -> Any:
        """A value in a form that scripts use and widgets do not, such as "2km"; otherwise None."""
        option = self._options.get(name)
        if option is None or _is_empty(value):
            return None
        if option.choices and isinstance(value, (int, str)):
            is_index = str(value).isdigit() and int(value) < len(option.choices)
            return option.choices[int(value)] if is_index else str(value)
        if option.kind == "distance" and isinstance(value, str) and not _has_parts(option):
            return value
        if option.kind in ("integer", "number", "distance") and isinstance(value, (list, tuple)):
            return list(value)
        return None


def _is_default(option: svd.Option, value: Any) -> bool:
    is_same_number = isinstance(value, float) and _is_number(option.default)
    return value == (float(option.default) if is_same_number else option.default)


def _read_value(option: svd.Option, algorithm: QgsProcessingAlgorithm, values: dict[str, Any],
                context: Any, crs: Any) -> Any:
    """An extent or a point is given in `crs`."""
    where = (values, parameter_name(option), context)
    definition = algorithm.parameterDefinition(parameter_name(option))
    if option.kind == "flag":
        return algorithm.parameterAsBool(*where)
    if option.kind == "extent":
        box = algorithm.parameterAsExtent(*where, crs)
        return [box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()]
    if definition.type() == "point":
        point = algorithm.parameterAsPoint(*where, crs)
        return [point.x(), point.y()]
    if definition.type() in ("number", "distance"):
        return algorithm.parameterAsDouble(*where)
    if definition.type() == "field" and option.is_list:
        return _field_names(algorithm, *where)
    text = algorithm.parameterAsString(*where)
    if option.kind == "setting":
        return [each.strip() for each in text.split("|") if each.strip()]
    if option.is_list and option.kind in ("distance", "number", "integer"):
        # The library decides what each comma means. A space separates two numbers.
        return text if ";" in text else re.sub(r"(?<=[^,\s])\s+(?=[-\d.])", ", ", text.strip(" ,"))
    if _has_parts(option):
        # A space parts two numbers, but not a number and its unit.
        parts = [each for each in re.split(r"\s*[,;]\s*|\s+(?=[-\d.])", text.strip()) if each]
        return parts * option.count if len(parts) == 1 else parts  # One size serves both ways.
    return text
