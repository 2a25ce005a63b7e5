"""From arrays and geometries to the rows of segments that the diagram takes."""

from collections.abc import Iterable, Sequence
from ctypes import byref
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._features import is_geometry, is_geopandas, wkb_list
from ._native import structures
from ._native.library import library
from ._native.values import copy_array, values_of_bytes

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


class Items(NamedTuple):
    """Rows of an array, or geometries, as segments."""

    rows: Floats
    owners: Indices  # The item of each row.
    areas: Indices  # The items that are polygons.
    total: int
    is_single: bool  # One item was given by itself, not in a sequence.

    def pointer(self) -> Any:
        """Return it as svd_items, which keeps its arrays alive."""
        arrays = (np.ascontiguousarray(self.rows, np.float64),
                  np.ascontiguousarray(self.owners, np.int64),
                  np.ascontiguousarray(self.areas, np.int64))
        rows, owners, areas = (array.ctypes.data for array in arrays)
        items = structures.Items(self.total, len(self.rows), rows, owners, len(self.areas), areas)
        items.arrays = arrays
        return byref(items)


def _items_of_wkb(wkbs: Sequence[bytes], tolerance: float = 0, is_single: bool = False) -> Items:
    handle = library.handle("items")
    library.call("items_from_wkb", byref(values_of_bytes(wkbs)), len(wkbs), tolerance, handle.slot)
    items = structures.Items.from_address(handle.address)
    return Items(copy_array(items.segments, (items.segment_count, 4), np.float64),
                 copy_array(items.owners, items.segment_count, np.int64),
                 copy_array(items.areas, items.area_count, np.int64), len(wkbs), is_single)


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
    items = _items_of_wkb(wkb_list(geometries), tolerance or 0)
    return items.rows, items.owners


def to_items(value: Any) -> Items:
    if is_geometry(value) or is_geopandas(value):
        return _items_of_wkb(wkb_list(value), is_single=is_geometry(value))
    if not isinstance(value, np.ndarray) or value.dtype == object:
        value = list(value)
        first = next((each for each in value if each is not None), b"")
        if is_geometry(first):
            return _items_of_wkb(wkb_list(value))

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
