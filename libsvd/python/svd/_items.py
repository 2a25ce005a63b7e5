"""From arrays and geometries to the rows of segments that the diagram takes."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


class Items(NamedTuple):
    """Rows of an array, or geometries, as segments."""

    rows: Floats
    owners: Indices  # The item of each row.
    areas: Indices  # The items that are polygons.
    total: int
    is_single: bool  # One item was given by itself, not in a sequence.


def _is_geometry(value: Any) -> bool:
    if isinstance(value, (bytes, bytearray, memoryview)):
        return True
    return any(hasattr(type(value), name) for name in ("wkb", "ExportToIsoWkb", "asWkb"))


def _wkb_of(geometry: Any) -> bytes:
    if geometry is None:
        return b""
    if not _is_geometry(geometry):
        raise TypeError(f"a {type(geometry).__name__} is not a geometry, and not WKB")
    for method in ("ExportToIsoWkb", "asWkb"):
        if hasattr(geometry, method):
            return bytes(getattr(geometry, method)())
    if getattr(geometry, "is_empty", False):  # Shapely 1 cannot write an empty point.
        return b""
    return bytes(getattr(geometry, "wkb", geometry))


def segments(
    geometries: Iterable[Any], tolerance: Optional[float] = None
) -> tuple[Floats, Indices]:
    """Return an n x 4 array of the geometries' segments, and the index of each row's geometry.

    A geometry is WKB, or one of Shapely, OGR or QGIS. A point gives a segment of no length; None
    and an empty geometry give nothing. Arcs are sampled to within `tolerance`, by default a
    thousandth of their radius.
    """
    if tolerance is not None and not tolerance > 0:
        raise InputError("the tolerance must be above 0")
    rows, owners, _ = _native.segments([_wkb_of(each) for each in geometries], tolerance)
    return rows, owners


def to_items(value: Any) -> Items:
    if _is_geometry(value):
        return Items(*_native.segments([_wkb_of(value)], None), 1, True)
    if not isinstance(value, np.ndarray) or value.dtype == object:
        value = list(value)
        first = next((each for each in value if each is not None), b"")
        if _is_geometry(first):
            wkbs = [_wkb_of(each) for each in value]
            return Items(*_native.segments(wkbs, None), len(wkbs), False)

    try:
        array = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            "give rows of 4 numbers for segments, rows of 2 for points, or geometries"
        ) from error
    is_single = array.ndim == 1 and array.size > 0
    if array.shape in ((2,), (4,)):
        array = array[np.newaxis]
    if array.shape[1:] == (2,):
        array = np.hstack([array, array])
    if array.size > 0 and array.shape[1:] not in ((4,), (2, 2)):
        raise InputError(
            f"an array of shape {array.shape} is neither n x 4 segments nor n x 2 points"
        )
    rows = array.reshape(-1, 4)
    return Items(rows, np.arange(len(rows)), np.empty(0, np.int64), len(rows), is_single)


def to_points(value: Any) -> Floats:
    """Return an n x 2 array, from one point or many."""
    if isinstance(value, np.ndarray) and value.dtype != object and value.shape[1:] == (2,):
        return value
    items = to_items(value)
    is_one_each = np.array_equal(items.owners, np.arange(items.total))
    if not is_one_each or not np.array_equal(items.rows[:, :2], items.rows[:, 2:], equal_nan=True):
        raise InputError("each query must be one point: a row of two numbers, or a point geometry")
    return items.rows[:, :2]
