"""ogrsvd raster, from file to file."""

import resource
from pathlib import Path

import numpy as np
import pytest
import shapely.geometry
import shapely.wkt
from osgeo import gdal, ogr, osr

TWO_ROADS = ["LINESTRING (0 0, 100 0)", "LINESTRING (0 40, 100 40)"]


class Image:
    def __init__(self, path):
        self.dataset = gdal.Open(str(path))
        self.bands = self.dataset.ReadAsArray().reshape(
            -1, self.dataset.RasterYSize, self.dataset.RasterXSize)
        self.transform = left, width, _, top, _, height = self.dataset.GetGeoTransform()
        rows, columns = np.indices(self.bands.shape[1:]) + 0.5
        self.x, self.y = left + columns * width, top + rows * height
        self.diagonal = np.hypot(width, height)
        self.device = self.dataset.GetMetadataItem("SVD_DEVICE")


@pytest.fixture
def roads(make_layer):
    return make_layer("roads.gpkg", TWO_ROADS)


def distances_to_named(source, image):
    """For each pixel, the distance to the feature that it names."""
    ids = image.bands[0].ravel().astype(int)
    centres = image.x.ravel() + 1j * image.y.ravel()
    order = np.argsort(ids, kind="stable")
    names, starts = np.unique(ids[order], return_index=True)
    dataset, result = ogr.Open(str(source)), np.empty(len(ids))
    for fid, pixels in zip(names, np.split(order, starts[1:])):
        feature = dataset.GetLayer(0).GetFeature(int(fid))
        line = np.array(feature.GetGeometryRef().GetPoints())[:, :2] @ [1, 1j]
        start, step = line[:-1, None], np.diff(line)[:, None]
        offset = centres[pixels] - start
        along = np.clip((offset * step.conj()).real / np.maximum(abs(step) ** 2, 1e-300), 0, 1)
        result[pixels] = abs(offset - along * step).min(axis=0)
    return result.reshape(image.x.shape)


@pytest.mark.parametrize("name, width", [("roads", 600), ("city", 150)])
def test_every_pixel_agrees_with_the_exact_diagram(ogrsvd, sample, name, width):
    source = sample / f"{name}.gpkg"
    drawn = ogrsvd("raster", "drawn.tif", source, "-ts", width, 200)
    ogrsvd("raster", "exact.tif", source, "-ts", width, 200, "-exact")
    image, exact = Image("drawn.tif"), Image("exact.tif")
    assert exact.device == "exact diagram" != image.device
    assert image.device in drawn.stderr
    assert abs(image.bands[1] - exact.bands[1]).max() <= image.diagonal / 4
    assert (distances_to_named(source, image) - exact.bands[1]).max() <= image.diagonal / 4
    assert abs(distances_to_named(source, exact) - exact.bands[1]).max() <= image.diagonal / 1000


@pytest.mark.parametrize("name", ["helsinki", "andorra"])
def test_real_roads_pass_the_checker(ogrsvd, check, shared, name):
    source = shared / "data" / "roads" / f"{name}.gpkg"
    ogrsvd("raster", "out.tif", source, "-ts", 512, 512)
    check("raster", source, "out.tif", "--samples", 200)


def test_default_grid_and_georeferencing(ogrsvd, roads):
    assert ogrsvd("raster", "out.tif", roads, "-q").stderr == ""
    image = Image("out.tif")
    pixel = 110 / 1024
    assert image.bands.shape == (2, np.ceil(50 / pixel), 1024)
    assert image.transform == pytest.approx((-5, pixel, 0, 45, 0, -pixel))
    assert image.dataset.GetSpatialRef().GetAuthorityCode(None) == "32632"
    assert image.dataset.GetRasterBand(2).GetDescription() == "near_dist"
    assert (image.bands[0] == np.where(image.y < 20, 1, 2)).all()


@pytest.mark.parametrize("flags, shape, transform", [
    ("-ts 22 5", (5, 22), (-5, 5, 0, 45, 0, -10)),
    ("-ts 0 25", (25, 55), (-5, 2, 0, 45, 0, -2)),
    ("-tr 20 10", (5, 6), (-5, 20, 0, 45, 0, -10)),
    ("-tr 20 10 -tap", (6, 7), (-20, 20, 0, 50, 0, -10)),
    ("-te -900 10 -800 30 -tr 0.1 2", (10, 1000), (-900, 0.1, 0, 30, 0, -2)),
    ("-maxdist 30 -tr 10 10", (10, 16), (-30, 10, 0, 70, 0, -10)),
])
def test_grid_flags(ogrsvd, roads, flags, shape, transform):
    ogrsvd("raster", "out.tif", roads, *flags.split())
    image = Image("out.tif")
    assert image.bands.shape[1:] == shape
    assert image.transform == pytest.approx(transform)


@pytest.mark.parametrize("method", [[], ["-exact"]])
def test_no_data_past_maxdist(ogrsvd, roads, method):
    ogrsvd("raster", "out.tif", roads, *"-te 0 0 100 40 -tr 1 1 -maxdist 0.01km".split(), *method)
    image = Image("out.tif")
    distance = np.minimum(image.y, 40 - image.y)
    assert image.dataset.GetRasterBand(1).GetNoDataValue() == -1
    assert (image.bands[1] == np.where(distance < 10, distance, -1)).all()
    assert ((image.bands[0] == -1) == (distance > 10)).all()


def test_large_ids_survive(ogrsvd, run, roads):
    def renumbered(first):
        query = f"SELECT fid + {first} AS fid, geom FROM roads"
        run("ogr2ogr", f"{first}.gpkg", roads, "-sql", query)
        return f"{first}.gpkg"

    for first in 2**24, 2**53 - 2:
        ogrsvd("raster", f"{first}.tif", renumbered(first), "-ts", 8, 8)
        assert set(map(int, Image(f"{first}.tif").bands[0].ravel())) == {first + 1, first + 2}
    assert "too large" in ogrsvd("raster", "out.tif", renumbered(2**53), status=1).stderr


def test_far_distances_keep_their_precision(ogrsvd, roads):
    ogrsvd("raster", "out.tif", roads, "-te", 0, 5_000_000, 0.1, 5_000_000.1, "-ts", 10, 10)
    image = Image("out.tif")
    assert image.bands[1] == pytest.approx(image.y - 40, abs=1e-6, rel=0)


@pytest.mark.parametrize("method", [[], ["-exact"]])
@pytest.mark.parametrize("west", [10, 179.99])
def test_lon_lat_gives_metres_on_the_ground(ogrsvd, make_layer, west, method):
    east = (west + 0.02 + 180) % 360 - 180
    source = make_layer("roads.gpkg", [f"LINESTRING ({x} 59.99, {x} 60.01)" for x in (west, east)],
                        srs="EPSG:4326")
    ogrsvd("raster", "out.tif", source, "-ts", 88, 88, *method)
    image = Image("out.tif")
    assert image.dataset.GetSpatialRef().IsGeographic()
    x = (image.x[44] - west + 180) % 360 - 180
    metres_in_a_degree = 55_800  # Of longitude, at 60 degrees north on WGS 84.
    assert (image.bands[0][44] == np.where(x < 0.01, 1, 2)).all()
    assert image.bands[1][44] == pytest.approx(
        np.minimum(abs(x), abs(x - 0.02)) * metres_in_a_degree, abs=0.1)


def test_t_srs_moves_the_grid_but_not_the_distances(ogrsvd, make_layer):
    source = make_layer("well.gpkg", ["POINT (500000 5200000)"])
    ogrsvd("raster", "out.tif", source, "-t_srs", "EPSG:3857", "-maxdist", 1000, "-ts", 30, 30)
    image, utm = Image("out.tif"), osr.SpatialReference()
    utm.ImportFromEPSG(32632)
    back = osr.CoordinateTransformation(image.dataset.GetSpatialRef(), utm)
    x, y, _ = np.array(back.TransformPoints(np.c_[image.x.ravel(), image.y.ravel()])).T
    distance = np.hypot(x - 500000, y - 5200000)
    assert 0.7 < np.mean(distance < 1000) < 0.8
    expected = np.where(distance < 1000, distance, -1)
    assert image.bands[1].ravel() == pytest.approx(expected, abs=0.01)


def test_a_polygon_owns_its_inside_even_in_a_collection(ogrsvd, make_layer):
    shapes = ["POLYGON ((0 0, 40 0, 40 40, 0 40, 0 0), (10 10, 10 30, 30 30, 30 10, 10 10))",
              "GEOMETRYCOLLECTION (POLYGON ((50 0, 70 0, 70 40, 50 0)), LINESTRING (90 0, 90 40))"]
    ogrsvd("raster", "out.tif", make_layer("shapes.gpkg", shapes), "-ts", 37, 19)
    image = Image("out.tif")
    geometries = [shapely.wkt.loads(shape) for shape in shapes]
    for x, y, fid, distance in zip(*(a.ravel() for a in (image.x, image.y, *image.bands))):
        each = [shape.distance(shapely.geometry.Point(x, y)) for shape in geometries]
        assert distance == pytest.approx(each[int(fid) - 1], abs=1e-4)
        assert distance <= min(each) + image.diagonal / 4


def test_several_layers_get_a_third_band(ogrsvd, make_layer):
    make_layer("map.gpkg", TWO_ROADS[:1], name="south")
    make_layer("map.gpkg", TWO_ROADS[1:], name="north")
    ogrsvd("raster", "out.tif", "map.gpkg", "south", "north", "-ts", 10, 10)
    image = Image("out.tif")
    assert (image.bands[2] == (image.y > 20)).all()
    assert image.dataset.GetMetadataItem("SRC_LAYER_1") == "north"


def test_picture_parts_neighbours_even_on_the_seam_of_two_blocks(ogrsvd, make_layer):
    # The first and last are neighbours at x = 512, and would take the same colour by number.
    lines = [f"LINESTRING ({x} 0, {x} 10)" for x in (412, *range(5000, 5011), 612)]
    source = make_layer("roads.gpkg", lines)
    flags = "-te 0 0 1024 10 -tr 1 1 -maxdist 150".split()
    ogrsvd("raster", "out.png", source, *flags)
    image = Image("out.png")
    pixels = image.bands[:, 5].T.astype(int)
    assert image.transform == (0, 1, 0, 10, 0, -1)
    assert abs(pixels[511] - pixels[512]).sum() > 30
    assert pixels[412, :3].sum() < pixels[420, :3].sum() < pixels[500, :3].sum()
    assert (pixels[100, 3], pixels[300, 3]) == (0, 255)

    ogrsvd("raster", "out.tif", source, *flags, "-picture")
    assert (Image("out.tif").bands == image.bands).all()
    ogrsvd("raster", "out.jpg", source, *flags)
    assert Image("out.jpg").bands[:, 5, 100].tolist() == [255, 255, 255]


def test_other_formats_hold_the_same_values(ogrsvd, roads):
    ogrsvd("raster", "out.tif", roads, "-tr", 0.125, 0.125)
    expected = Image("out.tif")
    for name, flags, bands in (("out.img", "", [0, 1]), ("cog.tif", "-f COG", [0, 1]),
                               ("small.tif", "-co COMPRESS=DEFLATE", [0, 1]),
                               ("out.asc", "-band distance", [1]), ("out.gpkg", "-band id", [0])):
        ogrsvd("raster", name, roads, "-tr", 0.125, 0.125, *flags.split())
        image = Image(name)
        assert image.transform == pytest.approx(expected.transform)
        assert np.allclose(image.bands, expected.bands[bands]), name
    assert Path("small.tif").stat().st_size < Path("out.tif").stat().st_size / 4
    message = ogrsvd("raster", "two.asc", roads, status=1).stderr
    assert "-band" in message and "staging" not in message


def test_a_pixel_in_metres_on_lon_lat_gets_a_warning(ogrsvd, make_layer):
    road = make_layer("road.gpkg", ["LINESTRING (9 47, 9.01 47.01)"], srs="EPSG:4326")
    flags = road, "-tr", 10, 10, "-exact", "-q"
    assert "degrees" in ogrsvd("raster", "one.tif", *flags).stderr
    assert ogrsvd("raster", "many.tif", *flags, "-t_srs", "EPSG:32632").stderr == ""


def test_without_opengl_it_says_so_and_uses_the_exact_diagram(ogrsvd, roads):
    no_drivers = {"__EGL_VENDOR_LIBRARY_FILENAMES": "none.json"}
    result = ogrsvd("raster", "out.tif", roads, "-ts", 10, 10, env=no_drivers)
    image = Image("out.tif")
    assert "OpenGL cannot be used" in result.stderr
    assert image.device == "exact diagram"
    assert (image.bands[0] == np.where(image.y < 20, 1, 2)).all()


@pytest.mark.parametrize("name, flags, cure", [
    ("out.tif", "-ts 1000000 1000000", "-max-pixels"),
    ("out.tif", "-tr 1e-9 1e-9", "-max-pixels"),
    ("out.tif", "-ts 11 10 -max-pixels 100", "-max-pixels"),
    ("out.tif", "-ts 0 0", "-ts"),
    ("out.tif", "-ts 5 5 -tr 1 1", "-tr"),
    ("out.tif", "-te 0 0 0 5", "-te"),
    ("out.tif", "-f VRT", "GTiff"),
    ("out.shp", "", "-f"),
    ("out.png", "-band id", "-band"),
])
def test_wrong_usage_names_the_cure(ogrsvd, roads, name, flags, cure):
    assert cure in ogrsvd("raster", name, roads, *flags.split(), status=2).stderr
    assert [path.name for path in Path().iterdir()] == ["roads.gpkg"]


def test_nothing_is_lost(ogrsvd, run, make_layer, roads):
    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    source = roads.read_bytes()
    assert "is the source" in ogrsvd("raster", roads, roads, "-overwrite", status=1).stderr
    other = make_layer("other.gpkg", TWO_ROADS)
    assert "vector layers" in ogrsvd("raster", roads, other, "-overwrite", status=1).stderr
    assert roads.read_bytes() == source
    other.unlink()

    ogrsvd("raster", "out.tif", roads, "-ts", 10, 10)
    run("gdaladdo", "-ro", "out.tif", 2)
    before = Path("out.tif").read_bytes()
    assert "-overwrite" in ogrsvd("raster", "out.tif", roads, status=1).stderr
    ogrsvd("raster", "out.tif", roads, "-overwrite", status=1, preexec_fn=fill_the_disk)
    assert Path("out.tif").read_bytes() == before

    ogrsvd("raster", "out.tif", roads, "-ts", 20, 20, "-overwrite")
    assert Image("out.tif").bands.shape == (2, 20, 20)
    assert sorted(path.name for path in Path().iterdir()) == ["out.tif", "roads.gpkg"]
