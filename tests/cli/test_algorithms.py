"""-algorithm: the sweep and the topological construction under the operations."""

import json
import math

import pytest

OTHERS = ["sweep", "topological"]


def points(places):
    return [f"POINT ({x!r} {y!r})" for x, y in places]


@pytest.mark.parametrize("operation", ["cells", "edges", "nearest"])
def test_all_three_give_the_same_rows(ogrsvd, sample, read_layer, operation):
    flags = ["-points", sample / "fire_stations.gpkg"] if operation == "nearest" else []
    results = []
    for name in ["incremental", *OTHERS]:
        ogrsvd(operation, f"{name}.gpkg", sample / "places.gpkg", "-algorithm", name, *flags)
        results.append([(dict(row), row.wkb) for row in read_layer(f"{name}.gpkg")])
    assert results[0] and results[0] == results[1] == results[2]


@pytest.mark.parametrize("operation", ["cells", "medial-axis"])
def test_the_sweep_gives_the_same_rows_for_polygons(ogrsvd, make_layer, read_layer, operation):
    plots = make_layer("plots.gpkg", [
        "POLYGON ((0 0, 9 0, 9 4, 5 3, 0 7, 0 0), (1 1, 2 3, 3 1, 1 1))",
        "POLYGON ((9 0, 14 1, 13 8, 9 4, 9 0))"])
    results = []
    for name in ["incremental", "sweep"]:
        ogrsvd(operation, f"{name}.gpkg", plots, "-algorithm", name)
        results.append([(dict(row), row.wkb) for row in read_layer(f"{name}.gpkg")])
    assert results[0] and results[0] == results[1]


@pytest.mark.parametrize("words", [["cells"], ["cells", "-tile", "5000"], ["edges"]])
def test_the_sweep_names_two_features_that_cross(ogrsvd, make_layer, words):
    lines = ["LINESTRING (8.5 47.1, 8.501 47.1, 8.502 47.101)", "POINT (8.5 47.12)",
             "LINESTRING (8.501 47.101, 8.502 47.1)"]
    roads = make_layer("roads.gpkg", lines, srs="EPSG:4326")
    result = ogrsvd(words[0], "out.gpkg", roads, "-algorithm", "sweep", *words[1:], status=1)
    assert "the segment (8.501 47.1, 8.502 47.101) of feature 1" in result.stderr
    assert "the segment (8.501 47.101, 8.502 47.1) of feature 3" in result.stderr
    assert "-algorithm incremental" in result.stderr


def test_the_sweep_names_a_hole_that_touches_the_inside_of_a_side(ogrsvd, make_layer):
    pond = make_layer("pond.gpkg", ["POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (4 0, 3 2, 5 2, 4 0))"])
    result = ogrsvd("medial-axis", "out.gpkg", pond, "-algorithm", "sweep", status=1)
    assert "(0 0, 9 0)" in result.stderr and "4 0" in result.stderr


def test_topological_refuses_lines_with_the_name_of_the_default(ogrsvd, make_layer):
    roads = make_layer("roads.gpkg", ["POINT (1 5)", "LINESTRING (0 0, 9 0)"])
    result = ogrsvd("cells", "out.gpkg", roads, "-algorithm", "topological", status=1)
    assert "points only" in result.stderr and "-algorithm incremental" in result.stderr


def test_online_insertion_needs_the_default(ogrsvd, sample):
    result = ogrsvd("info", sample / "places.gpkg", "-algorithm", "sweep", "-insert", "online",
                    status=2)
    assert "-algorithm incremental" in result.stderr


def test_an_inexact_diagram_is_reported_and_still_gives_valid_cells(ogrsvd, make_layer, read_layer):
    angles = [2 * math.pi * i / 200 for i in range(200)]
    ring = make_layer("ring.gpkg", points((math.cos(a), math.sin(a)) for a in angles))
    result = ogrsvd("cells", "out.gpkg", ring, "-algorithm", "topological")
    assert "differ from the exact one" in result.stderr
    cells = [row.geometry for row in read_layer("out.gpkg")]
    assert all(cell.IsValid() for cell in cells)
    assert sum(cell.Area() for cell in cells) == pytest.approx(2.2 * 2.2)
    for name, is_valid in [("sweep", True), ("topological", False)]:
        report = ogrsvd("info", ring, "-algorithm", name, "-json", "-verify", status=None)
        assert json.loads(report.stdout)["valid"] is is_valid


def test_overlapping_cells_are_refused(ogrsvd, make_layer):
    line = make_layer("line.gpkg", points((0.1 * i, 0.3 * i) for i in range(500)))
    result = ogrsvd("cells", "out.gpkg", line, "-algorithm", "topological", status=1)
    assert "overlap" in result.stderr and "sweep" in result.stderr
