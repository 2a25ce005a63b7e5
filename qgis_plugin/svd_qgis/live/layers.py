"""Watching a layer's geometries, and reading them off the main thread."""

import html
from typing import Any, Optional

from qgis.core import (Qgis, QgsFeatureRequest, QgsProject, QgsVectorLayer,
                       QgsVectorLayerFeatureSource)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..layer_choice import meant_by
from ..library import svd
from ..resources import TITLE
from .worker import IsWanted


def usable(active: Any) -> Optional[QgsVectorLayer]:
    layer = meant_by(active)
    is_usable = isinstance(layer, QgsVectorLayer) and layer.isValid() and layer.isSpatial()
    return layer if is_usable else None


def tell(iface: Any, message: str, level: Any = Qgis.MessageLevel.Warning) -> None:
    iface.messageBar().pushMessage(TITLE, html.escape(message, quote=False), level, 6)


class Snapshot:
    """A layer's features as they are now, unsaved edits included. Any thread may read it."""

    def __init__(self, layer: QgsVectorLayer, crs: Any, fids: Optional[list[int]] = None) -> None:
        self._source = QgsVectorLayerFeatureSource(layer)
        self._request = QgsFeatureRequest().setNoAttributes()
        self._request.setDestinationCrs(crs, QgsProject.instance().transformContext())
        if fids is not None:
            self._request.setFilterFids(fids)

    def read(self, is_wanted: IsWanted) -> tuple[list[int], list[bytes]]:
        """Return ids and WKB, by rising id so that ties go as in the algorithms."""
        rows = []
        for feature in self._source.getFeatures(self._request):
            if not is_wanted():
                raise svd.Cancelled()
            if not feature.geometry().isEmpty():
                rows.append((feature.id(), bytes(feature.geometry().asWkb())))
        rows.sort(key=lambda row: (row[0] < 0, abs(row[0])))  # Unsaved ones count down from -1.
        return [fid for fid, _ in rows], [wkb for _, wkb in rows]


class LayerWatcher(QObject):
    """Gathers a burst of changes to a layer into one signal."""

    edited = pyqtSignal(list)  # These features came, went or moved, and nothing else happened.
    changed = pyqtSignal()  # Anything else, the layer's removal included.

    def __init__(self) -> None:
        super().__init__()
        self.layer: Optional[QgsVectorLayer] = None
        self._fids: Optional[set[int]] = set()  # None after any other change.
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.setInterval(30)
        self._timer.timeout.connect(self._announce)

    def watch(self, layer: Optional[QgsVectorLayer]) -> None:
        for signal, slot in self._connections():
            signal.disconnect(slot)
        self.layer, self._fids = layer, set()
        self._timer.stop()
        for signal, slot in self._connections():
            signal.connect(slot)

    def _connections(self) -> list[tuple[Any, Any]]:
        layer = self.layer
        if layer is None or sip.isdeleted(layer):
            return []
        edits = (layer.featureAdded, layer.featureDeleted, layer.geometryChanged)
        changes = (layer.afterRollBack, layer.afterCommitChanges, layer.subsetStringChanged,
                   layer.crsChanged, layer.dataSourceChanged, layer.dataChanged)
        return [(layer.willBeDeleted, self._on_removed),
                *((signal, self._on_edited) for signal in edits),
                *((signal, self._on_changed) for signal in changes)]

    def _on_edited(self, fid: int, *_: Any) -> None:
        if self._fids is not None:
            self._fids.add(fid)
        self._timer.start()

    def _on_changed(self, *_: Any) -> None:
        self._fids = None
        self._timer.start()

    def _on_removed(self) -> None:
        self.watch(None)
        self.changed.emit()

    def _announce(self) -> None:
        fids, self._fids = self._fids, set()
        if fids is None:
            self.changed.emit()
        else:
            self.edited.emit(list(fids))
