"""`nearest`, against answers worked out on paper and against brute force."""

import math
import random
from pathlib import Path

import pytest
from osgeo import ogr

ANSWER = ("near_fid", "near_dist", "near_x", "near_y", "near_along", "near_side")
CORNER = "LINESTRING (0 0, 10 0, 10 10)"
SQUARE = "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0), (4 4, 6 4, 6 6, 4 6, 4 4))"


@pytest.fixture
def nearest(ogrsvd, make_layer, read_layer):
    def look_up(features, points, *flags, srs="EPSG:32632", points_srs=None):
        points = [f"POINT ({p[0]} {p[1]})" if isinstance(p, list) else p for p in points]
        source = make_layer("source.gpkg", features, srs)
        queries = make_layer("points.gpkg", points, points_srs or srs)
        look_up.warnings = ogrsvd("nearest", "out.gpkg", source, "-points", queries, *flags).stderr
        return read_layer("out.gpkg", "nearest")

    return look_up


def answers(rows, keys=ANSWER):
    return [tuple(row[key] for key in keys) for row in rows]


def test_distance_place_along_and_side(nearest):
    points = [[3, 2], [3, -1], [12, 5], [13, -4], [-3, 4], [4, 0], [-2, 0]]
    assert answers(nearest([CORNER], points)) == [
        (1, 2, 3, 0, 3, "left"),
        (1, 1, 3, 0, 3, "right"),
        (1, 2, 10, 5, 15, "right"),
        (1, 5, 10, 0, 10, "right"),
        (1, 5, 0, 0, 0, "left"),
        (1, 0, 4, 0, 4, None),
        (1, 2, 0, 0, 0, None),
    ]


def test_the_outside_of_a_hairpin_is_one_side(nearest):
    rows = nearest(["LINESTRING (0 0, 10 0, 0 1)"], [[13, 4], [13, -4], [15, 0]])
    assert answers(rows, ("near_along", "near_side")) == [(10, "right")] * 3


def test_along_runs_through_the_parts_without_the_gap(nearest):
    rows = nearest(["MULTILINESTRING ((0 0, 10 0), (50 0, 40 0))"], [[47, 1]])
    assert answers(rows) == [(1, 1, 47, 0, 13, "right")]


def test_ties(nearest):
    features = ["LINESTRING (0 0, 10 0)", "LINESTRING (10 0, 10 10)", "LINESTRING (0 0, 10 0)",
                "POINT (0 0)"]
    rows = nearest(features, [[11, -3], [13, -1], [5, 1], [8, 2], [-1, -1]])
    assert [row["near_fid"] for row in rows] == [1, 2, 1, 1, 4]


def test_a_polygon_owns_its_inside_but_not_its_holes(nearest):
    features = ["LINESTRING (1 -5, 1 15)", SQUARE, "POLYGON ((8 8, 20 8, 20 20, 8 20, 8 8))"]
    rows = nearest(features, [[1.25, 2], [5, 4.5], [9, 9], [15, 15], [1, 2], [10, 2]])
    assert answers(rows) == [
        (2, 0, 1.25, 2, None, None),
        (2, 0.5, 5, 4, 41, "left"),
        (2, 0, 9, 9, None, None),
        (3, 0, 15, 15, None, None),
        (1, 0, 1, 2, 7, None),
        (2, 0, 10, 2, 12, None),
    ]


@pytest.mark.parametrize(
    "geometry, found, unfound",
    [
        ("point", "POINT (3 2)", "POINT (3 -9)"),
        ("snapped", "POINT (3 0)", None),
        ("line", "LINESTRING (3 2,3 0)", None),
    ],
)
def test_a_point_beyond_maxdist_keeps_its_row(nearest, geometry, found, unfound):
    points = [("POINT (3 -9)", {"who": "far"}), ("POINT (3 2)", {"who": "at the limit"})]
    rows = nearest([(CORNER, {"road": "A1"})], points, "-maxdist", "2m", "-geometry", geometry)
    assert answers(rows, ("who", "road")) == [("far", None), ("at the limit", "A1")]
    assert answers(rows)[0] == (None,) * 6
    assert [row.geometry and row.geometry.ExportToWkt() for row in rows] == [unfound, found]


def test_both_keep_a_field_of_the_same_name(nearest):
    road = (CORNER, {"name": "Łódź Road", "lanes": 2})
    rows = nearest([road], [("POINT (1 1)", {"name": "shop"}), ("POINT (2 1)", {"name": None})])
    assert answers(rows, ("name", "near_name", "lanes")) == [
        ("shop", "Łódź Road", 2),
        (None, "Łódź Road", 2),
    ]


def test_no_geometry_keeps_its_row_and_a_multipoint_gets_one_for_each_point(nearest, read_layer):
    points = [None, "LINESTRING (0 2, 1 4)", "MULTIPOINT (1 1, 2 3)"]
    rows = nearest([CORNER], points, "-rejects", "rejects.gpkg")
    assert answers(rows, ("point_fid", "near_dist")) == [(1, None), (2, 2), (3, 1), (3, 3)]
    assert "has no geometry" in nearest.warnings
    assert len(read_layer("rejects.gpkg")) == 1


def test_points_far_from_the_source_get_a_warning(nearest):
    assert nearest([CORNER], [[500_000, 5_000_000]])[0]["near_fid"] == 1
    assert "-points" in nearest.warnings


def test_k_counts_features_and_not_segments(nearest):
    features = ["LINESTRING (0 1, 1 1, 2 1, 3 1)", "LINESTRING (0 -3, 3 -3)", "POINT (1 2)"]
    rows = nearest(features, [None, [1, 0]], "-k", 5)
    ranks = answers(rows, ("point_fid", "near_rank", "near_fid", "near_dist"))
    assert ranks == [(1, None, None, None), (2, 1, 1, 1), (2, 2, 3, 2), (2, 3, 2, 3)]


@pytest.mark.parametrize("flags, count, reach", [(["-k", 3], 3, math.inf),
                                                 (["-k", 0, "-maxdist", 9], None, 9)])
def test_ranks_agree_with_brute_force(nearest, flags, count, reach):
    rng = random.Random(7)

    def place():
        return f"{rng.uniform(0, 100)} {rng.uniform(0, 100)}"

    features = [f"LINESTRING ({place()}, {place()}, {place()})" for _ in range(12)]
    features += [f"POLYGON (({(p := place())}, {place()}, {place()}, {p}))" for _ in range(6)]
    features += [f"POINT ({place()})" for _ in range(6)]
    points = [(f"POINT ({place()})", {"number": i}) for i in range(150)]
    rows = nearest(features, points, *flags)
    shapes = [ogr.CreateGeometryFromWkt(wkt) for wkt in features]
    for wkt, fields in points:
        point = ogr.CreateGeometryFromWkt(wkt)
        ranked = sorted((shape.Distance(point), fid) for fid, shape in enumerate(shapes, 1))
        expected = [pair for pair in ranked[:count] if pair[0] <= reach]
        found = [row for row in rows if row["number"] == fields["number"] and row["near_fid"]]
        assert [row["near_fid"] for row in found] == [fid for _, fid in expected]
        assert [row["near_dist"] for row in found] == pytest.approx([d for d, _ in expected])


def test_distances_on_lon_lat_are_geodesic(nearest):
    # On WGS 84, a degree of the equator is 111319.491 m, and the first of a meridian 110574.389 m.
    equator = "LINESTRING (" + ", ".join(f"{x / 10} 0" for x in range(-20, 21)) + ")"
    (row,) = nearest([equator], [[0, 1]], srs="EPSG:4326")
    assert row["near_dist"] == pytest.approx(110574.389, abs=0.01)
    assert row["near_along"] == pytest.approx(2 * 111319.491, abs=0.01)
    assert (row["near_x"], row["near_y"]) == pytest.approx((0, 0), abs=1e-7)
    assert row.geometry.GetPoint_2D() == (0, 1)


def test_a_link_has_two_points_and_goes_the_short_way(nearest):
    road = "LINESTRING (-179.9 -1, -179.9 1)"
    (row,) = nearest([road], [[179.5, 0]], "-geometry", "line", srs="EPSG:4326")
    assert row.geometry.GetPoints() == [(179.5, 0), pytest.approx((180.1, 0), abs=1e-7)]
    assert row["near_x"] == pytest.approx(-179.9)


def test_points_in_another_system_and_a_result_in_a_third(nearest):
    # The central meridian of UTM zone 32 is 9 degrees east.
    road = "LINESTRING (500100 -1000, 500100 1000)"
    (row,) = nearest([road], [[9, 0]], "-t_srs", "EPSG:4326", points_srs="EPSG:4326")
    assert row["near_dist"] == pytest.approx(100, abs=1e-6)
    assert row["near_x"] == pytest.approx(9 + 100 / 0.9996 / 111319.491, abs=1e-8)
    assert row.geometry.GetPoint_2D() == pytest.approx((9, 0))


def test_threads_and_online_insertion_change_nothing(ogrsvd, read_layer, sample):
    results = []
    for flags in (["-threads", 1], ["-threads", 2], ["-insert", "online"]):
        ogrsvd("nearest", "out.gpkg", sample / "roads.gpkg", "-points", sample / "places.gpkg",
               "-overwrite", "-k", 2, *flags)
        results.append([(dict(row), row.wkb) for row in read_layer("out.gpkg")])
    assert results[0] and results[0] == results[1] == results[2]


def test_more_points_than_one_batch_keep_their_order(ogrsvd, make_layer):
    count = 140_000
    Path("points.cin").write_text("".join(f"p 5 {-i}\n" for i in range(count)))
    ogrsvd("nearest", "out.csv", make_layer("roads.gpkg", [CORNER]), "-points", "points.cin")
    dataset = ogr.Open("out.csv")
    assert [float(row["near_dist"]) for row in dataset.GetLayer(0)] == list(range(count))


def test_helsinki_against_brute_force(ogrsvd, check, shared):
    roads = shared / "data" / "roads" / "helsinki.gpkg"
    points = shared / "data" / "points" / "helsinki_addresses.gpkg"
    ogrsvd("nearest", "out.gpkg", roads, "-points", points, "-maxdist", 20)
    check("nearest", roads, "out.gpkg", "--maxdist", 20)
