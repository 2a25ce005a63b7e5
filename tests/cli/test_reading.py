"""The same roads and points give the same answers in every form that people have them in."""

import json
import math
import random
import re
import zipfile
from pathlib import Path

import pytest
from osgeo import gdal, ogr, osr

UTM = "EPSG:32632"
EAST, NORTH = 500000, 5200000  # On the central meridian, where the scale is 0.9996.
NAMES = ["Äulestrasse", "Rue de l'Église", "Größe, \"alt\"; €", "Mühleweg", "Straße 5", "Ñu"]


def make_roads():
    chance = random.Random(7)
    spot = lambda: (EAST + chance.uniform(0, 900), NORTH + chance.uniform(0, 900))  # noqa: E731
    return {name: [spot() for _ in range(3)] for name in NAMES}, [spot() for _ in range(25)]


ROADS, PLACES = make_roads()


def line(points):
    return "LINESTRING (" + ", ".join(f"{x!r} {y!r}" for x, y in points) + ")"


def brute_force():
    shapes = {name: ogr.CreateGeometryFromWkt(line(points)) for name, points in ROADS.items()}
    spots = [ogr.CreateGeometryFromWkt(f"POINT ({x!r} {y!r})") for x, y in PLACES]
    return [min((shape.Distance(spot), name) for name, shape in shapes.items()) for spot in spots]


EXPECTED = brute_force()


def lon_lat(points):
    systems = [osr.SpatialReference(), osr.SpatialReference()]
    for system, code in zip(systems, (32632, 4326)):
        system.ImportFromEPSG(code)
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return [p[:2] for p in osr.CoordinateTransformation(*systems).TransformPoints(points)]


@pytest.fixture
def roads(make_layer):
    return make_layer("roads.gpkg", [(line(p), {"name": name}) for name, p in ROADS.items()])


@pytest.fixture
def places(make_layer):
    return make_layer("places.gpkg", [f"POINT ({x!r} {y!r})" for x, y in PLACES])


@pytest.fixture
def agrees(ogrsvd, read_layer):
    """Assert that `nearest` on these finds what brute force does, and return its messages."""

    def compare(source, points, *flags, field="name", scale=1.0):
        result = ogrsvd("nearest", "out.gpkg", source, "-points", points, "-overwrite", *flags)
        rows = read_layer("out.gpkg")
        assert [row[field] for row in rows] == [name for _, name in EXPECTED]
        distances = [distance / scale for distance, _ in EXPECTED]
        assert [row["near_dist"] for row in rows] == pytest.approx(distances, abs=1e-3)
        return result.stderr

    return compare


def convert(path, source, options=""):
    assert gdal.VectorTranslate(str(path), str(source), options=options) is not None
    return path


# ---- Formats


@pytest.mark.parametrize(
    "path, options, field, scale",
    [
        ("r.shp", "-lco ENCODING=UTF-8", "name", 1),
        ("r.shp", "-lco ENCODING=CP1252", "name", 1),
        ("r.geojson", "", "name", 1),
        ("r.geojson", "-t_srs EPSG:4326", "name", 0.9996),
        ("r.fgb", "", "name", 1),
        ("r.kml", "-t_srs EPSG:4326", "Name", 0.9996),
        ("r.gpx", "-t_srs EPSG:4326 -nlt LINESTRING", "name", 0.9996),
        ("r.gpx", "-t_srs EPSG:4326 -nlt MULTILINESTRING", "name", 0.9996),
        ("r.gpkg", "-t_srs EPSG:3857", "name", 0.9996),
        ("r.gpkg", "-dim XYZM -nlt MULTILINESTRINGZM", "name", 1),
        ("r.gpkg", "-nlt COMPOUNDCURVE", "name", 1),
    ],
)
def test_format(agrees, roads, places, path, options, field, scale):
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


@pytest.mark.parametrize("flags, error", [((), 1), (("-tolerance", "0.01"), 0.01)])
@pytest.mark.parametrize(
    "curve",
    [
        "CIRCULARSTRING (1000 0, 0 1000, 0 -1000)",
        "CIRCULARSTRING (0 -1000, 0 1000, 1000 0)",
        "CURVEPOLYGON (CIRCULARSTRING (1000 0, -1000 0, 1000 0))",
    ],
)
def test_arcs_keep_within_the_tolerance(ogrsvd, make_layer, read_layer, curve, flags, error):
    around = [f"POINT ({1100 * math.cos(a / 20)} {1100 * math.sin(a / 20)})" for a in range(90)]
    source = make_layer("arc.gpkg", [curve], srs=None)
    ogrsvd("nearest", "out.gpkg", source, "-points", make_layer("p.gpkg", around, srs=None), *flags)
    errors = [row["near_dist"] - 100 for row in read_layer("out.gpkg")]
    assert -1e-9 < min(errors) and error / 10 < max(errors) <= error


# ---- Tables


def table(header, rows, separator=",", comma=False, end="\n"):
    def cell(value):
        text = repr(value).replace(".", "," if comma else ".") if type(value) is float else value
        return '"' + text.replace('"', '""') + '"' if separator in text or '"' in text else text

    return "".join(separator.join(map(cell, row)) + end for row in [header, *rows])


def road_table(**style):
    return table(["name", "WKT"], [(name, line(p)) for name, p in ROADS.items()], **style)


def place_table(header=("x", "y"), points=PLACES, **style):
    return table(["place", *header], [("é", *point) for point in points], **style)


GUESSED = ["Windows-1252", "a stray byte"]
SAVED_AS = {
    "plain": lambda make: make().encode(),
    "byte-order mark": lambda make: make(end="\r\n").encode("utf-8-sig"),
    "UTF-16": lambda make: make(separator="\t", end="\r\n").encode("utf-16"),
    "UTF-16 unmarked": lambda make: make().encode("utf-16-be"),
    "Windows-1252": lambda make: make().encode("cp1252"),
    "a stray byte": lambda make: b"Caf\xe9\n" + make().encode(),
    "decimal commas": lambda make: make(separator=";", comma=True).encode(),
    "quoted decimal commas": lambda make: make(comma=True).encode(),
    "tabs": lambda make: make(separator="\t").encode(),
    "old Mac": lambda make: make(end="\r").encode(),
    "blank rows": lambda make: ("\n" + make(end="\n\n,,\n")).encode(),
    "title": lambda make: ("Survey, May;;\n;;\n" + make(separator=";", comma=True)).encode(),
    "separator line": lambda make: ("sep=;\n" + make(separator=";")).encode(),
    "trailing separators": lambda make: make(end=",\n").encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_csv_as_saved(agrees, read_layer, form):
    Path("r.csv").write_bytes(SAVED_AS[form](road_table))
    Path("p.csv").write_bytes(SAVED_AS[form](place_table))
    messages = agrees("r.csv", "p.csv")
    assert ("-oo ENCODING" in messages) if form in GUESSED else messages == ""
    row = read_layer("out.gpkg")[0]
    assert (row["place"], row["x"], row["y"]) == ("é", *PLACES[0])


@pytest.mark.parametrize("header", [("X", "Y"), ("Easting", "NORTHING"), (" x (m)", " y (m)")])
def test_coordinate_columns(agrees, roads, header):
    Path("p.csv").write_text(place_table(header))
    assert agrees(roads, "p.csv") == ""


@pytest.mark.parametrize("header", [("lat", "lon"), ("Latitude", "LONGITUDE"), ("LAT", "Lng")])
def test_lon_and_lat_mean_wgs_84(agrees, roads, header):
    Path("p.csv").write_text(place_table(header, [(y, x) for x, y in lon_lat(PLACES)]))
    assert agrees(roads, "p.csv") == ""


def test_a_total_does_not_make_lon_lat_planar(ogrsvd, read_layer, roads):
    Path("p.csv").write_text(place_table(("lon", "lat"), [*lon_lat(PLACES), (225.0, 1175.0)]))
    assert "cannot be lon/lat" in ogrsvd("nearest", "out.gpkg", roads, "-points", "p.csv").stderr
    assert [row["name"] for row in read_layer("out.gpkg")] == [n for _, n in EXPECTED] + [None]


def test_a_row_of_totals_is_not_a_site(ogrsvd, read_layer):
    Path("p.csv").write_text("name,x,y\na,100,0\nTotal,0,300\nb,100,300\nTotal,200,600\n")
    assert "total of the rows above (id 4)" in ogrsvd("cells", "out.gpkg", "p.csv").stderr
    assert [row["name"] for row in read_layer("out.gpkg")] == ["a", "Total", "b"]


def test_geojson_in_utf_16(agrees, roads, places):
    path = Path(convert("r.geojson", roads))
    path.write_bytes(path.read_bytes().decode().encode("utf-16"))
    assert agrees(path, places) == ""


def test_segments_as_four_columns(agrees, places):
    rows = [(name, *p[i], *p[i + 1]) for name, p in ROADS.items() for i in (0, 1)]
    Path("r.csv").write_text(table(["name", "x1", "y1", "x2", "y2"], rows))
    agrees("r.csv", places)


def write_workbook(path, sheets):
    book = ogr.GetDriverByName("XLSX").CreateDataSource(path)
    for name, rows in sheets.items():
        sheet = book.CreateLayer(name, geom_type=ogr.wkbNone)
        for column in range(max(map(len, rows))):
            sheet.CreateField(ogr.FieldDefn(f"Field{column + 1}", ogr.OFTString))
        for cells in rows:
            feature = ogr.Feature(sheet.GetLayerDefn())
            for column, value in enumerate(cells):
                feature[column] = str(value)
            sheet.CreateFeature(feature)


def test_workbook(agrees):
    streets = [["Roads"], [], ["NAME", "Geometry"], *[(n, line(p)) for n, p in ROADS.items()]]
    spots = [["Places, 2024"], ["Lon", "Lat"], [], *lon_lat(PLACES)]
    write_workbook("book.xlsx", {"notes": [["read", "me"]], "roads": streets, "places": spots})
    assert agrees("book.xlsx", "book.xlsx", "-s_srs", UTM, field="NAME") == ""


def test_numbers_and_dates_in_a_workbook(agrees, make_layer, read_layer, roads):
    rows = [("POINT (0 0)", {"x": x, "y": y, "d": "2024-05-06", "n": 3}) for x, y in PLACES]
    query = '-dialect OGRSQL -sql "SELECT x, y, n, CAST(d AS date) AS day FROM p"'
    convert("p.xlsx", make_layer("p.gpkg", rows), query)
    agrees(roads, "p.xlsx")
    assert (read_layer("out.gpkg")[0]["n"], read_layer("out.gpkg")[0]["day"]) == (3, "2024/05/06")


def test_workbook_with_a_title_and_a_margin(agrees, roads):
    """As a spreadsheet program saves it: typed cells, and none at all where they are blank."""

    def row(number, *values):
        text, digits = 't="inlineStr"><is><t>{}</t></is></c>', "><v>{!r}</v></c>"
        cells = [
            f'<c r="{letter}{number}" ' + (text if type(value) is str else digits).format(value)
            for letter, value in zip("BCD", values)
        ]
        return f'<row r="{number}">{"".join(cells)}</row>'

    rows = [row(2, "Survey"), row(4, "No.", "Easting", "Northing")]
    rows += [row(6 + 2 * i, i, *place) for i, place in enumerate(PLACES)]
    write_workbook("blank.xlsx", {"places": [["a"]]})
    with zipfile.ZipFile("blank.xlsx") as blank, zipfile.ZipFile("p.xlsx", "w") as book:
        for name in blank.namelist():
            sheet = f"<worksheet><sheetData>{''.join(rows)}</sheetData></worksheet>"
            book.writestr(name, sheet if name.endswith("sheet1.xml") else blank.read(name))
    assert agrees(roads, "p.xlsx") == ""


def test_workbook_that_counts_days_from_1904(ogrsvd):
    write_workbook("new.xlsx", {"places": [["x", "y"], [500, 700]]})
    with zipfile.ZipFile("new.xlsx") as new, zipfile.ZipFile("old.xlsx", "w") as old:
        for name in new.namelist():
            mark = b'<workbookPr date1904="1"/><sheets>'
            old.writestr(name, new.read(name).replace(b"<sheets>", mark))
    assert ["1904" in ogrsvd("info", f"{age}.xlsx").stderr for age in ("new", "old")] == [0, 1]


def test_facilities_from_a_spreadsheet(ogrsvd, read_layer, roads):
    spots = [points[0] for points in ROADS.values()][:2]
    text = "Stations\n" + place_table(("Lon", "Lat"), lon_lat(spots), separator=";", comma=True)
    Path("f.csv").write_bytes(text.encode("utf-16"))
    ogrsvd("service-area", "out.gpkg", roads, "-facilities", "f.csv", "-breaks", "50")
    rows = read_layer("out.gpkg")
    assert [(row["fac_fid"], row["place"]) for row in rows] == [(1, "é"), (2, "é")]
    for row, (x, y) in zip(rows, spots):
        assert row.geometry.Distance(ogr.CreateGeometryFromWkt(f"POINT ({x} {y})")) < 1e-3


def test_cells_keep_their_meaning(ogrsvd, read_layer, roads):
    Path("p.csv").write_text(
        "x;y;zip;count;share;code;note\n"
        "500.100,5;5 200 100,25;01234;7;0,5;12E3;\n"
        '500.200;5200200;98765;;2;15;"two\nlines"\n'
    )
    ogrsvd("nearest", "out.gpkg", roads, "-points", "p.csv")
    assert [list(row.values())[:7] for row in read_layer("out.gpkg")] == [
        [500100.5, 5200100.25, "01234", 7, 0.5, "12E3", None],
        [500200, 5200200, "98765", None, 2.0, "15", "two\nlines"],
    ]


def test_bad_rows_are_rejected_with_reasons(ogrsvd, read_layer, roads):
    Path("p.csv").write_text("x,y\n500100,5200100\nn/a,5200100\n500100,\n500100,5,5200100,5\n")
    ogrsvd("nearest", "out.gpkg", roads, "-points", "p.csv", "-rejects", "rejects.gpkg")
    assert [row["near_fid"] is None for row in read_layer("out.gpkg")] == [False, True, True, True]
    assert [(row["src_fid"], row["reason"]) for row in read_layer("rejects.gpkg")] == [
        (2, "has a coordinate that is not a number"),
        (3, "lacks a coordinate"),
        (4, "has more cells than the header"),
    ]


# ---- Ambiguity: each message names a flag, and that flag settles it


@pytest.mark.parametrize(
    "text, options, place",
    [
        ("x,y,lon,lat\n7,8,1,2\n", ["X_POSSIBLE_NAMES=x", "Y_POSSIBLE_NAMES=y"], (7, 8)),
        ("rechts,hoch\n7,8\n", ["X_POSSIBLE_NAMES=rechts", "Y_POSSIBLE_NAMES=ho*"], (7, 8)),
        ("a,b\nPOINT (1 2),POINT (7 8)\n", ["GEOM_POSSIBLE_NAMES=b"], (7, 8)),
        ("x;y\n7.125;8.250\n", ["DECIMAL=COMMA"], (7125, 8250)),
        ("x\ty\n7,125\t8,250\n", ["DECIMAL=COMMA"], (7.125, 8.25)),
    ],
)
def test_ambiguous_table(ogrsvd, read_layer, roads, text, options, place):
    Path("p.csv").write_text(text)
    command = ["nearest", "out.gpkg", roads, "-points", "p.csv"]
    message = ogrsvd(*command, status=1).stderr
    assert all(f"-points-oo {option.split('=')[0]}=" in message for option in options)
    ogrsvd(*command, *[word for option in options for word in ("-points-oo", option)])
    assert read_layer("out.gpkg")[0].geometry.GetPoint_2D() == place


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


def test_points_far_away(agrees, ogrsvd, roads):
    Path("p.csv").write_text(place_table(points=lon_lat(PLACES)))
    assert "lies far" in ogrsvd("nearest", "far.gpkg", roads, "-points", "p.csv").stderr
    assert agrees(roads, "p.csv", "-points-srs", "EPSG:4326") == ""


def test_clip_in_another_system(ogrsvd, make_layer, read_layer, roads):
    corners = [(EAST + x, NORTH + y) for x, y in [(0, 0), (300, 0), (300, 200), (0, 200), (0, 0)]]
    clip = make_layer("c.gpkg", [f"POLYGON ({line(lon_lat(corners))[11:]})"], srs="EPSG:4326")
    ogrsvd("cells", "out.gpkg", roads, "-clip", clip)
    assert sum(row.geometry.Area() for row in read_layer("out.gpkg")) == pytest.approx(60000)


# ---- Filters


def test_filters(ogrsvd, make_layer, read_layer):
    rows = [(f"LINESTRING ({i}00 0, {i}00 500)", {"n": i, "tag": f"t{i}"}) for i in range(1, 6)]
    source, points = make_layer("r.gpkg", rows), make_layer("p.gpkg", ["POINT (0 1)"])

    def first(*flags):
        ogrsvd("nearest", "out.gpkg", source, "-points", points, "-overwrite", *flags)
        row = read_layer("out.gpkg")[0]
        return row["near_dist"], [name for name in row if not name.startswith("near_")]

    assert first("-where", "n > 1", "-select", "tag") == (200, ["tag"])
    assert first("-select", "tag n")[1] == first("-select", "tag,geom,n")[1] == ["tag", "n"]
    assert first("-spat", 250, 0, 900, 9) == (300, ["n", "tag"])
    assert first("-sql", "SELECT geom, n AS m FROM r WHERE n > 3") == (400, ["m"])
    assert first("-dialect", "OGRSQL", "-sql", "SELECT n FROM r", "-where", "n = 5") == (500, ["n"])
    for flags in [("-where", "lanes > 1"), ("-where", "n > 9"), ("-sql", "SELEKT")]:
        assert flags[0] in ogrsvd("info", source, *flags, status=1).stderr
