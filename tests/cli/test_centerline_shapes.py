"""Everyday shapes that a cartographer would check, each at several angles and scales."""

import math

import pytest
from centerline_cases import POSES, case, course, lines_of, nodes_of, posed, run_on  # noqa: F401
from pytest import approx
from shapely.geometry import LineString, Point, Polygon, box
from shapely.ops import polygonize, unary_union

# flake8 takes each use of an imported fixture for a redefinition.
# flake8: noqa: F811

pytestmark = pytest.mark.filterwarnings("ignore:.*(has no CRS|names are taken)")


def strays(lines, *expected):
    """The farthest that the lines are from the expected ones, or those from the lines."""
    found, wanted = unary_union(lines), unary_union(expected)
    return max(b.distance(a.interpolate(i / 200, normalized=True))
               for a, b in ((found, wanted), (wanted, found)) for i in range(201))


def road(*points, width=8):
    return LineString(points).buffer(width / 2, cap_style=2)


def sharpest_turn(line):
    points = [complex(*point) for point in line.coords]
    turns = [(c - b) / (b - a) for a, b, c in zip(points, points[1:], points[2:])]
    return max((abs(math.degrees(math.atan2(t.imag, t.real))) for t in turns), default=0)


@pytest.mark.parametrize(
    "name, options, expected, slack, width",
    [
        ("lake_crossed_by_brook", {"main": True}, [(1000, 750), (1000, 1250)], 1e-3, 200),
        ("channel_with_rock_near_end", {}, [(1000, 1050), (2000, 1050)], 2.5, 100),
        ("rock", {}, [(0, 50), (400, 50)], 1.2, 100),
        ("hairline_spike", {}, [(0, 10), (60, 10)], 1e-3, 20),
        ("hairline_crack", {"crosses": True}, [(0, 15), (200, 15)], 1e-3, 30),
        ("bus_bay", {}, [(0, 3.5), (120, 3.5)], 1e-3, 7),
    ],
)
def test_one_straight_line(posed, name, options, expected, slack, width):
    for lines, least_width in posed(name, **options):
        assert len(lines) == 1
        assert strays(lines, course(*expected)) < slack
        assert lines[0].length == approx(course(*expected).length, rel=0.002)
        assert least_width == approx(width, rel=1e-3)


def test_merge_leaves_the_through_road_straight(posed):
    for lines, _ in posed("acute_merge"):
        assert len(lines) == 3
        assert strays(lines, course((-100, 0), (60, 0)), course((-100, 22), (0, 0))) < 0.01


@pytest.mark.parametrize("bearing", [None, 20, 50, 75])
def test_skew_crossing_is_one_node(posed, bearing):
    shape = "skew_crossing"
    if bearing:
        x, y = 100 * math.cos(math.radians(bearing)), 100 * math.sin(math.radians(bearing))
        shape = road((-100, 0), (100, 0)).union(road((-x, -y), (x, y))).buffer(3).buffer(-3)
    for lines, _ in posed(shape):
        assert len(lines) == 4
        assert nodes_of(lines, 4) == [approx((0, 0), abs=0.05)]


def test_staggered_side_roads_get_a_node_each(posed):
    shape = unary_union([road((-60, 0), (60, 0)), road((-5, 0), (-5, 50)), road((5, 0), (5, -50))])
    for lines, _ in posed(shape):
        assert sorted(nodes_of(lines, 3)) == [approx((-5, 0), abs=1e-3), approx((5, 0), abs=1e-3)]


def test_through_road_keeps_straight_past_turning_lanes(posed):
    lanes = [Polygon([(-70, 4), (-50, 7.5), (0, 7.5), (0, 4)]),
             Polygon([(70, -4), (50, -7.5), (0, -7.5), (0, -4)])]
    axes = [course((-150, 0), (150, 0)), course((0, -60), (0, 60))]
    for lines, _ in posed(unary_union([*lanes, *(road(*axis.coords) for axis in axes)])):
        assert len(lines) == 4 and strays(lines, *axes) < 1e-3


def test_curved_road_keeps_its_course_past_a_bay(posed):
    def arc(radius, first, last):
        return [(radius * math.cos(math.radians(a)), radius * math.sin(math.radians(a)))
                for a in range(first, last + 1)]

    shape = road(*arc(100, 0, 90)).union(Polygon(arc(107, 38, 52) + arc(102, 32, 58)[::-1]))
    for lines, _ in posed(shape):
        assert len(lines) == 1 and strays(lines, course(*arc(100, 0, 90))) < 0.1


def test_road_keeps_straight_past_a_deep_lay_by(posed):
    for lines, _ in posed(road((0, 0), (150, 0), width=6).union(box(50, 0, 100, 15))):
        assert strays(lines, course((0, 0), (150, 0))) < 1e-3


def test_roundabout_is_round(posed):
    for lines, _ in posed("roundabout"):
        ends = nodes_of(lines, 1)
        ring = [line for line in lines if not {line.coords[0], line.coords[-1]} & set(ends)]
        assert (len(ends), len(ring)) == (4, 4)
        assert strays(ring, Point(0, 0).buffer(14, 64).exterior) < 0.1


def test_pixel_stairs_give_one_straight_line(posed):
    for (line,), _ in posed("pixel_stairs_diagonal"):
        assert max(abs(x - y) for x, y in line.coords) / math.sqrt(2) < 5  # Half a pixel.
        assert line.length == approx(300 * math.sqrt(2), rel=0.02)


@pytest.mark.parametrize("smooth", [False, True])
def test_raster_channel_has_no_steps(posed, smooth):
    for (line,), _ in posed("raster_channel", smooth=smooth):
        assert sharpest_turn(line) < 15
        # It rises, falls and rises, and so bends the other way just two or three times.
        points = [complex(*line.interpolate(along).coords[0]) for along in range(0, 800, 15)]
        turns = [((c - b) / (b - a)).imag for a, b, c in zip(points, points[1:], points[2:])]
        signs = [turn > 0 for turn in turns if abs(turn) > 0.02]
        assert sum(a != b for a, b in zip(signs, signs[1:])) <= 3


def test_ring_with_a_small_hole_or_a_spur_stays_a_ring(posed):
    (holed,) = case("ring_with_one_small_hole")
    for shape in (holed, holed.union(box(1020, 1052, 1023, 1075))):
        for (line,), _ in posed(shape, main=True):
            assert line.is_closed and line.length == approx(272, abs=1.5)


def test_river_round_a_long_island_is_no_ring(posed):
    for (line,), _ in posed(box(0, 0, 500, 40).difference(box(60, 15, 440, 22)), main=True):
        assert sorted(x for x, _ in nodes_of([line], 1)) == approx([0, 500], abs=1e-3)


def test_min_hole_0_keeps_the_loop_round_a_speck(posed):
    assert all(len(lines) == 4 for lines, _ in posed("rock", min_hole=0))


def test_specks_at_a_junction_and_in_a_row_are_passed(posed):
    rocks = [Point(x, y).buffer(0.5, 2) for x, y in [(0, 0), (90, 0), (92, 0.8), (95, -0.6)]]
    tee = box(-300, -50, 300, 50).union(box(-50, -300, 50, 0)).difference(unary_union(rocks))
    for lines, _ in posed(tee):
        assert len(lines) == 3
        assert strays(lines, course((-300, 0), (300, 0)), course((0, 0), (0, -300))) < 4


def test_an_island_in_a_creek_is_no_speck_to_the_sea_beyond_the_bank(run_on):
    creek = unary_union([box(1000, 498, 1012, 502), box(1008, 498, 1012, 700), box(1004, 600, 1016, 612)])
    (row,) = run_on([box(0, 0, 1000, 1000).union(creek).difference(box(1008, 604, 1012, 608))])
    assert len(list(polygonize(lines_of(row)))) == 1


def test_a_slender_island_is_no_crack(posed):
    for lines, _ in posed(box(0, 0, 200, 30).difference(Polygon([(90, 3), (92, 27), (90, 27)]))):
        assert len(list(polygonize(lines))) == 1


def test_main_line_of_a_lake_does_not_circle_its_island(posed):
    lake = Point(0, 0).buffer(100).union(box(0, -20, 200, 20)).difference(Point(0, 0).buffer(20))
    assert not any(line.is_closed for (line,), _ in posed(lake, main=True))


def test_blocks_between_streets_are_no_specks(run_on):
    blocks = [box(x, y, x + 9, y + 9) for x in range(1, 200, 10) for y in range(1, 200, 10)]
    (row,) = run_on([Polygon(box(0, 0, 201, 201).exterior, [b.exterior for b in blocks])])
    assert row["length"] == approx(2 * 21 * 200, rel=0.01)


@pytest.mark.parametrize(
    "flaw",
    [box(100, 4, 100.002, 31), Polygon([(90, 3), (100.002, 15), (110, 27), (100, 15.002)]),
     LineString([(100, 31), (103, 20), (99, 12), (101, 3)]).buffer(0.001, cap_style=2, join_style=2)],
    ids=["slit", "sliver hole", "crooked"],
)
def test_other_cracks_are_closed(posed, flaw):
    for lines, least_width in posed(box(0, 0, 200, 30).difference(flaw), crosses=True):
        assert strays(lines, course((0, 15), (200, 15))) < 0.01
        assert least_width == approx(30, rel=1e-3)


def test_a_thin_wall_is_no_crack_and_a_thin_brook_no_spike(posed):
    shape = box(0, 0, 200, 30).difference(box(60, 9, 60.2, 30)).union(box(150, 30, 150.2, 90))
    for lines, least_width in posed(shape):
        assert (len(lines), least_width) == (3, approx(0.2, rel=1e-3))


@pytest.mark.parametrize("pose", POSES, ids=str)
def test_closing_gaps_never_removes_area(run_on, pose):
    sheets = [pose.apply(sheet) for sheet in case("river_with_groyne")]
    first, second = run_on(sheets, dissolve=True, gap=3 * pose.scale)
    assert second["length"] / pose.scale == approx(300)
    assert first["length"] / pose.scale == approx(600, rel=0.03)


def test_axis_of_a_regular_polygon_has_one_node(run_on):
    (shape,) = case("regular_16_gon")
    rows = run_on([pose.apply(shape) for pose in POSES], "medial_axis")
    for fid in range(1, len(POSES) + 1):
        lines = [line for row in rows if row["src_fid"] == fid for line in lines_of(row)]
        assert len(lines) == 16 and len(nodes_of(lines, 16)) == 1
