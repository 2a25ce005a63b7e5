"""Paths where the package has no GDAL of its own."""

import os
import shutil
import struct
import subprocess
import sys

import pytest


@pytest.fixture(autouse=True)
def without_gdal(svd, monkeypatch):
    monkeypatch.setattr(svd._native.gdal, "is_available", lambda: False)


@pytest.fixture
def read():
    pytest.importorskip("geopandas")
    return pytest.importorskip("pyogrio").read_dataframe


def test_with_neither_it_says_what_to_install(svd, sample, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    monkeypatch.setitem(sys.modules, "pyogrio.raw", None)
    with pytest.raises(svd.UsageError, match="install pyogrio"):
        svd.info(sample / "roads.gpkg")


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson"])
def test_it_gives_what_the_command_line_does(svd, read, ogrsvd, sample, suffix):
    roads, places = sample / "roads.gpkg", sample / "places.gpkg"
    outcome = svd.nearest(f"ours{suffix}", roads, points=places, maxdist=30, where="fid < 900")
    subprocess.run([ogrsvd, "nearest", f"theirs{suffix}", roads, "-points", places,
                    "-maxdist", "30", "-where", "fid < 900"], check=True)
    ours, theirs = read(f"ours{suffix}"), read(f"theirs{suffix}")
    assert outcome.rows == len(theirs) and ours.crs == theirs.crs
    assert ours.geom_equals_exact(theirs, 0).all() and ours.near_fid.isna().any()
    for name in ("name", "near_name", "near_fid", "near_side"):
        assert ours[name].equals(theirs[name])


def test_nothing_is_replaced_unasked(svd, read, sample):
    shutil.copy(sample / "roads.gpkg", "data.gpkg")
    few = {"where": "fid < 5", "layer": "roads"}
    with pytest.raises(svd.Error, match="exists already"):
        svd.cells("data.gpkg", "data.gpkg", **few)
    with pytest.raises(svd.Error, match="is an input"):
        svd.cells("data.gpkg", "data.gpkg", nln="Roads", overwrite=True, **few)
    with pytest.raises(svd.Cancelled):
        svd.cells("new.gpkg", "data.gpkg", progress=lambda done: done < 1, **few)
    for flag, rows in (("update", 4), ("append", 8), ("overwrite", 4)):
        svd.cells("data.gpkg", "data.gpkg", **{flag: True}, **few)
        assert len(read("data.gpkg", layer="cells")) == rows
    assert len(read("data.gpkg", layer="roads")) == 2751 and os.listdir() == ["data.gpkg"]


def test_conditions_further_layers_and_reports(svd, read, sample):
    with pytest.warns(svd.DataWarning, match="the nearest road is far"):
        svd.service_area("areas.gpkg", sample / "roads.gpkg", access="fid = 7", lines=True,
                         breaks=[1], facilities=sample / "fire_stations.gpkg",
                         rejects="rejects.gpkg")
    assert 7 in set(read("areas.gpkg", layer="service_area_lines").src_fid)
    assert svd.info(sample / "roads.gpkg")["features"] == 2751 and len(read("rejects.gpkg")) == 0
    with pytest.raises(svd.InputError, match="cannot read missing.gpkg"):
        svd.info("missing.gpkg")
    with pytest.raises(svd.UsageError, match="a raster file needs GDAL"):
        svd.raster("out.tif", sample / "roads.gpkg")


@pytest.mark.parametrize("suffix", [".gpkg", ".csv"])
@pytest.mark.parametrize("where", [None, "name <> 'a'"])
def test_arcs_stay_arcs(svd, read, suffix, where):
    shapes = {"a": "LINESTRING (0 900, 9 900)", "b": "CIRCULARSTRING (500 0, 0 500, -500 0)"}
    with open("curves.csv", "w") as table:
        table.writelines(["name,WKT\n", *(f'{name},"{wkt}"\n' for name, wkt in shapes.items())])
    if suffix == ".gpkg":
        subprocess.run(["ogr2ogr", "curves.gpkg", "curves.csv", "-a_srs", "EPSG:32632"], check=True)
    svd.nearest("out.gpkg", f"curves{suffix}", points=[struct.pack("<BIdd", 1, 1, 330, 440)],
                where=where, s_srs="EPSG:32632")
    assert read("out.gpkg").near_dist[0] == pytest.approx(50, abs=1e-12)
