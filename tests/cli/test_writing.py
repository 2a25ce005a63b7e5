"""What is written survives being read back, and what was there survives a run that fails."""

import json
import os
import resource
import shutil
import signal
import sqlite3
import subprocess
import time
import zipfile
from pathlib import Path

import pytest
from osgeo import gdal, ogr

LINES = ["LINESTRING (500000 0, 500100 0)", "LINESTRING (500000 40, 500100 60)"]


@pytest.fixture
def roads(make_layer):
    return make_layer("roads.gpkg", [(wkt, {"name": f"Łódź {i}"}) for i, wkt in enumerate(LINES)])


def snapshot(folder="."):
    return {path: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def layer_names(path):
    return sorted(layer.GetName() for layer in ogr.Open(str(path)))


def field_types(path):
    dataset = ogr.Open(str(path))
    return {field.name: (field.type, field.GetSubType()) for field in dataset.GetLayer(0).schema}


# ---- Fields


@pytest.mark.parametrize("extension", ["gpkg", "geojson", "fgb", "csv", "shp", "sqlite"])
def test_types_nulls_and_text_survive(ogrsvd, read_layer, extension):
    values = {"text": "Łódź 東京, \"x\"", "whole": -7, "big": 2**53 + 1, "real": 0.125, "yes": True}
    values |= {"day": "2024-05-06", "moment": "2024-05-06T07:08:09.5+05:30"}
    features = [
        {"type": "Feature", "properties": fields, "geometry": {"type": "Point", "coordinates": xy}}
        for fields, xy in [(values, [9, 47]), (dict.fromkeys(values), [9.1, 47.1])]
    ]
    Path("in.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    path = f"out.{extension}"
    ogrsvd("cells", path, "in.geojson")
    types, rows = field_types("in.geojson"), read_layer("in.geojson")
    if extension == "shp":  # Its dates have no time, and only a later GDAL gives it booleans.
        types["moment"] = ogr.OFTString, 0
        driver = ogr.GetDriverByName("ESRI Shapefile")
        if "Boolean" not in (driver.GetMetadataItem("DMD_CREATIONFIELDDATASUBTYPES") or ""):
            types["yes"] = ogr.OFTInteger, 0
        rows[0]["moment"] = "2024-05-06T07:08:09.500+05:30"
    if extension == "fgb":  # Its dates all have one.
        types["day"], rows[0]["day"] = (ogr.OFTDateTime, 0), "2024/05/06 00:00:00"
    if extension == "csv":  # To GDAL, an empty cell of text is not null.
        rows[1]["text"] = ""
    assert {name: field_types(path)[name] for name in values} == types
    assert [{name: row[name] for name in values} for row in read_layer(path)] == rows


def test_lists_survive_or_become_json(ogrsvd, read_layer):
    lists = {"a": [1, 2], "b": [0.5], "c": ["x", "ü"]}
    point = {"type": "Point", "coordinates": [9, 47]}
    feature = {"type": "Feature", "properties": lists, "geometry": point}
    Path("in.json").write_text(json.dumps(feature))
    for path, decode in [("out.geojson", list), ("out.gpkg", json.loads)]:
        ogrsvd("cells", path, "in.json", "-maxdist", 5)
        assert {name: decode(read_layer(path)[0][name]) for name in lists} == lists


@pytest.mark.parametrize(
    "path, names",
    [
        ("out.gpkg", ["SRC_FID_1", "fid_1", "WKT", "src_fid_long"]),
        ("out.csv", ["SRC_FID_1", "fid", "WKT_1", "src_fid_long"]),
        ("out.shp", ["SRC_FID_1", "fid", "WKT", "src_fid_lo"]),
    ],
)
def test_a_field_named_like_ours_is_kept(ogrsvd, make_layer, read_layer, path, names):
    fields = {"SRC_FID": 70, "fid": 5, "WKT": "w", "src_fid_long": 9}
    source = make_layer("in.fgb", [(wkt, fields) for wkt in LINES])
    assert "SRC_FID as SRC_FID_1" in ogrsvd("cells", path, source).stderr
    for fid, row in enumerate(read_layer(path)):
        assert [row["src_fid"], *[row[name] for name in names]] == [fid, *fields.values()]


def test_csv_text_is_not_a_formula(ogrsvd, make_layer, read_layer):
    texts = ["=1+1", "@SUM(A1)", "-2+HYPERLINK(A1)", "+423 236 61 11", "-"]
    source = make_layer("in.gpkg", [(f"POINT ({i}00 0)", {"t": t}) for i, t in enumerate(texts)])
    assert "ESCAPE_FORMULAS" in ogrsvd("cells", "a.csv", source).stderr
    assert [row["t"] for row in read_layer("a.csv")] == ["'" + t for t in texts[:3]] + texts[3:]
    ogrsvd("cells", "b.csv", source, "-lco", "ESCAPE_FORMULAS=NO")
    assert [row["t"] for row in read_layer("b.csv")] == texts


@pytest.mark.parametrize("extension", ["gpkg", "geojson", "csv", "shp"])
def test_a_feature_with_no_ground_keeps_its_row(ogrsvd, make_layer, read_layer, extension):
    ogrsvd("cells", f"out.{extension}", make_layer("in.gpkg", [LINES[0], *LINES]))
    rows = read_layer(f"out.{extension}")
    assert [row["src_fid"] for row in rows] == [1, 2, 3]
    assert [row.geometry is None or row.geometry.IsEmpty() for row in rows] == [False, True, False]


def test_flatgeobuf_keeps_that_row_or_says_so(ogrsvd, make_layer, read_layer):
    message = ogrsvd("cells", "out.fgb", make_layer("in.gpkg", [LINES[0], *LINES])).stderr
    assert len(read_layer("out.fgb")) == (2 if "left out" in message else 3)


# ---- Shapes


def slivers():
    """Roads a few units in the last place apart, and a fan: cells that rounding would fold."""
    starts = [500000 + i * 2.0**-33 for i in range(6)]
    rows = [f"LINESTRING ({x!r} 5000000, {x + 10!r} 5000700)" for x in starts]
    return rows + [f"LINESTRING (500020 5000000, {500020 + i * 1e-8!r} 5000900)" for i in range(6)]


@pytest.mark.parametrize(
    "words",
    [
        "out.geojson",
        "out.geojson -lco COORDINATE_PRECISION=2",
        "out.geojson -t_srs EPSG:4326 -lco RFC7946=YES",
        "out.csv",
        "out.shp",
        "out.gml",
        "out.gpkg -t_srs EPSG:4326",
    ],
)
def test_polygons_are_valid_when_read_back(ogrsvd, make_layer, read_layer, sample, words):
    path, *flags = words.split()
    for source in [make_layer("slivers.gpkg", slivers()), sample / "city.gpkg"]:
        ogrsvd("cells", path, source, "-where", "fid < 200", "-overwrite", *flags)
        shapes = [row.geometry for row in read_layer(path) if row.geometry is not None]
        assert len(shapes) > 3 and all(shape.IsValid() for shape in shapes)


@pytest.mark.parametrize("extension", ["csv", "shp", "fgb"])
def test_coordinates_keep_every_bit(ogrsvd, make_layer, read_layer, extension):
    source = make_layer("slivers.gpkg", slivers())

    def vertices(path):
        ogrsvd("cells", path, source)
        shapes = [ogr.ForceToMultiLineString(r.geometry) for r in read_layer(path) if r.geometry]
        return {point for shape in shapes for ring in shape for point in ring.GetPoints()}

    assert vertices(f"out.{extension}") == vertices("out.gpkg")


# ---- Destinations


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "csv", "fgb", "gml", "shp.zip"])
def test_existing_destination(ogrsvd, read_layer, roads, extension):
    path = f"out.{extension}"
    ogrsvd("cells", path, roads)
    before = snapshot()
    assert "-overwrite" in ogrsvd("cells", path, roads, status=1).stderr
    assert "-overwrite" in ogrsvd("cells", path, roads, "-update", status=1).stderr
    assert snapshot() == before
    ogrsvd("cells", path, roads, "-append")
    rows = read_layer(path)
    assert [row["name"] for row in rows] == ["Łódź 0", "Łódź 1"] * 2
    assert rows[0].wkb == rows[2].wkb
    ogrsvd("cells", path, roads, "-overwrite", "-where", "fid = 2")
    assert [row["name"] for row in read_layer(path)] == ["Łódź 1"]
    assert set(Path().iterdir()) == set(before)


@pytest.mark.parametrize("words", ["out.gpkg", "out.sqlite", "out.gml", "out.gdb", "out -f GPKG"])
def test_other_layers_stay(ogrsvd, read_layer, roads, words):
    path, *flags = words.split()
    ogrsvd("cells", path, roads, "-nln", "first", *flags)
    ogrsvd("cells", path, roads, "-update", *flags)
    ogrsvd("cells", path, roads, "-overwrite", "-where", "fid = 2", *flags)
    assert layer_names(path) == ["cells", "first"]
    assert [len(read_layer(path, name)) for name in ("cells", "first")] == [1, 2]


def test_folder_of_shapefiles(ogrsvd, roads):
    ogrsvd("cells", "folder", roads, "-f", "ESRI Shapefile")
    Path("folder/notes.txt").write_text("mine")
    ogrsvd("edges", "folder", roads, "-update")
    assert layer_names("folder") == ["cells", "edges"]
    assert Path("folder/notes.txt").read_text() == "mine"


def test_overwrite_replaces_junk_but_not_a_damaged_dataset(ogrsvd, read_layer, roads):
    Path("junk.gpkg").write_text("no dataset")
    ogrsvd("cells", "junk.gpkg", roads, "-overwrite")
    assert len(read_layer("junk.gpkg")) == 2
    os.truncate("junk.gpkg", 5000)
    assert "cannot change" in ogrsvd("cells", "junk.gpkg", roads, "-overwrite", status=1).stderr
    assert os.path.getsize("junk.gpkg") == 5000


def test_rejects_may_share_the_destination(ogrsvd, roads):
    ogrsvd("cells", "out.gpkg", roads, "-rejects", "./out.gpkg")
    assert layer_names("out.gpkg") == ["cells", "rejects"]


def test_a_stale_index_goes(ogrsvd, roads):
    ogrsvd("cells", "out.shp", roads, "-lco", "SPATIAL_INDEX=YES")
    assert Path("out.qix").exists()
    ogrsvd("cells", "out.shp", roads, "-overwrite")
    assert not Path("out.qix").exists()


def test_append_checks_the_layer(ogrsvd, roads):
    ogrsvd("cells", "out.gpkg", roads, "-t_srs", "EPSG:4326")
    assert "-t_srs" in ogrsvd("cells", "out.gpkg", roads, "-append", status=1).stderr
    flags = ["-append", "-nln", "cells", "-t_srs", "EPSG:4326"]
    assert "kind of geometry" in ogrsvd("edges", "out.gpkg", roads, *flags, status=1).stderr


def test_append_refuses_a_value_that_the_field_cannot_hold(ogrsvd, make_layer, read_layer):
    def append(name, value, status):
        source = make_layer(name, [(LINES[0], {"lanes": value})])
        return ogrsvd("cells", "out.gpkg", source, "-append", status=status).stderr

    append("whole.gpkg", 2, status=0)
    append("round.gpkg", 3.0, status=0)
    assert "'lanes'" in append("half.gpkg", 1.5, status=1) + append("text.gpkg", "two", status=1)
    assert [row["lanes"] for row in read_layer("out.gpkg")] == [2, 3]


def test_append_keeps_all_of_a_geojson_file(ogrsvd, roads):
    triangle = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    mine = {"type": "Feature", "id": 17, "owner": "me", "properties": {}, "geometry": triangle}
    old = {"type": "FeatureCollection", "title": "Plots", "features": [mine]}
    Path("out.geojson").write_text(json.dumps(old))
    ogrsvd("cells", "out.geojson", roads, "-append", "-t_srs", "EPSG:4326")
    new = json.loads(Path("out.geojson").read_text())
    assert (new["title"], len(new["features"]), new["features"][0]) == ("Plots", 3, mine)


def test_a_workbook_from_a_spreadsheet_program_is_not_rewritten(ogrsvd, roads):
    ogrsvd("cells", "ours.xlsx", roads)
    with zipfile.ZipFile("ours.xlsx") as ours, zipfile.ZipFile("theirs.xlsx", "w") as theirs:
        for name in ours.namelist():
            theirs.writestr(name, ours.read(name).replace(b"<sheets>", b"<workbookPr/><sheets>"))
    ogrsvd("edges", "ours.xlsx", roads, "-update")
    before = snapshot()
    for flag in ("-update", "-overwrite"):
        assert "formulas" in ogrsvd("edges", "theirs.xlsx", roads, flag, status=1).stderr
    assert snapshot() == before
    ogrsvd("cells", "theirs.xlsx", roads, "-overwrite")  # Its only sheet, so nothing is kept.


def test_a_name_in_capitals_replaces_nothing(ogrsvd, roads):
    ogrsvd("cells", "out.shp", roads)
    before = snapshot()
    assert "already exists" in ogrsvd("edges", "out.SHP", roads, status=1).stderr
    assert snapshot() == before


def test_a_table_and_a_shapefile_share_their_prj(ogrsvd, roads):
    ogrsvd("cells", "a.csv", roads)
    before = snapshot()
    assert ".prj" in ogrsvd("cells", "a.shp", roads, "-t_srs", "EPSG:4326", status=1).stderr
    assert snapshot() == before
    assert ogrsvd("cells", "a.shp", roads).stderr == ""
    assert ".prj" in ogrsvd("cells", "a.csv", roads, "-t_srs", "EPSG:4326", "-overwrite").stderr


def test_mapinfo_has_no_long_integers(ogrsvd, read_layer, roads):
    ogrsvd("cells", "out.tab", roads, "-select", "")
    assert [row["src_fid"] for row in read_layer("out.tab")] == [1, 2]


def test_rejects_of_mixed_kinds_fit_a_shapefile(ogrsvd, make_layer, read_layer):
    shapes = ["POINT (0 0)", None, LINES[0], "POLYGON ((0 0, 900 0, 0 900, 0 0))"]
    ogrsvd("medial-axis", "out.gpkg", make_layer("in.gpkg", shapes), "-rejects", "rejects.shp")
    assert [row["src_fid"] for row in read_layer("rejects.shp")] == [1, 2, 3]


def test_streams_and_archives(ogrsvd, read_layer, roads):
    for stream in ["/vsistdout/", "/dev/stdout"]:
        assert len(json.loads(ogrsvd("cells", stream, roads).stdout)["features"]) == 2
    assert ogrsvd("cells", "/vsistdout/", roads, "-f", "CSV").stdout.startswith("WKT,name,src_fid")
    assert ogrsvd("cells", "/vsistdout/", roads, "-f", "ESRI Shapefile", status=2).stdout == ""
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.writestr("notes.txt", "mine")
    for path in ["/vsigzip/out.geojson.gz", "/vsizip/all.zip/a/out.shp", "/vsizip/new.zip/o.gpkg"]:
        ogrsvd("cells", path, roads)
        ogrsvd("cells", path, roads, status=1)
        ogrsvd("cells", path, roads, "-overwrite")
        assert len(read_layer(path)) == 2
    assert zipfile.ZipFile("all.zip").read("notes.txt") == b"mine"


def test_link_and_permissions_stay(ogrsvd, roads):
    ogrsvd("cells", "real.gpkg", roads)
    Path("real.gpkg").chmod(0o640)
    Path("link.gpkg").symlink_to("real.gpkg")
    ogrsvd("edges", "link.gpkg", roads, "-update")
    assert Path("link.gpkg").is_symlink() and Path("real.gpkg").stat().st_mode & 0o777 == 0o640
    assert layer_names("real.gpkg") == ["cells", "edges"]


def test_a_database_open_elsewhere_loses_nothing(ogrsvd, roads):
    ogrsvd("cells", "out.gpkg", roads)
    other = sqlite3.connect("out.gpkg", isolation_level=None)
    other.executescript("PRAGMA journal_mode=WAL; CREATE TABLE mine(a); INSERT INTO mine VALUES(1)")
    ogrsvd("edges", "out.gpkg", roads, "-update")
    assert other.execute("SELECT count(*) FROM mine, edges").fetchone() == (1,)


def test_destination_equal_to_the_source(ogrsvd, read_layer, roads):
    gdal.VectorTranslate("roads.shp", str(roads), options="-lco ENCODING=UTF-8")
    Path("link.shp").symlink_to("roads.shp")
    before = snapshot()
    for words in [
        ["roads.shp", "roads.shp"],
        ["./link.shp", "roads.shp"],
        ["roads.dbf", "roads.shp"],
        ["roads.gpkg", roads, "-nln", "ROADS"],
        ["roads.gpkg", roads, "-nln", "roads", "-sql", "SELECT * FROM roads"],
        ["roads.shp", roads, "-clip", "roads.shp"],
        ["out.gpkg", "roads.shp", "-rejects", "roads.shp"],
    ]:
        ogrsvd("cells", *words, "-overwrite", status=1)
        assert snapshot() == before
    ogrsvd("cells", "roads.csv", "roads.shp", "-t_srs", "EPSG:4326")
    assert Path("roads.prj").read_bytes() == before[Path("roads.prj")]
    ogrsvd("cells", roads, roads, "-overwrite")
    assert layer_names(roads) == ["cells", "roads"] and len(read_layer(roads, "roads")) == 2


# ---- Failure in mid-write


@pytest.fixture
def existing(ogrsvd, roads):
    """Make a destination in a folder of its own, and return that folder's contents."""

    def make(name):
        Path("kept").mkdir()
        ogrsvd("cells", f"kept/{name}", roads)
        if name.endswith("gpkg"):
            ogrsvd("edges", f"kept/{name}", roads, "-update")
        return snapshot("kept")

    return make


@pytest.mark.parametrize("name", ["o.gpkg", "o.shp", "o.geojson", "o.csv", "o.fgb", "o.kml"])
def test_file_that_cannot_grow(ogrsvd, existing, sample, name):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    before = existing(name)
    command = ["cells", f"kept/{name}", sample / "city.gpkg", "-where", "fid<900", "-overwrite"]
    assert "cannot write" in ogrsvd(*command, preexec_fn=limit, status=1).stderr
    assert snapshot("kept") == before and len(os.listdir("kept")) == len(before)


@pytest.mark.parametrize(
    "name, fault", [("o.gpkg", "rw"), ("o.shp", "rw"), ("o.geojson", "rw"), ("o.gpkg", "ro")]
)
def test_full_or_read_only_disk(run, build, existing, sample, name, fault):
    Path("disk").mkdir()
    mount = "mount -t tmpfs -o size=400k none disk"
    if not shutil.which("unshare") or run("unshare", "-rm", *mount.split(), status=None).returncode:
        pytest.skip("needs to mount a small file system")
    existing(name)
    script = f"""{mount} && cp kept/* disk && mount -o remount,{fault} disk || exit 9
        "$0" cells disk/{name} "$1" -where "fid<900" -overwrite
        test $? = 1 && diff -r kept disk"""
    result = run("unshare", "-rm", "sh", "-c", script, build / "bin/ogrsvd", sample / "city.gpkg")
    assert "cannot write" in result.stderr


def test_read_only_folder(run, build, existing, roads):
    before = existing("o.gpkg")
    Path("kept").chmod(0o555)
    # The superuser may write anywhere, unless it gives that up.
    plain = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    command = [build / "bin/ogrsvd", "cells", "kept/o.gpkg", roads, "-overwrite"]
    result = run(*plain, *command, status=1)
    Path("kept").chmod(0o755)
    assert "Permission denied" in result.stderr and snapshot("kept") == before


@pytest.mark.parametrize("name", ["o.gpkg", "o.shp"])
@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL])
def test_stopped_in_mid_write(ogrsvd, build, existing, roads, name, blow):
    before = existing(name)
    Path("many.cin").write_text("".join(f"p {i % 300} {i // 300}\n" for i in range(90_000)))
    command = [build / "bin/ogrsvd", "nearest", f"kept/{name}", roads, "-points", "many.cin"]
    with subprocess.Popen([*command, "-overwrite", "-nln", "cells", "-q"]) as process:
        while not any(file.stat().st_size > 500_000 for file in Path("kept").glob(".svd*/o.???*")
                      if file.suffix in (".gpkg", ".dbf")):
            assert process.poll() is None
            time.sleep(0.002)
        process.send_signal(blow)
    assert process.returncode != 0 and snapshot("kept") == before
    if blow == signal.SIGKILL:
        ogrsvd("cells", f"kept/{name}", roads, "-overwrite")  # Clears away what was left.
    assert len(os.listdir("kept")) == len(before)
