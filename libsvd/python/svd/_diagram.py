"""The live diagram."""

import math
import operator
import sys
from collections.abc import Sequence
from ctypes import byref, c_int64, c_size_t
from typing import Any, Optional, Union

import numpy as np

from ._errors import UsageError
from ._items import Floats, Indices, to_items, to_points
from ._native import structures
from ._native.callbacks import Progress, Watch
from ._native.library import library
from ._native.values import copy_array, to_box, to_int

# Fewer segments than this are inserted too soon for Ctrl-C to matter.
_MANY_SEGMENTS = 256


class Diagram:
    """The exact Voronoi diagram of points and segments, which may cross, touch and overlap.

    `segments` is an n x 4 array of x1, y1, x2, y2; an n x 2 array of points; or a sequence of
    geometries (WKB, Shapely, OGR, QGIS), of which a polygon counts as its outline. Each row or
    geometry is one *item*, and items are numbered from 0 in the order given. Coordinates are
    taken to lie in a plane.

    `threads` is 0 for every core. With `crossings="reject"`, items that meet other than end to
    end raise InputError; so do more than `max_crossings` crossings. `progress` is told the share
    done, and cancels by returning False.

    Every method releases the GIL, and may be called from any thread.
    """

    def __init__(
        self,
        segments: Any = (),
        *,
        threads: int = 0,
        crossings: str = "resolve",
        max_crossings: Optional[int] = 5_000_000,
        progress: Progress = None,
    ) -> None:
        if crossings not in ("resolve", "reject"):
            raise UsageError(f"crossings must be 'resolve' or 'reject', not {crossings!r}")
        if threads < 0:
            raise UsageError("threads must be at least 0")
        if max_crossings is not None and max_crossings < 0:
            raise UsageError("max_crossings must be at least 0")
        options = structures.DiagramOptions(
            to_int(threads, "threads"), crossings == "reject",
            -1 if max_crossings is None else min(max_crossings, sys.maxsize))
        watch = Watch(progress)
        self._handle = library.handle("diagram")
        library.call("diagram_new", to_items(segments).pointer(), byref(options),
                     byref(watch.callbacks), self._handle.slot, watch=watch)

    def insert(self, *item: Any) -> Any:
        """Add an item and return its index, or add many and return an array of theirs.

        It takes whatever the constructor does, or one item as `insert(geometry)`, `insert(x, y)`,
        `insert(x1, y1, x2, y2)` or `insert((x1, y1), (x2, y2))`. After a bad coordinate, nothing
        has been added. After any other failure, the segments before it have.
        """
        items = to_items(item[0] if len(item) == 1 else np.ravel(item))
        watch = Watch() if len(items.rows) >= _MANY_SEGMENTS else None
        first = c_int64()
        library.call("diagram_insert", self._handle, items.pointer(),
                     watch and byref(watch.callbacks), byref(first), watch=watch)
        return first.value if items.is_single else np.arange(items.total) + first.value

    def remove(self, index: Union[int, Sequence[int], Indices]) -> None:
        """Remove an item, or several. The others keep their indices, and none is given again.

        If any of these is unknown or removed already, it raises IndexError and removes none.
        """
        items = _indices_of(index)
        library.call("diagram_remove", self._handle, items.ctypes.data, len(items))

    def nearest(self, points: Any) -> tuple[Indices, Floats]:
        """Return arrays of the index of the item nearest to each point, and the distance to it.

        `points` is an n x 2 array or a sequence of point geometries; one point counts as n = 1.
        Near a vertex that segments share, a point goes to the segment on its side. Any other tie
        goes to the lowest index.
        """
        matches = self._matches(points)
        return matches["item"].copy(), matches["distance"].copy()

    def snap(self, points: Any) -> tuple[Indices, Floats, Floats]:
        """Return what `nearest` does, and an n x 2 array of the nearest places on those items."""
        matches = self._matches(points)
        return matches["item"].copy(), matches["distance"].copy(), matches["point"].copy()

    def k_nearest(self, point: Any, k: int) -> tuple[Indices, Floats]:
        """Return the indices of the k items nearest to one point, and their distances, in order."""
        if k < 0:
            raise UsageError("k must be at least 0")
        return self._ranked(point, k, math.inf)

    def within(self, point: Any, distance: float) -> tuple[Indices, Floats]:
        """Return the same for every item within a distance of one point."""
        if not distance >= 0:
            raise UsageError("the distance must be at least 0")
        return self._ranked(point, sys.maxsize, distance)

    def cell(
        self,
        index: Union[int, Sequence[int], Indices],
        extent: Optional[Sequence[float]] = None,
        *,
        maxdist: Optional[float] = None,
        tolerance: Optional[float] = None,
    ) -> bytes:
        """Return the area nearest to an item, or to any of several, as a WKB multipolygon.

        It is cut to `extent` (xmin, ymin, xmax, ymax) and to `maxdist`. With neither, it is cut
        to the bounds of all items, grown by 5%. Curves are sampled to within `tolerance`, by
        default a thousandth of the distance to the item.
        """
        for name, value in (("maxdist", maxdist), ("tolerance", tolerance)):
            if value is not None and not 0 < value < math.inf:
                raise UsageError(f"{name} must be finite and above 0")
        items = _indices_of(index)
        wkb, size = library.handle(""), c_size_t()
        library.call("diagram_cell", self._handle, items.ctypes.data, len(items),
                     None if extent is None else byref(to_box(extent)), maxdist or math.inf,
                     tolerance or 0.0, wkb.slot, byref(size))
        return copy_array(wkb.address, size.value, np.uint8).tobytes()

    def find_fault(self) -> Optional[str]:
        """Check the topology and every empty circle exactly. Return the first fault, or None."""
        return library.text_from("diagram_find_fault", self._handle)

    def is_valid(self) -> bool:
        """Return whether `find_fault` finds none."""
        return self.find_fault() is None

    @property
    def point_cells(self) -> int:
        """How many points, ends and crossings there are."""
        return self._counts().point_cells

    @property
    def segment_cells(self) -> int:
        """How many pieces those cut the segments into."""
        return self._counts().segment_cells

    @property
    def crossings(self) -> int:
        """At how many places segments cross where none has an end."""
        return self._counts().crossings

    def __len__(self) -> int:
        return self._counts().items

    def __repr__(self) -> str:
        return f"<svd.Diagram of {len(self)} items, with {self.crossings} crossings>"

    def _matches(self, points: Any) -> Any:
        queries = np.ascontiguousarray(to_points(points), np.float64)
        matches = np.empty(len(queries), structures.MATCH)
        library.call("diagram_nearest", self._handle, queries.ctypes.data, len(queries),
                     matches.ctypes.data)
        return matches

    def _ranked(self, point: Any, count: int, reach: float) -> tuple[Indices, Floats]:
        points = to_points(point)
        if len(points) != 1:
            raise UsageError(f"give one point, not {len(points)}")
        found, size = library.handle(""), c_size_t()
        library.call("diagram_ranked", self._handle, float(points[0, 0]), float(points[0, 1]),
                     min(operator.index(count), sys.maxsize), reach, found.slot, byref(size))
        matches = copy_array(found.address, size.value, structures.MATCH)
        return matches["item"].copy(), matches["distance"].copy()

    def _counts(self) -> structures.Counts:
        counts = structures.Counts()
        library.call("diagram_counts", self._handle, byref(counts))
        return counts


def _indices_of(index: Any) -> Indices:
    indices = np.unique(index)
    if indices.size > 0 and indices.dtype.kind not in "iu":
        raise TypeError("an index must be a whole number")
    return indices.astype(np.int64)
