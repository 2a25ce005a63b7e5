"""Features in memory: WKB with columns, or whatever can be made into that."""

import dataclasses
import os
import sys
from collections.abc import Callable, Mapping
from typing import Any, Optional

import numpy as np

from ._columns import Column, to_column
from ._errors import InputError, UsageError


@dataclasses.dataclass(frozen=True, eq=False)
class Features:
    """A dataset in memory.

    `geometries` are WKB or None; those of Shapely, OGR and QGIS will do too. `columns` maps names
    to arrays or lists. `crs` is a Crs, or anything that pyproj takes, such as an EPSG code. `ids`
    are what `src_fid` and the like give; by default, positions from 0. `name` is for messages.
    `filter` turns a condition into a boolean for each row; by default conditions are SQL.
    """

    geometries: Any
    columns: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    crs: Any = None
    ids: Any = None
    name: str = ""
    filter: Optional[Callable[[str], Any]] = None

    def column(self, name: str) -> Column:
        column = to_column(self.columns[name])
        if column.values.shape != (len(self.geometries),):
            raise InputError(f"{self.name}: the column {name} needs one value for each geometry")
        return column


def is_geometry(value: Any) -> bool:
    if isinstance(value, (bytes, bytearray, memoryview)):
        return True
    return any(hasattr(type(value), name) for name in ("wkb", "ExportToIsoWkb", "asWkb"))


def is_geopandas(value: Any, *class_names: str) -> bool:
    """It does not import GeoPandas, which is slow and may be missing."""
    module = sys.modules.get("geopandas")
    names = class_names or ("GeoDataFrame", "GeoSeries")
    return module is not None and isinstance(value, tuple(getattr(module, name) for name in names))


def is_in_memory(value: Any) -> bool:
    """Where a path may be given too, bytes are a path."""
    if isinstance(value, (Features, list, tuple, np.ndarray)) or is_geopandas(value):
        return True
    return is_geometry(value) and not isinstance(value, bytes)


def wkb_of(geometry: Any) -> bytes:
    """A null geometry has no bytes."""
    if type(geometry) is bytes:
        return geometry
    if geometry is None:
        return b""
    if not is_geometry(geometry):
        raise TypeError(f"a {type(geometry).__name__} is not a geometry, and not WKB")
    for method in ("ExportToIsoWkb", "asWkb"):
        if hasattr(geometry, method):
            return bytes(getattr(geometry, method)())
    if getattr(geometry, "is_empty", False):  # Shapely 1 cannot write an empty point.
        return b"\x01\x07" + bytes(7)
    return bytes(getattr(geometry, "wkb", geometry))


def wkb_list(geometries: Any) -> list[bytes]:
    if is_geopandas(geometries):
        geometries = geometries.geometry
        if hasattr(sys.modules["shapely"], "to_wkb"):  # Shapely 2 does them all at once.
            geometries = geometries.to_wkb().to_numpy(dtype=object, na_value=None)
    return [wkb_of(each) for each in ([geometries] if is_geometry(geometries) else geometries)]


def checked(value: Any, name: str) -> Features:
    """Return features with a name, a list of WKB, and an array of ids or none."""
    if isinstance(value, tuple) and len(value) == 2 and isinstance(value[1], Mapping):
        value = Features(*value)
    features = value if isinstance(value, Features) else Features(value)
    geometries, columns, crs = features.geometries, features.columns, features.crs
    if isinstance(geometries, (str, os.PathLike)):
        raise UsageError(f"{name} must be features in memory here, not a path or other text")
    if is_geopandas(geometries):
        crs = geometries.crs if crs is None else crs
        columns = columns or _columns_of(geometries, name)
    elif hasattr(geometries, "columns"):
        raise UsageError(f"{name} is a table with no geometry; make it a GeoDataFrame")
    wkbs = wkb_list(geometries)
    for key in columns:
        if len(columns[key]) != len(wkbs):
            raise InputError(f"{name} has {len(wkbs)} geometries, but {len(columns[key])} values "
                             f"in the column {key}")
    ids = None if features.ids is None else np.asarray(features.ids)
    if ids is not None and (ids.shape != (len(wkbs),) or (ids.size and ids.dtype.kind not in "iu")):
        raise InputError(f"{name} needs a whole number as the id of each geometry")
    return Features(wkbs, {str(key): columns[key] for key in columns}, crs,
                    None if ids is None else np.ascontiguousarray(ids, np.int64),
                    features.name or name, features.filter)


def _columns_of(frame: Any, name: str) -> dict[str, Any]:
    if not is_geopandas(frame, "GeoDataFrame"):
        return {}
    if len(set(map(str, frame.columns))) < len(frame.columns):
        raise InputError(f"{name} has two columns of the same name; rename one")
    return {label: frame[label] for label in frame.columns if label != frame.geometry.name}
