"""Each operation on the real layers of sample_data/, against brute force or a peer."""

import json
import sys

import pytest
from osgeo import gdal
from shapely import wkb
from shapely.ops import unary_union


@pytest.mark.parametrize("name, limit", [("roads", []), ("city", [25]), ("places", [])])
def test_cells(ogrsvd, check, sample, name, limit):
    source = "source.gpkg"
    gdal.VectorTranslate(source, str(sample / f"{name}.gpkg"), limit=600)
    ogrsvd("cells", "out.gpkg", source, "-tolerance", 0.01, *(f"--maxdist={d}" for d in limit))
    check("cells", source, "out.gpkg", "--samples", 400, *(f"--maxdist={d}" for d in limit))


def test_nearest(ogrsvd, check, sample):
    roads = sample / "roads.gpkg"
    ogrsvd("nearest", "out.gpkg", roads, "-points", sample / "places.gpkg", "-maxdist", 20)
    check("nearest", roads, "out.gpkg", "--maxdist", 20)


@pytest.mark.parametrize("name", ["river", "buildings"])
def test_medial_axis(ogrsvd, check, sample, name):
    source = sample / f"{name}.gpkg"
    ogrsvd("medial-axis", "out.gpkg", source, "-tolerance", 0.01)
    check("medial-axis", source, "out.gpkg", "--samples", 200)


def test_service_area(ogrsvd, check, sample):
    roads, stations = sample / "roads.gpkg", sample / "fire_stations.gpkg"
    ogrsvd("service-area", "out.gpkg", roads, "-facilities", stations, "-breaks", "1km,2km",
           "-tolerance", 0.01)
    check("service-area", roads, "out.gpkg", "--facilities", stations, "--maxdist", 100,
          "--samples", 400)


def test_raster(ogrsvd, check, sample):
    ogrsvd("raster", "out.tif", sample / "city.gpkg", "-ts", 512, 512)
    check("raster", sample / "city.gpkg", "out.tif", "--samples", 200)


def test_tiles_give_the_rows_of_a_whole_run(ogrsvd, read_layer, sample):
    ogrsvd("cells", "whole.gpkg", sample / "roads.gpkg")
    ogrsvd("cells", "tiled.gpkg", sample / "roads.gpkg", "-tile", "4km")
    whole, tiled = ([(row, row.wkb) for row in read_layer(f"{name}.gpkg")]
                    for name in ("whole", "tiled"))
    assert len(whole) == 2751 and tiled == whole


@pytest.mark.parametrize("name", ["roads", "city"])
def test_counts_are_those_of_lines_noded_by_geos(ogrsvd, read_layer, sample, name):
    source = sample / f"{name}.gpkg"
    noded = unary_union([wkb.loads(row.wkb) for row in read_layer(source)])
    lines = [list(line.coords) for line in noded.geoms]
    points = {point for line in lines for point in line}
    segments = {frozenset(ends) for line in lines for ends in zip(line, line[1:])}
    facts = json.loads(ogrsvd("info", source, "-json", "-verify").stdout)
    assert (facts["point_cells"], facts["segment_cells"]) == (len(points), len(segments))
    assert facts["valid"]


def test_the_checker_finds_cells_with_the_wrong_owner(ogrsvd, run, sample):
    source = sample / "fire_stations.gpkg"
    ogrsvd("cells", "out.gpkg", source)
    gdal.VectorTranslate("wrong.gpkg", "out.gpkg",
                         SQLStatement="SELECT geom, (SELECT min(src_fid) FROM cells) AS src_fid "
                                      "FROM cells")
    result = run(sys.executable, sample.parent / "tests/check/check.py", "cells", source,
                 "wrong.gpkg", "--samples", 100, status=1)
    assert "point in the cell of a farther feature" in result.stdout
