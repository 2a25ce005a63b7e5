"""Reading layers, and brute-force distances to their segments."""

import logging
import warnings

import numpy as np
from osgeo import ogr
from shapely import wkb
from shapely.errors import ShapelyError
from shapely.strtree import STRtree

ogr.UseExceptions()
logging.getLogger("shapely").setLevel(logging.CRITICAL)
warnings.filterwarnings("ignore", module="shapely")
warnings.filterwarnings("ignore", message=".*STRtree.*")


def read(path, is_strict=True):
    """Return (fid, geometry, fields) for each feature of the first layer that has a geometry.

    Unless strict, pass over what GEOS cannot hold, such as a ring of two points.
    """
    source = ogr.Open(path)
    rows = []
    for feature in source.GetLayer(0):
        geometry = feature.GetGeometryRef()
        if geometry is not None and not geometry.IsEmpty():
            geometry.FlattenTo2D()
            try:
                shape = wkb.loads(bytes(geometry.ExportToWkb()))
            except ShapelyError:
                if is_strict:
                    raise
                continue
            rows.append((feature.GetFID(), shape, feature.items()))
    return rows


def parts(shape):
    if hasattr(shape, "geoms"):
        return [p for part in shape.geoms for p in parts(part)]
    return [shape]


def segments(shape):
    """Return rows of x1, y1, x2, y2; a point is a segment of no length."""
    rows = []
    for part in parts(shape):
        for path in [part.exterior, *part.interiors] if part.geom_type == "Polygon" else [part]:
            xy = list(path.coords)
            rows += [a + b for a, b in zip(xy, xy[1:]) if a != b] or [xy[0] + xy[0]]
    return np.array(rows)


class Segments:
    """All segments of some features. `owner` gives each segment's feature id."""

    def __init__(self, rows):
        each = [segments(shape) for _, shape, _ in rows]
        self.owner = np.repeat([fid for fid, _, _ in rows], [len(s) for s in each])
        ends = np.concatenate(each)
        self.start, self.end = ends[:, :2], ends[:, 2:]
        self.step = self.end - self.start
        self.length = np.hypot(*self.step.T)
        self._start = self.start[:, 0] + 1j * self.start[:, 1]
        self._step = self.step[:, 0] + 1j * self.step[:, 1]
        self._inverse = np.conj(self._step) / np.maximum(self.length**2, 1e-300)

    def measure(self, point):
        """Return the distance to every segment, and how far along each its nearest point lies."""
        offset = complex(*point) - self._start
        along = np.clip((offset * self._inverse).real, 0, 1)
        return np.abs(offset - along * self._step), along

    def around(self, rng, count):
        """Return points near random segments, from a hundredth to three lengths away."""
        i = rng.integers(len(self.start), size=count)
        reach = np.maximum(self.length[i], np.median(self.length))
        reach *= 10 ** rng.uniform(-2, 0.5, count)
        on = self.start[i] + self.step[i] * rng.random((count, 1))
        return on + rng.normal(size=(count, 2)) * reach[:, None]


class Areas:
    """Polygons with a look-up of those that hold a point."""

    def __init__(self, rows):
        self.rows = rows
        self._tree = STRtree([shape for _, shape, _ in rows])

    def holding(self, point):
        query = getattr(self._tree, "query_items", self._tree.query)  # Shapely 1, or 2.
        found = (self.rows[i] for i in query(point))
        return [fields for _, shape, fields in found if shape.intersects(point)]
