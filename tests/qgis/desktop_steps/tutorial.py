"""Follows docs/tutorial.md, with the menus, filters and values that the page itself gives."""

import re

from qgis import core
from qgis.core import QgsRectangle
from qgis.PyQt.QtCore import QItemSelectionModel, QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QApplication, QTextEdit, QTreeView
from qgis.utils import iface

from desktop_steps.dialogs import open_dialog
from desktop_steps.helpers import SAMPLE, canvas, project, screenshot, wait_until, window
from desktop_steps.styles import symbols_of

PAGE = (SAMPLE.parent / "docs/tutorial.md").read_text("utf-8")


def tables(heading):
    """The rows of each table whose first column has that heading."""
    found = re.findall(rf"^\| {re.escape(heading)} \|.*\n.*\n((?:\|.*\n)+)", PAGE, re.MULTILINE)
    return [[[cell.strip("` ") for cell in row.split("|")[1:-1]] for row in table.splitlines()]
            for table in found]


def step_the_tutorials_menus_are_there():
    paths = re.findall(r"\*\*(\w+ > .*?)\*\*", PAGE)
    assert paths
    for path in paths:
        menu = window.menuBar()
        for word in path.split(" > "):
            entries = {each.text().replace("&", "").rstrip(".…"): each for each in menu.actions()}
            assert word in entries, (path, list(entries))
            menu = entries[word].menu()


def open_extract(filters):
    def choose_layers():
        if (dialog := QApplication.activeModalWidget()) is None:
            return
        view = dialog.findChild(QTreeView)
        view.clearSelection()
        for row in range(view.model().rowCount()):
            if (index := view.model().index(row, 0)).data() in filters:
                view.selectionModel().select(
                    index, QItemSelectionModel.Select | QItemSelectionModel.Rows)
        dialog.accept()

    timer = QTimer(interval=50, timeout=choose_layers)
    timer.start()
    iface.addVectorLayer(str(SAMPLE / "liechtenstein.osm.pbf"), "", "ogr")
    timer.stop()
    layers = {each.name().split()[-1]: each for each in project.mapLayers().values()}
    for name, condition in filters.items():
        assert layers[name].setSubsetString(condition)
    return layers


def run_dialog(name, rows, layers, filled_in):
    """Return the new layers by name, and the log."""
    iface.setActiveLayer(layers["lines"])
    dialog, before = open_dialog(name), set(project.mapLayers())
    context = core.QgsProcessingContext()
    context.setProject(project)
    for number, (label, text) in enumerate(rows):
        (key,) = [each.name() for each in dialog.algorithm().parameterDefinitions()
                  if re.match(rf"{label}($|,| \()", each.description())]
        value = layers[text].id() if text in layers else text
        if number < filled_in:
            assert dialog.createProcessingParameters()[key] == value, label
        dialog.mainWidget().wrappers[key].setParameterValue(value, context)
    dialog.resize(860, 480)
    screenshot(f"tutorial-{name}", dialog)
    dialog.runButton().click()
    wait_until(dialog.runButton().isEnabled)
    log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    iface.messageBar().clearWidgets()
    return {each.name(): each for key, each in project.mapLayers().items()
            if key not in before}, log


def finish_the_map(layers):
    tree = project.layerTreeRoot()
    tree.findLayer(layers["multipolygons"]).setItemVisibilityChecked(False)
    node = tree.findLayer(layers["points"])
    tree.insertChildNode(0, node.clone())
    node.parent().removeChildNode(node)
    roads, stations = (layers[name].renderer().symbol() for name in ("lines", "points"))
    roads.setColor(QColor("grey"))
    roads.setWidth(0.2)
    stations.setColor(QColor("white"))
    stations.setSize(3)
    labels, text, buffer = (core.QgsPalLayerSettings(), core.QgsTextFormat(),
                            core.QgsTextBufferSettings())
    buffer.setEnabled(True)
    text.setBuffer(buffer)
    labels.setFormat(text)
    labels.fieldName = "name"
    layers["points"].setLabeling(core.QgsVectorLayerSimpleLabeling(labels))
    layers["points"].setLabelsEnabled(True)
    for layer in layers.values():
        iface.layerTreeView().refreshLayerSymbology(layer.id())


def look_at(name, *extent):
    canvas.setExtent(QgsRectangle(*extent))
    canvas.setRenderFlag(True)
    canvas.refreshAllLayers()
    screenshot(name)
    canvas.setRenderFlag(False)


def step_the_tutorial_gives_what_it_says():
    (filters, results), (isochrones, streets) = tables("Layer"), tables("Parameter")
    canvas.setRenderFlag(False)  # Each drawing would read the whole extract again.
    layers = open_extract({name: condition for name, condition, _ in filters})
    made, log = run_dialog("servicearea", isochrones, layers, filled_in=3)
    assert "Gates and turn restrictions are not obeyed" in log and "travel starts from" in log
    areas, served = (made[name] for name, *_ in results)
    assert [each.label() for each in areas.renderer().ranges()] == [
        f"up to {minutes} min" for minutes in (3, 6, 9)]
    reached = sum(row["demand_count"] for row in areas.getFeatures())
    assert f"Of {served.featureCount():,} buildings, {reached:,} are reached" in PAGE
    blue = [row for row, symbol in symbols_of(served) if symbol.color().name() == "#1f3bff"]
    assert len(blue) == served.featureCount() - reached

    project.setCrs(core.QgsCoordinateReferenceSystem("EPSG:3857"))
    finish_the_map(layers)
    look_at("tutorial-map", 1_055_000, 5_970_000, 1_068_000, 5_981_000)
    project.removeMapLayers([areas.id(), served.id()])
    made, _ = run_dialog("cells", streets, layers, filled_in=1)
    (cells,) = made.values()
    assert cells.featureCount() == len(list(layers["lines"].getFeatures()))
    look_at("tutorial-streets", 1_058_900, 5_964_500, 1_060_400, 5_965_700)
