"""medial-axis and centerline, against answers known from geometry."""

import csv
import math
import random
from collections import Counter

import pytest
from pytest import approx
from shapely import affinity, wkb, wkt
from shapely.geometry import LineString, Point, Polygon, box
from shapely.ops import linemerge, unary_union

BAR = box(0, 0, 100, 10)
TEE = BAR.union(box(45, -60, 55, 0))
RING = Point(0, 0).buffer(50).difference(Point(0, 0).buffer(40))


def shape_of(row):
    return wkb.loads(bytes(row.geometry.ExportToWkb()))


def lines_of(row):
    return list(shape_of(row).geoms)


def end_counts(lines):
    return Counter(line.coords[i] for line in lines for i in (0, -1))


def free_ends(lines):
    return sorted(end for end, count in end_counts(lines).items() if count == 1)


def assert_ends(lines, expected, slack=1e-9):
    ends = free_ends(lines)
    assert len(ends) == len(expected)
    for place in expected:
        assert min(math.dist(place, end) for end in ends) <= slack, (place, ends)


@pytest.fixture
def rows_for(ogrsvd, make_layer, read_layer):
    """Run an operation on shapes, given as Shapely geometries or WKT, and return its rows."""
    runs = iter(range(100))

    def run(operation, shapes, *flags, srs="EPSG:32632"):
        name = f"run{next(runs)}"
        features = [(getattr(s, "wkt", s), {"name": f"n{i}"}) for i, s in enumerate(shapes)]
        source = make_layer(f"{name}.gpkg", features, srs)
        ogrsvd(operation, f"{name}_out.gpkg", source, *flags)
        return read_layer(f"{name}_out.gpkg")

    return run


# ---- medial-axis


def test_axis_of_a_rectangle_has_five_branches_with_widths(rows_for):
    rows = sorted(rows_for("medial-axis", [BAR]), key=lambda row: row["length"])
    fields = [[row[k] for k in ("length", "width_min", "width_mean", "width_max")] for row in rows]
    assert fields == [approx([math.sqrt(50), 0, 5, 10])] * 4 + [approx([90, 10, 10, 10])]
    assert {(row["src_fid"], row["name"]) for row in rows} == {(1, "n0")}
    assert list(shape_of(rows[-1]).coords) == [(5, 5), (95, 5)]


def test_measures_are_distances_to_the_outline(rows_for):
    waist = Polygon([(0, 0), (20, 7), (40, 0), (40, 20), (21, 12), (0, 20)])
    rows = rows_for("medial-axis", [waist], "-measures")
    for row in rows:
        for i in range(row.geometry.GetPointCount()):
            x, y, _, measure = row.geometry.GetPointZM(i)
            assert measure == approx(waist.exterior.distance(Point(x, y)), abs=1e-12)
    narrowest = min(row["width_min"] for row in rows if row["width_min"] > 0)
    assert narrowest == approx(math.dist((20, 7), (21, 12)))


@pytest.mark.parametrize("reach, count", [("2.07", 5), ("2.08", 1), ("1km", 1)])
def test_prune_measures_the_reach_beyond_the_fork_circle(rows_for, reach, count):
    # A corner lies 5 (sqrt 2 - 1) = 2.071 beyond the circle.
    rows = rows_for("medial-axis", [BAR], "-prune", reach)
    assert len(rows) == count
    assert max(row["length"] for row in rows) == 90


def test_prune_keeps_a_loop(rows_for):
    (row,) = rows_for("medial-axis", [RING], "-prune", "1000")
    assert shape_of(row).is_ring


@pytest.mark.parametrize(
    "name",
    ["helsinki_buildings", "lake_with_islands", "liechtenstein_water",
     pytest.param("porto_road_areas", marks=pytest.mark.slow)],
)
def test_real_axes_agree_with_brute_force(ogrsvd, check, shared, name):
    source = shared / "data" / "polygons" / f"{name}.gpkg"
    ogrsvd("medial-axis", "axis.gpkg", source, "-tolerance", "0.01")
    check("medial-axis", source, "axis.gpkg", "--samples", "200")


def test_polygons_from_bug_reports(ogrsvd, make_layer, read_layer, check, shared):
    texts = []
    for path in sorted((shared / "data" / "reports").glob("*.csv")):
        with open(path) as file:
            texts += [row["WKT"] for row in csv.DictReader(file) if "POLYGON" in row["WKT"]]
    source = make_layer("reports.gpkg", texts, srs=None)
    ogrsvd("centerline", "lines.gpkg", source, "-smooth")
    assert all(row["length"] > 0 for row in read_layer("lines.gpkg"))

    shapes = [wkt.loads(text) for text in texts]
    wide = [s.wkt for s in shapes if s.is_valid and not s.buffer(-0.005).is_empty]
    source = make_layer("wide.gpkg", wide, srs=None)
    ogrsvd("medial-axis", "axis.gpkg", source, "-tolerance", "0.01")
    check("medial-axis", source, "axis.gpkg", "--samples", "600")


# ---- centerline


def test_rectangle_gives_one_straight_line(rows_for):
    (row,) = rows_for("centerline", [BAR])
    assert [list(line.coords) for line in lines_of(row)] == [[(0, 5), (100, 5)]]
    assert [row[k] for k in ("length", "width_min", "width_mean", "width_max")] == [100, 10, 10, 10]


def test_turned_rectangles_far_from_the_origin(rows_for):
    bars = [affinity.translate(affinity.rotate(BAR, a), 5e5, 5e6) for a in range(1, 180, 7)]
    for bar, row in zip(bars, rows_for("centerline", bars), strict=True):
        (line,) = lines_of(row)
        assert (len(line.coords), row["length"], row["width_max"]) == approx((2, 100, 10))
        assert bar.covers(line)


def test_no_extend_stops_at_the_last_circle(rows_for):
    (row,) = rows_for("centerline", [BAR], "-no-extend")
    assert [list(line.coords) for line in lines_of(row)] == [[(5, 5), (95, 5)]]


def test_rings_give_one_loop(rows_for):
    frame = box(0, 0, 60, 60).difference(box(10, 10, 50, 50))
    round_row, square_row = rows_for("centerline", [RING, frame])
    assert [line.is_ring for line in lines_of(round_row) + lines_of(square_row)] == [True, True]
    assert round_row["length"] == approx(2 * math.pi * 45, rel=0.002)
    assert square_row["length"] == approx(200)


def test_tee_gives_three_straight_branches(rows_for):
    (row,) = rows_for("centerline", [TEE])
    assert len(lines_of(row)) == 3
    assert_ends(lines_of(row), [(0, 5), (100, 5), (50, -60)])
    assert row["length"] == approx(165)


def test_slanted_crossroads_is_one_crossing(rows_for):
    road = LineString([(20, -35), (80, 45)]).buffer(5, cap_style=2)
    (row,) = rows_for("centerline", [BAR.union(road)])
    (crossing, count), *_ = end_counts(lines_of(row)).most_common()
    assert (len(lines_of(row)), count) == (4, 4)
    assert math.dist(crossing, (50, 5)) < 0.1


@pytest.mark.parametrize(
    "bearings, kerb",
    [((0, 180, 270), 8), ((180, 20, -20), 0), ((0, 70, 150, 200, 280), 4), (range(7, 360, 72), 0)],
    ids=["tee with kerbs", "sharp fork", "five roads", "star"],
)
def test_straight_roads_meet_where_they_point(rows_for, bearings, kerb):
    ends = [(60 * math.cos(math.radians(a)), 60 * math.sin(math.radians(a))) for a in bearings]
    roads = [LineString([(0, 0), end]).buffer(5, cap_style=2) for end in ends]
    junction = unary_union([*roads, Point(0, 0).buffer(4.9)]).buffer(kerb).buffer(-kerb)
    (row,) = rows_for("centerline", [junction])
    (fork, count), *_ = end_counts(lines_of(row)).most_common()
    assert count == len(lines_of(row)) == len(bearings)
    assert math.dist(fork, (0, 0)) < 0.1
    assert row["length"] == approx(60 * len(bearings), rel=0.002)


def test_river_runs_on_past_a_brook_near_its_end(rows_for):
    (row,) = rows_for("centerline", [box(0, 0, 100, 20).union(box(84, 20, 86, 70))])
    assert_ends(lines_of(row), [(0, 10), (100, 10), (85, 70)])


@pytest.mark.parametrize("points", [20, 100, 400, 2000])
def test_noise_on_the_banks_adds_no_branch(rows_for, points):
    noise = random.Random(points)

    def bank(y):
        return [(100 * i / points, y + noise.uniform(-0.5, 0.5)) for i in range(points + 1)]

    for row in rows_for("centerline", [Polygon(bank(0) + bank(10)[::-1]) for _ in range(6)]):
        assert len(lines_of(row)) == 1
        assert_ends(lines_of(row), [(0, 5), (100, 5)], slack=0.7)


@pytest.mark.parametrize(
    "shape, ends",
    [
        (Polygon([(0, 0), (60, 0), (50, 10), (10, 10)]), [(5, 5), (55, 5)]),
        (Polygon([(0, 0), (70, 0), (88, 10), (18, 10)]), [(9, 5), (79, 5)]),
        (Polygon([(0, 0), (50, 0), (58, 5), (50, 10), (0, 10)]), [(0, 5), (58, 5)]),
        (Polygon([(0, 0), (90, 5), (0, 10)]), [(0, 5), (90, 5)]),
        (LineString([(0, 0), (50, 0)]).buffer(5), [(-5, 0), (55, 0)]),
    ],
    ids=["trapezium", "sharp slant", "pencil", "taper", "round"],
)
def test_ends_reach_the_middle_of_the_end(rows_for, shape, ends):
    (row,) = rows_for("centerline", [shape])
    assert_ends(lines_of(row), ends, slack=0.01)


def test_brooks_of_an_estuary_stay_and_its_bays_go(rows_for):
    brooks = [box(1000, 148, 1300, 152), box(500, 300, 504, 420), box(1150, 152, 1152, 170)]
    estuary = unary_union([box(0, 0, 1000, 300), box(200, -40, 300, 0), *brooks])
    (row,) = rows_for("centerline", [estuary])
    assert_ends(lines_of(row), [(0, 150), (1300, 150), (502, 420), (1151, 170)], slack=0.01)


@pytest.mark.parametrize("flags, length", [((), 10), (("-no-extend",), 5)])
def test_square_and_disc_get_a_line_through_the_centre(rows_for, flags, length):
    for row in rows_for("centerline", [box(-5, -5, 5, 5), Point(0, 0).buffer(5)], *flags):
        (line,) = lines_of(row)
        assert line.length == approx(length, rel=0.002)
        assert line.distance(Point(0, 0)) < 1e-6


def test_prune_replaces_the_relative_rule(rows_for):
    stub = BAR.union(box(45, -4, 55, 0))
    assert [len(lines_of(row)) for row in rows_for("centerline", [stub, TEE])] == [1, 3]
    assert len(lines_of(rows_for("centerline", [stub], "-prune", "2.5")[0])) == 3
    (row,) = rows_for("centerline", [TEE.union(box(-100, 0, 200, 10))], "-prune", "70")
    assert_ends(lines_of(row), [(-100, 5), (200, 5)])


def test_main_takes_the_wide_side_of_an_island_and_the_best_part(rows_for):
    river = box(0, 0, 300, 30).difference(box(120, 4, 180, 12)).union(box(60, 30, 62, 120))
    (row,) = rows_for("centerline", [river.union(box(0, 200, 40, 210))], "-main")
    (line,) = lines_of(row)
    assert_ends([line], [(0, 15), (300, 15)])
    assert line.distance(Point(150, 21)) < 1e-9


def test_main_goes_straight_on_if_it_can_and_never_stops_at_a_fork(rows_for):
    side_road = BAR.union(box(65, -27, 75, 0))
    hammer = box(0, 0, 100, 20).union(box(96, -15, 100, 40))
    straight, turning = rows_for("centerline", [side_road, hammer], "-main")
    assert_ends(lines_of(straight), [(0, 5), (100, 5)])
    assert_ends(lines_of(turning), [(0, 10), (98, 40)])


def test_min_hole_ignores_a_rock(rows_for):
    river = BAR.difference(box(50, 2, 51, 3))
    assert len(lines_of(rows_for("centerline", [river])[0])) == 4
    assert rows_for("centerline", [river], "-min-hole", "2")[0]["length"] == 100


def test_smooth_rounds_corners_and_stays_inside(rows_for):
    zigzag = LineString([(0, 0), (40, 0), (40, 40), (80, 10), (90, 60)])
    shape = zigzag.buffer(4, cap_style=2, join_style=2)
    (line,) = lines_of(rows_for("centerline", [shape], "-smooth")[0])
    assert shape.covers(line)
    assert_ends([line], [(0, 0), (90, 60)])
    points = [complex(*point) for point in line.coords]
    turns = [(c - b) / (b - a) for a, b, c in zip(points, points[1:], points[2:])]
    assert max(abs(math.atan2(turn.imag, turn.real)) for turn in turns) < math.radians(25)


def test_dissolve_connects_sheets_and_splits_the_line_between_them(rows_for):
    river = LineString([(x, 20 * math.sin(x / 25)) for x in range(0, 205, 5)]).buffer(4)
    sheets = [river.intersection(box(x, -50, x + 75, 50)) for x in (140, -10, 65)]
    rows = rows_for("centerline", [*sheets, box(0, 90, 100, 100)], "-dissolve")
    assert [(row["src_fid"], row["name"]) for row in rows] == [(i + 1, f"n{i}") for i in range(4)]
    for sheet, row in zip(sheets, rows):
        assert sheet.buffer(1e-9).covers(shape_of(row))
        assert row["width_mean"] == approx(8, rel=0.02)
    joined = linemerge([line for row in rows[:3] for line in lines_of(row)])
    assert joined.geom_type == "LineString"
    assert joined.length == approx(rows_for("centerline", [river])[0]["length"], rel=1e-3)
    assert rows[3]["length"] == 100


def test_dissolve_gives_an_overlap_to_the_lowest_id_and_keeps_every_row(rows_for):
    parts = [box(0, 0, 60, 9), box(40, 0, 100, 9), box(0, 9, 100, 10)]
    rows = rows_for("centerline", parts, "-dissolve")
    assert [row["length"] for row in rows] == approx([60, 40, 0])
    assert rows[2].geometry.IsEmpty() and rows[2]["width_max"] is None


@pytest.mark.parametrize("srs, unit", [("EPSG:32632", 1), ("EPSG:4326", 1e-5)])
def test_gap_joins_sheets_that_do_not_quite_meet(rows_for, srs, unit):
    sheets = [BAR, box(45, -60, 55, -0.2), box(0, 11, 100, 21)]
    sheets = [affinity.scale(sheet, unit, unit, origin=(0, 0)) for sheet in sheets]
    apart = rows_for("centerline", sheets, "-dissolve", srs=srs)
    assert [len(lines_of(row)) for row in apart] == [1, 1, 1]
    rows = rows_for("centerline", sheets, "-dissolve", "-gap", "0.3m", srs=srs)
    ends = [(0, 5), (100, 5), (50, -60), (0, 16), (100, 16)]
    lines = [line for row in rows for line in lines_of(row)]
    assert_ends(lines, [(x * unit, y * unit) for x, y in ends], slack=0.01 * unit)


def test_gap_needs_dissolve(ogrsvd, sample):
    result = ogrsvd("centerline", "out.gpkg", sample / "river.gpkg", "-gap", "1", status=2)
    assert "-gap needs -dissolve" in result.stderr


def test_dissolve_joins_across_the_antimeridian(rows_for):
    halves = [box(179.99, 0, 180, 0.001), box(-180, -0.01, -179.999, 0.01)]
    bent = Polygon(
        [(179.99, 1), (179.995, 1.002), (-179.995, 1.004), (-179.99, 1), (-179.99, 1.001),
         (-179.995, 1.005), (179.995, 1.003), (179.99, 1.001)]
    )
    stem, bar, whole = rows_for("centerline", [*halves, bent], "-dissolve", srs="EPSG:4326")
    # The stem runs on to the middle of the bar: 0.0105 degrees of the equator, and 0.02 northwards.
    assert stem["length"] + bar["length"] == approx(1168.86 + 2211.49, rel=1e-4)
    (alone,) = rows_for("centerline", [bent], srs="EPSG:4326")
    assert whole["length"] == approx(alone["length"], rel=1e-4)


# ---- Any polygon


def test_the_form_of_a_polygon_makes_no_difference(rows_for):
    forms = [
        BAR,
        "POLYGON ((100 10, 100 0, 0 0, 0 0, 0 10, 100 10))",
        "POLYGON Z ((0 0 1, 100 0 2, 100 10 3, 0 10 4, 0 0 1))",
        "POLYGON ((0 0, 30 0, 100 0, 100 5, 100 10, 0 10, 0 0))",
        "GEOMETRYCOLLECTION (POINT (1 1), POLYGON ((0 0, 100 0, 100 10, 0 10, 0 0)))",
    ]
    rows = rows_for("centerline", forms)
    assert len(rows) == len(forms) and len({row.wkb for row in rows}) == 1


def test_curved_surface(rows_for):
    arch = (
        "CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (-50 0, 0 50, 50 0), (50 0, 40 0), "
        "CIRCULARSTRING (40 0, 0 40, -40 0), (-40 0, -50 0)))"
    )
    (row,) = rows_for("centerline", [arch])
    assert row["length"] == approx(math.pi * 45, rel=0.002)
    assert_ends(lines_of(row), [(-45, 0), (45, 0)], slack=0.01)


def test_hole_that_touches_the_shore_closes_that_channel(rows_for):
    river = Polygon(box(0, 0, 100, 20).exterior, [[(50, 0), (55, 10), (45, 10)]])
    (row,) = rows_for("centerline", [river])
    assert_ends(lines_of(row), [(0, 10), (100, 10)])
    assert river.covers(shape_of(row))


@pytest.mark.parametrize("words", [["medial-axis"], ["centerline"], ["centerline", "-dissolve"]])
def test_invalid_is_repaired_and_flat_is_rejected(ogrsvd, make_layer, read_layer, words):
    bow_tie = "POLYGON ((0 0, 100 10, 100 0, 0 10, 0 0))"
    flat = "POLYGON ((0 0, 5 5, 9 9, 0 0))"
    source = make_layer("in.gpkg", [bow_tie, flat, "LINESTRING (0 0, 1 1)"])
    result = ogrsvd(*words, "out.gpkg", source, "-rejects", "rejects.gpkg")
    assert "1 invalid polygon was repaired" in result.stderr
    rows = read_layer("out.gpkg")
    assert {row["src_fid"] for row in rows} == {1}
    assert unary_union([shape_of(row) for row in rows]).bounds[::2] == (0, 100)
    reasons = {row["src_fid"]: row["reason"] for row in read_layer("rejects.gpkg")}
    assert "no area" in reasons[2] and "edges" in reasons[3]


@pytest.mark.parametrize("operation", ["medial-axis", "centerline"])
def test_lines_get_a_message_that_names_edges(ogrsvd, make_layer, tmp_path, operation):
    source = make_layer("roads.gpkg", ["LINESTRING (0 0, 9 0)", "POINT (3 3)"])
    assert "use edges" in ogrsvd(operation, "out.gpkg", source, status=1).stderr
    assert not (tmp_path / "out.gpkg").exists()


def test_each_lon_lat_polygon_is_measured_in_metres(rows_for):
    bars = [
        box(10, 0, 10.01, 0.001),
        box(-120, 60, -119.98, 60.001),
        "POLYGON ((179.995 0, -179.995 0, -179.995 0.001, 179.995 0.001, 179.995 0))",
    ]
    rows = rows_for("centerline", bars, srs="EPSG:4326")
    # Degrees of longitude and latitude on the WGS 84 ellipsoid, at 0 and 60 degrees north.
    assert [row["length"] for row in rows] == approx([1113.19, 1116.0, 1113.19], rel=1e-4)
    assert [row["width_max"] for row in rows] == approx([110.574, 111.412, 110.574], rel=1e-3)


def test_every_country_gets_lines_inside_it(ogrsvd, read_layer, sample):
    ogrsvd("centerline", "lines.gpkg", sample / "countries.gpkg", "-main", "-smooth")
    countries = read_layer(sample / "countries.gpkg")
    for country, row in zip(countries, read_layer("lines.gpkg"), strict=True):
        line = shape_of(row)
        assert line.difference(shape_of(country).buffer(0)).length < 1e-4 * line.length, row.fid


@pytest.mark.parametrize("words", [["medial-axis"], ["centerline", "-smooth", "-dissolve"]])
def test_threads_and_insertion_do_not_change_the_rows(ogrsvd, read_layer, sample, words):
    results = []
    for flags in (["-threads", "1"], ["-threads", "4", "-insert", "online"]):
        ogrsvd(*words, "out.gpkg", sample / "buildings.gpkg", "-overwrite", *flags)
        results.append([(row, row.wkb) for row in read_layer("out.gpkg")])
    assert results[0] and results[0] == results[1]
