"""The exact diagram of a layer, kept current as the layer is edited."""

from functools import partial
from typing import Any, NamedTuple, Optional

import svd
from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException,
                       QgsDistanceArea, QgsPointXY, QgsProject, QgsVectorLayer)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from .layers import LayerWatcher, Snapshot
from .worker import IsWanted, Worker

_MOST_INSERTED = 500  # Past this many new features, building again is as quick.


def _is_true_to_scale(crs: Any, place: QgsPointXY) -> bool:
    ground = QgsDistanceArea()
    ground.setSourceCrs(crs, QgsProject.instance().transformContext())
    ground.setEllipsoid("WGS84")
    flat = QgsDistanceArea()
    flat.setSourceCrs(crs, QgsProject.instance().transformContext())
    unit = flat.convertLengthMeasurement(1, ground.lengthUnits())
    steps = (QgsPointXY(place.x() + 1, place.y()), QgsPointXY(place.x(), place.y() + 1))
    return all(abs(ground.measureLine(place, step) / unit - 1) <= 0.01 for step in steps)


def working_plane(layer: QgsVectorLayer, fallback: QgsPointXY) -> QgsCoordinateReferenceSystem:
    """The layer's own CRS, unless that is lon/lat or off by over 1%, as in the algorithms.

    `fallback` is the point, in the layer's CRS, on which to centre an empty or very wide layer.
    """
    crs, extent = layer.crs(), layer.extent()
    is_wide = crs.isGeographic() and extent.width() > 180
    place = fallback if is_wide or layer.featureCount() == 0 else extent.center()
    try:
        if not crs.isValid() or (not crs.isGeographic() and _is_true_to_scale(crs, place)):
            return crs
        lon_lat = QgsCoordinateReferenceSystem("EPSG:4326")
        centre = QgsCoordinateTransform(crs, lon_lat, QgsProject.instance()).transform(place)
    except QgsCsException:
        return crs
    plane = QgsCoordinateReferenceSystem.fromProj(
        f"+proj=stere +lat_0={centre.y():.4f} +lon_0={centre.x():.4f} +datum=WGS84 +units=m")
    return plane if plane.isValid() else crs


class Built(NamedTuple):
    diagram: svd.Diagram
    fids: list[int]  # Of each of its items.
    plane: QgsCoordinateReferenceSystem


def _build(snapshot: Snapshot, plane: Any, is_wanted: IsWanted) -> Built:
    fids, geometries = snapshot.read(is_wanted)
    return Built(svd.Diagram(geometries, progress=is_wanted), fids, plane)


def _insert(snapshot: Snapshot, built: Built, is_wanted: IsWanted) -> Built:
    fids, geometries = snapshot.read(is_wanted)
    built.fids.extend(fids)  # First, since another thread may be looking up.
    built.diagram.insert(geometries)
    return built


class LiveDiagram(QObject):
    """A new feature is inserted. Any other edit builds it again, once it is in use."""

    changed = pyqtSignal()
    failed = pyqtSignal(str)

    def __init__(self, canvas: Any) -> None:
        super().__init__()
        self._canvas = canvas
        self.built: Optional[Built] = None
        self._is_in_use = False
        self._worker, self._watcher = Worker(), LayerWatcher()
        self._worker.failed.connect(self._on_failure)
        self._watcher.added.connect(self._add)
        self._watcher.changed.connect(self._rebuild)

    @property
    def layer(self) -> Optional[QgsVectorLayer]:
        return self._watcher.layer

    def use(self, layer: Optional[QgsVectorLayer]) -> None:
        self._is_in_use = True
        if layer is not self.layer:
            self._watcher.watch(layer)
            self._rebuild()
        elif self.built is None and not self._worker.is_busy():
            self._rebuild()

    def rest(self) -> None:
        self._is_in_use = False

    def close(self) -> None:
        self._watcher.watch(None)
        self._worker.close()
        self.built = None

    def _rebuild(self) -> None:
        self._worker.cancel()
        self._publish(None)
        layer = self.layer
        if layer is None or not self._is_in_use:
            return
        middle = self._canvas.mapSettings().mapToLayerCoordinates(layer, self._canvas.center())
        plane = working_plane(layer, middle)
        snapshot = Snapshot(layer, plane)
        self._worker.start(partial(_build, snapshot, plane), self._publish)

    def _add(self, fids: list[int]) -> None:
        built = self.built
        if built is None or self._worker.is_busy() or len(fids) > _MOST_INSERTED:
            self._rebuild()
            return
        snapshot = Snapshot(self.layer, built.plane, fids)
        self._worker.start(partial(_insert, snapshot, built), self._publish)

    def _publish(self, built: Optional[Built]) -> None:
        self.built = built
        self.changed.emit()

    def _on_failure(self, message: str) -> None:
        self._publish(None)
        self.failed.emit(message)
