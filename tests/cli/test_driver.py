"""The GDAL driver, through GDAL's own programs and its Python bindings."""

import json
import re
import sys
from pathlib import Path

import pytest
from osgeo import gdal

ROADS = [(f"LINESTRING (0 {y}, 100 {y})", {"name": name}) for y, name in zip((0, 20, 60), "abc")]
RIVER = ["POLYGON ((0 0, 100 0, 100 10, 0 10, 0 0))"]


@pytest.fixture
def roads(make_layer):
    return make_layer("roads.gpkg", ROADS)


@pytest.fixture
def in_gdal_python(run):
    """Run statements in an interpreter that has the driver, and return their `answer`."""

    def evaluate(statements):
        opening = "import json, os\nfrom osgeo import gdal, ogr\ngdal.UseExceptions()\n"
        script = opening + statements + "\nprint(json.dumps(answer))"
        return json.loads(run(sys.executable, "-c", script).stdout)

    return evaluate


def layer_names(run, *words):
    return re.findall(r"^\d+: (\w+)", run("ogrinfo", *words).stdout, re.MULTILINE)


def open_options(options):
    return [word for name, value in options.items() for word in ("-oo", f"{name}={value}")]


def flags(options):
    pairs = (("-" + name.lower(), value) for name, value in options.items())
    return [word for pair in pairs for word in pair if word != "YES"]


def test_the_layers_are_the_operations_that_fit(run, roads, make_layer):
    assert layer_names(run, "SVD:roads.gpkg") == ["cells", "edges", "service_area"]
    points = make_layer("points.gpkg", ["POINT (1 1)"])
    assert "nearest" in layer_names(run, "SVD:roads.gpkg", "-oo", f"POINTS={points}")
    make_layer("river.gpkg", RIVER)
    assert {"cells", "medial_axis", "centerline"} <= set(layer_names(run, "SVD:river.gpkg"))


@pytest.mark.parametrize(
    "operation, source, options",
    [
        ("cells", "city", {"MAXDIST": "50m", "SIDES": "YES", "WHERE": "fid < 200"}),
        ("edges", "city", {"T_SRS": "EPSG:4326", "WHERE": "fid < 200"}),
        ("nearest", "roads", {"POINTS": "places.gpkg", "K": 2, "GEOMETRY": "line"}),
        ("medial-axis", "river", {"MEASURES": "YES"}),
        ("centerline", "river", {}),
        ("centerline", "river", {"BRANCHES": "YES", "TRANSECTS": "500m", "SIMPLIFY": "1m"}),
        ("service-area", "roads", {"FACILITIES": "fire_stations.gpkg", "BREAKS": "500,1000"}),
    ],
)
def test_ogr2ogr_equals_ogrsvd(run, ogrsvd, read_layer, sample, operation, source, options):
    options = {k: sample / v if str(v).endswith(".gpkg") else v for k, v in options.items()}
    source, layer = sample / f"{source}.gpkg", operation.replace("-", "_")
    run("ogr2ogr", "driver.gpkg", f"SVD:{source}", layer, *open_options(options))
    ogrsvd(operation, "program.gpkg", source, *flags(options))
    ours, theirs = (read_layer(name, layer) for name in ("driver.gpkg", "program.gpkg"))
    assert len(ours) == len(theirs) > 0
    for our, their in zip(ours, theirs):
        assert (dict(our), our.wkb) == (dict(their), their.wkb)


@pytest.mark.parametrize("options", [{"MAXDIST": 300}, {"EXACT": "YES"}])
def test_gdal_translate_equals_the_command_line(run, ogrsvd, sample, options):
    source = sample / "city.gpkg"
    sized = open_options({"TS": "300,200", **options})
    run("gdal_translate", f"SVD:{source}", "driver.tif", *sized)
    ogrsvd("raster", "program.tif", source, "-ts", 300, 200, *flags(options))
    ours, theirs = gdal.Open("driver.tif"), gdal.Open("program.tif")
    assert ours.GetGeoTransform() == theirs.GetGeoTransform()
    assert ours.GetSpatialRef().IsSame(theirs.GetSpatialRef())
    assert ours.ReadAsArray().shape == (2, 200, 300)
    assert (ours.ReadAsArray() == theirs.ReadAsArray()).all()


def test_ogrinfo_gives_count_extent_and_system(run, roads):
    text = run("ogrinfo", "-so", "SVD:roads.gpkg", "cells").stdout
    assert "using driver `SVD'" in text and "Feature Count: 3" in text and "UTM zone 32N" in text
    assert "Extent: (-5.000000, -5.000000) - (105.000000, 65.000000)" in text


@pytest.mark.parametrize(
    "words, names",
    [
        (["cells", "-where", "name <> 'b'"], "ac"),
        (["cells", "-spat", 40, 35, 50, 45], "bc"),
        (["cells", "-spat", 40, 35, 50, 45, "-where", "src_fid = 3"], "c"),
        (["cells", "-fid", 1], "b"),
        (["cells", "-oo", "WHERE=name > 'a'"], "bc"),
        (["-sql", "SELECT name FROM cells ORDER BY name DESC"], "cba"),
        (["-dialect", "SQLITE", "-sql", "SELECT name FROM cells WHERE Area(geometry) < 2e3"], "a"),
    ],
)
def test_filters_random_reads_and_sql(run, roads, words, names):
    result = run("ogrinfo", "SVD:roads.gpkg", *words)
    assert "".join(re.findall(r"name \(String\) = (\w)", result.stdout)) == names
    assert "-fid" in words or f"Feature Count: {len(names)}" in result.stdout
    assert result.stderr == ""


@pytest.mark.parametrize(
    "words, message",
    [
        (["SVD:roads.gpkg", "-oo", "MAXDSIT=5"], "did you mean MAXDIST?"),
        (["SVD:roads.gpkg", "-oo", "MAXDIST=far"], "MAXDIST"),
        (["SVD:roads.gpkg", "-oo", "SIDES=perhaps"], "yes or no"),
        (["SVD:roads.gpkg", "-oo", "BY=colour"], "colour"),
        (["SVD:roads.gpkg", "-oo", "K=2"], "nearest needs POINTS"),
        (["SVD:roads.gpkg", "-oo", "PRUNE=2"], "needs polygons"),
        (["SVD:roads.gpkg", "-oo", "LAYER=rivers"], "rivers"),
        (["SVD:roads.gpkg", "-oo", "TS=5,5"], "only for the raster"),
        (["SVD:roads.gpkg", "-oo", "OVERWRITE=YES"], "no open option OVERWRITE"),
        (["SVD:missing.gpkg"], "missing.gpkg"),
        (["SVD:"], "no source"),
        (['SVD:"roads.gpkg'], "not closed"),
        (['SVD:"roads.gpkg":MAXDIST'], "NAME=VALUE"),
        (["SVD:" * 9 + "roads.gpkg"], "nested too deeply"),
    ],
)
def test_a_bad_option_or_name_is_an_error(run, roads, words, message):
    assert message in run("ogrinfo", "-ro", *words, status=1).stderr


def test_the_option_that_qgis_adds_for_a_geopackage_is_ignored(run, roads):
    assert "cells" in layer_names(run, "SVD:roads.gpkg", "-oo", "NOLOCK=ON")


def test_an_option_of_another_layer_gets_a_warning(run, roads):
    result = run("ogr2ogr", "out.gpkg", "SVD:roads.gpkg", "edges", "-oo", "SIDES=YES")
    assert "SIDES has no effect on the layer edges" in result.stderr


def test_an_operation_may_give_two_layers(run, roads, make_layer, read_layer):
    depot = make_layer("depot.gpkg", ["POINT (50 1)"])
    options = open_options({"FACILITIES": depot, "BREAKS": 10, "LINES": "YES"})
    run("ogr2ogr", "out.gpkg", "SVD:roads.gpkg", "service_area_lines", *options)
    assert sum(row.geometry.Length() for row in read_layer("out.gpkg")) == pytest.approx(20)


def test_a_missing_layer_is_explained(run, roads):
    result = run("ogr2ogr", "out.gpkg", "SVD:roads.gpkg", "nearest", status=1)
    assert "nearest needs POINTS" in result.stderr


def test_options_in_the_name_and_a_path_with_odd_characters(run, make_layer, read_layer):
    make_layer('a:"b".gpkg', ROADS, name="roads")
    make_layer('a:"b".gpkg', ROADS[:1], name="paths")
    assert "paths" in run("ogrinfo", "-ro", 'SVD:a:"b".gpkg', status=1).stderr
    run("ogr2ogr", "out.geojson", 'svd:"a:""b"".gpkg":LAYER=paths:T_SRS="EPSG:4326"', "cells")
    (row,) = read_layer("out.geojson")
    assert row.geometry.GetEnvelope()[1] < 180


def test_a_vrt_file(run, roads, read_layer):
    Path("cells.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="near"><SrcDataSource>SVD:roads.gpkg</SrcDataSource>'
        '<OpenOptions><OOI key="MAXDIST">1</OOI></OpenOptions><SrcLayer>cells</SrcLayer>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    run("ogr2ogr", "out.gpkg", "cells.vrt")
    areas = [row.geometry.GetArea() for row in read_layer("out.gpkg")]
    assert areas == pytest.approx([200 + 3.14] * 3, abs=0.02)


def test_a_vrt_file_that_names_itself_fails_cleanly(run):
    Path("loop.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="cells"><SrcDataSource>SVD:loop.vrt</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    assert "ERROR 1: SVD:" in run("ogr2ogr", "out.gpkg", "SVD:loop.vrt", "cells", status=1).stderr


def test_a_layer_is_computed_when_first_read(run, make_layer):
    make_layer("cross.gpkg", ["LINESTRING (0 0, 2 2)", "LINESTRING (0 2, 2 0)"])
    limited = ["SVD:cross.gpkg", "-oo", "MAX_CROSSINGS=0"]
    assert "cells" in layer_names(run, *limited)
    assert "MAX_CROSSINGS" in run("ogr2ogr", "out.gpkg", *limited, "cells", status=1).stderr


def test_a_write_fails_and_leaves_the_source_alone(run, roads):
    before = roads.read_bytes()
    run("ogr2ogr", "-update", "-nln", "more", "SVD:roads.gpkg", roads, status=1)
    assert "ERROR" in run("ogrinfo", "SVD:roads.gpkg", "-dialect", "SQLITE", "-sql",
                          "DELETE FROM cells", status=None).stderr
    assert roads.read_bytes() == before


def test_warnings_reach_gdal(run, make_layer):
    make_layer("roads.gpkg", [*ROADS, None])
    assert "Warning 1: SVD:" in run("ogr2ogr", "out.gpkg", "SVD:roads.gpkg", "cells").stderr


def test_gdal_python_reads_at_random_even_from_another_folder(in_gdal_python, roads):
    answer = in_gdal_python(
        "dataset = ogr.Open('SVD:roads.gpkg')\n"
        "os.chdir('/')\n"
        "layer = dataset.GetLayerByName('cells')\n"
        "answer = [layer.GetFeatureCount(force=0), layer.GetNextFeature()['name']]\n"
        "answer += [layer.GetFeature(2)['name'], layer.GetNextFeature()['name']]\n"
        "layer.SetNextByIndex(2)\n"
        "answer += [layer.GetNextFeature()['name'], layer.GetFeature(3) is None]"
    )
    assert answer == [-1, "a", "c", "b", "c", True]


def test_site_lists(run, read_layer):
    Path("sites.cin").write_text("p 1 2\ns 0 0 3 4\n")
    run("ogr2ogr", "out.gpkg", "sites.cin", "-preserve_fid")
    rows = read_layer("out.gpkg", "sites")
    assert [(row.fid, row.geometry.ExportToWkt()) for row in rows] == [
        (0, "POINT (1 2)"),
        (1, "LINESTRING (0 0,3 4)"),
    ]
    assert "Feature Count: 2" in run("ogrinfo", "-so", "SVD:sites.cin", "cells").stdout
    Path("broken.cin").write_text("p 1 2\ns 0 0 x\n")
    assert "line 2" in run("ogrinfo", "-ro", "broken.cin", status=1).stderr


def test_the_format_lists_its_open_options(run):
    text = run("ogrinfo", "--format", "SVD").stdout
    assert all(f'<Option name="{name}"' in text for name in ("LAYER", "MAXDIST", "POINTS_LAYER"))
