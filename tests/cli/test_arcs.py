"""Circular arcs, against their centres and radii. SVD_ARC_SEEDS sets the number of seeds."""

import cmath
import collections
import math
import os

import numpy as np
import pytest
import shapely.ops
import shapely.wkb
from arcs_support import (circle, corner_turns, curve, distances, feet, holds, line_wkt, moved,
                          paths_of, point_wkts, polygon_wkt, rounded, samples, seeded_rings,
                          stadium, with_middles, wkbs)
from osgeo import osr
from pytest import approx

pytestmark = pytest.mark.filterwarnings("ignore:.*look like degrees")

SEEDS = range(int(os.environ.get("SVD_ARC_SEEDS", 6)))

# A turn, a scale and an offset.
POSES = [(0, 1, 0), (0.3, 1, 5e5 + 52e5j), (math.pi / 2, 1e-6, 0), (2.5, 1e7, -3e9j),
         (4, 0.01, 1e6)]


def mover(pose):
    turn, scale, offset = pose
    return lambda point: offset + point * cmath.rect(scale, turn)


def rounding(pose):
    return 1e-14 * (100 * pose[1] + abs(pose[2]))


@pytest.fixture
def axis(svd):
    """The branches of one polygon, as their points and radii."""

    def run(*rings, operation="medial-axis", **options):
        rows, _ = svd.run_wkb(operation, wkbs([polygon_wkt(*rings)]), measures=True, **options)
        return [path for row in rows for path in paths_of(row)]

    return run


@pytest.fixture
def nearest(svd):
    def run(features, queries, **options):
        found = svd.run_wkb("nearest", wkbs(features), points=wkbs(queries), **options).columns
        return {**found, "point": found["near_x"] + 1j * found["near_y"]}

    return run


def free_ends(branches):
    ends = collections.Counter(end for points, _ in branches for end in points[[0, -1]])
    return np.array([end for end, count in ends.items() if count == 1])


def assert_same_points(found, expected, slack):
    assert len(found) == len(expected)
    assert all(min(abs(found - point)) <= slack for point in expected)


def scattered(seed, count, reach=130):
    return np.random.default_rng(seed).uniform(-reach, reach, (count, 2)) @ [1, 1j]


# ---- Axes


@pytest.mark.parametrize("pose", POSES)
@pytest.mark.parametrize("options", [
    {}, {"prune": 0}, {"operation": "centerline", "no_extend": True, "prune": 0}])
def test_a_stadium_has_one_branch_from_centre_to_centre(axis, pose, options):
    move = mover(pose)
    ((points, radii),) = axis(moved(stadium(), move), **options)
    assert_same_points(points[[0, -1]], [move(0), move(100)], rounding(pose))
    assert abs(np.diff(points)).sum() == approx(100 * pose[1], abs=100 * rounding(pose))
    assert radii == approx(10 * pose[1], abs=100 * rounding(pose))


@pytest.mark.parametrize("pose", POSES)
@pytest.mark.parametrize("operation", ["medial-axis", "centerline"])
@pytest.mark.parametrize("inner", [30, 49.99])
def test_an_annulus_has_one_loop(axis, pose, operation, inner):
    move = mover(pose)
    rings = moved(circle(0, 50), move), moved(circle(0, inner * cmath.rect(1, 1)), move)
    ((points, radii),) = axis(*rings, operation=operation, prune=0)
    half = (50 - inner) / 2 * pose[1]
    assert points[0] == points[-1] and radii == approx(half, rel=2e-3)
    assert abs(points - move(0)) == approx(50 * pose[1] - half, abs=2e-3 * half)


def test_a_centre_line_runs_on_through_a_round_end(axis):
    ((points, _),) = axis(stadium(), operation="centerline")
    assert_same_points(points[[0, -1]], [-10, 110], 0.01)


@pytest.mark.parametrize("ring", [
    circle(5j, 10), curve((10 + 5j, 15j, -10 + 5j), (-10 + 5j, -5j, 10 + 5j)),
    curve((10 + 5j, 7.071 + 12.071j, 15j), (15j, -9.397 + 8.42j, -5j), (-5j, 6 - 3j, 10 + 5j))])
def test_a_disc_has_no_axis_but_a_diameter(svd, axis, ring):
    with pytest.warns(svd.DataWarning, match="is a disc, whose medial axis is only its centre"):
        assert axis(ring) == []
    ((points, _),) = axis(ring, operation="centerline")
    assert abs(points[-1] - points[0]) == approx(20, abs=0.02)


def test_a_disc_among_other_parts_is_told_of(svd):
    both = f"MULTISURFACE ({polygon_wkt(stadium())}, {polygon_wkt(circle(90j, 5))})"
    with pytest.warns(svd.DataWarning, match="a part of a multipolygon is a disc"):
        assert len(svd.run_wkb("medial-axis", wkbs([both])).layers["medial_axis"]) == 1


def test_an_oval_of_tangent_arcs_runs_between_the_centres_of_its_ends(axis):
    oval = curve((6 - 4j, 8, 6 + 4j), (6 + 4j, 6j, -6 + 4j), (-6 + 4j, -8, -6 - 4j),
                 (-6 - 4j, -6j, 6 - 4j))
    ((points, radii),) = axis(oval)
    assert points[[0, -1]] == approx([-3, 3]) and radii[[0, -1]] == approx(5)
    assert max(radii) == approx(6, abs=0.005)


@pytest.mark.parametrize("turn", np.arange(0.1, 1.5, 0.2))
@pytest.mark.parametrize("radius", [0.5, 6])
def test_coordinates_in_millimetres_make_no_corners(axis, turn, radius):
    move = mover((turn, 1, 5e5 + 52e5j))
    ((points, _),) = axis(moved(stadium(40, radius), lambda point: np.round(move(point), 3)))
    assert_same_points(points[[0, -1]], [move(0), move(40)], 0.05 * radius)


@pytest.mark.parametrize("width", [0.1, 1, 6])
def test_a_horn_of_two_tangent_arcs_has_a_branch_into_its_cusp(axis, width):
    inner = [width / 2 + cmath.rect(10 - width / 2, angle) for angle in (math.pi, 1, 0.8, 0.4)]
    horn = curve((10, 10j, -10), (-10, inner[0]), inner[:3], (*inner[2:], 10))
    branches = axis(horn)
    assert len(branches) == 3
    assert_same_points(free_ends(branches), [10, -10, inner[0]], 0)


CROSSING = [corner * 1j**k for k in range(4) for corner in (40 - 4j, 40 + 4j, 4 + 4j)]


@pytest.mark.parametrize("pose", POSES[:2])
def test_rounded_kerbs_leave_one_junction(axis, pose):
    move = mover(pose)
    branches = axis(moved(rounded(CROSSING, [2, 2, 6] * 4), move))
    assert len(branches) == 12
    centers = [move((38 + side) * 1j**k) for k in range(4) for side in (2j, -2j)]
    assert_same_points(free_ends(branches), centers, 100 * rounding(pose))


def test_a_round_end_reaches_as_far_as_its_arc(axis):
    bulb = curve((-50, 50), (50, 50 + 8j), (50 + 8j, 3 + 8j), (3 + 8j, 3 + 12j),
                 (3 + 12j, 15j, -3 + 12j), (-3 + 12j, -3 + 8j), (-3 + 8j, -50 + 8j),
                 (-50 + 8j, -50))
    reach = 15 - 2 * (73 / 16)  # The junction's circle has that radius, and touches y = 0.
    assert 12j == approx(max(free_ends(axis(bulb, prune=reach - 0.01)), key=np.imag))
    assert len(axis(bulb, prune=reach + 0.01)) == 1


def test_dissolved_sheets_and_banks_keep_their_arcs(svd):
    halves = [curve((-10j, 50 - 10j), (50 - 10j, 53, 50 + 10j), (50 + 10j, 10j), (10j, -10, -10j)),
              curve((50 - 10j, 100 - 10j), (100 - 10j, 110, 100 + 10j), (100 + 10j, 50 + 10j),
                    (50 + 10j, 53, 50 - 10j))]
    rows, _ = svd.run_wkb("centerline", wkbs(map(polygon_wkt, halves)), dissolve=True, prune=0,
                          no_extend=True)
    assert_same_points(free_ends([path for row in rows for path in paths_of(row)]), [0, 100], 1e-9)
    banks = [line_wkt(circle(0, radius)) for radius in (40, 50)]
    (row,), _ = svd.run_wkb("centerline", wkbs(banks), banks=True, prune=0)
    ((points, _),) = paths_of(row)
    assert abs(points) == approx(45, abs=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_seeded_axes(axis, seed):
    rings, tolerance = seeded_rings(seed), 0.004
    shell, edges = rings[0], sum(rings, [])
    branches = axis(*rings, tolerance=tolerance)
    points = np.concatenate([with_middles(points) for points, _ in branches])
    radii = np.concatenate([with_middles(radii) for _, radii in branches])
    gaps = np.sort(abs(feet(edges, points) - points), axis=0)
    assert 2 * gaps[0] == approx(2 * radii, abs=tolerance)
    assert holds(rings, points[radii > tolerance]).all()
    assert max(gaps[1] - gaps[0]) <= 2 * tolerance

    ends = [edge.start for edge, turn in zip(shell, corner_turns(shell)) if turn > 1e-9]
    ends += [edge.center for edge in shell if edge.curvature > 0
             and distances(edges, np.array([edge.center]))[0] > edge.radius - 1e-9]
    assert_same_points(free_ends(branches), ends, 1e-9)
    nodes = {end for points, _ in branches for end in points[[0, -1]]}
    assert len(branches) - len(nodes) + 1 == len(rings) - 1


# ---- Nearest


@pytest.mark.parametrize("pose", POSES)
@pytest.mark.parametrize("pieces", [
    [(50, 50j, -50)], [(-50j, -50, 50)], [(50, -50, 50)], [(-60, 1j, 60)],
    [(-90, 0), (0, 20 + 20j, 40), (40, 50 - 10j, 60), (60, 60 + 70j)]])
def test_the_point_the_distance_and_the_side_are_the_arcs(nearest, pose, pieces):
    move = mover(pose)
    edges, queries = curve(*pieces), scattered(1, 200)
    found = nearest([line_wkt(moved(edges, move))], point_wkts(map(move, queries)))
    which = abs(feet(edges, queries) - queries).argmin(axis=0)
    slack = 30 * rounding(pose)
    for i, (query, number) in enumerate(zip(queries, which)):
        edge = edges[number]
        share = float(edge.share_nearest(query))
        along = sum(each.length for each in edges[:number]) + share * edge.length
        assert found["near_dist"][i] == approx(abs(query - edge.at(share)) * pose[1], abs=slack)
        assert found["point"][i] == approx(move(edge.at(share)), abs=slack)
        assert found["near_along"][i] == approx(along * pose[1], abs=slack)
        if 0 < share < 1:
            is_left = ((query - edge.at(share)) / edge.heading(share)).imag > 0
            assert found["near_side"][i] == ("left" if is_left else "right")


@pytest.mark.parametrize("wkt, query, distance, along", [
    ("(0 0, 5 0, 10 0)", "7 2", 2, 7),
    ("(0 0, 0 0, 10 0)", "7 2", 2, 7),
    ("(3 3, 3 3, 3 3)", "3 5", 2, 0),
    ("(0 0, 500 1e-13, 1000 0)", "250 1e-12", 1e-12 - 0.75e-13, 250),
    ("(0 0, 0.1 0.3, 0.3 0.9)", "0.3 -0.1", math.sqrt(0.1), 0),
    ("(1e-30 0, 0 1e-30, -1e-30 0)", "3e-30 4e-30", 4e-30, math.atan2(4, 3) * 1e-30),
    ("(1e40 0, 0 1e40, -1e40 0)", "3e40 4e40", 4e40, math.atan2(4, 3) * 1e40),
    ("(5 0, 0 5, -5 0)", "0 5", 0, 2.5 * math.pi),
    ("(5 0, -5 0, 5 0)", "0 0", 5, 0),
])
def test_odd_arcs(nearest, wkt, query, distance, along):
    found = nearest([f"CIRCULARSTRING {wkt}"], [f"POINT ({query})"])
    assert found["near_dist"][0] == approx(distance, rel=1e-12, abs=0)
    assert found["near_along"][0] == approx(along, rel=1e-12, abs=1e-15 * distance)


@pytest.mark.parametrize("turn", np.arange(0, 6, 0.5))
def test_from_the_centre_any_point_of_the_arc_will_do(nearest, turn):
    arc = moved(curve((5, 4 + 3j, -3 + 4j)), mover((turn, 1, 0)))
    found = nearest([line_wkt(arc)], point_wkts([0, *scattered(0, 30, 1e-15)]))
    assert found["near_dist"] == approx(5, rel=1e-14)
    assert found["point"] == approx(arc[0].at(found["near_along"] / arc[0].length), abs=1e-13)


def test_measures_run_evenly_along_an_arc(nearest):
    angles = np.linspace(0.1, 3, 30)
    found = nearest(["CIRCULARSTRING ZM (9 0 1 100, 0 9 2 150, -9 0 3 200)"],
                    point_wkts(20 * np.exp(1j * angles)), tolerance=5)
    assert found["near_m"] == approx(100 + 100 * angles / math.pi, rel=1e-13)


def test_the_arc_decides_where_its_chord_would_not(nearest):
    queries = 100 * np.exp(1j * np.linspace(0, 6, 50))
    disc, dots = polygon_wkt(circle(0, 100)), point_wkts(queries * 1.00021)
    assert set(nearest([disc, *dots], point_wkts(queries * 1.0001))["near_fid"]) == {0}
    assert set(nearest([disc], point_wkts(queries * 1.0001), maxdist=0.0101)["near_fid"]) == {0}
    assert set(nearest([disc], point_wkts(queries * 0.99999))["near_dist"]) == {0}
    pierced = polygon_wkt(circle(0, 200), circle(0, 100))
    assert nearest([pierced], point_wkts(queries * 0.99999))["near_dist"] == approx(0.001)
    for query, distance in ((0.99999, 0), (1.00001, 0.001)):
        for dot in point_wkts(queries[1:4] * query):
            assert nearest([dot], [disc])["near_dist"] == approx(distance)


def gap_between(first, second):
    """By ever closer samples round the best one of each edge."""
    least = math.inf
    for edge in first:
        low, high = 0, 1
        for _ in range(7):
            shares = np.linspace(low, high, 201)
            gaps = distances(second, edge.at(shares))
            best = gaps.argmin()
            low, high = shares[max(best - 1, 0)], shares[min(best + 1, 200)]
        least = min(least, gaps[best])
    return least


@pytest.mark.parametrize("seed", SEEDS)
def test_seeded_neighbours(nearest, seed):
    places = scattered(seed, 4, 150)
    shapes = [[moved(ring, lambda point: point + place) for ring in seeded_rings(4 * seed + i)]
              for i, place in enumerate(places)]
    features = [polygon_wkt(*rings) for rings in shapes]
    close = np.concatenate([samples(rings[0], 3) for rings in shapes])
    close += scattered(seed, len(close), 0.03)
    queries = np.concatenate([scattered(seed + 1, 50, 250), close])
    gaps = np.array([distances(sum(rings, []), queries) * ~holds(rings, queries)
                     for rings in shapes])
    found = nearest(features, point_wkts(queries), k=3)
    assert found["near_dist"] == approx(np.sort(gaps, axis=0)[:3].T.ravel(), abs=1e-11)
    assert list(found["near_fid"]) == list(gaps.argsort(axis=0, kind="stable")[:3].T.ravel())

    lines = [curve(place + scattered(seed + i, 2 + i % 2, 40))
             for i, place in enumerate(scattered(seed + 2, 4, 200))]
    found = nearest([line_wkt(rings[0]) for rings in shapes], map(line_wkt, lines), k=4)
    for query, feature, gap, point, x, y in zip(*(found[name] for name in (
            "point_fid", "near_fid", "near_dist", "point", "from_x", "from_y"))):
        assert gap == approx(gap_between(shapes[feature][0], lines[query]), abs=1e-9)
        assert abs(point - complex(x, y)) == approx(gap, abs=1e-9)
        assert distances(shapes[feature][0], np.array([point])) < 1e-9
        assert distances(lines[query], np.array([complex(x, y)])) < 1e-9


# ---- Boundaries and roads


@pytest.mark.parametrize("seed", SEEDS)
def test_seeded_boundaries_are_equidistant(svd, seed):
    tolerance = 0.02
    lines = [curve(place + scattered(seed + i, 3, 30))
             for i, place in enumerate(scattered(seed, 5))]
    rows, found = svd.run_wkb("edges", wkbs(map(line_wkt, lines)), tolerance=tolerance)
    assert len(rows) >= 4
    for row, left, right in zip(rows, found["left_fid"], found["right_fid"]):
        points = with_middles(paths_of(row)[0][0])
        gaps = np.array([distances(line, points) for line in lines])
        assert (gaps[[left, right]] - gaps.min(axis=0)).max() <= 2 * tolerance

    (row,), _ = svd.run_wkb("cells", wkbs([line_wkt(lines[0])]), maxdist=90, tolerance=tolerance)
    for points, _ in paths_of(row):
        assert distances(lines[0], with_middles(points)) == approx(90, abs=tolerance)


@pytest.mark.parametrize("crs, pose", [("EPSG:32632", POSES[1]), ("EPSG:4326", (1, 1e-4, 9 + 47j))])
def test_parcels_that_share_an_arc_share_its_chords(svd, crs, pose):
    west = curve((0, 50), (50, 58 + 17j, 50 + 40j), (50 + 40j, 40j), (40j, 0))
    east = curve((50, 99), (99, 99 + 40j), (99 + 40j, 50 + 40j), (50 + 40j, 58 + 17j, 50))
    parcels = wkbs(polygon_wkt(moved(ring, mover(pose))) for ring in (west, east))
    rows, _ = svd.run_wkb("cells", parcels, crs=crs, maxdist=5)
    cells = [shapely.wkb.loads(row) for row in rows]
    whole = shapely.ops.unary_union(cells)
    assert [len(cell.geoms) for cell in cells] == [1, 1] and not whole.interiors
    assert cells[0].intersection(cells[1]).area == 0


def test_a_raster_has_the_distances_to_the_arc(svd):
    arc = curve((50, 50j, -50))
    result = svd.run_wkb("raster", wkbs([line_wkt(arc)]), te=(-60, -20, 60, 60), tr=(2, 2),
                         tolerance=0.01)
    pixels = (np.arange(-59, 60, 2) + 1j * np.arange(59, -20, -2)[:, None]).ravel()
    assert result.raster.distances.ravel() == approx(distances(arc, pixels), abs=0.01)


def test_a_road_is_as_long_as_its_arcs(svd):
    road = curve(*[(20 * i, 20 * i + 10 + 10j * (-1)**i, 20 * i + 20) for i in range(20)])
    result = svd.run_wkb("service-area", wkbs([line_wkt(road)]), facilities=wkbs(["POINT (0 0)"]),
                         breaks=[195 * math.pi], maxdist=1, tolerance=0.1, lines=True)
    (reached,) = result.layers["service_area_lines"].geometries
    assert paths_of(reached)[0][0][-1] == approx(390 - 10j, abs=0.025)


@pytest.mark.parametrize("via", ["40 80", "100 100", "196 28"])
def test_a_road_joins_an_arc_at_its_middle_vertex(svd, via):
    x, y = map(int, via.split())
    roads = wkbs([f"CIRCULARSTRING (0 0, {via}, 200 0)", f"LINESTRING ({via}, {x} 900)"])
    along_arc = 100 * math.atan2(y, 100 - x)
    result = svd.run_wkb("service-area", roads, facilities=wkbs(["POINT (0 0)"]),
                         breaks=[along_arc + 500], maxdist=1, lines=True)
    ends = [path[-1] for wkb in result.layers["service_area_lines"].geometries
            for path in paths_of(wkb)[0]]
    assert max(ends, key=lambda end: end.imag) == approx(complex(x, y + 500), abs=1e-9)


# ---- Hosts and CRS


def test_files_tiles_and_wkb_agree(svd, nearest, make_layer, read_layer):
    rings = [moved(seeded_rings(i)[0], lambda point: point / 4 + place + 5e5 + 52e5j)
             for i, place in enumerate(scattered(0, 12, 200))]
    features = [(polygon_wkt if i % 2 else line_wkt)(ring) for i, ring in enumerate(rings)]
    queries = point_wkts(scattered(1, 150, 250) + 5e5 + 52e5j) + [line_wkt(circle(5e5 + 52e5j, 9))]
    source, points = make_layer("s.gpkg", features), make_layer("q.gpkg", queries)
    expected = nearest(features, queries, k=2)
    for name, tiling in (("whole", {}), ("tiled", {"tile": 60})):
        svd.nearest(f"{name}.gpkg", source, points=points, k=2, **tiling)
        rows = read_layer(f"{name}.gpkg")
        assert [row["near_fid"] - 1 for row in rows] == list(expected["near_fid"])
        assert [row["near_dist"] for row in rows] == list(expected["near_dist"])
        svd.cells(f"{name}_cells.gpkg", source, maxdist=20, tolerance=0.2, **tiling)
    assert [row.wkb for row in read_layer("whole_cells.gpkg")] == [
        row.wkb for row in read_layer("tiled_cells.gpkg")]


def test_the_driver_keeps_arcs(run, make_layer):
    source = make_layer("stadium.gpkg", [polygon_wkt(stadium())])
    listing = run("ogrinfo", "-al", "-q", f"SVD:{source}", "medial_axis").stdout
    assert listing.count("LINESTRING") == 1 and "length (Real) = 100\n" in listing


def from_centre(center, points):
    """Geodesic distances from a point in lon/lat."""
    plane, degrees = osr.SpatialReference(), osr.SpatialReference()
    plane.ImportFromProj4(f"+proj=aeqd +lon_0={center.real} +lat_0={center.imag} +datum=WGS84")
    degrees.ImportFromProj4("+proj=longlat +datum=WGS84")
    moved_points = osr.CoordinateTransformation(degrees, plane).TransformPoints(
        [(point.real, point.imag) for point in points])
    return np.linalg.norm(moved_points, axis=1)


@pytest.mark.filterwarnings("ignore:.*lies far from the source")
@pytest.mark.parametrize("radius, reach", [(0.001, 0.003), (0.5, 1), (0.01, 20)])
def test_in_lon_lat_an_arc_is_as_drawn(nearest, radius, reach):
    (arc,) = circle(10 + 60j, radius)
    queries = 10 + 60j + scattered(2, 6, reach)
    found = nearest([line_wkt([arc])], point_wkts(queries), crs="EPSG:4326")
    assert abs(found["point"] - arc.center) == approx(radius, abs=1e-8)
    for query, gap in zip(queries, found["near_dist"]):
        shares = np.linspace(0, 1, 201)
        for step in (5e-3, 5e-5, 5e-7):
            gaps = from_centre(query, arc.at(shares))
            shares = shares[gaps.argmin()] + np.linspace(-step, step, 201)
        assert gap == approx(gaps.min(), abs=1e-3)


def test_a_curved_query_in_another_crs(svd):
    roads = svd.Features(wkbs(["LINESTRING (499000 0, 501000 0)"]), crs="EPSG:32632")
    ring = svd.Features(wkbs([line_wkt(circle(9 + 0.002j, cmath.rect(0.001, 1)))]), crs="EPSG:4326")
    (gap,) = svd.run_wkb("nearest", roads, points=ring).columns["near_dist"]
    assert gap == approx(0.9996 * from_centre(9, [9 + 0.001j])[0], abs=1e-5)


def test_a_stadium_keeps_one_branch_through_a_projection(axis):
    move = mover((0.7, 1, 1e6 + 8e6j))
    ((points, _),) = axis(moved(stadium(), move), crs="EPSG:3395")
    assert_same_points(points[[0, -1]], [move(0), move(100)], 0.02)

    # On the earth its ends are half ellipses, whose sharpest points have these centres.
    ((points, _),) = axis(moved(stadium(0.01, 0.001), lambda p: 10 + 60j + p * 1j), crs="EPSG:4326")
    assert_same_points(points[[0, -1]], [10 + 59.99925j, 10 + 60.01075j], 1e-5)
