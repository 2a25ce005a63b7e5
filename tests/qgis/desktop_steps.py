"""Runs inside the QGIS desktop, and uses the plugin as a user would. See test_desktop.py."""

import json
import os
import sys
import threading
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis import core
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsProject, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter
from qgis.PyQt.QtWidgets import (QAction, QApplication, QDockWidget, QMessageBox, QPushButton,
                                 QSlider, QTextEdit, QToolBar)
from qgis.utils import iface

SAMPLE = Path(os.environ["SVD_SAMPLE"])
X, Y = 500_000, 5_200_000
VADUZ = QgsRectangle(539_050, 5_220_750, 539_950, 5_221_350)
window, canvas, project = iface.mainWindow(), iface.mapCanvas(), QgsProject.instance()
uncaught = []


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while True:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.DeferredDelete)
        assert not uncaught, uncaught
        if value := condition():
            return value
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def plugin():
    return qgis.utils.plugins["svd_qgis"]


def action(name):
    return window.findChild(QAction, f"svd_{name}")


def messages(holder=iface):
    return " ".join(item.text() for item in holder.messageBar().items())


def screenshot(name, widget=window, *menus):
    if not os.environ.get("SVD_SCREENSHOTS"):
        return
    later = time.monotonic() + 1
    wait_until(lambda: time.monotonic() > later and not canvas.isDrawing())
    picture = widget.grab()
    painter = QPainter(picture)
    for menu in menus:
        painter.drawPixmap(widget.mapFromGlobal(menu.pos()), menu.grab())
    painter.end()
    picture.save(os.path.join(os.environ["SVD_SCREENSHOTS"], f"qgis-{name}.png"))


def show(layer, extent, crs=None):
    project.addMapLayer(layer)
    wait_until(lambda: layer in canvas.layers())
    project.setCrs(core.QgsCoordinateReferenceSystem(crs) if crs else layer.crs())
    canvas.setExtent(extent)
    iface.setActiveLayer(layer)
    canvas.refresh()
    return layer


def sample_layer(name, extent=VADUZ):
    layer = QgsVectorLayer(str(SAMPLE / f"{name}.gpkg"), name)
    layer.renderer().symbol().setColor(QColor("#a6cee3" if name == "river" else "#333333"))
    return show(layer, extent or layer.extent())


def line(y):
    return QgsGeometry.fromWkt(f"LINESTRING ({X - 900} {Y + y}, {X + 900} {Y + y})")


def road(layer, name, y):
    feature = QgsFeature(layer.fields())
    feature["name"] = name
    feature.setGeometry(line(y))
    return feature


def two_roads():
    layer = QgsVectorLayer("LineString?crs=EPSG:32632&field=name:string", "roads", "memory")
    layer.dataProvider().addFeatures([road(layer, "South", 0), road(layer, "<b>North", 100)])
    return show(layer, QgsRectangle(X - 100, Y - 50, X + 100, Y + 150))


def pixel_at(point):
    if not isinstance(point, QgsPointXY):
        utm = core.QgsCoordinateReferenceSystem("EPSG:32632")
        point = core.QgsCoordinateTransform(utm, project.crs(), project).transform(X, Y + point)
    place = canvas.getCoordinateTransform().transform(point)
    return QPoint(int(place.x()), int(place.y()))


def mouse(kind, point, button=Qt.NoButton):
    event = QMouseEvent(kind, QPointF(pixel_at(point)), button, button, Qt.NoModifier)
    QApplication.sendEvent(canvas.viewport(), event)


def colour_on_screen(y):
    return canvas.viewport().grab().toImage().pixelColor(pixel_at(y))


def has_border_at(y):
    """Whether the hue on the screen changes there, and only there, along the middle of the map."""
    below, under, over, above = (colour_on_screen(y + step).hue() for step in (-12, -3, 3, 12))
    return abs(under - over) > 8 and abs(below - under) <= 4 and abs(above - over) <= 4


def run_and_load(name, **values):
    import processing
    before = set(project.mapLayers())
    processing.runAndLoadResults(f"svd:{name}", {"OUTPUT": "TEMPORARY_OUTPUT", **values})
    (new,) = set(project.mapLayers()) - before
    return project.mapLayer(new)


def symbols_of(layer):
    """Each feature with the symbol that the layer's renderer gives it."""
    renderer, context = layer.renderer().clone(), core.QgsRenderContext()
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        yield feature, renderer.symbolForFeature(feature, context).clone()
    renderer.stopRender(context)


def step_menu_and_toolbar():
    names = "cells edges nearest medialaxis centerline servicearea raster preview tool".split()
    (entry,) = [each for each in iface.vectorMenu().actions() if each.text() == "Segment Voronoi"]
    for holder in entry.menu(), window.findChild(QToolBar, "svdToolbar"):
        assert [each for each in holder.actions() if each.text()] == list(map(action, names))
    assert len({action(name).icon().pixmap(24).toImage().bits().asstring(2304)
                for name in names}) == len(names)

    sample_layer("roads")
    menu = iface.vectorMenu()
    menu.popup(window.menuBar().mapToGlobal(
        window.menuBar().actionGeometry(menu.menuAction()).bottomLeft()))
    menu.setActiveAction(entry)
    screenshot("menu", window, menu, entry.menu())
    entry.menu().hide()
    menu.hide()


def one_feature(kind, wkt):
    layer, feature = QgsVectorLayer(f"{kind}?crs=EPSG:32632", kind, "memory"), QgsFeature()
    feature.setGeometry(QgsGeometry.fromWkt(wkt.format(X, Y, X + 90, Y + 20)))
    layer.dataProvider().addFeatures([feature])
    return show(layer, QgsRectangle(X - 100, Y - 50, X + 100, Y + 150))


def open_dialog(name):
    action(name).trigger()
    return wait_until(lambda: next((
        each for each in QApplication.topLevelWidgets()
        if each.isVisible() and hasattr(each, "runAlgorithm")), None))


def step_every_dialog_opens_and_runs_with_its_defaults():
    one_feature("Polygon", "POLYGON (({0} {1}, {2} {1}, {2} {3}, {0} {3}, {0} {1}))")
    one_feature("Point", "POINT ({0} {3})")
    roads = two_roads()
    inputs = set(project.mapLayers())
    for name in "cells edges nearest medialaxis centerline servicearea raster".split():
        iface.setActiveLayer(roads)
        dialog = open_dialog(name)
        assert dialog.algorithm().name() == name
        dialog.resize(900, 640)
        screenshot(f"dialog-{name}", dialog)
        dialog.runButton().click()
        wait_until(dialog.runButton().isEnabled)
        results = set(project.mapLayers()) - inputs
        log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
        assert len(results) == 1, (name, messages(dialog), log)
        dialog.close()
        project.removeMapLayers(list(results))


def step_dialogs_and_tools_take_the_layers_that_are_meant():
    points, roads = one_feature("Point", "POINT ({0} {3})"), two_roads()
    cells, context = run_and_load("cells", INPUT=roads), core.QgsProcessingContext()
    context.setProject(project)
    for active, name, parameter in (points, "nearest", "POINTS"), (cells, "servicearea",
                                                                   "FACILITIES"):
        iface.setActiveLayer(active)
        dialog = open_dialog(name)
        values = dialog.createProcessingParameters()
        dialog.close()
        assert [core.QgsProcessingUtils.mapLayerFromString(values[each], context)
                for each in ("INPUT", parameter)] == [roads, points]
    action("tool").trigger()
    assert iface.activeLayer() is cells and plugin().tool.live.layer is roads


def step_a_batch_runs():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    roads = two_roads()
    dialog = BatchAlgorithmDialog(
        core.QgsApplication.processingRegistry().createAlgorithmById("svd:cells"), window)
    panel, reaches = dialog.mainWidget(), (5, 20)
    while panel.batchRowCount() < len(reaches):
        panel.addRow()
    for row, reach in enumerate(reaches):
        for name, value in ("INPUT", roads.id()), ("MAXDIST", reach):
            panel.wrappers[row][panel.parameter_to_column[name]].setParameterValue(
                value, panel.processing_context)
        output = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"])
        output.setValue(os.path.abspath(f"batch{reach}.gpkg"))
    dialog.runAlgorithm()
    dialog.close()
    heights = [QgsVectorLayer(f"batch{reach}.gpkg").extent().height() for reach in reaches]
    assert [round(each) for each in heights] == [110, 140]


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
    roads.removeSelection()
    screenshot("cells")


def step_rings_are_graded_by_cost():
    triesen = QgsRectangle(538_300, 5_215_900, 542_900, 5_219_500)
    roads, stations = sample_layer("roads"), sample_layer("fire_stations", triesen)
    rings = run_and_load("servicearea", INPUT=roads, FACILITIES=stations, BREAKS="500,1000,2000")
    colours = {(feature["cost_to"], symbol.color().hue()) for feature, symbol in symbols_of(rings)}
    hues = [hue % 300 if hue < 300 else hue - 360 for _, hue in sorted(colours)]
    assert len(hues) == 3 and hues == sorted(hues, reverse=True), "from green to red"
    screenshot("service-area")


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


def step_a_dialog_shows_units_and_labels():
    one_feature("Point", "POINT ({0} {3})")
    two_roads()
    dialog = open_dialog("nearest")
    distance, choice = (dialog.mainWidget().wrappers[name] for name in ("MAXDIST", "GEOMETRY"))
    assert dialog.createProcessingParameters()["MAXDIST"] is None
    distance.number.setValue(100)
    distance.unit.setCurrentText("feet")
    choice.choices.setCurrentText("The shortest line between them")
    values = dialog.createProcessingParameters()
    assert (round(values["MAXDIST"], 9), values["GEOMETRY"]) == (30.48, "line")
    dialog.close()


def step_editing_a_model_of_release_0_1_keeps_its_values():
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
    model = core.QgsProcessingModelAlgorithm()
    assert model.fromFile(os.environ["SVD_OLD_MODEL"])
    edited = {}
    for name in "bands", "links", "areas":
        algorithm = model.childAlgorithm(name).algorithm().create()
        dialog = ModelerParametersDialog(algorithm, model, name)
        dialog.show()
        screenshot(f"model-{name}", dialog)
        edited[name] = {key: sources[0] for key, sources
                        in dialog.createAlgorithm().parameterSources().items()}
        offered = dialog.widget.widget.wrappers["MAXDIST"].model_sources()
        assert "reach" not in [each.parameterName() for each in offered]
        dialog.close()
    assert edited["bands"]["MAXDIST"].parameterName() == "reach"
    assert "LIKE 'RESID%'" in edited["bands"]["WHERE"].staticValue()
    assert [edited[child][key].staticValue() for child, key in (
        ("links", "GEOMETRY"), ("links", "MAXDIST"), ("areas", "COST"), ("areas", "OVERLAP"))] == [
        "line", 30, "time", "dissolve"]


def step_centre_lines_are_graded_by_width():
    lines = run_and_load("centerline", INPUT=sample_layer("buildings"), WHERE="fid < 200")
    widths = [symbol.width() for _, symbol in
              sorted(symbols_of(lines), key=lambda pair: pair[0]["width_mean"])]
    assert widths == sorted(widths) and widths[0] < widths[-1]


def step_a_raster_shows_its_distances():
    raster = run_and_load("raster", INPUT=sample_layer("roads"), TE=VADUZ, TS="500,0")
    assert raster.renderer().usesBands() == [2]
    screenshot("raster")


def step_live_tools_need_a_layer():
    for name in "preview", "tool":
        iface.messageBar().clearWidgets()
        action(name).trigger()
        assert not action(name).isChecked() and "Layers panel" in messages()


def step_preview_follows_the_map_and_the_edits():
    layer = two_roads()
    action("preview").trigger()
    wait_until(lambda: has_border_at(50))

    canvas.setExtent(QgsRectangle(X - 50, Y + 20, X + 50, Y + 90))
    wait_until(lambda: plugin().preview.overlay.extent == canvas.extent() and has_border_at(50))
    canvas.setExtent(QgsRectangle(X - 100, Y - 50, X + 100, Y + 150))

    layer.startEditing()
    layer.addFeature(road(layer, "Middle", 40))
    wait_until(lambda: has_border_at(20) and has_border_at(70))
    layer.undoStack().undo()
    layer.changeGeometry(2, line(140))
    wait_until(lambda: has_border_at(70) and not has_border_at(20))
    layer.rollBack()
    wait_until(lambda: has_border_at(50))

    for crs, rotation in ("EPSG:3857", 30), ("EPSG:4326", 0):
        project.setCrs(core.QgsCoordinateReferenceSystem(crs))
        canvas.setRotation(rotation)
        wait_until(lambda: has_border_at(50))

    action("preview").trigger()
    wait_until(lambda: colour_on_screen(60) == QColor("white"))
    action("preview").trigger()
    wait_until(lambda: has_border_at(50))
    project.removeMapLayer(layer)
    wait_until(lambda: colour_on_screen(60) == QColor("white"))


def step_the_preview_has_an_opacity_and_a_pixel_for_each_of_the_screens():
    two_roads()
    preview = plugin().preview
    canvas.devicePixelRatioF = lambda: 2.0
    try:
        action("preview").trigger()
        wait_until(lambda: has_border_at(50) and preview.opacity.isVisible())
    finally:
        del canvas.devicePixelRatioF
    assert preview.overlay.image.width() == 2 * canvas.mapSettings().outputSize().width()
    preview.opacity.findChild(QSlider).setValue(0)
    assert colour_on_screen(60) == QColor("white")
    preview.opacity.findChild(QSlider).setValue(700)
    assert has_border_at(50)


def step_the_window_stays_alive_while_the_preview_is_drawn():
    import svd
    paint, entered, release = svd.Renderer.paint, threading.Event(), threading.Event()

    def slow_paint(*arguments, **keywords):
        entered.set()
        assert threading.current_thread() is not threading.main_thread() and release.wait(60)
        return paint(*arguments, **keywords)

    svd.Renderer.paint = slow_paint
    try:
        sample_layer("roads")
        action("preview").trigger()
        wait_until(entered.is_set)
        canvas.zoomOut()
        canvas.zoomIn()
    finally:
        release.set()
        svd.Renderer.paint = paint
    wait_until(lambda: plugin().preview.overlay.extent == canvas.extent())
    screenshot("preview")


def expect_answer(y, name, distance, south, north):
    tool = plugin().tool

    def is_right():
        mouse(QEvent.MouseMove, y)
        return tool.label.isVisible() and tool.label.text().startswith(f"{name}: ") and (
            abs(float(tool.label.text().split()[-2]) - distance) < 1)

    wait_until(is_right)
    cell = tool.cell.asGeometry()
    on_map = [canvas.getCoordinateTransform().toMapCoordinates(pixel_at(each))
              for each in (south - 2, south + 2, north - 2, north + 2)]
    assert [cell.contains(point) for point in on_map] == [False, True, True, False]
    assert tool.label.text().endswith(" m")
    assert tool.road.numberOfVertices() == 2


def step_the_tool_follows_the_mouse_and_the_edits():
    layer, live = two_roads(), plugin().tool.live
    layer.dataProvider().addFeatures([road(layer, "Far south", -60), road(layer, "Far north", 160)])
    action("tool").trigger()
    expect_answer(30, "South", 30, -30, 50)
    expect_answer(60, "<b>North", 40, 50, 130)
    mouse(QEvent.MouseButtonRelease, 60, Qt.LeftButton)
    assert layer.selectedFeatureIds() == [2]

    diagram = live.built.diagram
    iface.actionPan().trigger()  # As when the user takes up the digitising tool.
    assert not action("tool").isChecked() and not plugin().tool.label.isVisible()
    layer.startEditing()
    layer.addFeature(road(layer, "Middle", 40))
    action("tool").trigger()
    expect_answer(60, "Middle", 20, 20, 70)
    assert live.built.diagram is diagram, "it was inserted"

    layer.undoStack().undo()
    expect_answer(60, "<b>North", 40, 50, 130)
    layer.changeGeometry(2, line(80))
    expect_answer(60, "<b>North", 20, 40, 120)
    layer.deleteFeature(2)
    expect_answer(60, "South", 60, -30, 80)
    layer.undoStack().undo()
    expect_answer(60, "<b>North", 20, 40, 120)
    layer.undoStack().undo()
    expect_answer(60, "<b>North", 40, 50, 130)
    assert live.built.diagram is diagram, "deleting, moving and undoing built nothing again"

    with live.built.lock:  # The second edit comes while the worker is busy with the first.
        layer.changeGeometry(2, line(70))
        wait_until(live._worker.is_busy)
        layer.deleteFeature(2)
        wait_until(lambda: live._edited)
    expect_answer(60, "South", 60, -30, 80)
    assert live.built.diagram is diagram and len(diagram) == 3 and diagram.is_valid()
    layer.commitChanges()
    wait_until(lambda: live.built and live.built.diagram is not diagram)
    expect_answer(60, "South", 60, -30, 80)
    project.setCrs(core.QgsCoordinateReferenceSystem("EPSG:4326"))
    expect_answer(30, "South", 30, -30, 80)


def step_the_tool_measures_metres_on_the_ground():
    utm = two_roads()
    utm.dataProvider().addFeatures([road(utm, "Far south", -60)])
    extent = canvas.extent()
    action("tool").trigger()
    for crs in "EPSG:4326", "EPSG:3857":
        request = core.QgsFeatureRequest().setDestinationCrs(
            core.QgsCoordinateReferenceSystem(crs), project.transformContext())
        layer = show(utm.materialize(request), extent, "EPSG:32632")
        wait_until(lambda: plugin().tool.live.layer is layer)
        expect_answer(30, "South", 30, -30, 50)

    project.removeAllMapLayers()
    roads = sample_layer("roads")
    middle = QgsPointXY(VADUZ.center().x() - 150, VADUZ.center().y() - 20)
    wait_until(lambda: plugin().tool.live.layer is roads and plugin().tool.live.built)
    mouse(QEvent.MouseMove, middle)
    answer = wait_until(lambda: plugin().tool.answer and plugin().tool.answer.query.distance(
        middle) < 5 and plugin().tool.answer)
    query = QgsGeometry.fromPointXY(answer.query)
    assert abs(answer.distance - min(each.geometry().distance(query)
                                     for each in roads.getFeatures())) < 1e-6
    screenshot("tool")


def step_unloading_leaves_nothing_behind():
    two_roads()
    action("preview").trigger()
    action("tool").trigger()
    wait_until(lambda: has_border_at(50))
    import processing
    dialogs = [open_dialog("cells"), processing.createAlgorithmDialog("svd:edges")]
    dialogs[1].show()
    kept = core.QgsApplication.processingRegistry().createAlgorithmById("svd:cells")
    assert qgis.utils.unloadPlugin("svd_qgis")
    assert not any(each.isVisible() for each in dialogs) and kept.provider() is None
    wait_until(lambda: action("cells") is None and window.findChild(QToolBar, "svdToolbar") is None)
    assert colour_on_screen(60) == QColor("white")
    assert core.QgsApplication.processingRegistry().providerById("svd") is None
    assert not [each for each in threading.enumerate() if each.name.startswith("svd")]


def step_without_the_native_module_it_says_how_to_install_it():
    sys.modules["svd"] = None
    assert qgis.utils.loadPlugin("svd_qgis") and qgis.utils.startPlugin("svd_qgis")
    assert core.QgsApplication.processingRegistry().providerById("svd").algorithms() == []
    assert "not installed" in messages()
    next(each for each in iface.messageBar().currentItem().findChildren(QPushButton)).click()
    box = wait_until(lambda: window.findChild(QMessageBox))
    assert "libsvd_*.deb" in box.text()
    screenshot("install", box)


def start_afresh():
    uncaught.clear()
    if action("preview") is not None:
        action("preview").setChecked(False)
    iface.actionPan().trigger()
    for layer in project.mapLayers().values():
        if isinstance(layer, QgsVectorLayer):
            layer.rollBack()
    project.removeAllMapLayers()
    canvas.setRotation(0)
    iface.messageBar().clearWidgets()


def run_steps():
    sys.excepthook = lambda *error: uncaught.append("".join(traceback.format_exception(*error)))
    outcomes = {}
    try:
        iface.newProject()
        window.statusBar().hide()
        window.setGeometry(0, 0, 1000, 600)
        for dock in window.findChildren(QDockWidget):
            dock.setVisible(dock.objectName() == "Layers")
        for bar in window.findChildren(QToolBar, options=Qt.FindDirectChildrenOnly):
            bar.setVisible(bar.objectName() in ("svdToolbar", "mMapNavToolBar"))
        for name, step in list(globals().items()):
            if not name.startswith("step_"):
                continue
            try:
                start_afresh()
                step()
                outcomes[name.removeprefix("step_")] = "passed"
            except Exception:
                outcomes[name.removeprefix("step_")] = traceback.format_exc()
                uncaught.clear()
                screenshot(f"failed-{name}")
            Path(os.environ["SVD_OUTCOMES"]).write_text(json.dumps(outcomes))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


QTimer.singleShot(0, run_steps)
