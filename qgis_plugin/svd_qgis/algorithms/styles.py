"""Styles a result by the fields that it has, when QGIS loads it."""

from collections.abc import Sequence
from typing import Any, Optional

from qgis import core
from qgis.core import (QgsExpression, QgsExpressionContextUtils, QgsFeatureRequest, QgsFillSymbol,
                       QgsGradientColorRamp, QgsGradientStop, QgsRasterLayer, QgsVectorLayer,
                       QgsWkbTypes)
from qgis.PyQt.QtGui import QColor, QPainter

from ..layer_choice import note_source

# At most ten, as a row's colour is stored as a digit.
CELL_COLOURS = ("#f0968f", "#86b9e3", "#f7da8a", "#93cea3", "#bfa2dc", "#f8b783", "#84d6d6",
                "#f0a9cd", "#c6db88", "#c9b199")
_NEAR_TO_FAR = ("#4db56f", "#a6d96a", "#fee08b", "#f8955f", "#e0524d")
_THIN_TO_WIDE = ("#41b6c4", "#225ea8", "#081d58")
_BREAK_FIELDS = ("cost_to", "dist_to")
_MEASURE_FIELDS = ("width_mean", "cost_to", "near_dist")


def _ramp(colours: Sequence[str]) -> QgsGradientColorRamp:
    stops = [QgsGradientStop(i / (len(colours) - 1), QColor(colours[i]))
             for i in range(1, len(colours) - 1)]
    return QgsGradientColorRamp(QColor(colours[0]), QColor(colours[-1]), False, stops)


def _values_of(layer: QgsVectorLayer, field: str) -> list[float]:
    index = layer.fields().indexOf(field)
    values = layer.uniqueValues(index) if index >= 0 else []
    return sorted(value for value in values if isinstance(value, (int, float)))


def _break_field(layer: QgsVectorLayer) -> Optional[str]:
    return next((field for field in _BREAK_FIELDS if len(_values_of(layer, field)) > 1), None)


def _has_polygons(layer: QgsVectorLayer) -> bool:
    return bool(layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry)


def is_mosaic(layer: QgsVectorLayer) -> bool:
    """Whether it is drawn with neighbours in different colours."""
    return _has_polygons(layer) and _break_field(layer) is None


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


def _style_rings(layer: QgsVectorLayer, field: str) -> None:
    breaks, ramp = _values_of(layer, field), _ramp(_NEAR_TO_FAR)
    ranges = [
        core.QgsRendererRange(low, high, _fill(ramp.color(i / (len(breaks) - 1)).name()),
                              f"up to {high:g}")
        for i, (low, high) in enumerate(zip([0, *breaks], breaks))]
    renderer = core.QgsGraduatedSymbolRenderer(field, ranges)
    # Where areas nest, the largest goes underneath.
    renderer.setOrderBy(QgsFeatureRequest.OrderBy([QgsFeatureRequest.OrderByClause(field, False)]))
    renderer.setOrderByEnabled(True)
    layer.setRenderer(renderer)


def _style_measure(layer: QgsVectorLayer, field: str) -> None:
    renderer = core.QgsGraduatedSymbolRenderer(field)
    symbol = core.QgsSymbol.defaultSymbol(layer.geometryType())
    if isinstance(symbol, core.QgsLineSymbol):
        symbol.setWidth(0.5)
    renderer.setSourceSymbol(symbol)
    renderer.setSourceColorRamp(_ramp(_THIN_TO_WIDE if field == "width_mean" else _NEAR_TO_FAR))
    method = core.QgsClassificationQuantile()
    method.setLabelPrecision(1)
    renderer.setClassificationMethod(method)
    renderer.updateClasses(layer, min(5, len(_values_of(layer, field))))
    if field == "width_mean":
        renderer.setSymbolSizes(0.4, 1.6)
    layer.setRenderer(renderer)


def _style_raster(layer: QgsRasterLayer) -> None:
    bands = [i for i in range(1, layer.bandCount() + 1) if "near_dist" in layer.bandName(i)]
    if not bands:
        return
    provider = layer.dataProvider()
    _, farthest = provider.cumulativeCut(bands[0], 0, 0.98, layer.extent(), 250_000)
    # Most of the detail is close to the features, so the steps widen.
    steps = [farthest * (i / (len(_NEAR_TO_FAR) - 1)) ** 2 for i in range(len(_NEAR_TO_FAR))]
    colours = core.QgsColorRampShader(0, farthest)
    colours.setColorRampItemList([
        core.QgsColorRampShader.ColorRampItem(step, QColor(colour), f"{step:.4g}")
        for step, colour in zip(steps, _NEAR_TO_FAR)])
    colours.setSourceColorRamp(colours.createColorRamp())
    shader = core.QgsRasterShader(0, farthest)
    shader.setRasterShaderFunction(colours)
    renderer = core.QgsSingleBandPseudoColorRenderer(provider, bands[0], shader)
    renderer.setClassificationMin(0)
    renderer.setClassificationMax(farthest)
    layer.setRenderer(renderer)


def _covers_the_ground(layer: Any) -> bool:
    return isinstance(layer, QgsRasterLayer) or _has_polygons(layer)


def style(layer: Any, colours: Sequence[int]) -> None:
    if isinstance(layer, QgsRasterLayer):
        _style_raster(layer)
    elif _has_polygons(layer):
        if field := _break_field(layer):
            _style_rings(layer, field)
        else:
            _style_mosaic(layer, colours)
    elif field := next((each for each in _MEASURE_FIELDS if _values_of(layer, each)), None):
        _style_measure(layer, field)
    if _covers_the_ground(layer):  # It arrives on top of the roads, which should still show.
        layer.setBlendMode(QPainter.CompositionMode.CompositionMode_Multiply)
    layer.triggerRepaint()
    layer.emitStyleChanged()


class _Styler(core.QgsProcessingLayerPostProcessorInterface):
    # QGIS owns a post-processor, but does not keep its Python half alive.
    waiting: list["_Styler"] = []

    def __init__(self, source_id: str, colours: Sequence[int]) -> None:
        super().__init__()
        self._source_id, self._colours = source_id, colours
        _Styler.waiting.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        style(layer, self._colours)
        if _covers_the_ground(layer):
            note_source(layer, self._source_id)
        self._colours = ()


def apply_on_loading(context: Any, destination: str, source_id: str,
                     colours: Sequence[int] = ()) -> None:
    """`colours` holds an index into CELL_COLOURS for each row of a mosaic."""
    if context.willLoadLayerOnCompletion(destination):
        details = context.layerToLoadOnCompletionDetails(destination)
        details.setPostProcessor(_Styler(source_id, colours))
