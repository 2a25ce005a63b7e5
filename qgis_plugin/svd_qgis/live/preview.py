"""The live preview: the active layer's raster diagram, drawn over the map."""

import math
from functools import partial
from typing import Any, NamedTuple, Optional

from qgis.core import QgsPointXY, QgsRectangle, QgsSettings, QgsWkbTypes
from qgis.gui import QgsMapCanvasItem, QgsOpacityWidget
from qgis.PyQt.QtCore import QObject, QRectF, pyqtSignal
from qgis.PyQt.QtGui import QImage, QTransform

from ..library import svd
from .layers import LayerWatcher, Snapshot, tell, usable
from .worker import IsWanted, Worker

_OPACITY_SETTING = "svd/preview_opacity"


class Overlay(QgsMapCanvasItem):
    """An image tied to map coordinates, so it follows the map until the next one is ready."""

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.image = QImage()
        self.extent = QgsRectangle()
        self.image_opacity = QgsSettings().value(_OPACITY_SETTING, 0.7, float)
        self.setZValue(1)  # Over the layers, and under rubber bands.

    def set_image(self, image: QImage, extent: QgsRectangle) -> None:
        self.image, self.extent = image, extent
        self.updatePosition()

    def updatePosition(self) -> None:
        self.prepareGeometryChange()
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(self._canvas.viewport().rect())

    def paint(self, painter: Any, *_: Any) -> None:
        if self.image.isNull():
            return
        box = self.extent
        origin, right, down = (self.toCanvasCoordinates(QgsPointXY(x, y)) for x, y in (
            (box.xMinimum(), box.yMaximum()), (box.xMaximum(), box.yMaximum()),
            (box.xMinimum(), box.yMinimum())))
        across, along = (right - origin) / self.image.width(), (down - origin) / self.image.height()
        painter.setTransform(
            QTransform(across.x(), across.y(), along.x(), along.y(), origin.x(), origin.y()), True)
        painter.setRenderHint(painter.RenderHint.SmoothPixmapTransform)
        painter.setOpacity(self.image_opacity)
        painter.drawImage(0, 0, self.image)


class Loaded(NamedTuple):
    renderer: svd.Renderer
    x_scale: float  # On a lon/lat map, shrinks longitudes to their length at the layer's middle.


def _load(snapshot: Snapshot, is_lon_lat: bool, has_areas: bool, is_wanted: IsWanted) -> Loaded:
    _, geometries = snapshot.read(is_wanted)
    rows, owners = svd.segments(geometries)
    x_scale = 1.0
    if is_lon_lat and len(rows) > 0:
        latitude = (rows[:, 1].min() + rows[:, 1].max()) / 2
        x_scale = max(math.cos(math.radians(latitude)), 0.01)
    areas = range(len(geometries) if has_areas else 0)
    return Loaded(svd.Renderer(rows * (x_scale, 1, x_scale, 1), owners, areas, progress=is_wanted),
                  x_scale)


def _paint(loaded: Loaded, box: QgsRectangle, width: int, height: int,
           is_wanted: IsWanted) -> QImage:
    extent = (box.xMinimum() * loaded.x_scale, box.yMinimum(),
              box.xMaximum() * loaded.x_scale, box.yMaximum())
    pixels = loaded.renderer.paint(extent, width, height, progress=is_wanted).tobytes()
    return QImage(pixels, width, height, QImage.Format.Format_RGBA8888).convertToFormat(
        QImage.Format.Format_ARGB32_Premultiplied)


class Preview(QObject):
    drawn = pyqtSignal()

    def __init__(self, iface: Any, action: Any, toolbar: Any) -> None:
        super().__init__()
        self._iface, self._canvas, self._action = iface, iface.mapCanvas(), action
        self._loaded: Optional[Loaded] = None
        self._has_warned = False
        self._loader, self._painter, self._watcher = Worker(), Worker(), LayerWatcher()
        self.overlay = Overlay(self._canvas)
        self.overlay.hide()

        self.opacity = QgsOpacityWidget()
        self.opacity.setOpacity(self.overlay.image_opacity)
        self.opacity.setToolTip("Opacity of the live preview")
        self.opacity.setMaximumWidth(30 * self.opacity.fontMetrics().averageCharWidth())
        self.opacity.opacityChanged.connect(self._set_opacity)
        slot_in_toolbar = toolbar.addWidget(self.opacity)
        slot_in_toolbar.setVisible(False)

        action.setCheckable(True)
        action.toggled.connect(slot_in_toolbar.setVisible)
        action.toggled.connect(self._toggle)
        self._loader.failed.connect(self._give_up)
        self._painter.failed.connect(self._give_up)
        self._watcher.edited.connect(self._reload)
        self._watcher.changed.connect(self._reload)
        for signal, slot in self._connections():
            signal.connect(slot)

    def close(self) -> None:
        for signal, slot in self._connections():
            signal.disconnect(slot)
        self._action.setChecked(False)
        self._loader.close()
        self._painter.close()
        self._canvas.scene().removeItem(self.overlay)

    def _connections(self) -> list[tuple[Any, Any]]:
        return [(self._iface.currentLayerChanged, self._restart),
                (self._canvas.destinationCrsChanged, self._restart),
                (self._canvas.extentsChanged, self._redraw),
                (self._canvas.rotationChanged, self._redraw)]

    def _set_opacity(self, opacity: float) -> None:
        QgsSettings().setValue(_OPACITY_SETTING, opacity)
        self.overlay.image_opacity = opacity
        self.overlay.update()

    def _toggle(self, is_on: bool) -> None:
        if is_on and usable(self._iface.activeLayer()) is None:
            self._give_up("Select a layer of lines, points or polygons in the Layers panel first.")
            return
        self._has_warned = False
        self._restart()

    def _give_up(self, message: str) -> None:
        self._action.setChecked(False)
        tell(self._iface, message)

    def _restart(self, *_: Any) -> None:
        self._clear()
        self._watcher.watch(usable(self._iface.activeLayer()) if self._action.isChecked() else None)
        self._reload()

    def _clear(self) -> None:
        self._loader.cancel()
        self._painter.cancel()
        self._loaded = None
        self.overlay.set_image(QImage(), QgsRectangle())
        self.overlay.hide()

    def _reload(self, *_: Any) -> None:
        layer = self._watcher.layer
        if layer is None:
            self._clear()
            return
        crs = self._canvas.mapSettings().destinationCrs()
        snapshot, is_lon_lat = Snapshot(layer, crs), crs.isGeographic()
        has_areas = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
        self._iface.statusBarIface().showMessage(f"Loading {layer.name()} for the preview…", 3000)
        self._loader.start(partial(_load, snapshot, is_lon_lat, has_areas), self._use)

    def _use(self, loaded: Loaded) -> None:
        self._loaded = loaded
        self._iface.statusBarIface().showMessage(f"Preview by {loaded.renderer.device}", 3000)
        if loaded.renderer.fallback_reason and not self._has_warned:
            tell(self._iface, f"OpenGL cannot be used ({loaded.renderer.fallback_reason}), so the "
                 "preview comes from the exact diagram, which takes longer to load.")
        self._has_warned = True
        self._redraw()

    def _redraw(self, *_: Any) -> None:
        loaded, settings = self._loaded, self._canvas.mapSettings()
        if loaded is None or not settings.hasValidSettings():
            return
        box = settings.visibleExtent()
        pixel = settings.mapUnitsPerPixel() / self._canvas.devicePixelRatioF()
        width, height = (max(1, round(side / pixel)) for side in (box.width(), box.height()))
        self._painter.start(partial(_paint, loaded, box, width, height), partial(self._show, box))

    def _show(self, box: QgsRectangle, image: QImage) -> None:
        self.overlay.set_image(image, box)
        self.overlay.show()
        self.drawn.emit()
