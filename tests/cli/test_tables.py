"""Tables as spreadsheets and other programs save them."""

import zipfile
from pathlib import Path

import pytest
from osgeo import ogr

import reading_data
from reading_data import CASES, EXPECTED, PLACES, ROADS, UTM, convert, line, lon_lat

agrees, places, roads = reading_data.agrees, reading_data.places, reading_data.roads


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


def test_workbook_that_counts_days_from_1904(svd, read_layer):
    """Day 42066 is 4 March 2019. Dates typed as text are not counts of days."""
    typed = '<c r="E{}" t="inlineStr"><is><t>{}</t></is></c></row>'
    with zipfile.ZipFile(CASES / "dates_1904.xlsx") as old, zipfile.ZipFile("p.xlsx", "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            if name.endswith("sheet1.xml"):
                head, row, tail = text.split("</row>")
                text = head + typed.format(1, "typed") + row + typed.format(2, "2001/02/03") + tail
            new.writestr(name, text)
    assert svd.cells("out.gpkg", "p.xlsx", maxdist=9).warnings == ()
    row = read_layer("out.gpkg")[0]
    assert (row["opened"], row["typed"]) == ("2019/03/04", "2001/02/03")


@pytest.mark.parametrize(
    "x, cell, value, is_doubted",
    [("500,25", "1.200", 1200, False), ("500,25", "1.234", "1.234", False),
     ("500.25", "1,200", "1,200", True), ("500.25", "1,200.5", 1200.5, False)],
)
def test_thousands_in_a_workbook(svd, read_layer, x, cell, value, is_doubted):
    """A sheet's own numbers have a decimal point in any language, so they are never thousands."""
    write_workbook("p.xlsx", {"places": [["x", "y", "v"], [x, 700, cell]]})
    heard = []
    svd.cells("out.gpkg", "p.xlsx", maxdist=9, on_warning=heard.append)
    assert (read_layer("out.gpkg")[0]["v"], "DECIMAL=" in "".join(heard)) == (value, is_doubted)


def test_a_sheet_with_the_usual_names_goes_first(agrees, roads):
    sizes = [["size_x", "size_y"], [3, 4]]
    write_workbook("book.xlsx", {"sizes": sizes, "places": [["x", "y"], *PLACES]})
    assert agrees(roads, "book.xlsx") == ""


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
        ("across,upward\n7,8\n", ["X_POSSIBLE_NAMES=across", "Y_POSSIBLE_NAMES=up*"], (7, 8)),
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


def test_points_far_away(agrees, ogrsvd, roads):
    Path("p.csv").write_text(place_table(points=lon_lat(PLACES)))
    assert "lies far" in ogrsvd("nearest", "far.gpkg", roads, "-points", "p.csv").stderr
    assert agrees(roads, "p.csv", "-points-srs", "EPSG:4326") == ""
