"""Axes and centre lines as networks: a loop for each hole, and no meeting but at a fork."""

import math
import random

import pytest
from shapely import affinity, wkb
from shapely.geometry import LineString, Point, Polygon, box
from shapely.ops import unary_union


@pytest.fixture
def lines_for(ogrsvd, make_layer, read_layer):
    """Run an operation on polygons, and return a list of lines for each."""

    def run(operation, polygons, *flags):
        ogrsvd(operation, "out.gpkg", make_layer("in.gpkg", [p.wkt for p in polygons]), *flags)
        lines = [[] for _ in polygons]
        for row in read_layer("out.gpkg"):
            shape = wkb.loads(bytes(row.geometry.ExportToWkb()))
            lines[row["src_fid"] - 1] += getattr(shape, "geoms", [shape])
        return lines

    return run


def ends_of(lines):
    return {line.coords[i] for line in lines for i in (0, -1)}


def lake_of_pixels(seed):
    noise = random.Random(seed)
    angles = [2 * math.pi * i / 60 for i in range(60)]
    reaches = [noise.uniform(85, 100) for _ in angles]
    lake = Polygon([(r * math.cos(a), r * math.sin(a) / 2) for a, r in zip(angles, reaches)])
    places = [(x, y) for x in range(-100, 100, 5) for y in range(-50, 50, 5)]
    return unary_union([box(x, y, x + 5, y + 5) for x, y in places if lake.contains(Point(x, y))])


@pytest.mark.parametrize("flags", [(), ("-smooth",)])
def test_crowded_centre_lines_do_not_cross(lines_for, flags):
    polygons = [lake_of_pixels(seed) for seed in range(12)]
    for polygon, lines in zip(polygons, lines_for("centerline", polygons, "-prune", "1", *flags)):
        # A union cuts lines wherever they meet.
        assert ends_of(unary_union(lines).geoms) == ends_of(lines)
        assert all(polygon.covers(line) for line in lines)


def test_axis_of_round_ends_is_a_tree(lines_for):
    shapes = [Point(0, 0).buffer(6), LineString([(0, 0), (30, 0)]).buffer(4, 4)]
    polygons = [
        affinity.translate(affinity.rotate(shape, angle), 385e3 + angle / 7, 6672e3 + angle / 3)
        for shape in shapes
        for angle in range(100)
    ]
    for lines in lines_for("medial-axis", polygons):
        assert len(ends_of(lines)) == len(lines) + 1


@pytest.mark.parametrize("flags", [(), ("-measures",)])
def test_no_branch_rounds_to_a_point(ogrsvd, make_layer, read_layer, flags):
    discs = [Point(1e6 + i / 3, 5.6e6).buffer(6).wkt for i in range(20)]
    ogrsvd("medial-axis", "out.gpkg", make_layer("in.gpkg", discs, "EPSG:3857"), *flags)
    assert all(row.geometry.Length() > 0 for row in read_layer("out.gpkg"))
