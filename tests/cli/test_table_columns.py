"""Which columns of a table hold its coordinates, and what its cells mean."""

import struct
from pathlib import Path

import pytest

from reading_data import CASES, UTM, convert

LON, LAT = 9.5212, 47.1415
EAST, NORTH = 539519.756, 5221020.451  # The same point in UTM.


@pytest.fixture
def streets():
    return convert("roads.gpkg", CASES / "roads.csv", f"-a_srs {UTM}")


@pytest.fixture
def read(svd, read_layer):
    """Return a table's rows as `nearest` carries them, in the table's own CRS, and the warnings."""

    def read_table(table, **options):
        if isinstance(table, str):
            Path("p.csv").write_text(table)
            table = "p.csv"
        heard = []
        svd.nearest("out.gpkg", table, points=table, select=[], overwrite=True,
                    on_warning=heard.append, **options,
                    **{f"points_{name}": value for name, value in options.items()})
        return read_layer("out.gpkg"), "\n".join(heard)

    return read_table


def point_and_code(row):
    crs = row.geometry.GetSpatialReference()
    return *row.geometry.GetPoint_2D(), int(crs and crs.GetAuthorityCode(None) or 0)


def ewkb(order, srid):
    return struct.pack(f"{order}BIIdd", order == "<", 0x20000001, srid, LON, LAT).hex()


@pytest.mark.parametrize(
    "name",
    ["stops.txt", "breite_laenge.csv", "rechtswert_hochwert.csv", "arcgis_hub.csv", "dms.csv",
     "hemisphere_suffix.csv", "one_column.csv", "hex_ewkb.csv", "space_aligned.txt"],
)
def test_the_same_points_in_any_form(svd, read_layer, streets, name):
    heard = []
    svd.nearest("out.gpkg", streets, points=CASES / name, on_warning=heard.append)
    assert [round(row["near_dist"], 1) for row in read_layer("out.gpkg")] == [179.5, 66.8, 58.8]
    assert ["COORDINATE_ORDER" in text for text in heard] == [True] * (name == "one_column.csv")


@pytest.mark.parametrize(
    "header",
    ["LAT_DD,LONG_DD", "decimalLatitude,decimalLongitude", "GPSLATITUDE,GPSLONGITUDE",
     "Geogr. Breite,Geogr. Länge", "BREITENGRAD,LÄNGENGRAD", "breite,laenge", "Latitud,Longitud",
     "latitudine,longitudine", "breedtegraad,lengtegraad", "Szerokość,Długość", "ШИРОТА,ДОЛГОТА",
     "Zeměpisná šířka,Zeměpisná délka", "Γεωγραφικό πλάτος,Γεωγραφικό μήκος", "lat_N,lon_E",
     "Breddegrad,Længdegrad", "leveysaste,pituusaste", "szélesség,hosszúság", "y_4326,x_4326"],
)
def test_names_of_latitude_and_longitude(read, header):
    rows, warnings = read(f"Stations\nmax,may,{header}\n1,2,{LAT},{LON}\n")
    assert point_and_code(rows[0]) == (LON, LAT, 4326) and warnings == ""


@pytest.mark.parametrize(
    "header, code",
    [("POINT_X,POINT_Y", 0), ("UTMX,UTMY", 0), ("UTM_E,UTM_N", 0), ("Ostwert,Nordwert", 0),
     ("Coordonnée X,Coordonnée Y", 0), ("Este,Norte", 0), ("x_2020,y_2020", 0), ("RW,HW", 0),
     ("X (EPSG:25832),Y (EPSG:25832)", 25832), ("x_utm32n,y_utm32n", 32632),
     ("ETRS89_UTM32_X,ETRS89_UTM32_Y", 25832), ("x_l93,y_l93", 2154), ("E_LV95,N_LV95", 2056)],
)
def test_names_of_projected_coordinates(read, header, code):
    rows, warnings = read(f"{header}\n{EAST},{NORTH}\n")
    assert point_and_code(rows[0]) == (EAST, NORTH, code) and warnings == ""


@pytest.mark.parametrize(
    "table, expected",
    [
        (f"x,y,stop_lon,stop_lat\n{EAST},{NORTH},1,2", (EAST, NORTH, 0)),  # The usual names win.
        (f"x;y;Breite;Länge\n{EAST};{NORTH};7,5;120", (EAST, NORTH, 0)),
        (f"x,y,epsg\n{EAST},{NORTH},EPSG:25832", (EAST, NORTH, 25832)),
        (f"X,Y,lat,lon\n{LON},{LAT},47.14,9.52", (LON, LAT, 4326)),  # The finer of two.
        (f"X,Y,lat,lon\n{LON},{LAT},,\n9,47,47,9", (LON, LAT, 4326)),
        (f"X,Y,lat,lon\n{EAST},{NORTH},{LAT},{LON}", (LON, LAT, 4326)),
        (f"X,Y,lat,lon\n1059895.14,5965201.2,{LAT},{LON}", (LON, LAT, 4326)),
        ("lat,lon\n33°51'36\"S,70°39'W", (-70.65, -33.86, 4326)),
        ("lat;lon\nS 33º 51,6′;W 70,65°", (-70.65, -33.86, 4326)),
        ("lat,lon\n-0:30:00,0 15 36 W", (-0.26, -0.5, 4326)),
        ("lat,lon\n33-51-36S,70d39'00''E", (70.65, -33.86, 4326)),
        ("x,y\n33.86S,70.65W", (-70.65, -33.86, 4326)),  # The letters win over the names.
        ("Breite,Länge\n47.5 N,9.5 O", (9.5, 47.5, 4326)),
        ("Latitud,Longitud\n40.5 N,3.5 O", (-3.5, 40.5, 4326)),
        ("lat,ns,lon,ew\n33.86,S,70.65,W", (-70.65, -33.86, 4326)),
        ("lat,lon,side\n33.86,70.65,W", (70.65, 33.86, 4326)),
        ("GPSLatitude,GPSLongitude,GPSLatitudeRef,GPSLongitudeRef\n1.5,2.5,South,West",
         (-2.5, -1.5, 4326)),
        ("lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n-33,51,36,70,39,0",
         (70.65, -33.86, 4326)),
        ("Latitude (°S),Longitude (°W)\n33.86,-70.65", (-70.65, -33.86, 4326)),
        ("lat,lon (E/W)\n33.86,70.65", (70.65, 33.86, 4326)),
        ('lonlat\n"9.5,47.5"', (9.5, 47.5, 4326)),
        ('id,lat_lng\n1,"(47,5; 9,5)"', (9.5, 47.5, 4326)),
        ('id,where\n1,"-122.681, 45.521"', (-122.681, 45.521, 4326)),
        ("id,where\n1,33°51'36\"S 70°39'00\"W", (-70.65, -33.86, 4326)),
        (f"id,coords\n1,{EAST} {NORTH}", (EAST, NORTH, 0)),
        (f"id,g\n1,\\x{ewkb('>', 4258)}", (LON, LAT, 4258)),
        (f"id,g\n1,SRID=4258;POINT({LON} {LAT})", (LON, LAT, 4258)),
        ('id;g\n1;{"type": "Point", "coordinates": [9.5, 47.5]}', (9.5, 47.5, 4326)),
        ('id;g\n1;{"type": "Point", "coordinates": [500, 700], "crs": {"type": "name", '
         '"properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}}', (500, 700, 25832)),
        (f"Survey of x and y\n# id x y\n  1 {EAST} {NORTH}\n  2 3000 4000", (EAST, NORTH, 0)),
        (f"lon lat\n{LON} {LAT}", (LON, LAT, 4326)),
        (f"stop name  stop_lon  stop_lat\nMill Lane  {LON}   {LAT}\nA  9  47", (LON, LAT, 4326)),
    ],
)
def test_forms_of_a_point(read, table, expected):
    rows, warnings = read(table + "\n")
    assert point_and_code(rows[0]) == pytest.approx(expected, abs=1e-9) and warnings == ""


def test_longitude_west(read):
    rows, _ = read(CASES / "longitude_west.csv")
    assert point_and_code(rows[0]) == pytest.approx((-122.68, 45.52, 4326))
    rows, warnings = read("lat,lon_w\n51,1\n51,-2\n")
    assert [round(row.geometry.GetX()) for row in rows] == [-1, 2] and "'-2' on line 3" in warnings


def test_the_order_in_a_pair_can_be_given(read):
    rows, warnings = read(CASES / "one_column.csv", oo=["COORDINATE_ORDER=LON_LAT"])
    assert point_and_code(rows[0]) == pytest.approx((LAT, LON, 4326)) and warnings == ""


def test_ends_of_a_segment(svd, read_layer):
    Path("r.csv").write_text("to_node_x,to_node_y,from_node_x,from_node_y\n900,0,500,0\n")
    Path("p.csv").write_text("x,y\n600,300\n")
    svd.nearest("out.gpkg", "r.csv", points="p.csv")
    assert [(row["near_dist"], row["near_along"]) for row in read_layer("out.gpkg")] == [(300, 100)]


@pytest.mark.parametrize(
    "table, shown",
    [
        ("lat,lon\n47°61'N,9°E", "'47°61'N' in the column lat"),
        ("lat,lon\n47N,9 O", "'9 O'"),
        ("lat,lon\n-47N,9E", "'-47N'"),
        ("lat,lon\n47N,9S", "'9S 47N'"),
        ("stop_lat,stop_lon\n47.1.2,9", "'47.1.2'"),
        ("id,WKT\n1,PONT (1 2)", "'PONT (1 2)'"),
        ("a,b\n7,8", "'7 | 8'"),
        ("X,Y,lon,lat\n1.5,2.5,1.5,2.5\n1.5,2.5,3.5,2.5", "3 has both '3.5 2.5' and '1.5 2.5'"),
        ("pickup_lon,pickup_lat,drop_lon,drop_lat\n1.5,2.5,3.5,4.5", "X_POSSIBLE_NAMES"),
        (f"geom\n{ewkb('<', 4326)}\n{ewkb('<', 4258)}", "'4258' on line 3"),
        ("x,y,utm_zone\n500000,1000,32T\n500000,2000,33T", "zone '33' on line 3"),
    ],
)
def test_a_refusal_shows_the_value(svd, read, table, shown):
    with pytest.raises(svd.InputError) as refusal:
        read(table + "\n")
    assert shown in str(refusal.value)


def test_nan_means_missing(svd, read_layer, streets):
    with pytest.warns(svd.DataWarning, match=r"'NaN'|left out.*\(id 2\)") as heard:
        svd.nearest("out.gpkg", streets, points=CASES / "nan_for_missing.csv", rejects="r.gpkg")
    distances = [row["near_dist"] for row in read_layer("out.gpkg")]
    assert [d and round(d, 1) for d in distances] == [179.5, None, 58.8] and len(heard) == 2
    assert [row["src_fid"] for row in read_layer("r.gpkg")] == [2]


def test_an_empty_cell_does_not_shift_aligned_columns(read):
    rows, warnings = read("x    y    z\n500  600  1\n     700  800\n900  950  2\n")
    assert [row["near_fid"] for row in rows] == [1, None, 3] and "'700 | 800'" in warnings


# ---- Types


def column(cells, mark):
    """A table whose coordinates show its decimal mark, unless that is None."""
    rows = [f"{500 + i}{mark + '25' if mark else ''};900;{cell}\n" for i, cell in enumerate(cells)]
    return "x;y;v\n" + "".join(rows)


@pytest.mark.parametrize(
    "cells, mark, values",
    [
        (["1.200", "950", "1.200.000"], ",", [1200, 950, 1200000]),
        (["1.200,5", "2"], None, [1200.5, 2.0]),
        (["1,200", "-950"], ".", [1200, -950]),
        (["1 200", "12'000"], None, [1200, 12000]),
        (["1.200", "2.500"], ".", [1.2, 2.5]),
        (["1.10", "1.25", "2.00"], ".", [1.1, 1.25, 2.0]),
        (["1.0", "1.25", "3"], ".", [1.0, 1.25, 3.0]),
        (["0.5", "1.50"], ".", [0.5, 1.5]),
        (["2.5", "NaN"], ".", [2.5, None]),
        (["123456789012345678", "1"], ".", [123456789012345678, 1]),
        (["1.10", "1.2"], ".", None),
        (["0.1", "0.10"], ".", None),
        (["123456789012345678", "1.5"], ".", None),
        (["1234567890123456789"], ".", None),
        (["+4179", "12"], ".", None),
        (["123 456 789", "987 654 321"], ",", None),
        (["192.168.100.200"], ",", None),
        (["2019-02-31"], ".", None),
    ],
)
def test_a_cell_is_a_number_only_if_nothing_is_lost(read, cells, mark, values):
    rows, warnings = read(column(cells, mark))
    assert repr([row["v"] for row in rows]) == repr(values or cells) and warnings == ""


def test_thousands_in_doubt(read):
    rows, warnings = read(column(["1.200", "950"], None))
    assert rows[0]["v"] == "1.200" and "'1.200' on line 2" in warnings and "DECIMAL=" in warnings
    rows, warnings = read(column(["1.200", "950"], None), oo=["DECIMAL=COMMA"])
    assert rows[0]["v"] == 1200 and warnings == ""


def test_cost_with_thousands(svd, read_layer):
    """The first road is 1,200 m long, and costs as much."""
    svd.service_area("out.gpkg", CASES / "cost_thousands.csv", facilities=CASES / "fac_xy.csv",
                     cost="kosten", breaks=600, lines=True)
    assert sum(row.geometry.Length() for row in read_layer("out.gpkg", 1)) == pytest.approx(600)


def test_codes_are_not_merged(svd, read_layer):
    svd.cells("out.gpkg", CASES / "by_codes.csv", by="section")
    assert [row["section"] for row in read_layer("out.gpkg")] == ["1.1", "1.10", "1.2"]


def test_declared_types(read):
    rows, warnings = read(CASES / "declared_types.csv")
    assert (rows[0]["pop"], rows[0]["d"]) == (1200, "04/03/2019") and "'04/03/2019'" in warnings


@pytest.mark.parametrize(
    "declared, cells, values, shown",
    [
        ("Integer", ["5000000000", "7.0", "NA"], [5000000000, 7, None], ""),
        ("Integer", ["2.5", "1"], [2.5, 1.0], "'2.5'"),
        ("Real", ["2.5", "12 km"], [2.5, None], "'12 km'"),
        ("Integer(Boolean)", ["true", "no", "1"], [True, False, True], ""),
        ("Date", ["04/03/2019", "24/03/2019"], ["2019/03/04", "2019/03/24"], ""),
        ("Date", ["04/03/2019", "4/24/2019"], ["2019/04/03", "2019/04/24"], ""),
        ("Date", ["4.3.2019"], ["2019/03/04"], ""),
        ("Date", ["2019-03-04", "soon"], ["2019-03-04", "soon"], "'soon'"),
        ("DateTime", ["24.3.2019 14:05"], ["2019/03/24 14:05:00"], ""),
        ("Integer,Real", ["007"], ["007"], "4 types for 3 columns"),
    ],
)
def test_cells_that_do_not_fit_their_declared_type(read, declared, cells, values, shown):
    Path("p.csvt").write_text(f"Real,Real,{declared}\n")
    rows, warnings = read(column(cells, "."))
    assert [row["v"] for row in rows] == values
    assert shown in warnings and bool(shown) == bool(warnings)


def test_declared_coordinates(read):
    Path("p.csvt").write_text("CoordY,CoordX\n")
    assert point_and_code(read("a,b\n700,800\n")[0][0]) == (800, 700, 0)
