"""The exact diagram of a layer, kept current as the layer is edited."""

import threading
from functools import partial
from typing import Any, Optional

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException,
                       QgsPointXY, QgsProject, QgsVectorLayer)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..library import svd
from ..units import is_true_to_scale
from .layers import LayerWatcher, Snapshot
from .worker import IsWanted, Worker

_MOST_EDITED = 5000  # Past this many features, building again is as quick.


def working_plane(layer: QgsVectorLayer, fallback: QgsPointXY) -> QgsCoordinateReferenceSystem:
    """The layer's own CRS, unless that is lon/lat or off by over 1%, as in the algorithms.

    `fallback` is the point, in the layer's CRS, on which to centre an empty or very wide layer.
    """
    crs, extent = layer.crs(), layer.extent()
    is_wide = crs.isGeographic() and extent.width() > 180
    place = fallback if is_wide or layer.featureCount() == 0 else extent.center()
    try:
        if not crs.isValid() or (not crs.isGeographic() and is_true_to_scale(crs, place)):
            return crs
        lon_lat = QgsCoordinateReferenceSystem("EPSG:4326")
        centre = QgsCoordinateTransform(crs, lon_lat, QgsProject.instance()).transform(place)
    except QgsCsException:
        return crs
    plane = QgsCoordinateReferenceSystem.fromProj(
        f"+proj=stere +lat_0={centre.y():.4f} +lon_0={centre.x():.4f} +datum=WGS84 +units=m")
    return plane if plane.isValid() else crs


class Built:
    """A diagram and its features' ids. Whoever holds the lock never sees half an edit."""

    def __init__(self, diagram: svd.Diagram, fids: list[int], plane: Any) -> None:
        self.diagram, self.plane, self.lock = diagram, plane, threading.Lock()
        self.fids = fids  # Of each item, removed ones too.
        self._items = {fid: item for item, fid in enumerate(fids)}

    def replace(self, old_fids: list[int], fids: list[int], geometries: list[bytes]) -> None:
        with self.lock:
            self.diagram.remove([self._items.pop(fid) for fid in old_fids if fid in self._items])
            self._items.update((fid, item) for item, fid in enumerate(fids, len(self.fids)))
            self.fids.extend(fids)
            self.diagram.insert(geometries)


def _build(snapshot: Snapshot, plane: Any, is_wanted: IsWanted) -> Built:
    fids, geometries = snapshot.read(is_wanted)
    return Built(svd.Diagram(geometries, progress=is_wanted), fids, plane)


def _update(snapshot: Snapshot, built: Built, edited: list[int], is_wanted: IsWanted) -> Built:
    built.replace(edited, *snapshot.read(is_wanted))
    return built


class LiveDiagram(QObject):
    """Edited features are removed and inserted. Any other change builds it again, once in use."""

    changed = pyqtSignal()
    failed = pyqtSignal(str)

    def __init__(self, canvas: Any) -> None:
        super().__init__()
        self._canvas = canvas
        self.built: Optional[Built] = None
        self._is_in_use = False
        self._edited: set[int] = set()  # Features that the worker has not yet been told of.
        self._worker, self._watcher = Worker(), LayerWatcher()
        self._worker.failed.connect(self._on_failure)
        self._watcher.edited.connect(self._on_edited)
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
        self._edited.clear()
        self._publish(None)
        layer = self.layer
        if layer is None or not self._is_in_use:
            return
        middle = self._canvas.mapSettings().mapToLayerCoordinates(layer, self._canvas.center())
        plane = working_plane(layer, middle)
        snapshot = Snapshot(layer, plane)
        self._worker.start(partial(_build, snapshot, plane), self._publish)

    def _on_edited(self, fids: list[int]) -> None:
        self._edited.update(fids)
        if len(self._edited) > _MOST_EDITED or (self.built is None and not self._worker.is_busy()):
            self._rebuild()
        else:
            self._catch_up()

    def _catch_up(self) -> None:
        if self._edited and self.built is not None and not self._worker.is_busy():
            fids, self._edited = list(self._edited), set()
            snapshot = Snapshot(self.layer, self.built.plane, fids)
            self._worker.start(partial(_update, snapshot, self.built, fids), self._publish)

    def _publish(self, built: Optional[Built]) -> None:
        self.built = built
        self._catch_up()
        self.changed.emit()

    def _on_failure(self, message: str) -> None:
        self._publish(None)
        self.failed.emit(message)
