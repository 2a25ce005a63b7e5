"""A GeoPackage answers SQL conditions itself, so they may use its geometry and its other tables."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Optional

import numpy as np
from osgeo import gdal
from qgis.core import QgsProviderRegistry

from ..library import svd


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


class Table(NamedTuple):
    path: str
    name: Optional[str]
    number: int

    def rows_that_meet(self, ids: Sequence[int], condition: str) -> Any:
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        try:
            return np.isin(ids, self._ids_that_meet(condition))
        except RuntimeError as error:
            raise svd.InputError(
                f"the SQL {condition!r} cannot be applied to {self.path}: {error}") from None
        finally:
            gdal.PopErrorHandler()

    def _ids_that_meet(self, condition: str) -> list[int]:
        file = gdal.OpenEx(self.path, gdal.OF_VECTOR)
        layer = None if file is None else file.GetLayer(self.name or self.number)
        if layer is None:
            raise RuntimeError(gdal.GetLastErrorMsg())
        gdal.ErrorReset()
        found = file.ExecuteSQL(f"SELECT {_quoted(layer.GetFIDColumn())} + 0 AS id "
                                f"FROM {_quoted(layer.GetName())} WHERE ({condition}\n)")
        if found is None:
            raise RuntimeError(gdal.GetLastErrorMsg())
        try:
            ids = [row.GetFieldAsInteger64(0) if row.GetFieldCount() else row.GetFID()
                   for row in found]
            if gdal.GetLastErrorType() >= gdal.CE_Failure:
                raise RuntimeError(gdal.GetLastErrorMsg())
            return ids
        finally:
            file.ReleaseResultSet(found)


def table_of(layer: Any) -> Optional[Table]:
    """None unless the layer is a GeoPackage's, and the file has the values that QGIS shows."""
    if layer is None or layer.providerType() != "ogr" or layer.storageType() != "GPKG":
        return None
    if layer.isModified() or layer.fields().names() != layer.dataProvider().fields().names():
        return None
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    if not layer.primaryKeyAttributes() or layer.subsetString().lstrip().lower().startswith("sel"):
        return None
    return Table(parts["path"], parts.get("layerName") or None, parts.get("layerId") or 0)
