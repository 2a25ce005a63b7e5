"""Scripts and models that were written for release 0.1, whose plugin saved the two files here."""

import os
from pathlib import Path

import pytest
from qgis import core

from made_layers import rows_of

HERE = Path(__file__).parent


def test_every_parameter_and_output_is_still_there(run):
    for line in (HERE / "names_in_0.1.txt").read_text().splitlines():
        name, kind, *names = line.split()
        algorithm = core.QgsApplication.processingRegistry().algorithmById(f"svd:{name}")
        find = algorithm.outputDefinition if kind == "outputs" else algorithm.parameterDefinition
        assert [each for each in names if find(each) is None] == []


def test_a_saved_model_gives_the_command_lines_results(run, ogrsvd, data):
    import processing
    model = core.QgsProcessingModelAlgorithm()
    assert model.fromFile(str(HERE / "saved_by_0.1.model3"))
    roads, places = str(data / "roads.gpkg"), str(data / "places.gpkg")
    outputs = {f"{name}:out": os.path.abspath(f"{name}.gpkg")
               for name in ("bands", "links", "areas", "reached")}
    processing.run(model, {"roads": roads, "places": places, "reach": 40, **outputs})
    for name, operation, flags in [
        ("bands", "cells", ["-maxdist", 40, "-breaks", "10,20",
                            "-where", "highway = 'residential' AND fid % 2 = 0"]),
        ("links", "nearest", ["-points", places, "-geometry", "line", "-maxdist", 30]),
        ("areas", "service-area", ["-facilities", places, "-breaks", "1,2", "-cost", "time",
                                   "-default-speed", 5, "-overlap", "dissolve", "-lines",
                                   "-access", "highway <> 'footway'"]),
    ]:
        ogrsvd(operation, f"cli_{name}.gpkg", roads, *flags)
        assert rows_of(f"{name}.gpkg", name) == rows_of(f"cli_{name}.gpkg") != []
    assert [shape for _, shape in rows_of("reached.gpkg")] == [
        shape for _, shape in rows_of("cli_areas.gpkg", "service_area_lines")] != []


@pytest.mark.parametrize("source, sql, expression", [
    ("roads.shp", "highway LIKE 'RESID%' AND 3 / 2 = 1", "highway = 'residential'"),
    ("roads.shp", '"highway" = "residential"', "highway = 'residential'"),
    ("roads.gpkg", "ST_MinX(geom) > 539900", "x_min($geometry) > 539900"),
])
def test_a_condition_is_still_sqlites(run, data, source, sql, expression):
    found = [[row["src_fid"] for row in run("cells", INPUT=str(data / source), **values)[
        "OUTPUT"].getFeatures()] for values in ({"WHERE": sql}, {"WHERE_EXPRESSION": expression})]
    assert found[0] == found[1] != []


def test_a_tile_size_changes_nothing_but_the_log(run, data):
    feedback = core.QgsProcessingFeedback()
    for name, values in ("whole", {}), ("tiled", {"TILE": 300}):
        run("cells", feedback, INPUT=str(data / "roads.gpkg"), WHERE="highway = 'residential'",
            OUTPUT=os.path.abspath(f"{name}.gpkg"), **values)
    assert rows_of("tiled.gpkg") == rows_of("whole.gpkg") != []
    assert "(TILE) is ignored" in feedback.textLog()
