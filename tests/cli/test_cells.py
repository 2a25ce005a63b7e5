"""cells and edges: small layers worked out on paper, and real roads against brute force."""

import math
from collections import Counter

import pytest
from osgeo import ogr

STREETS = ["LINESTRING (0 0, 100 0)", "LINESTRING (0 20, 100 20)"]


def box(x0, y0, x1, y1):
    return f"POLYGON (({x0} {y0}, {x1} {y0}, {x1} {y1}, {x0} {y1}, {x0} {y0}))"


def sides(geometry):
    if geometry.GetGeometryCount():
        return [side for part in geometry for side in sides(part)]
    points = geometry.GetPoints() or []
    return list(zip(points, points[1:]))


def outline_of(rows):
    """Assert that the rows are valid and never on one side of a line. Return the unshared sides."""
    assert all(row.geometry.IsValid() for row in rows)
    uses = Counter(side for row in rows for side in sides(row.geometry))
    assert max(uses.values()) == 1
    return [(a, b) for a, b in uses if (b, a) not in uses]


def areas(rows, *keys):
    keys = keys or ["src_fid"]
    return {tuple(row[key] for key in keys): row.geometry.GetArea() for row in rows}


def assert_shape(row, wkt):
    assert row.geometry.SymDifference(ogr.CreateGeometryFromWkt(wkt)).GetArea() < 1e-9


@pytest.fixture
def result(ogrsvd, make_layer, read_layer, tmp_path):
    """Run an operation on a path or a list of features, and return its rows."""

    def run_operation(operation, source, *flags):
        number = len(list(tmp_path.iterdir()))
        if isinstance(source, list):
            source = make_layer(f"source{number}.gpkg", source)
        ogrsvd(operation, f"result{number}.gpkg", source, *flags)
        return read_layer(f"result{number}.gpkg")

    return run_operation


def test_cells_fill_the_grown_bounding_box_and_keep_fields(result):
    south, north = result("cells", list(zip(STREETS, [{"name": "Åvej"}, {"name": None}])))
    assert (south, north) == ({"name": "Åvej", "src_fid": 1}, {"name": None, "src_fid": 2})
    assert south.geometry.GetGeometryName() == "MULTIPOLYGON"
    assert_shape(south, box(-5, -5, 105, 10))
    assert_shape(north, box(-5, 10, 105, 25))


def test_one_point_gets_a_square_or_a_disc(result):
    assert_shape(result("cells", ["POINT (3 4)"])[0], box(2, 3, 4, 5))
    (disc,) = result("cells", ["POINT (3 4)"], "-maxdist", 10)
    assert disc.geometry.GetEnvelope() == (-7, 13, -6, 14)
    assert math.pi * 9.99**2 < disc.geometry.GetArea() < math.pi * 100


def test_sites_on_one_line_get_slabs(result):
    rows = result("cells", ["POINT (0 0)", "LINESTRING (20 0, 50 0)", "LINESTRING (50 0, 100 0)"])
    for row, (left, right) in zip(rows, [(-5, 10), (10, 50), (50, 105)], strict=True):
        assert_shape(row, box(left, -5, right, 5))


def test_a_wedge_is_halved_unless_a_point_takes_it(result):
    corner = ["LINESTRING (0 0, 100 0)", "LINESTRING (0 0, 0 100)"]
    assert_shape(result("cells", corner)[0], "POLYGON ((-5 -5, 105 -5, 105 105, -5 -5))")
    assert_shape(result("cells", [*corner, "POINT (0 0)"])[2], box(-5, -5, 0, 0))


def test_crossing_roads_get_two_parts_each(result):
    rows = result("cells", ["LINESTRING (-50 0, 50 0)", "LINESTRING (0 -50, 0 50)"])
    assert [row.geometry.GetGeometryCount() for row in rows] == [2, 2]
    assert areas(rows) == {(1,): 6050, (2,): 6050}


def test_a_feature_without_ground_keeps_its_row(result):
    rows = result("cells", [*STREETS, "LINESTRING (70 0, 30 0)", "POINT (10 0)"], "-sides")
    assert [(row["src_fid"], row["side"]) for row in rows if row.geometry.IsEmpty()] == [
        (3, None),
        (4, None),
    ]


def test_by_joins_equal_values_and_nulls(result):
    names = ["a", None, "a", "a", None]
    lines = [(f"LINESTRING (0 {10 * i}, 100 {10 * i})", {"name": n}) for i, n in enumerate(names)]
    rows = result("cells", lines, "-by", "name", "-select", "")
    assert rows == [{"src_fid": 1}, {"src_fid": 2}]
    assert [row.geometry.GetGeometryCount() for row in rows] == [2, 2]
    assert areas(rows) == {(1,): 3300, (2,): 2200}


def test_bands_and_sides_of_one_road(result):
    flags = ["-breaks", "20,5,99", "-maxdist", 30, "-sides", "-tolerance", 1e-4]
    rows = result("cells", STREETS[:1], *flags)
    expected = {
        (side, near, far): 100 * (far - near) + math.pi * (far**2 - near**2) / 2
        for side in ("left", "right")
        for near, far in [(0, 5), (5, 20), (20, 30)]
    }
    assert areas(rows, "side", "dist_from", "dist_to") == pytest.approx(expected, abs=0.01)
    assert rows[0].geometry.GetEnvelope() == (-5, 105, 0, 5)


def test_without_maxdist_the_last_band_is_open(result):
    rows = result("cells", STREETS, "-breaks", 2)
    assert [(row["dist_from"], row["dist_to"]) for row in rows] == [(0, 2), (2, None)] * 2
    assert sum(row.geometry.GetArea() for row in rows) == pytest.approx(110 * 30)


def test_a_polygon_owns_its_inside_and_the_lowest_id_an_overlap(result, make_layer):
    clip = make_layer("clip.gpkg", [box(0, 0, 60, 10)])
    features = [box(10, 0, 30, 10), box(0, 0, 20, 10), box(30, 0, 40, 10), "POINT (35 5)"]
    rows = result("cells", [*features, box(50, 0, 60, 10)], "-clip", clip)
    assert areas(rows) == {(1,): 200, (2,): 100, (3,): 150, (4,): 0, (5,): 150}


def test_a_courtyard_is_ground_like_any_other(result):
    yard = "POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0), (20 20, 80 20, 80 80, 20 80, 20 20))"
    rows = result("cells", [yard, "POINT (50 50)"], "-maxdist", 10, "-tolerance", 1e-4)
    expected = {(1,): 100**2 - 40**2 + 4000 + 100 * math.pi, (2,): 100 * math.pi}
    assert areas(rows) == pytest.approx(expected, abs=0.01)


def test_clip_takes_overlapping_invalid_and_holed_polygons(result, make_layer):
    holed = "POLYGON ((0 -50, 30 -50, 30 50, 0 50, 0 -50), (5 5, 15 5, 15 15, 5 15, 5 5))"
    bow_tie = "POLYGON ((60 0, 80 20, 80 0, 60 20, 60 0))"
    clip = make_layer("clip.gpkg", [holed, box(20, -50, 40, 50), bow_tie])
    rows = result("cells", STREETS, "-clip", clip)
    outline_of(rows)
    assert areas(rows) == {(1,): 2400 - 50 + 100, (2,): 1600 - 50 + 100}
    near = result("cells", STREETS, "-clip", clip, "-maxdist", 5)
    assert areas(near) == {(1,): 400 + 2 * 12.5, (2,): 400 + 2 * 12.5}


def test_a_clip_in_lon_lat_keeps_to_its_parallels(result, make_layer):
    roads = make_layer("roads.gpkg", ["POINT (9.5 60)", "POINT (10.5 60)"], srs="EPSG:4326")
    clip = make_layer("clip.gpkg", [box(9, 59.5, 11, 60.5)], srs="EPSG:4326")
    west, _ = result("cells", roads, "-clip", clip)
    assert west.geometry.GetEnvelope() == pytest.approx((9, 10, 59.5, 60.5), abs=1e-5)
    assert west.geometry.GetArea() == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("flags", [[], ["-tile", 300]])
@pytest.mark.parametrize("operation", ["cells", "edges"])
def test_borders_too_short_for_lon_lat_leave_no_trace(result, make_layer, operation, flags):
    # Each four of them are on a circle up to rounding, so some borders are that short.
    points = [f"POINT ({10 + i / 1000} {60 + j / 1000})" for i in range(8) for j in range(8)]
    rows = result(operation, make_layer("grid.gpkg", points, srs="EPSG:4326"), *flags)
    assert len(rows) >= (64 if operation == "cells" else 2 * 8 * 7)
    assert all(row.geometry.IsValid() for row in rows)
    assert all(a != b for row in rows for a, b in sides(row.geometry))


def test_wrong_options_are_explained(ogrsvd, make_layer):
    roads = make_layer("roads.gpkg", [(STREETS[0], {"name": "a"})])
    far = make_layer("far.gpkg", [box(900, 900, 999, 999)])
    assert "name" in ogrsvd("cells", "a.gpkg", roads, "-by", "nmae", status=1).stderr
    assert "-clip-layer" in ogrsvd("cells", "a.gpkg", roads, "-clip", roads, status=1).stderr
    assert "-breaks" in ogrsvd("cells", "a.gpkg", roads, "-breaks", "5,-1", status=2).stderr
    assert "-clip-srs" in ogrsvd("cells", "a.gpkg", roads, "-clip", far).stderr


def test_an_edge_runs_with_the_lower_id_on_its_left(result):
    (edge,) = result("edges", STREETS)
    assert edge == pytest.approx(
        {"left_fid": 1, "right_fid": 2, "dist_min": 10, "dist_max": math.hypot(5, 10),
         "length": 110}
    )
    assert edge.geometry.GetPoints() == [(105, 10), (100, 10), (0, 10), (-5, 10)]
    (near,) = result("edges", STREETS, "-maxdist", 12.5)
    assert near.geometry.GetEnvelope() == (-7.5, 107.5, 10, 10)
    assert result("edges", STREETS, "-maxdist", 9) == []


def test_all_edges_include_those_within_a_feature(result):
    rows = result("edges", STREETS, "-all")
    pairs = Counter((row["left_fid"], row["right_fid"]) for row in rows)
    assert pairs == {(1, 1): 2, (1, 2): 3, (2, 2): 2}
    assert sum(row.geometry.Length() for row in rows) == pytest.approx(110 + 4 * 15)
    assert {row["dist_min"] for row in rows if row["left_fid"] == row["right_fid"]} == {0}


@pytest.fixture
def city(sample):
    """Part of a city centre, with bridges."""
    dataset = ogr.Open(str(sample / "city.gpkg"))
    left, right, bottom, top = dataset.GetLayer(0).GetExtent()
    x, y = (left + right) / 2, (bottom + top) / 2
    return [sample / "city.gpkg", "-spat", x - 300, y - 300, x + 300, y + 300]


def test_real_cells_share_every_border_and_edges_are_those_borders(result, city):
    cells = result("cells", *city)
    outline = outline_of(cells)
    xs, ys = zip(*(a for a, _ in outline))
    for (x0, y0), (x1, y1) in outline:
        assert x0 == x1 in (min(xs), max(xs)) or y0 == y1 in (min(ys), max(ys))
    owner = {side: row["src_fid"] for row in cells for side in sides(row.geometry)}
    shared = {(a, b): (fid, owner[b, a]) for (a, b), fid in owner.items() if (b, a) in owner}
    drawn = [
        (side, (row["left_fid"], row["right_fid"]))
        for row in result("edges", *city)
        for side in sides(row.geometry)
    ]
    assert sorted(drawn) == sorted(item for item in shared.items() if item[1][0] < item[1][1])


def test_real_bands_and_sides_add_up(result, city):
    city = [*city, "-tolerance", 0.01]
    whole = {row["src_fid"]: row.geometry for row in result("cells", *city, "-maxdist", 30)}
    inner = {row["src_fid"]: row.geometry for row in result("cells", *city, "-maxdist", 10)}
    parts = result("cells", *city, "-maxdist", 30, "-breaks", "3,10,10.001", "-sides")
    outline_of(parts)
    for limit, cells in [(30, whole), (10, inner)]:
        sums = Counter()
        for row in parts:
            sums[row["src_fid"]] += row.geometry.GetArea() * ((row["dist_to"] or 0) <= limit)
        for fid, cell in cells.items():
            slack = 0 if cell.IsEmpty() else 0.002 * cell.Boundary().Length()
            assert sums[fid] == pytest.approx(cell.GetArea(), abs=slack)


@pytest.mark.parametrize(
    "words", [["cells"], ["cells", "-maxdist", 20, "-sides"], ["edges"], ["edges", "-all"]]
)
def test_results_do_not_depend_on_how_they_were_built(result, city, words):
    bulk = result(words[0], *city, *words[1:], "-threads", 2)
    online = result(words[0], *city, *words[1:], "-threads", 1, "-insert", "online")
    assert [(row, row.wkb) for row in bulk] == [(row, row.wkb) for row in online]


@pytest.mark.parametrize("maxdist", [None, 25])
def test_helsinki_against_brute_force(ogrsvd, check, shared, maxdist):
    roads = shared / "data" / "roads" / "helsinki.gpkg"
    ogrsvd("cells", "cells.gpkg", roads, "-tolerance", 0.01, *["-maxdist", maxdist] * bool(maxdist))
    check("cells", roads, "cells.gpkg", "--samples", 600, *["--maxdist", maxdist] * bool(maxdist))
