"""Input that cannot be used gets a message that names the cause, and leaves no output."""

import os
import random
from pathlib import Path

import pytest
from osgeo import gdal


@pytest.mark.parametrize(
    "name, content, cause",
    [
        ("missing.gpkg", None, "No such file"),
        ("missing.csv", None, "No such file"),
        ("empty.gpkg", "", "empty"),
        ("empty.csv", "", "empty"),
        ("header.csv", "x,y\n", "empty"),
        ("empty.cin", "", "empty"),
        ("empty.geojson", '{"type": "FeatureCollection", "features": []}', "empty"),
        ("noise.shp", "not a shapefile" * 9, "cannot read"),
        ("nan.csv", 'WKT\n"LINESTRING (0 0, 1 1)"\n"LINESTRING (0 0, nan 1)"\n', "finite"),
        ("nan.csv", "x,y\n3,NaN\n", "'NaN'"),
        ("inf.csv", "x,y\n1,2\n3,1e999\n", "finite"),
        ("inf.cin", "p 1 2\np inf 3\n", "line 2"),
        ("inf.geojson", '{"type": "LineString", "coordinates": [[0, 0], [Infinity, 1]]}', "finite"),
        ("huge.csv", 'WKT\n"LINESTRING (0 0, 1e60 1)"\n', "1e+50"),
        ("quote.csv", 'x,y,name\n1,2,"open\n3,4,b\n', "line 2"),
    ],
)
def test_bad_input(ogrsvd, name, content, cause):
    if content is not None:
        Path(name).write_text(content)
    message = ogrsvd("cells", "out.gpkg", name, status=1).stderr
    assert name in message and cause in message
    assert [path.name for path in Path().iterdir()] == ([] if content is None else [name])


@pytest.mark.parametrize("name", ["r.shp", "r.fgb", "r.geojson", "r.gpkg"])
def test_file_cut_short(ogrsvd, sample, name):
    gdal.VectorTranslate(name, str(sample / "roads.gpkg"), options="-limit 300")
    os.truncate(name, os.path.getsize(name) * 2 // 3)
    assert "cannot read" in ogrsvd("info", name, status=1).stderr


def test_segments_that_all_cross_are_refused(ogrsvd):
    chance = random.Random(1)
    ends = [(chance.random(), chance.random()) for _ in range(100_000)]
    Path("all.cin").write_text("".join(f"s 0 {a} 1 {b}\n" for a, b in ends))
    assert "-max-crossings" in ogrsvd("cells", "out.gpkg", "all.cin", status=1).stderr


def test_a_driver_that_is_not_installed_is_named(run, ogrsvd):
    Path("roads.xls").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504))
    without_plugins = {"env": {"GDAL_DRIVER_PATH": str(Path.cwd())}, "status": 1}
    if "plugin" not in run("ogrinfo", "roads.xls", **without_plugins).stderr:
        pytest.skip("this GDAL does not have its XLS driver as a plugin")
    assert "driver XLS" in ogrsvd("cells", "o.gpkg", "roads.xls", **without_plugins).stderr
