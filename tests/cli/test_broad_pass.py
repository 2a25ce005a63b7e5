"""A quick pass through every operation and way of reading and writing, on small real data.

tools/sanitize runs it on a sanitized build, so it uses only programs, not the Python module. Other
files test each path closely; here a run must end well, with the rows that its input calls for.
"""

import json
from pathlib import Path

import pytest
from osgeo import gdal, ogr

BALZERS = (537800, 5212000, 539100, 5213400)


@pytest.fixture(scope="module")
def data(sample, tmp_path_factory):
    """A village in metres and in lon/lat, and countries at the antimeridian and the pole."""
    folder = tmp_path_factory.mktemp("broad")
    for name in ("roads", "places"):
        for suffix, crs in (("", None), ("_4326", "EPSG:4326")):
            gdal.VectorTranslate(str(folder / f"{name}{suffix}.gpkg"), str(sample / f"{name}.gpkg"),
                                 spatFilter=BALZERS, dstSRS=crs)
    countries = "name_long IN ('Fiji', 'Antarctica', 'South Africa')"
    for name, source, options in (
            ("buildings", "buildings", {"limit": 100}), ("stations", "fire_stations", {}),
            ("river", "river", {}), ("countries", "countries", {"where": countries})):
        gdal.VectorTranslate(str(folder / f"{name}.gpkg"), str(sample / f"{source}.gpkg"),
                             **options)
    return folder


def count(path):
    dataset = ogr.Open(str(path))
    return dataset.GetLayer(0).GetFeatureCount()


def words_of(command, data):
    return [data / f"{word[1:]}.gpkg" if word[0] == "@" else word for word in command.split()]


# The command without its destination, and the layer that has as many rows, times a factor.
RUNS = [
    ("cells @roads", "roads", 1),
    ("cells @roads -maxdist 30 -insert online -clip @buildings", "roads", 1),
    ("cells @roads -by highway -breaks 10,20 -maxdist 40 -sides", None, None),
    ("cells @roads -tile 500", "roads", 1),
    ("cells @roads_4326 -maxdist 50m", "roads", 1),
    ("cells @roads_4326 -tile 700m -t_srs EPSG:3857", "roads", 1),
    ("cells @buildings -maxdist 25 -tile 300", "buildings", 1),
    ("cells @places -algorithm sweep", "places", 1),
    ("cells @places -algorithm topological", "places", 1),
    ("cells @countries -maxdist 200km -tolerance 5km", "countries", 1),
    ("cells @countries -tolerance 5km -t_srs EPSG:3857", "countries", 1),
    ("cells @places_4326 -te -180 -90 180 90 -breaks 9000km -tolerance 5km", None, None),
    ("edges @countries -all -geodesic -tolerance 50km", None, None),
    ("nearest @countries -points @places_4326 -k 2 -tolerance 5km", "places", 2),
    ("edges @roads -maxdist 50", None, None),
    ("edges @buildings -all -tile 300", None, None),
    ("nearest @roads -points @places_4326 -k 3 -geometry line", "places", 3),
    ("nearest @roads_4326 -points @places -tile 500m -geometry snapped", "places", 1),
    ("nearest @buildings -points @places -maxdist 100", "places", 1),
    ("medial-axis @river -prune 10m -measures", None, None),
    ("medial-axis @countries -tolerance 5km", None, None),
    ("centerline @river -dissolve -gap 0.001m -smooth", "river", 1),
    ("centerline @buildings -main", "buildings", 1),
    ("centerline @countries -main -smooth", "countries", 1),
    ("service-area @roads -facilities @stations -breaks 300,600 -lines", "stations", 2),
    ("service-area @roads_4326 -facilities @stations -cost time -default-speed 30 -breaks 1,2 "
     "-discs -overlap overlap -barriers @buildings -connect crossings -connect-within 5",
     "stations", 2),
]


@pytest.mark.parametrize("command, like, factor", RUNS, ids=[run[0] for run in RUNS])
def test_operation(ogrsvd, data, command, like, factor):
    operation, *words = words_of(command, data)
    ogrsvd(operation, "out.gpkg", *words, "-threads", 2)
    assert count("out.gpkg") > 0
    assert like is None or count("out.gpkg") == factor * count(data / f"{like}.gpkg")


@pytest.mark.parametrize("suffix", ["shp", "geojson", "fgb", "csv", "kml", "sqlite"])
def test_format_is_written_and_read(ogrsvd, data, suffix):
    ogrsvd("cells", f"cells.{suffix}", data / "buildings.gpkg", "-maxdist", 10)
    ogrsvd("centerline", "lines.gpkg", f"cells.{suffix}")
    assert count("lines.gpkg") == count(data / "buildings.gpkg")


def test_a_layer_is_added_appended_to_and_replaced(ogrsvd, data):
    for flag, copies in (("-q", 1), ("-append", 2), ("-overwrite", 1)):
        ogrsvd("cells", "out.gpkg", data / "places.gpkg", flag)
        assert count("out.gpkg") == copies * count(data / "places.gpkg")


@pytest.mark.parametrize("name", ["points.csv", "points.xlsx"])
def test_table_with_a_bad_row(ogrsvd, data, name):
    Path("points.csv").write_text("name,lon,lat\na,9.52,47.14\nb,9.521,47.141\nc,none,47.1\n")
    if name != "points.csv":
        gdal.VectorTranslate(name, "points.csv", format="XLSX")
    ogrsvd("cells", "out.gpkg", name, "-rejects", "rejects.gpkg")
    assert (count("out.gpkg"), count("rejects.gpkg")) == (2, 1)


@pytest.mark.parametrize("command", [
    "out.tif @roads", "out.png @buildings", "out.tif @roads_4326 -exact -maxdist 100m",
    "out.tif @roads -exact -tile 500"])
def test_raster(ogrsvd, data, command):
    ogrsvd("raster", *words_of(command, data), "-ts", 96, 64)
    pixels = gdal.Open(command.split()[0]).ReadAsArray()
    assert pixels.shape[1:] == (64, 96) and len(set(pixels[0].flat)) > 10


def test_info(ogrsvd, data):
    facts = json.loads(ogrsvd("info", data / "roads.gpkg", "-json", "-verify").stdout)
    assert facts["valid"] and facts["features"] == count(data / "roads.gpkg")


@pytest.mark.parametrize("command, status", [
    ("cells out.gpkg missing.gpkg", 1), ("centerline out.gpkg @roads", 1),
    ("cells out.gpkg @roads -maxdist far", 2), ("cells --help", 0), ("--generate man", 0)])
def test_a_run_that_writes_nothing(ogrsvd, data, command, status):
    ogrsvd(*words_of(command, data), status=status)
    assert not list(Path().iterdir())


def test_driver(run, build, data):
    # ogr2ogr is not sanitized, and a sanitized plugin needs the runtime to be loaded first.
    loaded = run("ldd", build / "gdalplugins" / "gdal_SVD.so").stdout.split()
    runtime = " ".join(word for name in ("asan", "libstdc++") for word in loaded
                       if word.startswith("/") and name in word)
    run("ogr2ogr", "out.gpkg", f"SVD:{data / 'roads.gpkg'}", "cells", "-oo", "MAXDIST=20",
        env={"LD_PRELOAD": runtime})
    assert count("out.gpkg") == count(data / "roads.gpkg")
