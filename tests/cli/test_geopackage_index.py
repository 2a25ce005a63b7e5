"""The spatial index of a GeoPackage, judged by SQLite's own check and by the geometries."""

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


def test_the_index_follows_later_changes(ogrsvd, make_layer, read_layer):
    points = make_layer("points.gpkg", scattered(120))
    ogrsvd("cells", "out.gpkg", points)
    ogrsvd("cells", "out.gpkg", points, "-append")
    dataset = ogr.Open("out.gpkg", update=True)
    for change in ["geom = (SELECT geom FROM cells WHERE fid = 9) WHERE fid = 1",
                   "geom = NULL WHERE fid = 2", "fid = 1003 WHERE fid = 3",
                   "fid = 1004, geom = NULL WHERE fid = 4"]:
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
