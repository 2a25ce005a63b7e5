"""`nearest` as a spatial join: lines and polygons as queries, self-joins, boundaries, measures."""

import math
import random
from pathlib import Path

import pytest
from shapely import affinity, wkb
from shapely.geometry import LineString, Point, box

CASES = Path(__file__).resolve().parents[1] / "cases" / "nearest"


@pytest.fixture
def join(svd, read_layer):
    def run(source, queries, **options):
        run.outcome = svd.nearest("out.gpkg", source, points=queries, overwrite=True,
                                  on_warning=print, **options)
        return read_layer("out.gpkg")

    return run


def values(rows, *keys):
    return [tuple(row[key] for key in keys) for row in rows]


def test_a_building_is_measured_from_its_wall(join):
    (row,) = join(CASES / "building_roads.csv", CASES / "building_footprints.csv")
    assert values([row], "near_name", "near_dist", "from_y", "near_y", "near_side") == [
        ("south", 5, 5, 0, "left")]
    assert row["from_x"] == row["near_x"] == row["near_along"]
    assert row.geometry.GetArea() == 4000


@pytest.mark.parametrize("options", [{}, {"tile": 10}])
def test_a_layer_against_itself(join, options):
    points = CASES / "self_nearest_points.csv"
    rows = join(points, points, exclude_self=True, **options)
    assert values(rows, "name", "near_name", "near_dist") == [
        ("a", "b", 50), ("b", "c", 0), ("c", "b", 0), ("d", "b", 70)]
    assert not any("excluded" in text for text in join.outcome.warnings)


def test_another_layer_with_the_same_ids_is_not_excluded(join):
    (row,) = join(CASES / "island_polygon.csv", CASES / "island_inland_point.csv",
                  exclude_self=True)
    assert row["near_dist"] == 0
    assert any("has excluded nothing" in text for text in join.outcome.warnings)


@pytest.mark.parametrize("options", [{}, {"tile": 300}])
def test_the_measure_of_a_route(join, options):
    (row,) = join(CASES / "route_with_measures.csv", CASES / "route_crash_point.csv", **options)
    assert values([row], "near_m", "near_along") == [(13.75, 1500)]


@pytest.mark.parametrize("route, measure", [
    ("LINESTRING M (0 0 1, 0 0 2, 10 0 4)", 3),
    ("GEOMETRYCOLLECTION M (POLYGON M ((0 50 7, 1 50 7, 1 51 7, 0 50 7)), POINT M (0 70 9),"
     " LINESTRING M (0 0 2, 10 0 4))", 3),
    ("CIRCULARSTRING M (0 -5 10, 5 0 20, 10 -5 30)", 20),
    ("LINESTRING (0 0, 10 0)", None),
])
def test_measures_on_any_geometry(join, route, measure):
    Path("routes.csv").write_text(f'id,WKT\n1,"LINESTRING M (0 900 0, 1 900 1)"\n2,"{route}"\n')
    Path("points.csv").write_text("x,y\n5,1\n")
    (row,) = join("routes.csv", "points.csv", tolerance=1e-6)
    assert row["near_m"] == (measure and pytest.approx(measure, abs=0.01))


def test_to_the_boundary(join):
    files = CASES / "island_polygon.csv", CASES / "island_inland_point.csv"
    assert values(join(*files), "near_dist", "near_x") == [(0, 1200)]
    assert values(join(*files, to_boundary=True), "near_dist", "near_x") == [(200, 1000)]
    assert values(join(*files[::-1]), "near_dist", "from_x") == [(0, 1200)]
    assert values(join(*files[::-1], to_boundary=True), "near_dist", "from_x") == [(200, 1000)]


def test_a_difference_that_rounding_hides_still_decides(join, make_layer):
    # Both distances round to 1, but the first is the root of 1 + 1e-18.
    source = make_layer("source.gpkg", ["POINT (-1e-9 1)", "POINT (0 -1)", "POINT (5 1)"])
    rows = join(source, make_layer("query.gpkg", ["LINESTRING (0 0, 9 0)"]), k=3)
    assert values(rows, "near_fid", "near_dist") == [(2, 1), (3, 1), (1, 1)]


def test_the_side_outside_a_hairpin_holds_for_every_rank(join, make_layer):
    source = make_layer("source.gpkg", ["POINT (12 3)", "LINESTRING (0 0, 10 0, 0 1)"])
    rows = join(source, make_layer("query.gpkg", ["POINT (12 2)"]), k=2)
    assert values(rows, "near_fid", "near_side") == [(1, None), (2, "right")]


def random_shape(rng):
    x, y = rng.uniform(0, 1000), rng.uniform(0, 1000)
    kind = rng.randrange(6)
    if kind == 0:
        return Point(x, y)
    if kind < 4:
        steps = rng.choice([2, 5, 60])
        line = LineString([(x + 150 * i / steps, y + rng.uniform(-9, 9)) for i in range(steps)])
        return affinity.rotate(line, rng.uniform(0, 180))
    size = rng.choice([5, 30, 200])
    frame = box(x, y, x + size, y + size)
    if kind == 5:
        frame = frame.difference(affinity.scale(frame, 0.7, 0.7))
    return affinity.rotate(frame, rng.uniform(0, 90))


@pytest.mark.parametrize("options", [
    {"k": 1}, {"k": 4}, {"k": 0, "maxdist": 40}, {"k": 3, "maxdist": 25},
    {"k": 2, "to_boundary": True}, {"k": 3, "exclude_self": True},
])
def test_seeded_shapes_agree_with_brute_force_and_with_tiles(join, make_layer, options):
    rng = random.Random(str(options))
    features = [random_shape(rng) for _ in range(120)]
    excludes = "exclude_self" in options
    queries = features if excludes else [random_shape(rng) for _ in range(80)]
    files = (make_layer("source.gpkg", [shape.wkt for shape in features]),
             make_layer("queries.gpkg", [shape.wkt for shape in queries]))
    if "to_boundary" in options:
        features, queries = ([s.boundary if s.area else s for s in each]
                             for each in (features, queries))

    rows = join(*files, geometry="line", **options)
    for fid, query in enumerate(queries, 1):
        ranked = sorted((query.distance(shape), other) for other, shape in enumerate(features, 1)
                        if not (excludes and other == fid))
        ranked = [pair for pair in ranked if pair[0] <= options.get("maxdist", math.inf)]
        ranked = ranked[:options["k"] or None]
        own = [row for row in rows if row["point_fid"] == fid]
        assert [row["near_fid"] for row in own] == ([other for _, other in ranked] or [None])
        for row, (distance, other) in zip(own, ranked):
            link = wkb.loads(row.wkb)
            assert (row["near_dist"], link.length) == pytest.approx((distance,) * 2, abs=1e-9)
            assert query.distance(Point(row["from_x"], row["from_y"])) < 1e-9
            assert features[other - 1].distance(Point(row["near_x"], row["near_y"])) < 1e-9
    assert join(*files, geometry="line", tile=150, **options) == rows


def test_lines_in_lon_lat_keep_their_geometry_and_get_metres(join, make_layer):
    source = make_layer("source.gpkg", ["LINESTRING (10 -0.01, 10 0.01)"], "EPSG:4326")
    queries = make_layer("queries.gpkg", ["LINESTRING (10.001 0, 10.01 0)"], "EPSG:4326")
    (row,) = join(source, queries)
    assert row["near_dist"] == pytest.approx(6378137 * math.radians(0.001))
    assert row.geometry.ExportToWkt() == "MULTILINESTRING ((10.001 0.0,10.01 0.0))"
    (row,) = join(source, queries, t_srs="EPSG:3857")
    assert row.geometry.Length() == pytest.approx(6378137 * math.radians(0.009))


def test_mixed_queries_keep_their_geometry_or_say_why_not(svd, join, make_layer):
    source = make_layer("source.gpkg", ["POINT (0 0)"])
    queries = make_layer("queries.gpkg", ["POINT (0 3)", "LINESTRING (4 0, 5 0)"])
    assert [row.geometry.GetDimension() for row in join(source, queries)] == [0, 1]
    outcome = svd.nearest("out.shp", source, points=queries, on_warning=print)
    assert any("cannot mix" in text for text in outcome.warnings)


def test_runaways_are_refused(svd, join):
    Path("many.csv").write_text("x,y\n" + "".join(f"{x},1000\n" for x in range(32_000)))
    with pytest.raises(svd.UsageError, match="`k` would give over a billion rows"):
        join("many.csv", "many.csv", k=100_000)
    Path("arc.csv").write_text('id,WKT\n1,"CIRCULARSTRING (0 0, 900 900, 1800 0)"\n')
    with pytest.raises(svd.UsageError, match="`tolerance` is too small"):
        join("arc.csv", "many.csv", tolerance=1e-9)
