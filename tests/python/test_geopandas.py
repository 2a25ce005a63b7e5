"""svd.geopandas, and GeoDataFrames in place of paths."""

import inspect
import math
import subprocess

import numpy as np
import pytest

geopandas = pytest.importorskip("geopandas")
pandas = pytest.importorskip("pandas")
shapes = pytest.importorskip("shapely.geometry")


@pytest.fixture
def roads():
    lines = [shapes.LineString([(5e5, y), (5e5 + 100, y)]) for y in (0, 40)]
    return geopandas.GeoDataFrame(
        {"name": ["South", "North"], "kind": pandas.Categorical(["minor", "major"]),
         "lanes": np.array([1, 2**60 + 1]), "lit": [True, False],
         "built": pandas.to_datetime(["1900-01-02", "1950-03-04"], utc=True), 7: [0.5, None],
         "shape": lines}, geometry="shape", crs=32632
    ).set_index(pandas.Index(["s", "n"], name="code"))


def test_the_index_the_types_and_the_crs_carry_over(svd, roads):
    cells = svd.geopandas.cells(roads, sides=True, maxdist=10, select=None)
    assert list(cells.index) == ["s", "s", "n", "n"] and cells.index.name == "code"
    assert (cells.crs, cells.geometry.name) == (roads.crs, "shape")
    carried = [name for name in roads.columns if name != "shape"]
    pandas.testing.assert_frame_equal(cells[carried], roads.iloc[cells.src_fid][carried])
    assert list(cells.area) == pytest.approx([1000 + 50 * math.pi] * 4, rel=1e-3)


def test_nearest_has_the_points_index_and_nulls_that_keep_their_type(svd, roads):
    points = geopandas.GeoDataFrame({"name": ["near", "far"]}, index=[9, 3], crs=32632,
                                    geometry=geopandas.points_from_xy([5e5, 5e5], [37, 20]))
    near = svd.geopandas.nearest(roads, points=points.to_crs(4326), maxdist=5)
    assert (list(near.index), near.crs) == ([9, 3], roads.crs)
    assert near.near_dist[9] == pytest.approx(3, abs=1e-6)
    assert near.loc[9, ["name", "near_name", "lanes", "near_fid"]].tolist() == [
        "near", "North", 2**60 + 1, 1]
    assert near.loc[3, ["near_name", "kind", "lanes", "lit", "built", "near_fid"]].isna().all()
    assert [str(near[name].dtype) for name in ("kind", "lanes", "lit", "near_fid")] == [
        "category", "Int64", "boolean", "Int64"]


def test_series_and_shapely_geometries(svd, roads):
    assert list(svd.geopandas.cells(roads.geometry).area.items()) == [("s", 2750), ("n", 2750)]
    assert svd.geopandas.edges(list(roads.geometry), crs=32632).crs == roads.crs
    axis = svd.geopandas.centerline(shapes.MultiPolygon([shapes.box(0, 0, 1000, 10)]))
    assert (axis.crs, list(axis.length)) == (None, [1000])
    clipped = svd.geopandas.cells(roads, clip=shapes.box(5e5, 10, 5e5 + 10, 25))
    assert list(clipped.area) == [100, 50]
    assert list(svd.Diagram(roads).nearest([5e5, 30])[0]) == [1]


def test_further_layers_conditions_and_rejects(svd, roads):
    options = {"facilities": [shapes.Point(5e5 + 50, 37)], "breaks": [10], "lines": True}
    for access in (roads.kind == "minor", "kind = 'minor' AND lit AND built < '1901'"):
        lines = svd.geopandas.service_area(roads, access=access, output="lines", **options)
        assert (set(lines.index), lines.length.sum()) == ({"s"}, 20)
    with pytest.raises(svd.UsageError, match="same index"):
        svd.geopandas.cells(roads, where=(roads.kind == "minor").iloc[::-1])
    with pytest.warns(svd.DataWarning, match="empty geometry"):
        layers = svd.geopandas.layers("cells", [shapes.Point(), shapes.Point(500, 500)])
    assert [list(layers[name].src_fid) for name in ("cells", "rejects")] == [[1], [0]]


def test_a_dataset_on_another_datum_is_shifted(svd):
    wells = geopandas.GeoSeries([shapes.Point(2.3, 48.8)], crs=4326)
    for crs in (4230, 4807, 27572):  # ED50, and two that count from Paris, one in grads.
        near = svd.geopandas.nearest(wells, points=wells.to_crs(crs), t_srs=crs)
        assert near.near_dist[0] < 0.05 and near.crs.to_epsg() == crs
        assert near.near_x[0] == pytest.approx(wells.to_crs(crs).x[0], rel=1e-6)


def test_every_vector_operation_is_a_function(svd):
    for operation in svd.operations():
        if operation.output == "vector":
            keywords = inspect.signature(getattr(svd.geopandas, operation.function_name)).parameters
            assert "tolerance" in keywords and "overwrite" not in keywords


@pytest.mark.parametrize("crs", [None, 4326, 3857])
def test_real_data_gives_what_the_command_line_does(svd, ogrsvd, sample, crs):
    roads = geopandas.read_file(sample / "roads.gpkg", rows=150)
    roads = roads if crs is None else roads.to_crs(crs)
    roads.to_file("roads.gpkg")
    subprocess.run([ogrsvd, "cells", "cells.gpkg", "roads.gpkg", "-maxdist", "100m"], check=True)
    ours, theirs = svd.geopandas.cells(roads, maxdist="100m"), geopandas.read_file("cells.gpkg")
    assert list(ours.src_fid + 1) == list(theirs.src_fid)
    assert ours.geom_equals_exact(theirs, 1e-6 if crs == 3857 else 0).all()


def test_path_functions_take_frames_and_codes(svd, roads):
    if not svd._native.gdal.is_available():
        pytest.importorskip("pyogrio")
    points = geopandas.GeoSeries([shapes.Point(5e5, 37)], crs=32632).to_crs(4326)
    assert svd.nearest("near.gpkg", roads, points=points, t_srs=3857).rows == 1
    near = geopandas.read_file("near.gpkg")
    assert near.crs.to_epsg() == 3857 and near.near_dist[0] == pytest.approx(3, abs=1e-6)
    assert near.loc[0, ["near_fid", "name", "kind", "lanes", "lit"]].tolist() == [
        1, "North", "major", 2**60 + 1, False]
    assert near.built[0] == roads.built["n"] and pandas.isna(near["7"][0])
    svd.cells("cells.gpkg", roads, where="name = 'North'", maxdist=1)
    assert list(geopandas.read_file("cells.gpkg").src_fid) == [1]


def test_a_line_in_another_crs_keeps_its_course(svd):
    northing = 0.9996 * 6654072.819  # The meridian's arc to latitude 60.
    well = geopandas.GeoSeries([shapes.Point(5e5, northing - 1000)], crs=32632)
    parallel = geopandas.GeoSeries([shapes.LineString([(5, 60), (13, 60)])], crs=4326)
    found = svd.geopandas.nearest(well, points=parallel)
    assert found.near_dist.item() == pytest.approx(1000, abs=0.1)
