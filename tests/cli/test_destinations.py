"""A run replaces neither what it reads, however that is named, nor anything but the one layer."""

import shutil
import sqlite3
import zipfile
from pathlib import Path

import pytest
from osgeo import gdal, ogr, osr

CASES = Path(__file__).resolve().parents[1] / "cases" / "writing"
LINES = ["LINESTRING (500000 0, 500100 0)", "LINESTRING (500000 40, 500100 60)"]
UTM = "EPSG:32632"


@pytest.fixture
def roads(make_layer):
    """Make copy.gpkg with the layer `roads`, and r.shp."""
    rows = [(wkt, {"name": f"Road {i}"}) for i, wkt in enumerate(LINES)]
    make_layer("r.shp", rows)
    return make_layer("copy.gpkg", rows, name="roads")


def snapshot():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def refused(svd):
    """Assert that a call fails with these words, and changes no file."""

    def call(words, operation, *arguments, **options):
        before = snapshot()
        with pytest.raises(svd.Error, match=words):
            svd.run(operation, *arguments, **{"overwrite": True, **options})
        assert snapshot() == before

    return call


def vrt_layer(path, layer="roads", name="view"):
    source = f"<SrcSQL>{layer}</SrcSQL>" if " " in layer else f"<SrcLayer>{layer}</SrcLayer>"
    return (f'<OGRVRTLayer name="{name}"><SrcDataSource relativeToVRT="1">{path}</SrcDataSource>'
            f"{source}</OGRVRTLayer>")


def write_vrt(path, *layers):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(f"<OGRVRTDataSource>{''.join(layers)}</OGRVRTDataSource>")
    return path


def field_names(path):
    dataset = ogr.Open(str(path))
    return [field.name for field in dataset.GetLayer(0).schema]


# ---- What is being read


def test_the_layer_behind_a_vrt(svd, refused, read_layer, roads):
    shutil.copy(CASES / "roads_view.vrt", ".")
    union = f'<OGRVRTUnionLayer name="all">{vrt_layer("copy.gpkg")}</OGRVRTUnionLayer>'
    for source in [
        "roads_view.vrt",
        write_vrt("deep/nested.vrt", vrt_layer("../roads_view.vrt", "main_roads")),
        write_vrt("union.vrt", union),
        write_vrt("statement.vrt", vrt_layer("copy.gpkg", 'SELECT * FROM "Roads"')),
        f"<OGRVRTDataSource>{vrt_layer(roads)}</OGRVRTDataSource>",
    ]:
        refused("being read", "cells", "copy.gpkg", source, nln="roads")
        svd.cells("copy.gpkg", source, nln="view", overwrite=True)  # The VRT's name for it is free.
    assert len(read_layer(roads, "view")) == 2
    refused("being read", "cells", "r.shp", write_vrt("shape.vrt", vrt_layer("r.shp", "r")))


def test_an_unread_layer_of_a_vrt_may_be_replaced(svd, refused, read_layer, roads):
    write_vrt("two.vrt", vrt_layer("r.shp", "r", "a"), vrt_layer("copy.gpkg", "roads", "b"))
    refused("being read", "cells", "r.shp", "two.vrt", "a")
    svd.cells("r.shp", "two.vrt", "b", overwrite=True)
    assert read_layer("r.shp")[0].geometry.GetDimension() == 2


def test_a_callers_layer(svd, refused, roads):
    write_vrt("shape.vrt", vrt_layer("r.shp", "r"))
    shapes, package, view = ogr.Open("r.shp"), ogr.Open(str(roads)), ogr.Open("shape.vrt")
    refused("being read", "cells", "r.shp", shapes.GetLayer(0))
    refused("being read", "cells", "r.shp", view.GetLayer(0))
    refused("being read", "cells", roads, package.GetLayer(0), nln="roads")
    refused("being read", "nearest", "r.shp", roads, points=shapes.GetLayer(0))
    rows = package.ExecuteSQL("SELECT geom FROM roads")
    refused("being read", "cells", roads, rows, nln="roads")
    package.ReleaseResultSet(rows)
    svd.cells("out.shp", shapes.GetLayer(0))
    earlier = ogr.Open("out.shp")
    rows = shapes.ExecuteSQL("SELECT * FROM r WHERE name = 'Road 1'")
    assert earlier.GetLayer(0).GetFeatureCount() == 2
    assert svd.cells("out.shp", rows, overwrite=True).rows == 1
    shapes.ReleaseResultSet(rows)


def test_a_callers_destination(refused, roads):
    package = ogr.Open(str(roads), update=True)
    memory = ogr.GetDriverByName("Memory").CopyDataSource(package, "")
    refused("being read", "cells", package, roads, nln="roads")
    refused("being read", "cells", memory, memory.GetLayer(0), nln="roads")
    assert memory.GetLayer(0).GetFeatureCount() == 2


def test_behind_the_driver(ogrsvd, roads):
    before = snapshot()
    for words in [
        ["copy.gpkg", "SVD:copy.gpkg", "cells", "-nln", "roads"],
        ["r.shp", 'SVD:"copy.gpkg":POINTS=r.shp', "nearest"],
    ]:
        assert "being read" in ogrsvd("edges", *words, "-overwrite", status=1).stderr
    assert snapshot() == before
    for _ in range(2):
        ogrsvd("edges", roads, "SVD:copy.gpkg", "cells", "-oo", "LAYER=roads", "-overwrite")


def test_in_archives_and_folders(svd, refused, roads):
    with zipfile.ZipFile("all.zip", "w") as archive:
        for file in Path().glob("r.*"):
            archive.write(file)
    shutil.copy("all.zip", "r.shp.zip")
    shutil.unpack_archive("all.zip", "folder")
    refused("being read", "cells", "/vsizip/./all.zip/r.shp", "all.zip")
    refused("being read", "cells", "r.shp.zip", "/vsizip/{r.shp.zip}/r.shp")
    refused("being read", "cells", "folder/r.shp", "folder/")
    refused("being read", "cells", "folder", "folder/r.shp", nln="r")
    for _ in range(2):
        svd.cells("folder/cells.shp", "folder", "r", overwrite=True)
        svd.cells("/vsizip/all.zip/cells.shp", "all.zip", "r", overwrite=True)
    svd.cells("/vsigzip/c.geojson.gz", roads)
    refused("being read", "cells", "/vsigzip/./c.geojson.gz", "c.geojson.gz")


def test_behind_views_and_statements(svd, refused, roads):
    with sqlite3.connect(roads) as database:
        database.executescript("""
            CREATE VIEW inner_view AS SELECT * FROM [roads];
            CREATE VIEW outer_view AS SELECT * FROM main.inner_view""")
    refused("being read", "cells", roads, roads, nln="roads", sql="SELECT * FROM outer_view")
    refused("being read", "cells", roads, f"GPKG:{roads}", "roads", nln="roads")
    join = "SELECT roads.* FROM roads LEFT JOIN 'r.shp'.r ON roads.name = r.name"
    refused("being read", "cells", "r.shp", roads, sql=join, dialect="OGRSQL")
    for _ in range(2):  # A part of a word, or a comment, names no layer.
        svd.cells(roads, roads, nln="road", sql="SELECT * FROM roads -- road", overwrite=True)


def test_every_input_and_every_output(svd, refused, make_layer, roads):
    make_layer(roads, ["POLYGON ((499000 -99, 501000 -99, 500000 999, 499000 -99))"], name="town")
    make_layer(roads, ["POINT (500000 5)"], name="rejects")
    write_vrt("town.vrt", vrt_layer("copy.gpkg", "town"))
    refused("being read", "cells", roads, "r.shp", nln="town", clip="town.vrt")
    refused("being read", "nearest", "o.gpkg", "r.shp", points=roads, rejects=roads)
    refused("being read", "service-area", roads, "r.shp", facilities=roads, breaks=9, nln="rejects")
    refused("would be named", "cells", "o.gpkg", "r.shp", nln="rejects", rejects="o.gpkg")
    refused("is the source", "raster", roads, "town.vrt", f="GTiff")
    refused("r.prj, which is being read", "raster", "r.bil", "r.shp", ts=(9, 9), band="distance")


# ---- What else is there


def test_a_refusal_says_what_the_destination_holds(ogrsvd, svd, refused, roads):
    svd.cells("c.shp", roads)
    message = ogrsvd("cells", "r.shp", "c.shp", status=1).stderr
    assert "the layer 'r' (2 lines)" in message and "the destination comes first" in message
    refused(r"'roads' \(2 features\).*comes first", "cells", roads, "c.shp", overwrite=False)
    refused(r"'roads' \(2 features\)", "cells", roads, "c.shp", nln="roads", overwrite=False,
            update=True)
    svd.raster("o.tif", roads, ts=(8, 6))
    refused("a raster of 8 by 6 pixels", "raster", "o.tif", roads, overwrite=False)


def test_one_layer_does_not_replace_several(svd, refused, roads):
    svd.cells(roads, "r.shp", update=True)
    refused("would replace all", "cells", roads, "r.shp", f="GeoJSON")
    svd.cells("o.shp.zip", "r.shp")
    with zipfile.ZipFile("o.shp.zip", "a") as archive:
        archive.writestr("notes.txt", "mine")
    refused("would replace all", "cells", "o.shp.zip", "r.shp")


@pytest.mark.parametrize("flag", ["update", "overwrite", "append"])
def test_a_styled_kml_file_is_not_rewritten(refused, roads, flag):
    shutil.copy(CASES / "styled.kml", ".")
    refused("would drop.*Document/name.*GroundOverlay", "cells", "styled.kml", roads,
            **{"overwrite": False, flag: True})


def test_nor_is_a_kmz_file_with_a_picture(refused, roads):
    with zipfile.ZipFile("styled.kmz", "w") as archive:
        archive.write(CASES / "styled.kml", "doc.kml")
        archive.writestr("old.png", "a scan")
    refused("would drop.*GroundOverlay", "cells", "styled.kmz", roads)


@pytest.mark.parametrize("path", ["o.kml", "o.gml", "o.kmz"])
def test_our_own_xml_is_rewritten(svd, read_layer, roads, path):
    svd.cells(path, roads, t_srs="EPSG:4326")
    svd.edges(path, roads, update=True)
    svd.cells(path, roads, append=True, t_srs="EPSG:4326")
    assert len(read_layer(path, "cells")) == 4
    svd.cells(path, roads, overwrite=True, where="fid = 1")
    assert [len(read_layer(path, name)) for name in ("cells", "edges")] == [1, 1]


def test_another_program_goes_on_writing(ogrsvd, make_layer, read_layer, roads):
    make_layer(roads, [f"POINT ({500000 + i / 500} 9)" for i in range(15_000)], name="stops")
    other = ogr.Open(str(roads), update=True)
    layer = other.GetLayer("roads")
    # The points are still being read when the rows no longer fit SQLite's cache.
    ogrsvd("nearest", roads, roads, "-points", roads, "-update", "--config", "OGR_SQLITE_CACHE", 1,
           timeout=60)
    layer.CreateFeature(ogr.Feature(layer.GetLayerDefn()))
    del layer, other
    assert [len(read_layer(roads, name)) for name in ("roads", "nearest")] == [3, 15_000]


def test_other_rasters_stay(svd, refused, roads):
    def size(table):
        return gdal.Open(f"GPKG:x.gpkg:{table}").RasterXSize

    svd.raster("x.gpkg", roads, ts=(8, 8), band="distance", co={"RASTER_TABLE": "heights"})
    for width in (10, 12):
        svd.raster("x.gpkg", roads, ts=(width, 8), band="distance", overwrite=True)
        assert (size("heights"), size("x")) == (8, width)
    refused("the rasters heights, x", "raster", "x.gpkg", roads, f="GTiff")
    svd.raster("pages.tif", roads, ts=(8, 8))
    gdal.Translate("pages.tif", "GPKG:x.gpkg:x", creationOptions=["APPEND_SUBDATASET=YES"])
    refused("would all be lost", "raster", "pages.tif", roads)


@pytest.mark.skipif(gdal.GetDriverByName("netCDF") is None, reason="this GDAL has no netCDF")
def test_the_bands_of_a_netcdf_file_are_one_raster(svd, roads):
    for size in 8, 10:
        svd.raster("bands.nc", roads, ts=(size, size), overwrite=True)
    assert gdal.Open(gdal.Open("bands.nc").GetSubDatasets()[0][0]).RasterXSize == 10


# ---- What each format needs


@pytest.mark.parametrize("path", ["e.tab", "e.mif"])
def test_mapinfo_takes_a_row_with_no_area(svd, read_layer, path):
    svd.cells(path, CASES / "repeated_road.csv", s_srs=UTM)
    rows = [(row["name"], row.geometry is None) for row in read_layer(path)]
    assert rows == [("A", False), ("A again", True), ("B", False)]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("extension", ["gdb", "tab", "gml", "shp", "sqlite", "gpkg"])
def test_append_finds_the_fields_that_the_format_renamed(svd, extension):
    path, alike = f"o.{extension}", "alike.csv"
    Path(alike).write_text(f'a b,a-b,a_b,WKT\n1,2,3,"{LINES[0]}"\n')
    for source, count in [(CASES / "spaced_names.csv", 5), (alike, 4)]:
        path = f"{count}{path}"
        svd.cells(path, source, s_srs=UTM, maxdist=9)
        names = field_names(path)
        svd.cells(path, source, s_srs=UTM, maxdist=9, append=True)
        assert field_names(path) == names and len(names) == count + (extension == "gml")
        dataset = ogr.Open(path)
        first, second = [[row.GetField(i) for i in range(len(names))[-count:]]
                         for row in dataset.GetLayer(0)]
        assert first == second and first[:-1] in (["A", 1.5, 3, 4], [1, 2, 3])


def test_a_crs_that_old_wkt_cannot_hold(svd, roads):
    equal_earth = osr.SpatialReference()
    equal_earth.ImportFromEPSG(8857)
    assert svd.cells("o.gpkg", roads, t_srs="EPSG:8857").warnings == ()
    dataset = ogr.Open("o.gpkg")
    assert dataset.GetLayer(0).GetSpatialRef().IsSame(equal_earth)
    assert dataset.GetLayer(0).GetFeatureCount() == 2


@pytest.mark.parametrize("option", ["FID", "GEOMETRY_NAME"])
def test_our_fields_keep_their_names(refused, roads, option):
    refused("'src_fid' is a field of the result", "cells", "o.gpkg", roads, lco={option: "SRC_FID"})
