"""The same roads and points give the same answers in every form that people have them in."""

import json
import math
import re
import zipfile
from pathlib import Path

import pytest
from osgeo import ogr

import reading_data
from reading_data import CASES, EAST, EXPECTED, NAMES, NORTH, PLACES, ROADS, UTM
from reading_data import convert, line, lon_lat

agrees, places, roads = reading_data.agrees, reading_data.places, reading_data.roads


# ---- Formats


@pytest.mark.parametrize(
    "path, options, field, scale",
    [
        ("r.shp", "-lco ENCODING=UTF-8", "name", 1),
        ("r.shp", "-lco ENCODING=CP1252", "name", 1),
        ("r.geojson", "", "name", 1),
        ("r.geojson", "-t_srs EPSG:4326", "name", 0.9996),
        ("r.fgb", "", "name", 1),
        ("r.kml", "-f LIBKML -t_srs EPSG:4326", "Name", 0.9996),
        ("r.gpx", "-t_srs EPSG:4326 -nlt LINESTRING", "name", 0.9996),
        ("r.gpx", "-t_srs EPSG:4326 -nlt MULTILINESTRING", "name", 0.9996),
        ("r.gpkg", "-t_srs EPSG:3857", "name", 0.9996),
        ("r.gpkg", "-dim XYZM -nlt MULTILINESTRINGZM", "name", 1),
        ("r.gpkg", "-nlt COMPOUNDCURVE", "name", 1),
    ],
)
def test_format(agrees, roads, places, path, options, field, scale):
    if "-t_srs" in options:  # What is straight in one CRS is a curve in another.
        options += " -segmentize 20"
    assert agrees(convert(path, roads, options), places, field=field, scale=scale) == ""


@pytest.mark.parametrize("folder", ["", "export/2024/"])
def test_zipped_shapefile(agrees, roads, places, folder):
    convert("r.shp", roads, "-lco ENCODING=UTF-8")
    with zipfile.ZipFile("r.zip", "w") as archive:
        for part in Path().glob("r.[sdpc]*"):
            archive.write(part, folder + part.name)
            archive.writestr(f"__MACOSX/._{part.name}", "junk")
    agrees("r.zip", places)
    agrees(f"/vsizip/r.zip/{folder}r.shp", places)


def test_shapefile_without_prj_or_code_page(agrees, ogrsvd, read_layer, roads, places):
    convert("r.shp", roads, "-lco ENCODING=CP1252")
    Path("r.prj").unlink()
    Path("r.cpg").unlink()
    assert "-oo ENCODING" in agrees("r.shp", places)
    ogrsvd("nearest", "one.gpkg", "r.shp", "-points", places, "-where", "name = 'Mühleweg'")
    assert {row["name"] for row in read_layer("one.gpkg")} == {"Mühleweg"}


def test_shapefile_marked_as_windows_text(agrees, roads, places):
    """As ArcGIS saves it. The euro sign is where Windows-1252 differs from ISO 8859-1."""
    convert("r.shp", roads, "-lco ENCODING=CP1252")
    Path("r.cpg").unlink()
    table = bytearray(Path("r.dbf").read_bytes())
    table[29] = 87
    Path("r.dbf").write_bytes(table)
    assert agrees("r.shp", places) == ""


def test_code_page_can_be_named(ogrsvd, make_layer, read_layer, places):
    source = make_layer("p.gpkg", [(line(ROADS["Ñu"]), {"name": "Łódź"})])
    convert("r.shp", source, "-lco ENCODING=CP1250")
    Path("r.cpg").unlink()
    ogrsvd("nearest", "out.gpkg", "r.shp", "-points", places, "-oo", "ENCODING=CP1250")
    assert read_layer("out.gpkg")[0]["name"] == "Łódź"


def test_dxf_labels_are_not_sites(ogrsvd, read_layer, places):
    drawing = ogr.GetDriverByName("DXF").CreateDataSource("r.dxf")
    layer = drawing.CreateLayer("entities")
    for wkt in [*map(line, ROADS.values()), "POINT ({} {})".format(*PLACES[0])]:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        if wkt.startswith("POINT"):
            feature.SetStyleString('LABEL(t:"Sheet 1")')
        layer.CreateFeature(feature)
    drawing = None
    assert "text label" in ogrsvd("nearest", "out.gpkg", "r.dxf", "-points", places).stderr
    rows = read_layer("out.gpkg")
    assert [NAMES[row["near_fid"]] for row in rows] == [name for _, name in EXPECTED]
    assert [row["near_dist"] for row in rows] == pytest.approx([d for d, _ in EXPECTED])


@pytest.mark.parametrize(
    "entity",
    [
        "CIRCLE 10 0 20 0 40 1000",
        "ARC 10 0 20 0 40 1000 50 10 51 300",
        "ELLIPSE 100 AcDbEllipse 10 0 20 0 11 1000 21 0 40 1 41 0 42 6.283185307179586",
        "CIRCLE 10 0 20 0 40 1000 0 LINE 67 1 10 0 20 0 11 297 21 0",  # With a frame on paper.
    ],
)
def test_dxf_arcs_keep_within_the_tolerance(ogrsvd, read_layer, entity):
    drawing = f"0 SECTION 2 ENTITIES 0 {entity} 0 ENDSEC 0 EOF"
    Path("r.dxf").write_text("\n".join(drawing.split()) + "\n")
    Path("p.cin").write_text("p 0 0")
    ogrsvd("nearest", "out.gpkg", "r.dxf", "-points", "p.cin", "-tolerance", "0.01")
    assert 999.99 <= read_layer("out.gpkg")[0]["near_dist"] <= 1000


@pytest.mark.parametrize("pipe, name", [("/vsistdin/", "r.geojsonl"), ("/dev/stdin", "r.csv")])
def test_a_source_of_megabytes_from_a_pipe(ogrsvd, make_layer, pipe, name):
    rows = [(line(points), {"note": "n" * 300_000}) for points in ROADS.values()]
    convert(name, make_layer("r.gpkg", rows), "-lco GEOMETRY=AS_WKT" if "csv" in name else "")
    report = ogrsvd("info", pipe, "-json", input=Path(name).read_text()).stdout
    assert json.loads(report)["input_segments"] == 2 * len(ROADS)


def test_geojson_in_utf_16(agrees, roads, places):
    path = Path(convert("r.geojson", roads))
    path.write_bytes(path.read_bytes().decode().encode("utf-16"))
    assert agrees(path, places) == ""


def test_site_list(ogrsvd, read_layer):
    Path("sites.cin").write_bytes(b"\xef\xbb\xbf# two\r\ns 0 0 10 0\r\n\r\np 5 1e1\r\n")
    Path("at.cin").write_text("p 5 1\np 5 8\n")
    assert ogrsvd("nearest", "out.gpkg", "sites.cin", "-points", "at.cin").stderr == ""
    assert [(r["near_fid"], r["near_dist"]) for r in read_layer("out.gpkg")] == [(0, 1), (1, 2)]


# ---- Geometries


def test_parts_collections_and_nothing(agrees, make_layer, read_layer, places):
    rows = [(None, {"name": "null"}), ("LINESTRING EMPTY", {"name": "empty"})]
    for number, (name, (a, b, c)) in enumerate(ROADS.items()):
        first, second = line([a, b]), line([b, c])
        forms = [
            f"MULTILINESTRING ({first[11:]}, {second[11:]})",
            f"GEOMETRYCOLLECTION (POINT EMPTY, {first}, GEOMETRYCOLLECTION ({second}))",
            line([a, a, b, b, c]),
        ]
        rows.append((forms[number % 3], {"name": name}))
    messages = agrees(make_layer("r.gpkg", rows), places, "-rejects", "rejects.csv")
    assert "1 feature was left out, as it has no geometry (id 1)" in messages
    assert [(row["src_fid"], row["reason"]) for row in read_layer("rejects.csv")] == [
        (1, "has no geometry"),
        (2, "has an empty geometry"),
    ]


@pytest.mark.parametrize(
    "curve",
    [
        "CIRCULARSTRING (1000 0, 0 1000, 0 -1000)",
        "CIRCULARSTRING (0 -1000, 0 1000, 1000 0)",
        "CURVEPOLYGON (CIRCULARSTRING (1000 0, -1000 0, 1000 0))",
    ],
)
def test_arcs_are_read_as_arcs(ogrsvd, make_layer, read_layer, curve):
    around = [f"POINT ({1100 * math.cos(a / 20)} {1100 * math.sin(a / 20)})" for a in range(90)]
    source = make_layer("arc.gpkg", [curve], srs=None)
    ogrsvd("nearest", "out.gpkg", source, "-points", make_layer("p.gpkg", around, srs=None))
    assert [row["near_dist"] for row in read_layer("out.gpkg")] == pytest.approx([100] * 90, 1e-11)


# ---- Layers and CRS


def test_choice_of_layer(agrees, ogrsvd, make_layer, read_layer, roads):
    make_layer(roads, [f"POINT ({x!r} {y!r})" for x, y in PLACES], name="places")
    make_layer(roads, [], name="nothing")
    agrees(roads, roads)
    far = lon_lat([(EAST, NORTH - 1), (EAST - 70, NORTH)])
    make_layer(roads, [(line(far), {"gauge": 1435})], srs="EPSG:4326", name="rails")
    assert "roads, rails" in ogrsvd("info", roads, status=1).stderr
    assert "roads, places, nothing, rails" in ogrsvd("info", roads, "ways", status=1).stderr
    corner = make_layer("p.gpkg", [f"POINT ({EAST - 30} {NORTH - 9})", f"POINT ({EAST} 5201000)"])
    ogrsvd("nearest", "both.gpkg", roads, "roads", "rails", "-points", corner)
    rows = read_layer("both.gpkg")
    assert [(row["src_layer"], row["gauge"]) for row in rows] == [("rails", 1435), ("roads", None)]


def test_degrees_without_a_system(ogrsvd, make_layer, read_layer):
    source = make_layer("r.gpkg", ["LINESTRING (9.5 47.1, 9.6 47.1)"], srs=None)
    points = make_layer("p.gpkg", ["POINT (9.5 47.2)"], srs=None)
    command = ["nearest", "out.gpkg", source, "-points", points, "-overwrite"]
    assert "-s_srs EPSG:4326" in ogrsvd(*command).stderr
    assert read_layer("out.gpkg")[0]["near_dist"] == pytest.approx(0.1)
    assert ogrsvd(*command, "-s_srs", "EPSG:4326").stderr == ""
    assert read_layer("out.gpkg")[0]["near_dist"] == pytest.approx(11117.4, abs=0.1)


def test_lon_lat_that_cannot_be(agrees, make_layer, places):
    rows = [(line(points), {"name": name}) for name, points in ROADS.items()]
    source = make_layer("r.geojson", rows, srs=None)  # GeoJSON is WGS 84 unless it says otherwise.
    assert re.search("cannot be degrees.*planar.*-s_srs", agrees(source, places))
    assert agrees(source, places, "-s_srs", UTM) == ""


def test_clip_in_another_system(ogrsvd, make_layer, read_layer, roads):
    corners = [(EAST + x, NORTH + y) for x, y in [(0, 0), (300, 0), (300, 200), (0, 200), (0, 0)]]
    clip = make_layer("c.gpkg", [f"POLYGON ({line(lon_lat(corners))[11:]})"], srs="EPSG:4326")
    ogrsvd("cells", "out.gpkg", roads, "-clip", clip)
    assert sum(row.geometry.Area() for row in read_layer("out.gpkg")) == pytest.approx(60000)


@pytest.mark.parametrize("layers", ["North,South", "North, South", "*"])
def test_several_folders_of_a_kml_file(svd, read_layer, layers):
    roads = convert("r.gpkg", CASES / "roads.csv", f"-a_srs {UTM}")
    with pytest.raises(svd.InputError, match=r'North, South.*commas, or "\*"'):
        svd.nearest("out.gpkg", roads, points=CASES / "two_folders.kml")
    svd.nearest("out.gpkg", roads, points=CASES / "two_folders.kml", points_layer=layers)
    rows = read_layer("out.gpkg")
    assert [(row["Name"], row["src_layer"], round(row["near_dist"], 1)) for row in rows] == [
        ("A", "North", 179.5),
        ("B", "South", 66.8),
    ]


@pytest.mark.parametrize("inverts", ["YES", "NO"])
def test_axis_order_of_gml(svd, agrees, read_layer, roads, places, inverts):
    option = f"INVERT_AXIS_ORDER_IF_LAT_LONG={inverts}"
    gml = convert("p.gml", places, "-f GML -t_srs EPSG:4326 -dsco FORMAT=GML3")
    assert agrees(roads, gml, "-points-oo", option) == ""
    gml = convert("r.gml", roads, "-f GML -t_srs EPSG:4326 -dsco FORMAT=GML3")
    svd.nearest("utm.gpkg", gml, points=places, oo=[option], t_srs=UTM)
    rows = read_layer("utm.gpkg")
    assert [row["name"] for row in rows] == [name for _, name in EXPECTED]
    assert all(math.dist(row.geometry.GetPoint_2D(), at) < 1e-3 for row, at in zip(rows, PLACES))


# ---- Filters


def test_filters(ogrsvd, make_layer, read_layer):
    rows = [(f"LINESTRING ({i}00 0, {i}00 500)", {"n": i, "tag": f"t{i}"}) for i in range(1, 6)]
    source, points = make_layer("r.gpkg", rows), make_layer("p.gpkg", ["POINT (0 1)"])

    def first(*flags):
        ogrsvd("nearest", "out.gpkg", source, "-points", points, "-overwrite", *flags)
        row = read_layer("out.gpkg")[0]
        added = ("near_", "from_", "point_fid")
        return row["near_dist"], [name for name in row if not name.startswith(added)]

    assert first("-where", "n > 1", "-select", "tag") == (200, ["tag"])
    assert first("-select", "tag n")[1] == first("-select", "tag,geom,n")[1] == ["tag", "n"]
    assert first("-spat", 250, 0, 900, 9) == (300, ["n", "tag"])
    assert first("-sql", "SELECT geom, n AS m FROM r WHERE n > 3") == (400, ["m"])
    assert first("-dialect", "OGRSQL", "-sql", "SELECT n FROM r", "-where", "n = 5") == (500, ["n"])
    for flags in [("-where", "lanes > 1"), ("-where", "n > 9"), ("-sql", "SELEKT")]:
        assert flags[0] in ogrsvd("info", source, *flags, status=1).stderr


# Later versions of GDAL give new ids themselves, and say so.
REPEATED_IDS = r"repeated feature ids \(1\)|Several features with id = 1 .* Altering it"


def test_a_filter_picks_its_features_though_ids_repeat(svd, read_layer):
    def serve(source, **options):
        heard = []
        svd.service_area("out.gpkg", source, facilities=CASES / "one_facility.csv", breaks="5km",
                         access="access=1", t_srs=UTM, overwrite=True, on_warning=heard.append,
                         **options)
        return read_layer("out.gpkg")[0].geometry.Area(), " ".join(heard)

    text = (CASES / "repeated_ids.geojson").read_text()
    Path("unique.geojson").write_text(text.replace('"id":1', '"id":0', 1))
    expected, silence = serve("unique.geojson")
    assert expected == pytest.approx(402952, rel=1e-3) and silence == ""
    for options in [{}, {"where": "name <> ''"}, {"sql": "SELECT * FROM repeated_ids"}]:
        area, warnings = serve(CASES / "repeated_ids.geojson", **options)
        assert area == pytest.approx(expected) and re.search(REPEATED_IDS, warnings)


def test_repeated_ids_are_kept_with_a_warning(svd, read_layer):
    with pytest.warns(svd.DataWarning, match=REPEATED_IDS) as heard:
        svd.cells("out.gpkg", CASES / "repeated_ids.geojson")
    ids = [row["src_fid"] for row in read_layer("out.gpkg")]
    assert len(set(ids)) == 3 if "Altering it" in str(heard[0].message) else ids == [1, 1, 2]
