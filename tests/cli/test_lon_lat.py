"""The choice of the working plane, and results that come back from it."""

import math
import re

import pytest
from osgeo import gdal, ogr

WGS84 = "EPSG:4326"


def shapes_of(rows):
    return [row.geometry for row in rows]


def assert_a_partition(shapes):
    assert all(shape.IsValid() for shape in shapes)
    union = ogr.Geometry(ogr.wkbMultiPolygon)
    for shape in shapes:
        union = union.Union(shape)
    assert union.Area() == pytest.approx(sum(shape.Area() for shape in shapes), rel=1e-9)
    return union


@pytest.mark.parametrize(
    "srs, flags, gap, distance",
    [
        ("EPSG:3857", [], 1000, 500.0),  # At 60 degrees north, Web Mercator doubles lengths.
        ("EPSG:3857", ["-planar"], 1000, 1000),
        ("EPSG:32633", [], 1000, 1000),
    ],
)
def test_a_plane_that_is_off_is_replaced(ogrsvd, make_layer, read_layer, srs, flags, gap, distance):
    road = make_layer("r.gpkg", ["LINESTRING (500000 8399000, 500000 8400000)"], srs=srs)
    points = make_layer("p.gpkg", [f"POINT ({500000 + gap} 8399738)"], srs=srs)
    ogrsvd("nearest", "out.gpkg", road, "-points", points, *flags)
    row = read_layer("out.gpkg")[0]
    assert row["near_dist"] == pytest.approx(distance, rel=3e-3)
    assert (row["near_x"], row["near_y"]) == pytest.approx((500000, 8399738), abs=0.2)


@pytest.mark.parametrize("maxdist, feet", [("300", 300), ("300ft", 300), ("0.1km", 328.083)])
def test_units_in_a_system_of_feet(ogrsvd, make_layer, read_layer, maxdist, feet):
    road = make_layer("r.gpkg", ["LINESTRING (990000 200000, 991000 200000)"], srs="EPSG:2263")
    ogrsvd("cells", "out.gpkg", road, "-maxdist", maxdist)
    top = read_layer("out.gpkg")[0].geometry.GetEnvelope()[3]
    assert top == pytest.approx(200000 + feet, abs=0.01)


def test_metres_in_a_plane_of_degrees_are_refused(ogrsvd, make_layer):
    road = make_layer("r.gpkg", ["LINESTRING (9 47, 9.1 47)"], srs=WGS84)
    result = ogrsvd("cells", "out.gpkg", road, "-planar", "-maxdist", "5m", status=2)
    assert "-planar" in result.stderr


def pacific(east_of_seam):
    return [f"LINESTRING (179.9 {y}, {east_of_seam} {y + 0.01})" for y in (-17, -16.9)]


def test_across_the_antimeridian(ogrsvd, make_layer, read_layer):
    moved = [wkt.replace("179.9", "9.9") for wkt in pacific(10.1)]
    ogrsvd("cells", "moved.gpkg", make_layer("a.gpkg", moved, srs=WGS84))
    areas = [shape.Area() for shape in shapes_of(read_layer("moved.gpkg"))]

    source = make_layer("b.gpkg", pacific(-179.9), srs=WGS84)
    assert ogrsvd("cells", "cut.gpkg", source).stderr == ""
    cut = shapes_of(read_layer("cut.gpkg"))
    assert [shape.GetGeometryCount() for shape in cut] == [2, 2]
    assert assert_a_partition(cut).GetEnvelope()[:2] == (-180, 180)
    assert [shape.Area() for shape in cut] == pytest.approx(areas, rel=1e-6)

    ogrsvd("cells", "whole.gpkg", make_layer("c.gpkg", pacific(180.1), srs=WGS84))
    whole = shapes_of(read_layer("whole.gpkg"))
    assert [shape.Area() for shape in whole] == pytest.approx(areas, rel=1e-6)
    assert all(179 < x < 181 for x in assert_a_partition(whole).GetEnvelope()[:2])

    for name, srs in [("mercator", "EPSG:3857"), ("utm", "EPSG:32760")]:
        ogrsvd("cells", f"{name}.gpkg", source, "-t_srs", srs)
        assert assert_a_partition(shapes_of(read_layer(f"{name}.gpkg"))).Area() < 4e8


def test_web_mercator_across_the_antimeridian(ogrsvd, make_layer, read_layer):
    places = make_layer("a.gpkg", ["POINT (179.99 60)", "POINT (-179.97 60)"], srs=WGS84)
    gdal.VectorTranslate("b.gpkg", str(places), options="-t_srs EPSG:3857")
    query = make_layer("q.gpkg", ["POINT (-179.995 60)"], srs=WGS84)
    ogrsvd("nearest", "out.gpkg", "b.gpkg", "-points", query)
    row = read_layer("out.gpkg")[0]
    assert (row["near_fid"], row["near_dist"]) == (1, pytest.approx(0.015 * 55800, rel=1e-3))


@pytest.mark.parametrize("sign", [1, -1])
def test_round_a_pole(ogrsvd, make_layer, read_layer, sign):
    places = [f"POINT ({x} {sign * 89})" for x in (-170, -50, 70)] + [f"POINT (20 {sign * 89.9})"]
    source = make_layer("a.gpkg", places, srs=WGS84)
    assert ogrsvd("cells", "out.gpkg", source).stderr == ""
    cells = shapes_of(read_layer("out.gpkg"))
    union = assert_a_partition(cells)
    rim, pole = sign * 89.6, sign * 90
    cap = f"POLYGON ((-180 {rim}, 180 {rim}, 180 {pole}, -180 {pole}, -180 {rim}))"
    assert union.Contains(ogr.CreateGeometryFromWkt(cap))
    assert cells[3].Contains(ogr.CreateGeometryFromWkt(f"POINT (-160 {sign * 89.99})"))


def test_a_lon_lat_clip_keeps_its_outline(ogrsvd, make_layer, read_layer):
    source = make_layer("a.gpkg", ["POINT (9.2 60.2)", "POINT (9.7 60.3)"], srs=WGS84)
    clip = make_layer("c.gpkg", ["POLYGON ((9 60, 10 60, 10 60.5, 9 60.5, 9 60))"], srs=WGS84)
    ogrsvd("cells", "out.gpkg", source, "-clip", clip)
    union = assert_a_partition(shapes_of(read_layer("out.gpkg")))
    assert union.GetEnvelope() == pytest.approx((9, 10, 60, 60.5), abs=1e-7)
    assert union.Area() == pytest.approx(0.5, abs=1e-7)


def band(south, north, west=-180, east=180):
    """A ring along two parallels, with a point at each degree."""
    meridians = range(west, east + 1)
    points = [f"{x} {south}" for x in meridians] + [f"{x} {north}" for x in reversed(meridians)]
    return f"({', '.join(points + points[:1])})"


WORLD = "(-180 -90, 180 -90, 180 90, -180 90, -180 -90)"


@pytest.fixture
def source_in(make_layer):
    def make(srs, wkt):
        make_layer("given.gpkg", [wkt], srs=WGS84)
        gdal.VectorTranslate("a.gpkg", "given.gpkg", dstSRS=srs)
        return "a.gpkg"

    return make


@pytest.mark.parametrize("srs, x, y", [
    (WGS84, 3, 45), (WGS84, 179, -17), (WGS84, 20, 70), ("EPSG:2154", 3, 45), ("EPSG:3035", 10, 52),
    ("EPSG:32631", 3, 45), ("EPSG:32633", 15, 70), ("EPSG:3857", 3, 45), ("EPSG:3413", -45, 70)])
def test_a_clip_of_the_whole_world_keeps_its_inside(svd, make_layer, read_layer, source_in, srs,
                                                    x, y):
    source = source_in(srs, f"POINT ({x} {y})")
    antipode = band(-y - 5, -y + 5, x - 185, x - 175) if x < 175 else band(12, 22, -6, 4)
    for number, (polygon, share) in enumerate([
        (f"POLYGON ({WORLD})", 1),
        (f"POLYGON ({WORLD}, {band(y, y + 1, x - 2, x)})", 0.75),  # The ocean, round an island.
        (f"POLYGON ({band(-89.9, -70)})", 0),  # Antarctica.
        (f"POLYGON ({antipode})", 0),
        (f"POLYGON ({band(-30, 80, x - 100, x)})", 0.5),  # More than a UTM zone's formulas reach.
    ]):
        clip = make_layer(f"clip{number}.gpkg", [polygon], srs=WGS84)
        svd.cells("out.gpkg", source, maxdist="100m", clip=clip, overwrite=True,
                  t_srs=f"+proj=laea +lon_0={x} +lat_0={y} +datum=WGS84", on_warning=print)
        area = read_layer("out.gpkg")[0].geometry.GetArea()
        assert area == pytest.approx(share * math.pi * 100**2, rel=0.02), number


@pytest.mark.parametrize("srs, area", [(WGS84, 8 + 360 * 19.9), ("EPSG:2154", 8)])
def test_only_a_projected_source_cuts_a_clip_round_the_globe(ogrsvd, make_layer, read_layer,
                                                             source_in, srs, area):
    source = source_in(srs, "POINT (3 45)")
    land = [f"POLYGON ({band(-89.9, -70)})", f"POLYGON ({band(44, 46, 2, 4)})",
            f"POLYGON ({band(44, 46, 60, 62)})"]
    clip = make_layer("land.gpkg", land, srs=WGS84)
    message = ogrsvd("cells", "out.gpkg", source, "-clip", clip, "-t_srs", WGS84,
                     "-tolerance", "100m").stderr
    assert ("round the globe" in message) == (srs != WGS84)
    assert read_layer("out.gpkg")[0].geometry.GetArea() == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize("srs", [WGS84, "EPSG:2154"])
def test_a_barrier_on_the_far_side_blocks_nothing(ogrsvd, make_layer, read_layer, source_in, srs):
    roads = source_in(srs, "LINESTRING (3 45, 3 45.01)")
    start = make_layer("start.gpkg", ["POINT (3 45)"], srs=WGS84)
    far = [f"POLYGON ({band(-89.9, -70)})", f"POLYGON ({band(-50, -40, -179, -170)})"]
    ogrsvd("service-area", "out.gpkg", roads, "-facilities", start, "-lines",
           "-barriers", make_layer("far.gpkg", far, srs=WGS84))
    (line,) = read_layer("out.gpkg", "service_area_lines")
    assert line["cost_to"] == pytest.approx(1111.3, rel=0.002)  # A degree is 111.13 km there.


def test_wide_data_needs_no_warning(ogrsvd, make_layer, read_layer):
    source = make_layer("a.gpkg", ["POINT (-30 0)", "POINT (30 0)"], srs=WGS84)
    assert ogrsvd("cells", "out.gpkg", source).stderr == ""
    assert_a_partition(shapes_of(read_layer("out.gpkg")))
    polygon = make_layer("b.gpkg", [f"POLYGON ({band(0, 1, -30, 30)})"], srs=WGS84)
    assert ogrsvd("centerline", "line.gpkg", polygon).stderr == ""
    message = ogrsvd("centerline", "cut.gpkg", polygon, "-transects", "500km").stderr
    assert re.search(r"-transects.* up to 7% shorter", message)  # sin(15 degrees) squared is 0.067.


def test_cells_of_lon_lat_roads_are_valid_and_fit(ogrsvd, read_layer, sample):
    options = "-t_srs EPSG:4326 -limit 150"
    gdal.VectorTranslate("a.gpkg", str(sample / "city.gpkg"), options=options)
    ogrsvd("cells", "out.gpkg", "a.gpkg")
    union = assert_a_partition(shapes_of(read_layer("out.gpkg")))
    assert union.GetGeometryName() == "POLYGON" and union.GetGeometryCount() == 1
