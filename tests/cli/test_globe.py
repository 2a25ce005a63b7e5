"""Lon/lat at any extent: the cases of tests/cases/lonlat, and the whole globe."""

import math
from pathlib import Path

import numpy as np
import pytest
from globe_support import (GEOD, assert_a_coverage, distances, metres, shapes_of, square_metres,
                           wkt_of)
from osgeo import gdal
from pyproj import Transformer
from shapely import wkb
from shapely.geometry import LineString, Point, box

CASES = Path(__file__).resolve().parents[1] / "cases" / "lonlat"
WGS84 = "EPSG:4326"
GLOBE = 360 * 180


def case(name):
    (path,) = CASES.glob(name + ".*")
    return path


@pytest.fixture
def run_on(svd, read_layer):
    """Run an operation on a case, or on a path. Any warning fails, unless one is expected."""

    def run(operation, source, layer=0, warning=None, **options):
        source = case(source) if isinstance(source, str) else source
        if source.suffix == ".csv":
            options["s_srs"] = WGS84
        warnings = []
        Path("out.gpkg").unlink(missing_ok=True)
        getattr(svd, operation)("out.gpkg", source, on_warning=warnings.append, **options)
        assert len(warnings) == bool(warning), warnings
        assert all(warning in text for text in warnings)
        return read_layer("out.gpkg", layer)

    return run


@pytest.fixture
def layer(make_layer):
    return lambda name, *features: make_layer(name + ".gpkg", features, srs=WGS84)


def union_of(rows):
    return assert_a_coverage(shapes_of(rows))[0]


def vertices_of(shape):
    return np.array([point for part in shape.geoms for point in part.exterior.coords
                     if abs(point[0]) < 180 and abs(point[1]) < 90])


def default_area(points):
    """Of the bounding box of a small lon/lat source, grown by 5% of its longer side."""
    (west, south), (east, north) = np.min(points, axis=0), np.max(points, axis=0)
    sides = np.array([metres((west, south), (east, south)), metres((west, south), (west, north))])
    return np.prod(sides + sides.max() / 10)


@pytest.mark.parametrize("name", ["point_on_road", "doubles_back_a", "doubles_back_b",
                                  "overlap_at_180"])
def test_sides_of_lines_that_all_but_overlap_fill_the_extent(run_on, name):
    source = gdal.OpenEx(str(case(name)))
    points = [(x % 360, y) for feature in source.GetLayer()
              for x, y in feature.GetGeometryRef().GetPoints()]
    area = square_metres(union_of(run_on("cells", name, sides=True)))
    assert area == pytest.approx(default_area(points), rel=1e-4)


def test_addresses_snapped_onto_lon_lat_roads_leave_no_gap(run_on, make_layer, read_layer, sample):
    gdal.VectorTranslate("roads.gpkg", str(sample / "city.gpkg"),
                         options="-t_srs EPSG:4326 -limit 300")
    roads = [wkb.loads(row.wkb) for row in read_layer("roads.gpkg")]
    snapped = [road.interpolate(0.37, normalized=True) for road in roads]
    source = make_layer("both.gpkg", [text_of(shape) for shape in roads + snapped], srs=WGS84)
    union = union_of(run_on("cells", source, sides=True))
    assert union.geom_type == "Polygon" and not union.interiors


def text_of(shape):
    (part,) = getattr(shape, "geoms", [shape])
    return wkt_of((part.geom_type.upper(), part.coords))


def test_a_small_clip_across_the_antimeridian(run_on):
    rows = run_on("cells", "road_at_180", clip=case("small_clip_at_180"), warning="cover none")
    assert union_of(rows).area == pytest.approx(1.8e-7, rel=1e-4)


def test_the_ocean_as_a_clip_gives_the_sea(run_on):
    west, east = shapes_of(run_on("cells", "two_cities_far_apart", maxdist="370km",
                                  clip=case("ocean_round_one_continent")))
    assert (west.bounds[2], east.bounds[0]) == pytest.approx((0, 70), abs=1e-5)
    for half in (west, east):
        assert square_metres(half) == pytest.approx(math.pi * 370e3**2 / 2, rel=2e-3)


def test_three_cities_cover_the_globe(run_on):
    rows = run_on("cells", "three_cities_world", clip=case("whole_world_box"), tolerance="1m")
    assert union_of(rows).equals(box(-180, -90, 180, 90))
    cities = [("POINT", [point]) for point in [(-134.4, 58.3), (30.3, 59.9), (145, -37.8)]]
    for number, shape in enumerate(shapes_of(rows)):
        truth = distances(vertices_of(shape), cities)
        assert np.all(truth[:, number] - truth.min(axis=1) < 2)
        assert np.all(np.diff(np.sort(truth), axis=1)[:, 0] < 2)


def test_the_ocean_in_web_mercator_as_a_clip(run_on):
    options = {"clip": case("ocean_3857"), "maxdist": 100}
    inland = run_on("cells", "madrid", warning="cover none", **options)
    assert [row.geometry.IsEmpty() for row in inland] == [True, True]
    areas = [square_metres(shape) for shape in shapes_of(run_on("cells", "atlantic", **options))]
    assert areas == pytest.approx([math.pi * 100**2] * 2, rel=2e-3)


def test_the_equator_and_a_meridian_from_pole_to_pole(run_on):
    rows = run_on("cells", "pole_to_pole")
    assert union_of(rows).area == pytest.approx(GLOBE)
    equator, meridian = shapes_of(rows)
    assert equator.contains(Point(0, 40)) and meridian.contains(Point(0, 50))


def test_the_nearest_city_of_the_world(run_on):
    rows = run_on("nearest", "three_cities_world", points=case("world_query_south"))
    assert (rows[1]["name"], round(rows[1]["near_dist"] / 1000)) == ("baltic", 10869)
    cities = [(-134.4, 58.3), (30.3, 59.9), (145, -37.8)]
    for row in rows:
        truth = metres(row.geometry.GetPoint_2D(), cities)
        assert row["near_dist"] == pytest.approx(truth.min(), abs=1e-3)


@pytest.mark.parametrize("tile", [None, "3000km"])
def test_a_raster_of_the_world_has_geodesic_distances(svd, tile):
    svd.raster("a.tif", case("one_port"), te=(-180.5, -89.5, 179.5, 89.5), ts=(360, 179), tile=tile)
    pixels = gdal.Open("a.tif").ReadAsArray()[1]
    centres = np.stack(np.meshgrid(np.arange(-180, 180), np.arange(89, -90, -1)), axis=-1)
    np.testing.assert_allclose(pixels, metres(centres, (0, 50)), rtol=1e-5, atol=1e-3)


@pytest.mark.parametrize("kilometres", [5000, 12000, 19000])
def test_a_wide_disc_has_a_geodesic_radius(run_on, kilometres):
    (disc,) = shapes_of(run_on("cells", "one_port", maxdist=f"{kilometres}km", tolerance="100m"))
    rings = [ring for part in disc.geoms for ring in (part.exterior, *part.interiors)]
    rim = [(x, y) for ring in rings for x, y in ring.coords if abs(x) < 180 and abs(y) < 90]
    np.testing.assert_allclose(metres(rim, (0, 50)), kilometres * 1000, atol=100)
    assert disc.contains(Point(0, 50))


def test_a_border_follows_its_parallel(run_on):
    rows = run_on("nearest", "states_along_a_parallel", points=case("states_points_near_border"))
    assert [(row["name"], row["near_dist"]) for row in rows] == [("north", 0)] * 3


@pytest.mark.parametrize("tile", [None, "300m"])
def test_a_line_that_lies_on_another_gets_nothing(run_on, tile):
    rows = run_on("cells", "overlapping_lines_lonlat", maxdist=100, tile=tile)
    assert [row.geometry.IsEmpty() for row in rows] == [False, True]


def test_roads_that_end_on_another_join_it(run_on):
    rows = run_on("service_area", "t_junctions_lonlat", layer="service_area_lines", lines=True,
                  facilities=case("t_junctions_facility"), connect="crossings")
    length = sum(GEOD.geometry_length(line) for line in shapes_of(rows))
    assert length == pytest.approx(1384.3, abs=0.05)


def test_cells_are_cut_where_a_projected_map_ends(run_on):
    whole = [square_metres(shape) for shape in shapes_of(run_on("cells", "near_30_west"))]
    rows = run_on("cells", "near_30_west", t_srs="EPSG:3832")
    edge = math.pi * 6378137
    assert union_of(rows).bounds[::2] == pytest.approx((-edge, edge), abs=0.01)
    # Mercator stretches areas by 1 / cos^2 of the latitude, which is 40 to 42 degrees here.
    for shape, area in zip(shapes_of(rows), whole):
        assert 1.69 < shape.area / area < 1.82
    for line in shapes_of(run_on("edges", "near_30_west", t_srs="EPSG:3832")):
        assert line.length < 4e5


@pytest.mark.parametrize("srs", ["EPSG:2065", "EPSG:5514"])
def test_sides_are_those_on_the_earth_in_a_mirrored_crs(run_on, srs):
    options = f"-s_srs EPSG:4326 -t_srs {srs}"
    for name in ("road", "point"):
        source = gdal.OpenEx(str(case("prague_" + name)),
                             open_options=["X_POSSIBLE_NAMES=lon", "Y_POSSIBLE_NAMES=lat"])
        gdal.VectorTranslate(name + ".gpkg", source, options=options)
    (row,) = run_on("nearest", Path("road.gpkg"), points="point.gpkg")
    assert row["near_side"] == "left"
    rows = run_on("cells", Path("road.gpkg"), sides=True, maxdist=1000, t_srs=WGS84)
    union_of(rows)
    west = [row["side"] for row, shape in zip(rows, shapes_of(rows))
            if shape.contains(Point(14.41, 50.085))]
    assert west == ["left"]


def test_countries_divide_the_oceans(run_on, read_layer, sample):
    gdal.VectorTranslate("a.gpkg", str(sample / "countries.gpkg"), where="fid % 6 = 4")
    rows = run_on("cells", Path("a.gpkg"), tolerance="1km")
    assert union_of(rows).equals(box(-180, -90, 180, 90))
    for cell, country in zip(shapes_of(rows), shapes_of(read_layer("a.gpkg"))):
        assert cell.contains(country.representative_point())


def test_geodesic_edges(run_on, layer):
    route = layer("route", "LINESTRING (-60 50, 60 50)")
    top = GEOD.npts(-60, 50, 60, 50, 1)[0]
    points = layer("points", "POINT (0 50)", wkt_of(("POINT", [top])))
    gap = float(metres(top, (0, 50)))
    as_drawn = [row["near_dist"] for row in run_on("nearest", route, points=points)]
    geodesic = [row["near_dist"] for row in run_on("nearest", route, points=points, geodesic=True)]
    assert as_drawn == pytest.approx([0, gap], abs=1) and geodesic == pytest.approx([gap, 0], abs=1)
    (strip,) = shapes_of(run_on("cells", route, maxdist="10km", geodesic=True))
    assert strip.contains(Point(top)) and not strip.contains(Point(0, 50))


def test_geodesic_and_planar_do_not_go_together(ogrsvd):
    message = ogrsvd("cells", "a.gpkg", case("one_port"), "-geodesic", "-planar", status=2).stderr
    assert "-geodesic" in message and "-planar" in message


def test_a_far_feature_does_not_bend_a_near_one(run_on, layer):
    road = "LINESTRING (10 50, 10.2 50)"
    point = layer("point", "POINT (10.07 50.00001)")
    truth = pytest.approx(float(metres((10.07, 50), (10.07, 50.00001))), abs=1e-3)
    for number, source in enumerate([[road], [road, "POINT (150 -30)", "POINT (-100 0)"]]):
        (row,) = run_on("nearest", layer(f"source{number}", *source), points=point)
        assert (row["near_dist"], row["near_side"]) == (truth, "left")


def test_a_polygon_may_cover_the_far_side_of_the_globe(run_on, layer):
    source = layer("a", "POLYGON ((-170 -70, -80 -70, -80 -10, -170 -10, -170 -70))",
                   "POINT (60 50)", "POINT (100 -20)")
    rows = run_on("cells", source)
    assert union_of(rows).area == pytest.approx(GLOBE)
    assert shapes_of(rows)[0].contains(box(-170, -70, -80, -10))
    points = layer("points", "POINT (-123.3933 -48.8767)", "POINT (60 51)")
    rows = run_on("nearest", source, points=points)
    assert [(row["near_fid"], row["near_dist"] == 0) for row in rows] == [(1, True), (2, False)]


def test_obstacles_on_the_globe(run_on, layer):
    land = layer("land", "POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))")
    rows = run_on("cells", "three_cities_world", obstacles=land, tolerance="1km")
    assert union_of(rows).area == pytest.approx(GLOBE - 200, abs=0.1)


def test_the_axis_of_an_ocean_goes_round_its_continent(run_on):
    rows = run_on("medial_axis", "ocean_round_one_continent", tolerance="1km", measures=True)
    lines = [np.array(row.geometry.GetPoints())[:, :2] for row in rows]
    middles = [line[len(line) // 2] for line in lines]
    land = [(0, 30), (70, 30), (70, 60), (0, 60), (0, 30)]
    to_land = distances(middles, [("LINESTRING", land)])[:, 0]
    to_ice = [float(metres(point, (point[0], -80))) for point in middles]
    assert sum(row["length"] for row in rows) > 3e7
    np.testing.assert_allclose(to_land, to_ice, rtol=7e-3)
    run_on("centerline", "ocean_round_one_continent", tolerance="10km", warning="hemisphere")


def test_four_features_that_almost_meet(run_on, layer):
    """Which two are neighbours is not the same on the sphere and on the ellipsoid."""
    points = [(-30, 0), (30, 0), (0, 30.2), (0, -30.2)]
    for shift in (-0.1, -0.05, -0.02, 0.02):
        features = [("POINT", [(x, y + math.copysign(shift, y) * (y != 0))]) for x, y in points]
        source = layer(f"a{shift}".replace(".", ""), *map(wkt_of, features))
        rows = run_on("cells", source, maxdist="4000km", tolerance="10m")
        union_of(rows)
        for number, shape in enumerate(shapes_of(rows)):
            vertices = vertices_of(shape)
            truth = distances(vertices[np.hypot(*vertices.T) < 2], features)
            assert len(truth) and np.all(truth[:, number] - truth.min(axis=1) < 20)


def test_two_neighbours_share_the_globe(run_on, layer):
    """Their bisector runs right through the one point that their projection has no image of."""
    source = layer("a", "POINT (-0.001 0)", "POINT (0.001 0)")
    rows = run_on("cells", source, te=(-180, -90, 180, 90))
    assert union_of(rows).area == pytest.approx(GLOBE)
    assert [shape.area for shape in shapes_of(rows)] == pytest.approx([GLOBE / 2] * 2, rel=1e-3)


def test_the_globe_in_projected_maps(run_on, svd):
    rows = run_on("cells", "three_cities_world", clip=case("whole_world_box"), t_srs="EPSG:8857",
                  tolerance="100m")
    assert union_of(rows).area == pytest.approx(5.10065622e14, rel=1e-5)  # An equal-area map.
    rows = run_on("cells", "three_cities_world", t_srs="EPSG:3857", tolerance="1km")
    assert not union_of(rows).interiors
    with pytest.raises(svd.Error, match="outside the range"):
        run_on("cells", "three_cities_world", t_srs="EPSG:3035", tolerance="1km")


def test_bands_and_median_lines_are_geodesic(run_on, layer):
    ports = [(-20, 10), (15, 55)]
    source = layer("a", *(wkt_of(("POINT", [port])) for port in ports))
    rows = run_on("cells", source, breaks=["1000km"], maxdist="4000km", tolerance="10m")
    union_of(rows)
    np.testing.assert_allclose(metres(vertices_of(shapes_of(rows)[0]), ports[0]), 1e6, atol=10)
    for every_edge in (False, True):
        (row,) = run_on("edges", source, maxdist="4000km", tolerance="10m", all=every_edge)
        line = wkb.loads(row.wkb)
        np.testing.assert_allclose(*(metres(line.coords, port) for port in ports), atol=20)
        expected = (float(metres(*ports)) / 2, 4e6, GEOD.geometry_length(line))
        assert (row["dist_min"], row["dist_max"], row["length"]) == pytest.approx(expected, abs=20)


def test_the_extent_to_fill(run_on, make_layer):
    source = make_layer("a.gpkg", ["POINT (0 0)", "POINT (10 0)"])
    areas = [row.geometry.Area() for row in run_on("cells", source, te=(-5, -1, 30, 1))]
    assert areas == [20, 50]
    assert [row["length"] for row in run_on("edges", source, te=(-5, -1, 30, 1))] == [2]


def test_widths_of_a_wide_polygon_are_geodesic(run_on, layer):
    ring = [(-30, 40), (30, 40), (30, 50), (-30, 50), (-30, 40)]
    source = layer("a", wkt_of(("POLYGON", ring)))
    rows = run_on("medial_axis", source, measures=True)
    assert len(rows) == 5  # As for any rectangle: the bends of its parallels are no corners.
    middle = max(rows, key=lambda row: row["length"])
    points = np.array(middle.geometry.GetPoints())[::25, :2]
    radii = [middle.geometry.GetM(i) for i in range(0, middle.geometry.GetPointCount(), 25)]
    np.testing.assert_allclose(radii, distances(points, [("LINESTRING", ring)])[:, 0], atol=5)
    width = float(metres((0, 40), (0, 50)))
    assert middle["width_mean"] == pytest.approx(width, rel=5e-4)
    assert middle["length"] == pytest.approx(
        GEOD.geometry_length(LineString(np.array(middle.geometry.GetPoints())[:, :2])), rel=1e-6)
    (line,) = run_on("centerline", source)
    assert line["width_max"] == pytest.approx(width, rel=5e-4)


def test_long_roads_have_geodesic_lengths(run_on, layer):
    roads = layer("roads", "LINESTRING (0 0, 0 60)", "LINESTRING (0 0, 80 0)")
    rows = run_on("service_area", roads, at=["0,0"], breaks=["6000km"], maxdist="50km")
    west, south, east, north = shapes_of(rows)[0].bounds
    np.testing.assert_allclose(metres((0, 0), [(east, 0), (0, north)]), 6e6, rtol=1e-4)
    strip = shapes_of(rows)[0].intersection(LineString([(50, -1), (50, 1)]))
    assert GEOD.geometry_length(strip) == pytest.approx(1e5, rel=1e-3)


def test_measures_follow_a_long_edge(run_on, layer):
    route = layer("route", "LINESTRING M (0 60 0, 40 60 400, 40 70 500)")
    rows = run_on("nearest", route, points=layer("points", "POINT (10 59.9)", "POINT (40.01 65)"))
    assert [row["near_m"] for row in rows] == pytest.approx([100, 450], abs=0.1)


@pytest.mark.parametrize("size, options, warning", [
    (8, {"maxdist": "150km", "breaks": ["50km"], "sides": True}, None),
    (8, {}, None),
    (8, {"t_srs": "EPSG:3832", "maxdist": "150km"}, None),
    (80, {}, "as one tile")])
def test_tiles_follow_the_same_rules(run_on, layer, size, options, warning):
    starts = np.random.default_rng(1).uniform(-size, size, (40, 2)) + (180, 0)
    lines = np.stack([starts, starts + (0.9, 0.4)], axis=1)
    lines[..., 0] = (lines[..., 0] + 180) % 360 - 180
    source = layer("a", *(wkt_of(("LINESTRING", line)) for line in lines))
    whole = [row.wkb for row in run_on("cells", source, **options)]
    tiled = run_on("cells", source, tile=f"{50 * size}km", warning=warning, **options)
    assert [row.wkb for row in tiled] == whole


def test_an_edge_of_web_mercator_is_straight_there(run_on, make_layer):
    road = make_layer("road.gpkg", ["LINESTRING (0 0, 9000000 9000000)"], srs="EPSG:3857")
    point = make_layer("point.gpkg", ["POINT (3000000 3000010)"], srs="EPSG:3857")
    to_lon_lat = Transformer.from_crs(3857, 4326, always_xy=True).transform
    truth = float(metres(to_lon_lat(3e6, 3000010), to_lon_lat(3000005, 3000005)))
    (row,) = run_on("nearest", road, points=point)
    assert row["near_dist"] == pytest.approx(truth, abs=0.01)
