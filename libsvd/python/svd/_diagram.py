"""The live diagram."""

import math
import sys
from collections.abc import Sequence
from typing import Any, Optional, Union

import numpy as np

from . import _native
from ._errors import UsageError
from ._items import Floats, Indices, to_items, to_points
from ._run import Progress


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
        rows, owners, _, total, _ = to_items(segments)
        self._native = _native.Diagram(
            rows, owners, total, threads, crossings == "reject", max_crossings, progress
        )

    def insert(self, *item: Any) -> Any:
        """Add an item and return its index, or add many and return an array of theirs.

        It takes whatever the constructor does, or one item as `insert(geometry)`, `insert(x, y)`,
        `insert(x1, y1, x2, y2)` or `insert((x1, y1), (x2, y2))`. After a bad coordinate, nothing
        has been added. After any other failure, the segments before it have.
        """
        items = to_items(item[0] if len(item) == 1 else np.ravel(item))
        first = self._native.insert(items.rows, items.owners, items.total)
        return first if items.is_single else np.arange(first, first + items.total)

    def nearest(self, points: Any) -> tuple[Indices, Floats]:
        """Return arrays of the index of the item nearest to each point, and the distance to it.

        `points` is an n x 2 array or a sequence of point geometries; one point counts as n = 1.
        Near a vertex that segments share, a point goes to the segment on its side. Any other tie
        goes to the lowest index.
        """
        index, distance, _ = self.snap(points)
        return index, distance

    def snap(self, points: Any) -> tuple[Indices, Floats, Floats]:
        """Return what `nearest` does, and an n x 2 array of the nearest places on those items."""
        return self._native.nearest(to_points(points))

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
        """Return the ground nearest to an item, or to any of several, as a WKB multipolygon.

        It is cut to `extent` (xmin, ymin, xmax, ymax) and to `maxdist`. With neither, it is cut
        to the bounds of all items, grown by 5%. Curves are sampled to within `tolerance`, by
        default a thousandth of the distance to the item.
        """
        for name, value in (("maxdist", maxdist), ("tolerance", tolerance)):
            if value is not None and not 0 < value < math.inf:
                raise UsageError(f"{name} must be finite and above 0")
        return self._native.cell(np.unique(index).tolist(), extent, maxdist, tolerance or 0.0)

    def find_fault(self) -> Optional[str]:
        """Check the topology and every empty circle exactly. Return the first fault, or None."""
        return self._native.find_fault()

    def is_valid(self) -> bool:
        """Return whether `find_fault` finds none."""
        return self.find_fault() is None

    @property
    def point_cells(self) -> int:
        """How many points, ends and crossings there are."""
        return self._native.counts()["point_cells"]

    @property
    def segment_cells(self) -> int:
        """How many pieces those cut the segments into."""
        return self._native.counts()["segment_cells"]

    @property
    def crossings(self) -> int:
        """At how many places segments cross where none has an end."""
        return self._native.counts()["crossings"]

    def __len__(self) -> int:
        return self._native.counts()["items"]

    def __repr__(self) -> str:
        return f"<svd.Diagram of {len(self)} items, with {self.crossings} crossings>"

    def _ranked(self, point: Any, count: int, reach: float) -> tuple[Indices, Floats]:
        points = to_points(point)
        if len(points) != 1:
            raise UsageError(f"give one point, not {len(points)}")
        index, distance, _ = self._native.ranked(points[0, 0], points[0, 1], count, reach)
        return index, distance
