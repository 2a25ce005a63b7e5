"""Seeded lon/lat cases against brute force, from a street to the globe.

SVD_GLOBE_CASES=5000 runs that many; SVD_GLOBE_CASES=100:200 runs those seeds.
"""

import itertools
import os

import numpy as np
import pytest
from globe_support import (GEOD, assert_a_coverage, distances, edges_of, feet, holds, shapes_of,
                           side_at, unwrapped, wkt_of)
from shapely.geometry import Point, Polygon
from shapely.prepared import prep

WGS84 = "EPSG:4326"
SIZES = [100, 400e3, 20000e3]
PLACES = ["anywhere", "antimeridian", "north pole", "south pole"]
SETTINGS = list(itertools.product(SIZES, PLACES))
SEEDS = range(*map(int, os.environ.get("SVD_GLOBE_CASES", "24").split(":")))
HARD_SEEDS = [178, 249, 395, 2794, 4724]  # Corners and junctions that the ellipsoid moves far.


class Case:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.size, place = SETTINGS[seed % len(SETTINGS)]
        x, y = self.random.uniform(-180, 180), self.random.uniform(-75, 75)
        self.center = {"anywhere": (x, y), "antimeridian": (180, y),
                       "north pole": (0, 90), "south pole": (0, -90)}[place]
        self.features = []
        for _ in range(self.random.integers(1, 8)):
            self.features.append(self.feature())
        self.tolerance = min(self.size, 3e6) * self.random.choice([3e-5, 3e-4])
        self.sides = self.random.random() < 0.5
        self.maxdist = self.size * self.random.uniform(0.05, 0.8)
        if self.random.random() < 0.5:
            self.maxdist = None
        self.clip = self.ring(self.size) if self.random.random() < 0.4 else None

    def near(self, center, radius):
        azimuth, reach = self.random.uniform(0, 360), radius * self.random.random()**0.5
        return tuple(GEOD.fwd(*center, azimuth, reach)[:2])

    def ring(self, radius):
        while True:
            center = self.near(self.center, self.size)
            azimuths = np.arange(6) * 60 + self.random.uniform(0, 50, 6)
            reaches = min(radius, 6e6) * self.random.uniform(0.4, 1, 6)
            ring = [GEOD.fwd(*center, *step)[:2] for step in zip(azimuths, reaches)]
            line = unwrapped(ring + ring[:1])
            steps = np.diff(line[:, 0])
            is_cap = abs(steps.sum()) > 180 and line[:, 1].min() * line[:, 1].max() > 0
            if np.all(steps < 0) or np.all(steps > 0) if is_cap else (
                    abs(steps.sum()) < 180 and Polygon(line).is_valid):
                return ring + ring[:1]

    def vertex(self, center, radius):
        """Often an earlier vertex, or a point that is on an earlier edge but for rounding."""
        lines = [points for _, points in self.features if len(points) > 1]
        if not lines or self.random.random() < 0.7:
            return self.near(center, radius)
        points = lines[self.random.integers(len(lines))]
        edge = self.random.integers(len(points) - 1)
        if self.random.random() < 0.3:
            return points[edge]
        start, end = unwrapped(points[edge:edge + 2])
        x, y = start + (end - start) * self.random.random()
        return (x + 180) % 360 - 180 if abs(x) > 180 else x, y

    def feature(self):
        kind = self.random.choice(["POINT", "LINESTRING", "POLYGON"], p=[0.35, 0.45, 0.2])
        if kind == "POLYGON":
            return kind, self.ring(self.size / 4)
        points = [self.vertex(self.center, self.size)]
        while kind == "LINESTRING" and (len(points) < 2 or self.random.random() < 0.5):
            point = self.vertex(points[-1], self.size / 4)
            if point != points[-1]:
                points.append(point)
        return kind, points

    def queries(self, count):
        return np.array([self.near(self.center, min(1.5 * self.size, 2e7)) for _ in range(count)])

    def to_clip(self, points):
        return feet(points, self.clip)[0].min(axis=1) if self.clip else np.full(len(points), np.inf)

    def some(self, edges, count):
        """Ends and middles, away from the rim of the map."""
        edges = [(a, b) for a, b in edges
                 if not any(a[axis] == b[axis] and abs(a[axis]) == limit
                            for axis, limit in enumerate([180, 90]))]
        # Half are at the sharpest corners, which is where the sphere and the ellipsoid differ most.
        steps = np.diff(np.reshape(edges, (-1, 2, 2)), axis=1)[:, 0] @ [1, 1j]
        turns = np.abs(np.angle(steps * np.conj(np.roll(steps, 1))))
        sharp = np.argsort(-turns)[:count // 4]
        numbers = [*sharp, *(sharp - 1), *self.random.permutation(len(edges))[:count // 2]]
        return [(edges[i], np.add(*edges[i]) / 2 if self.random.random() < 0.5 else edges[i][0])
                for i in numbers]


def check_boundaries(case, rows, shapes, edges):
    """Each point of a boundary is as near to its row's feature as to any, or is at -maxdist."""
    owner = {edge: row["src_fid"] - 1
             for row, shape in zip(rows, shapes) for edge in edges_of(shape)}
    chosen = case.some(edges, 24)
    if not chosen:
        return
    points = np.array([point for _, point in chosen])
    to_clip = case.to_clip(points)

    def is_right(edge, row, off_clip):
        is_outer = edge[::-1] not in edges and (case.maxdist or case.clip)
        off_limit = abs(row.min() - (case.maxdist or np.inf))
        return (row[owner[edge]] - row.min() <= 2 * case.tolerance
                and (not is_outer or min(off_limit, off_clip) <= case.tolerance))

    for (edge, point), row, off_clip in zip(chosen, distances(points, case.features), to_clip):
        # A long edge can have two nearest points, and the quick search may take the wrong one.
        assert is_right(edge, row, off_clip) or is_right(
            edge, distances([point], case.features, steps=1000)[0], off_clip), point


def check_points(case, rows, shapes):
    queries = case.queries(24)
    prepared = [prep(shape) for shape in shapes]
    in_clip = holds(case.clip, queries) if case.clip else np.ones(len(queries), bool)
    to_clip = case.to_clip(queries)
    margin = 2 * case.tolerance
    for i, (query, row) in enumerate(zip(queries, distances(queries, case.features))):
        holders = [own for own, shape in zip(rows, prepared) if shape.contains(Point(query))]
        beyond = row.min() - (case.maxdist or np.inf)
        if (case.maxdist or case.clip) and abs(beyond) > margin and to_clip[i] > margin:
            assert len(holders) == (beyond < 0 and in_clip[i]), query
        for holder in holders:
            assert row[holder["src_fid"] - 1] - row.min() <= margin, query
            kind, points = case.features[holder["src_fid"] - 1]
            if not case.sides or kind != "LINESTRING":
                continue
            (gaps,), (fractions,) = feet([query], points)
            edge = gaps.argmin()
            if (gaps < gaps[edge] + margin).sum() == 1 and 0.01 < fractions[edge] < 0.99:
                if gaps[edge] > margin and gaps[edge] < 9e6:
                    assert holder["side"] == side_at(query, points, edge, fractions[edge]), query


@pytest.mark.parametrize("seed", sorted({*SEEDS, *HARD_SEEDS}))
def test_cells_agree_with_brute_force(svd, make_layer, read_layer, seed):
    case = Case(seed)
    source = make_layer("a.gpkg", map(wkt_of, case.features), srs=WGS84)
    options = {"tolerance": case.tolerance, "sides": bool(case.sides), "maxdist": case.maxdist}
    if case.clip:
        options["clip"] = make_layer("clip.gpkg", [wkt_of(("POLYGON", case.clip))], srs=WGS84)
    warnings = []
    svd.cells("cells.gpkg", source, on_warning=warnings.append, **options)
    assert [warning for warning in warnings if "cover none" not in warning] == []
    rows = [row for row in read_layer("cells.gpkg") if not row.geometry.IsEmpty()]
    shapes = shapes_of(rows)
    union, edges = assert_a_coverage(shapes)
    if not case.maxdist and not case.clip:
        assert all(not part.interiors or abs(case.center[1]) == 90 or case.size > 1e7
                   for part in getattr(union, "geoms", [union]))
    check_boundaries(case, rows, shapes, edges)
    check_points(case, rows, shapes)


@pytest.mark.parametrize("seed", SEEDS)
def test_nearest_agrees_with_brute_force(svd, make_layer, read_layer, seed):
    case = Case(seed)
    queries = np.vstack([case.queries(12), [case.near((0, 0), 2e7) for _ in range(4)]])
    source = make_layer("a.gpkg", map(wkt_of, case.features), srs=WGS84)
    points = make_layer("p.gpkg", [wkt_of(("POINT", [query])) for query in queries], srs=WGS84)
    svd.nearest("near.gpkg", source, points=points, k=2, on_warning=lambda _: None)
    truth = distances(queries, case.features)
    rows = read_layer("near.gpkg")
    assert len(rows) == len(queries) * min(2, len(case.features))
    for row in rows:
        own = truth[row["point_fid"] - 1]
        expected = pytest.approx(np.sort(own)[row["near_rank"] - 1], abs=2e-3 + case.size * 2e-7)
        assert row["near_dist"] == expected and own[row["near_fid"] - 1] == expected
