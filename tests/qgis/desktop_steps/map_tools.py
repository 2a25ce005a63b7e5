"""Steps with the live preview and the nearest tool."""

import threading

from qgis import core
from qgis.core import QgsGeometry, QgsPointXY, QgsRectangle
from qgis.PyQt.QtCore import QEvent, Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QSlider
from qgis.utils import iface

from desktop_steps.helpers import (VADUZ, X, Y, action, canvas, colour_on_screen, has_border_at,
                                   line, messages, mouse, pixel_at, plugin, project, road,
                                   sample_layer, screenshot, show, two_roads, wait_until)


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
