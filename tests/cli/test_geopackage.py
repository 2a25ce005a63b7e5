"""The rows and spatial index of a GeoPackage, judged by GDAL, SQLite and the geometries."""

import random
import sqlite3

import pytest
from osgeo import ogr


def query(path, sql):
    database = sqlite3.connect(path)
    rows = database.execute(sql).fetchall()
    database.close()
    return rows


def assert_indexed(read_layer, path, layer="cells", column="geom"):
    tree = f"rtree_{layer}_{column}"
    assert query(path, "SELECT rtreecheck('%s')" % tree.replace("'", "''")) == [("ok",)]
    boxes = {fid: box for fid, *box in query(path, 'SELECT * FROM "%s"' % tree.replace('"', '""'))}
    rows = [row for row in read_layer(path, layer) if row.geometry and not row.geometry.IsEmpty()]
    assert sorted(boxes) == [row.fid for row in rows]
    for row in rows:
        box, true = boxes[row.fid], row.geometry.GetEnvelope()
        assert box[0] <= true[0] and true[1] <= box[1] and box[2] <= true[2] and true[3] <= box[3]
        assert box == pytest.approx(true, rel=3e-7)


def scattered(count):
    dice = random.Random(count)
    return [f"POINT ({dice.uniform(-9e3, 9e3)} {dice.uniform(5e6, 6e6)})" for _ in range(count)]


# A node holds 51 entries, so these make trees of one, two and three levels.
@pytest.mark.parametrize("count", [51, 52, 2700])
def test_every_row_with_ground_is_in_the_index(ogrsvd, make_layer, read_layer, count):
    points = scattered(count)
    ogrsvd("cells", "out.gpkg", make_layer("points.gpkg", [*points, points[0]]))
    assert_indexed(read_layer, "out.gpkg")
    assert query("out.gpkg", "SELECT feature_count FROM gpkg_ogr_contents") == [(count + 1,)]
    dataset = ogr.Open("out.gpkg")
    assert dataset.GetLayer(0).TestCapability(ogr.OLCFastSpatialFilter)


# GDAL writes the rows that are appended. So the halves of a layer come from two writers.
@pytest.mark.parametrize("words", [["cells"], ["medial-axis", "-measures"], ["centerline"],
                                   ["nearest", "-points", "in.gpkg"]], ids=lambda words: words[0])
def test_rows_are_stored_as_gdal_stores_them(ogrsvd, make_layer, read_layer, words):
    rings = [f"POLYGON (({x} 0, {x + 9} 0, {x + 9} 7, {x} 7, {x} 0), "
             f"({x + 2} 2, {x + 2} 4, {x + 5} 3, {x + 2} 2))" for x in range(0, 1500, 10)]
    make_layer("in.gpkg", [*rings, rings[0]])
    dataset = ogr.Open("in.gpkg", update=True)
    for name, kind, value, every in [
            ("whole", "MEDIUMINT", "-fid", 2), ("wide", "INTEGER", "fid << 40", 3),
            ("part", "REAL", "fid / 7.0", 1), ("flag", "BOOLEAN", "fid % 4 = 0", 2),
            ("words", "TEXT(9)", "substr('Évora''s', 1, fid % 8)", 1),
            ("single", "FLOAT", "0.1", 140), ("day", "DATE", "'2020-02-29'", 141),
            ("moment", "DATETIME", "'2020-02-29T12:00:00.000Z'", 142),
            ("bytes", "BLOB", "X'0001'", 143)]:
        dataset.ExecuteSQL(f'ALTER TABLE "in" ADD {name} {kind}')
        dataset.ExecuteSQL(f'UPDATE "in" SET {name} = {value} WHERE fid % {every} = 0')
    del dataset
    command = [words[0], "out.gpkg", "in.gpkg", "-nln", "cells", *words[1:]]
    ogrsvd(*command)
    assert_indexed(read_layer, "out.gpkg")
    rows = read_layer("out.gpkg")
    west, east, south, north = zip(*(row.geometry.GetEnvelope() for row in rows
                                     if not row.geometry.IsEmpty()))
    assert query("out.gpkg", "SELECT min_x, max_x, min_y, max_y FROM gpkg_contents") == [
        (min(west), max(east), min(south), max(north))]
    ogrsvd(*command, "-append")
    stored = [repr(row[1:]) for row in query("out.gpkg", "SELECT * FROM cells ORDER BY fid")]
    assert stored[:len(rows)] == stored[len(rows):]
    assert query("out.gpkg", "SELECT feature_count FROM gpkg_ogr_contents") == [(len(stored),)]


def test_the_index_follows_later_changes(ogrsvd, make_layer, read_layer):
    points = make_layer("points.gpkg", scattered(120))
    ogrsvd("cells", "out.gpkg", points)
    ogrsvd("cells", "out.gpkg", points, "-append")
    dataset = ogr.Open("out.gpkg", update=True)
    for change in ["geom = (SELECT geom FROM cells WHERE fid = 9) WHERE fid = 1",
                   "geom = NULL WHERE fid = 2", "fid = 1003 WHERE fid = 3",
                   "fid = 1004, geom = NULL WHERE fid = 4",
                   "geom = (SELECT geom FROM cells WHERE fid = 8) WHERE fid = 1004"]:
        dataset.ExecuteSQL("UPDATE cells SET " + change)
    dataset.ExecuteSQL("DELETE FROM cells WHERE fid BETWEEN 20 AND 200")
    del dataset
    assert_indexed(read_layer, "out.gpkg")
    ogrsvd("cells", "out.gpkg", points, "-overwrite")
    assert_indexed(read_layer, "out.gpkg")


def test_odd_names_empty_layers_and_no_index(ogrsvd, make_layer, read_layer):
    points = make_layer("points.gpkg", scattered(3))
    name = "it's \"odd\"; --"
    ogrsvd("cells", "out.gpkg", points, "-nln", name,
           "-lco", "GEOMETRY_NAME=a b", "-lco", "FID=i d")
    ogrsvd("edges", "out.gpkg", points, "-update", "-maxdist", 1)
    ogrsvd("cells", "out.gpkg", points, "-update", "-lco", "SPATIAL_INDEX=NO")
    assert_indexed(read_layer, "out.gpkg", name, "a b")
    assert_indexed(read_layer, "out.gpkg", "edges")
    assert query("out.gpkg", "SELECT table_name FROM gpkg_extensions WHERE extension_name = "
                 "'gpkg_rtree_index' ORDER BY 1") == [("edges",), (name,)]
