"""Brute force on PROJ's geodesics, for features whose edges are straight in lon/lat."""

from collections import Counter

import numpy as np
from pyproj import Geod
from shapely import wkb
from shapely.geometry import Point, Polygon
from shapely.ops import unary_union

GEOD = Geod(ellps="WGS84")


def metres(a, b):
    """Between arrays of lon/lat that broadcast."""
    a, b = np.broadcast_arrays(np.asarray(a, float), np.asarray(b, float))
    flat = [part[..., axis].ravel() for part in (a, b) for axis in (0, 1)]
    return GEOD.inv(*flat)[2].reshape(a.shape[:-1])


def unwrapped(points):
    """With each edge going the short way round."""
    points = np.array(points, float)
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    return points


def feet(queries, points, steps=12):
    """For each query and each edge of a line: the distance, and how far along the edge it is."""
    line = unwrapped(points if len(points) > 1 else list(points) * 2)
    start, step = line[None, :-1], np.diff(line, axis=0)[None]
    queries = np.asarray(queries, float)[:, None]

    def distance(fraction):
        return metres(queries, start + step * fraction[..., None])

    shape = (len(queries), len(line) - 1)
    if len(points) == 1:
        return distance(np.zeros(shape)), np.zeros(shape)
    coarse = np.array([distance(np.full(shape, i / steps)) for i in range(steps + 1)])
    middle = coarse.argmin(axis=0) / steps
    low, high = np.maximum(middle - 1 / steps, 0), np.minimum(middle + 1 / steps, 1)
    golden = (5**0.5 - 1) / 2
    inner = low + golden * (high - low)
    value = distance(inner)
    for _ in range(32):  # A golden-section search, whose two ends swap as it goes.
        other = high + golden * (low - high)
        other_value = distance(other)
        wins = other_value < value
        low, high = np.where(wins, low, high), np.where(wins, inner, other)
        inner, value = np.where(wins, other, inner), np.minimum(value, other_value)
    at_sample = coarse.min(axis=0) <= value
    return np.minimum(value, coarse.min(axis=0)), np.where(at_sample, middle, inner)


def holds(ring, queries):
    """A ring that goes round the globe holds the nearer pole."""
    ring = unwrapped(ring)
    if abs(ring[-1, 0] - ring[0, 0]) > 180:
        pole = np.copysign(90, ring[:, 1].mean())
        ring = np.vstack([ring, [ring[-1, 0], pole], [ring[0, 0], pole]])
    polygon = Polygon(ring)
    return np.array([any(polygon.contains(Point(x + turn, y)) for turn in range(-720, 721, 360))
                     for x, y in queries])


def distances(queries, features, steps=12):
    """A row for each query. A feature is (kind, points), and a polygon owns its inside."""
    columns = []
    for kind, points in features:
        column = feet(queries, points, steps)[0].min(axis=1)
        columns.append(np.where(holds(points, queries), 0, column) if kind == "POLYGON" else column)
    return np.array(columns).T


def side_at(query, points, edge, fraction):
    line = unwrapped(points)
    step = line[edge + 1] - line[edge]
    foot = line[edge] + step * fraction
    ahead = GEOD.inv(*foot, *(foot + step * min(1e-3, (1 - fraction) / 2)))[0]
    return "right" if np.sin(np.radians(GEOD.inv(*foot, *query)[0] - ahead)) > 0 else "left"


def wkt_of(feature):
    kind, points = feature
    text = ", ".join(f"{float(x)!r} {float(y)!r}" for x, y in points)
    return f"POLYGON (({text}))" if kind == "POLYGON" else f"{kind} ({text})"


def shapes_of(rows):
    return [wkb.loads(row.wkb) for row in rows]


def edges_of(shape):
    for polygon in shape.geoms:
        for ring in (polygon.exterior, *polygon.interiors):
            points = list(ring.coords)
            yield from zip(points, points[1:])


def assert_a_coverage(shapes):
    """Valid, with no overlap, and neighbours share each edge. Returns the union and the edges."""
    shapes = [shape for shape in shapes if not shape.is_empty]
    assert all(shape.is_valid for shape in shapes)
    edges = Counter(edge for shape in shapes for edge in edges_of(shape))
    assert max(edges.values(), default=1) == 1
    union = unary_union(shapes)
    assert abs(union.area - sum(shape.area for shape in shapes)) <= 1e-7 * union.area
    outer = np.array([edge for edge in edges if edge[::-1] not in edges]).reshape(-1, 2, 2)
    assert abs(np.hypot(*(outer[:, 1] - outer[:, 0]).T).sum() - union.length) <= 1e-9 * union.length
    return union, edges


def square_metres(shape):
    """Of one whose edges are short."""
    return abs(sum(GEOD.geometry_area_perimeter(polygon)[0]
                   for polygon in getattr(shape, "geoms", [shape])))
