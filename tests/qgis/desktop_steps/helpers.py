"""What the steps share: waiting, layers, the mouse and the screen."""

import os
import time
from pathlib import Path

import qgis.utils
from qgis import core
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsProject, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter
from qgis.PyQt.QtWidgets import QAction, QApplication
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
