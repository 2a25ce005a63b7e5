"""Steps through the menus and the Processing dialogs."""

import os

from qgis import core
from qgis.core import QgsFeature, QgsGeometry, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtWidgets import QApplication, QTextEdit, QToolBar
from qgis.utils import iface

from desktop_steps.helpers import (X, Y, action, messages, plugin, project, run_and_load,
                                   sample_layer, screenshot, show, two_roads, wait_until, window)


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
    dialog.resize(1200, 400)
    dialog.show()
    panel, reaches = dialog.mainWidget(), (5, 20)
    while panel.batchRowCount() < len(reaches):
        panel.addRow()
    for row, reach in enumerate(reaches):
        for name, value in ("INPUT", roads.id()), ("MAXDIST", reach):
            panel.wrappers[row][panel.parameter_to_column[name]].setParameterValue(
                value, panel.processing_context)
        output = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"])
        output.setValue(os.path.abspath(f"batch{reach}.gpkg"))
    screenshot("batch", dialog)
    dialog.runAlgorithm()  # In later versions of QGIS, this returns at once.
    wait_until(lambda: "Batch execution completed"
               in dialog.findChild(QTextEdit, "txtLog").toPlainText())
    dialog.close()
    heights = [QgsVectorLayer(f"batch{reach}.gpkg").extent().height() for reach in reaches]
    assert [round(each) for each in heights] == [110, 140]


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
        dialog.resize(700, 800)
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
