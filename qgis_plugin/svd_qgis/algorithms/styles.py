"""Styles a result by the fields that it has, when QGIS loads it."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Optional

import numpy as np
from qgis import core
from qgis.core import (QgsExpression, QgsExpressionContextUtils, QgsFeatureRequest, QgsFillSymbol,
                       QgsGradientColorRamp, QgsGradientStop, QgsRasterLayer, QgsVectorLayer,
                       QgsWkbTypes)
from qgis.PyQt.QtGui import QColor, QPainter

from ..layer_choice import note_source
from ..library import svd

# At most ten, as a row's colour is stored as a digit.
CELL_COLOURS = ("#f0968f", "#86b9e3", "#f7da8a", "#93cea3", "#bfa2dc", "#f8b783", "#84d6d6",
                "#f0a9cd", "#c6db88", "#c9b199")
_NEAR_TO_FAR = ("#4db56f", "#a6d96a", "#fee08b", "#f8955f", "#e0524d")
_THIN_TO_WIDE = ("#41b6c4", "#225ea8", "#081d58")
_BREAK_FIELDS = ("cost_to", "dist_to")
_MEASURE_FIELDS = ("width_mean", "cost_to", "near_dist")


class Legend(NamedTuple):
    """What styling needs to know of the run."""

    source_id: str
    length_unit: str
    cost_unit: str
    is_demand: bool = False

    def of(self, layer: svd.Layer) -> "Legend":
        return self._replace(is_demand=_is_demand(layer))

    def suffix(self, field: str) -> str:
        """What follows a number of that field."""
        return f" {self.cost_unit if field.startswith('cost') else self.length_unit}".rstrip()


def _ramp(colours: Sequence[str]) -> QgsGradientColorRamp:
    stops = [QgsGradientStop(i / (len(colours) - 1), QColor(colours[i]))
             for i in range(1, len(colours) - 1)]
    return QgsGradientColorRamp(QColor(colours[0]), QColor(colours[-1]), False, stops)


def _values_of(layer: QgsVectorLayer, field: str) -> list[float]:
    index = layer.fields().indexOf(field)
    values = layer.uniqueValues(index) if index >= 0 else []
    return sorted(value for value in values if isinstance(value, (int, float)))


def _break_field(layer: QgsVectorLayer) -> Optional[str]:
    """A null break is that of the open outer band."""
    return next((field for field in _BREAK_FIELDS if _values_of(layer, field)
                 and len(layer.uniqueValues(layer.fields().indexOf(field), 2)) > 1), None)


def _has_polygons(layer: QgsVectorLayer) -> bool:
    return bool(layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry)


def _is_demand(layer: svd.Layer) -> bool:
    return isinstance(layer.contents.get("demand_fid"), np.ndarray)  # A carried field is no array.


def is_mosaic(layer: svd.Layer) -> bool:
    """Whether it is drawn with neighbours in different colours."""
    breaks = (layer.contents.get(field) for field in _BREAK_FIELDS)
    has_rings = any(len(np.unique(np.nan_to_num(each, nan=-1))) > 1
                    for each in breaks if isinstance(each, np.ndarray))
    return layer.geometry_type == "MultiPolygon" and not has_rings and not _is_demand(layer)


def _fill(colour: str) -> QgsFillSymbol:
    return QgsFillSymbol.createSimple(
        {"color": colour, "outline_color": "255,255,255,170", "outline_width": "0.1"})


def _style_mosaic(layer: QgsVectorLayer, colours: Sequence[int]) -> None:
    # In a variable rather than a field, so that the table is just what ogrsvd would write.
    QgsExpressionContextUtils.setLayerVariable(layer, "svd_colours", "".join(map(str, colours)))
    ids = layer.allFeatureIds()
    row = f"$id - ({max(ids, default=0) - len(colours)})"
    palette = ", ".join(map(QgsExpression.quotedString, CELL_COLOURS))
    symbol = _fill(CELL_COLOURS[1])
    symbol.symbolLayer(0).setDataDefinedProperty(
        core.QgsSymbolLayer.Property.PropertyFillColor, core.QgsProperty.fromExpression(
            f"try(array_get(array({palette}), to_int(substr(@svd_colours, {row}, 1))))"))
    layer.setRenderer(core.QgsSingleSymbolRenderer(symbol))


def _style_rings(layer: QgsVectorLayer, field: str, unit: str) -> None:
    breaks, ramp, value = _values_of(layer, field), _ramp(_NEAR_TO_FAR), field
    labels = [f"up to {each:g}{unit}" for each in breaks]
    if len(layer.uniqueValues(layer.fields().indexOf(field))) > len(breaks):  # One is null.
        labels.append(f"over {breaks[-1]:g}{unit}")
        breaks.append(2 * breaks[-1] + 1)
        value = f"coalesce({QgsExpression.quotedColumnRef(field)}, {breaks[-1]!r})"
    ranges = [
        core.QgsRendererRange(low, high, _fill(ramp.color(i / (len(breaks) - 1)).name()), labels[i])
        for i, (low, high) in enumerate(zip([0, *breaks], breaks))]
    renderer = core.QgsGraduatedSymbolRenderer(value, ranges)
    # Where areas nest, the largest goes underneath.
    renderer.setOrderBy(QgsFeatureRequest.OrderBy([QgsFeatureRequest.OrderByClause(field, False)]))
    renderer.setOrderByEnabled(True)
    layer.setRenderer(renderer)


def _style_measure(layer: QgsVectorLayer, field: str, unit: str) -> None:
    renderer = core.QgsGraduatedSymbolRenderer(field)
    symbol = core.QgsSymbol.defaultSymbol(layer.geometryType())
    if isinstance(symbol, core.QgsLineSymbol):
        symbol.setWidth(0.5)
    renderer.setSourceSymbol(symbol)
    renderer.setSourceColorRamp(_ramp(_THIN_TO_WIDE if field == "width_mean" else _NEAR_TO_FAR))
    method = core.QgsClassificationQuantile()
    method.setLabelPrecision(1)
    method.setLabelFormat(f"%1 – %2{unit}")
    renderer.setClassificationMethod(method)
    renderer.updateClasses(layer, min(5, len(_values_of(layer, field))))
    if field == "width_mean":
        renderer.setSymbolSizes(0.4, 1.6)
    layer.setRenderer(renderer)


def _style_demand(layer: QgsVectorLayer) -> None:
    """The areas show the cost already, so this brings out what they miss."""
    categories = []
    for is_missed, colour, label in (0, "#b4b4b4", "Reached"), (1, "#1f3bff", "Not reached"):
        symbol = core.QgsSymbol.defaultSymbol(layer.geometryType())
        if symbol is None:  # The layer mixes kinds of geometry.
            return
        symbol.setColor(QColor(colour))
        symbol.symbolLayer(0).setStrokeColor(QColor(colour))
        categories.append(core.QgsRendererCategory(is_missed, symbol, label))
    layer.setRenderer(core.QgsCategorizedSymbolRenderer('if("cost" IS NULL, 1, 0)', categories))


def _style_raster(layer: QgsRasterLayer, unit: str) -> None:
    bands = [i for i in range(1, layer.bandCount() + 1) if "near_dist" in layer.bandName(i)]
    if not bands:
        return
    provider = layer.dataProvider()
    _, farthest = provider.cumulativeCut(bands[0], 0, 0.98, layer.extent(), 250_000)
    # Most of the detail is close to the features, so the steps widen.
    steps = [farthest * (i / (len(_NEAR_TO_FAR) - 1)) ** 2 for i in range(len(_NEAR_TO_FAR))]
    colours = core.QgsColorRampShader(0, farthest)
    colours.setColorRampItemList([
        core.QgsColorRampShader.ColorRampItem(step, QColor(colour), f"{step:.4g}{unit}")
        for step, colour in zip(steps, _NEAR_TO_FAR)])
    colours.setSourceColorRamp(colours.createColorRamp())
    legend = core.QgsColorRampLegendNodeSettings()
    legend.setSuffix(unit)
    colours.setLegendSettings(legend)
    shader = core.QgsRasterShader(0, farthest)
    shader.setRasterShaderFunction(colours)
    renderer = core.QgsSingleBandPseudoColorRenderer(provider, bands[0], shader)
    renderer.setClassificationMin(0)
    renderer.setClassificationMax(farthest)
    layer.setRenderer(renderer)


def _covers_the_map(layer: Any) -> bool:
    return isinstance(layer, QgsRasterLayer) or _has_polygons(layer)


def style(layer: Any, legend: Legend, colours: Sequence[int]) -> None:
    if isinstance(layer, QgsRasterLayer):
        _style_raster(layer, legend.suffix("near_dist"))
    elif legend.is_demand:
        _style_demand(layer)
    elif _has_polygons(layer):
        if field := _break_field(layer):
            _style_rings(layer, field, legend.suffix(field))
        else:
            _style_mosaic(layer, colours)
    elif field := next((each for each in _MEASURE_FIELDS if _values_of(layer, each)), None):
        _style_measure(layer, field, legend.suffix(field))
    if _covers_the_map(layer):  # It arrives on top of the roads, which should still show.
        layer.setBlendMode(QPainter.CompositionMode.CompositionMode_Multiply)
    layer.triggerRepaint()
    layer.emitStyleChanged()


class _Styler(core.QgsProcessingLayerPostProcessorInterface):
    # QGIS owns a post-processor, but does not keep its Python half alive.
    waiting: list["_Styler"] = []

    def __init__(self, legend: Legend, colours: Sequence[int]) -> None:
        super().__init__()
        self._legend, self._colours = legend, colours
        _Styler.waiting.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        style(layer, self._legend, self._colours)
        if _covers_the_map(layer):
            note_source(layer, self._legend.source_id)
        self._colours = ()


def apply_on_loading(context: Any, destination: str, legend: Legend,
                     colours: Sequence[int] = ()) -> None:
    """`colours` holds an index into CELL_COLOURS for each row of a mosaic."""
    if context.willLoadLayerOnCompletion(destination):
        details = context.layerToLoadOnCompletionDetails(destination)
        details.setPostProcessor(_Styler(legend, colours))
