"""Steps that check how results are styled."""

import os

from qgis import core
from qgis.core import QgsRectangle

from desktop_steps.helpers import VADUZ, project, run_and_load, sample_layer, screenshot, two_roads


def symbols_of(layer):
    """Each feature with the symbol that the layer's renderer gives it."""
    renderer, context = layer.renderer().clone(), core.QgsRenderContext()
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        yield feature, renderer.symbolForFeature(feature, context).clone()
    renderer.stopRender(context)


def step_neighbouring_cells_differ_in_colour():
    roads = sample_layer("roads")
    roads.selectByRect(VADUZ.buffered(200))
    source = core.QgsProcessingFeatureSourceDefinition(roads.id(), True)
    for output in os.path.abspath("cells.shp"), "TEMPORARY_OUTPUT":
        cells = run_and_load("cells", INPUT=source, OUTPUT=output)
        fill = cells.renderer().symbol().symbolLayer(0).dataDefinedProperties().property(
            core.QgsSymbolLayer.PropertyFillColor)
        context, coloured = cells.createExpressionContext(), []
        for feature in cells.getFeatures():
            context.setFeature(feature)
            colour, is_valid = fill.valueAsColor(context)
            assert is_valid
            for other, its_colour in coloured:
                if colour == its_colour and other.boundingBoxIntersects(feature.geometry()):
                    assert other.intersection(feature.geometry()).length() == 0
            coloured.append((feature.geometry(), colour))
        assert len(coloured) == roads.selectedFeatureCount() > 50
        if output.endswith(".shp"):
            project.removeMapLayer(cells)


def step_rings_are_graded_by_cost():
    triesen = QgsRectangle(538_300, 5_215_900, 542_900, 5_219_500)
    roads, stations = sample_layer("roads"), sample_layer("fire_stations", triesen)
    rings = run_and_load("servicearea", INPUT=roads, FACILITIES=stations, BREAKS="500,1000,2000")
    colours = {(feature["cost_to"], symbol.color().hue()) for feature, symbol in symbols_of(rings)}
    hues = [hue % 300 if hue < 300 else hue - 360 for _, hue in sorted(colours)]
    assert len(hues) == 3 and hues == sorted(hues, reverse=True), "from green to red"


def step_the_open_band_has_a_symbol_and_the_legend_has_units():
    roads = two_roads()
    for crs, unit in ("EPSG:32632", "m"), ("+proj=utm +zone=32 +datum=WGS84 +units=ft", "ft"):
        system = core.QgsCoordinateReferenceSystem()
        system.createFromUserInput(crs)
        layer = roads.materialize(
            core.QgsFeatureRequest().setDestinationCrs(system, project.transformContext()))
        bands = run_and_load("cells", INPUT=layer, BREAKS="20")
        assert [each.label() for each in bands.renderer().ranges()] == [
            f"up to 20 {unit}", f"over 20 {unit}"]
        assert len({symbol.color().name() for _, symbol in symbols_of(bands)}) == 2


def step_centre_lines_are_graded_by_width():
    lines = run_and_load("centerline", INPUT=sample_layer("buildings"), WHERE="fid < 200")
    widths = [symbol.width() for _, symbol in
              sorted(symbols_of(lines), key=lambda pair: pair[0]["width_mean"])]
    assert widths == sorted(widths) and widths[0] < widths[-1]


def step_a_raster_shows_its_distances():
    raster = run_and_load("raster", INPUT=sample_layer("roads"), TE=VADUZ, TS="500,0")
    assert raster.renderer().usesBands() == [2]
    screenshot("raster")
