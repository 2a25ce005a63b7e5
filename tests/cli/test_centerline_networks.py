"""Centre lines as a network: branches, pins, transects, measures, fewer points, and banks."""

import math

import pytest
from centerline_cases import POSES, case, course, lines_of, run_on  # noqa: F401
from pytest import approx
from shapely import affinity
from shapely.geometry import LineString, Point, box
from shapely.ops import unary_union

# flake8 takes each use of an imported fixture for a redefinition.
# flake8: noqa: F811

pytestmark = pytest.mark.filterwarnings("ignore:.*(has no CRS|names are taken)")

BAR = box(0, 0, 100, 10)
TEE = BAR.union(box(48, -60, 52, 0))
TRANSECTS = "centerline_transects"


def ends_of(row):
    (line,) = lines_of(row)
    return tuple(round(value, 5) + 0 for i in (0, -1) for value in line.coords[i])


def assert_nodes_match_coordinates(rows):
    pairs = {(row[field], lines_of(row)[0].coords[i])
             for row in rows for field, i in (("from_node", 0), ("to_node", -1))}
    assert len(pairs) == len(dict(pairs)) == len({point for _, point in pairs})
    assert sorted(dict(pairs)) == list(range(1, len(pairs) + 1))


def test_each_branch_has_its_own_widths_and_nodes(run_on):
    rows = run_on([TEE, affinity.translate(TEE, 500)], branches=True)
    assert [row["src_fid"] for row in rows] == [1, 1, 1, 2, 2, 2]
    assert_nodes_match_coordinates(rows)
    found = sorted((row["length"], row["width_mean"]) for row in rows[:3])
    assert found == [approx((50, 10), rel=0.01)] * 2 + [approx((65, 4))]


def test_sheets_share_nodes_and_stations(run_on):
    sheets = [box(70, 0, 100, 10), TEE.intersection(box(0, -60, 70, 10))]
    options = {"dissolve": True, "branches": True, "start": [Point(0, 5)], "transects": 15}
    rows = run_on(sheets, layer="centerline", simplify=0.1, **options)
    assert_nodes_match_coordinates(rows)
    assert sorted((row["src_fid"], ends_of(row)) for row in rows) == [
        (1, (70, 5, 100, 5)), (2, (0, 5, 50, 5)), (2, (50, 5, 50, -60)), (2, (50, 5, 70, 5))]
    sections = [row for row in run_on(sheets, layer=TRANSECTS, **options) if row["src_fid"] == 1]
    assert [(row["station"], ends_of(row)) for row in sections] == [
        (30, (80, 10, 80, 0)), (45, (95, 10, 95, 0))]


def test_service_area_runs_on_the_branches(svd, make_layer, read_layer):
    svd.centerline("net.gpkg", str(make_layer("tee.gpkg", [TEE.wkt])), branches=True)
    svd.service_area("reach.gpkg", "net.gpkg", breaks=[70], lines=True,
                     facilities=str(make_layer("start.gpkg", ["POINT (0 5)"])))
    lines = read_layer("reach.gpkg", "service_area_lines")
    assert sum(row.geometry.Length() for row in lines) == approx(50 + 20 + 20)


@pytest.mark.parametrize("pose", POSES, ids=str)
def test_main_runs_from_start_to_end(run_on, pose):
    (river,) = case("river_with_side_lake")
    for start, end in [((0, 20), (900, 20)), ((900, 20), (0, 20))]:
        (row,) = run_on([pose.apply(river)], main=True, start=[pose.apply(Point(start))],
                        end=[pose.apply(Point(end))])
        line = pose.undo(*lines_of(row))
        assert (line.coords[0], line.coords[-1]) == (approx(start, abs=1e-4), approx(end, abs=1e-4))
        assert line.hausdorff_distance(course(start, end)) < 0.01


@pytest.mark.parametrize(
    "start, expected",
    [((30, 5), (30, 5)), ((30, 5.2), (30, 5.2)), ((30, 9), (30, 9)), ((30, 12), (30, 10)),
     ((0, 0), (0, 0)), ((-3, 7), (0, 7))],
    ids=["on the line", "by the line", "inside", "on the bank", "in a corner", "past the end"],
)
def test_a_start_may_be_anywhere(run_on, start, expected):
    (row,) = run_on([BAR], main=True, start=[Point(start)])
    assert ends_of(row) == (*expected, 100, 5)
    assert BAR.covers(*lines_of(row))


def test_a_pin_keeps_a_branch_that_would_be_pruned(run_on):
    bent = unary_union([box(0, 0, 300, 10), box(148, -30, 152, 0), box(148, -30, 180, -26)])
    (row,) = run_on([bent], main=True, prune=100, start=[Point(0, 5)], end=[Point(180, -28)])
    assert ends_of(row) == (0, 5, 180, -28) and bent.covers(*lines_of(row))


def test_every_branch_leads_to_the_end(run_on):
    river = unary_union([box(0, 0, 300, 30), box(60, 30, 66, 120)]).difference(box(150, 10, 220, 18))
    for outlet in [(300, 15), (0, 15), (63, 120)]:
        rows = run_on([river], branches=True, end=[Point(outlet)])
        sources, targets = ({ends_of(row)[i:i + 2] for row in rows} for i in (0, 2))
        assert len(rows) == 6 and targets - sources == {outlet} and len(sources - targets) == 2


def test_a_delta_leads_away_from_its_start(run_on):
    # The junction at x = 250 is nearer to the first mouth than to those that it feeds.
    delta = unary_union([box(0, 0, 900, 10), box(195, -40, 205, 0), box(245, 10, 255, 700)])
    mouths = [Point(200, -40), Point(900, 5), Point(250, 700)]
    rows = run_on([delta], branches=True, start=[Point(0, 5)], end=mouths)
    assert sorted(map(ends_of, rows)) == [(0, 5, 200, 5), (200, 5, 200, -40), (200, 5, 250, 5),
                                          (250, 5, 250, 700), (250, 5, 900, 5)]


def test_a_pin_far_from_every_polygon_is_rejected(ogrsvd, make_layer, read_layer):
    ends = make_layer("ends.gpkg", ["POINT (0 5)", "POINT (50 40)"])
    result = ogrsvd("centerline", "out.gpkg", make_layer("in.gpkg", [BAR.wkt]), "-end", ends)
    assert "is not in or beside any polygon" in result.stderr
    assert ends_of(*read_layer("out.gpkg")) == (100, 5, 0, 5)


@pytest.mark.parametrize("side, is_warned", [(5, False), (35, True)])
def test_main_says_when_it_cannot_try_every_route(ogrsvd, make_layer, side, is_warned):
    # A route may end halfway along each street, and there are two streets for each block.
    blocks = unary_union([box(50 * i, 50 * j, 50 * i + 40, 50 * j + 40)
                          for i in range(side) for j in range(side)])
    streets = box(-10, -10, 50 * side, 50 * side).difference(blocks)
    result = ogrsvd("centerline", "out.gpkg", make_layer("in.gpkg", [streets.wkt]), "-main")
    assert ("too many islands for -main" in result.stderr) == is_warned


def test_transects_run_from_the_left_bank_to_the_right(run_on):
    rows = run_on([BAR], transects=25, start=[Point(100, 5)], layer=TRANSECTS)
    assert [(row["src_fid"], row["station"], row["width"]) for row in rows] == [
        (1, station, approx(10)) for station in range(0, 101, 25)]
    assert [ends_of(row) for row in rows] == [
        approx((x, 0, x, 10), abs=2e-5) for x in range(100, -1, -25)]


@pytest.mark.parametrize("slant", [0.3, 3, -7])
def test_transects_at_a_slanted_end_reach_both_banks(run_on, slant):
    strip = box(0, 0, 100, 10)
    shape = affinity.skew(strip, math.atan(slant / 10), use_radians=True)
    rows = run_on([shape], transects=1, layer=TRANSECTS)
    assert [row["station"] for row in rows][:100] == list(range(100))
    for row in rows:
        assert sorted(ends_of(row)[1::2]) == approx([0, 10], abs=1e-4)
        assert 9.999 < row["width"] < 1.001 * math.hypot(10, slant)


def test_transects_of_a_bend_are_square_and_none_runs_up_a_side_channel(run_on):
    ring = Point(0, 0).buffer(50, 64).difference(Point(0, 0).buffer(40, 64))
    shape = ring.union(box(45, -2, 150, 2))
    rows = run_on([shape], transects=2, layer=TRANSECTS)
    for row in rows:
        (line,) = lines_of(row)
        assert shape.buffer(1e-6).covers(line) and row["width"] == approx(line.length)
        assert max(shape.boundary.distance(end) for end in line.boundary.geoms) < 1e-6
        if line.centroid.x < 35:
            assert row["width"] == approx(10, rel=0.002)
    assert max(row["width"] for row in rows) < 15
    assert len(rows) == approx((2 * math.pi * 45 + 105) / 2, abs=5)


def test_measures_are_half_the_width(run_on):
    (row,) = run_on([course((0, 0), (200, 0)).buffer(5).union(Point(200, 0).buffer(20)).convex_hull],
                    measures=True, no_extend=True)
    line = row.geometry.GetGeometryRef(0)
    points = [line.GetPointZM(i) for i in range(line.GetPointCount())]
    assert [m for *_, m in points] == approx([5 + 15 * x / 200 for x, *_ in points], rel=0.01)


@pytest.mark.parametrize("tolerance", [0.2, 2, 500])
def test_simplify_stays_near_and_inside_and_keeps_the_widths(run_on, tolerance):
    river = LineString([(x, 20 * math.sin(x / 25)) for x in range(300)]).buffer(8)
    river = river.difference(Point(39, 20).buffer(2))
    full, fewer = run_on([river], branches=True), run_on([river], branches=True, simplify=tolerance)
    for before, after in zip(full, fewer, strict=True):
        (old,), (new,) = lines_of(before), lines_of(after)
        assert river.covers(new) and old.hausdorff_distance(new) <= tolerance
        assert ends_of(before) == ends_of(after) and after["length"] == approx(new.length)
        assert all(after[f"width_{k}"] == approx(before[f"width_{k}"]) for k in ("min", "mean"))
    counts = [sum(row.geometry.GetPointCount() for row in rows) for rows in (full, fewer)]
    assert counts[1] < counts[0] / 3


@pytest.mark.parametrize("pose", POSES, ids=str)
def test_banks_give_one_line(run_on, pose):
    first, second = case("two_bank_lines")
    middle = [(a + b) / 2 for a, b in zip(first.coords[0], second.coords[0])]
    backward = LineString(second.coords[::-1])
    pieces = [LineString(first.coords[:20]), backward, LineString(first.coords[19:][::-1])]
    for banks in ([first, second], pieces):
        (row,) = run_on([pose.apply(bank) for bank in banks], banks=True)
        line = pose.undo(*lines_of(row))
        assert line.length == approx(722, abs=2) and line.coords[0] == approx(middle, abs=1e-4)
        assert row["width_mean"] / pose.scale == approx(30, rel=0.02)


def test_banks_pick_the_layer_of_lines(svd, make_layer, read_layer):
    make_layer("river.gpkg", [TEE.wkt], name="water")
    make_layer("river.gpkg", ["LINESTRING (0 0, 70 0)", "LINESTRING (0 9, 70 9)"], name="banks")
    svd.centerline("out.gpkg", "river.gpkg", banks=True)
    assert ends_of(*read_layer("out.gpkg")) == (0, 4.5, 70, 4.5)


def test_banks_may_be_rings(run_on):
    (row,) = run_on([LineString(Point(0, 0).buffer(r).exterior.coords) for r in (40, 50)], banks=True)
    assert row["length"] == approx(2 * math.pi * 45, rel=0.002)


@pytest.mark.parametrize(
    "banks, message",
    [([[(0, 0), (9, 0)]], "needs two lines"),
     ([[(0, 0), (50, 9), (99, 0)], [(0, 5), (99, 5)]], "they cross")],
)
def test_wrong_banks_are_refused(run_on, banks, message):
    with pytest.raises(Exception, match=message):
        run_on([LineString(bank) for bank in banks], banks=True)


@pytest.mark.parametrize("west", [10, 179.995])
@pytest.mark.parametrize("dissolve", [False, True])
def test_lon_lat_network_is_in_metres(run_on, west, dissolve):
    east = (west + 0.01 + 180) % 360 - 180
    options = {"srs": "EPSG:4326", "end": [Point(west, 0.0005)], "start": [Point(east, 0.0005)],
               "transects": "250m", "branches": True, "dissolve": dissolve, "simplify": "1m"}
    (row,) = run_on([box(west, 0, east, 0.001)], layer="centerline", **options)
    assert row["length"] == approx(1113.19, rel=1e-4)
    assert ends_of(row)[0] % 360 == approx(east % 360)
    sections = run_on([box(west, 0, east, 0.001)], layer=TRANSECTS, **options)
    assert [(row["station"], row["width"]) for row in sections] == [
        approx((station, 110.574), rel=1e-3) for station in range(0, 1001, 250)]
