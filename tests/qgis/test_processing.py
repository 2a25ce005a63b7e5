"""The Processing algorithms in headless QGIS, against the command line."""

import dataclasses
import json
import os
import shutil
import subprocess
import threading

import pytest
from osgeo import gdal
from qgis import core
from qgis.core import (QgsApplication, QgsFeature, QgsProcessingException,
                       QgsProcessingFeedback, QgsProject, QgsVectorLayer)

from made_layers import memory_roads, road, rows_of, spans

ALGORITHMS = {"cells", "edges", "nearest", "medialaxis", "centerline", "servicearea", "raster"}


def test_the_provider_offers_every_operation_with_help(run):
    algorithms = QgsApplication.processingRegistry().providerById("svd").algorithms()
    assert {each.name() for each in algorithms} == ALGORITHMS
    for algorithm in algorithms:
        assert len(algorithm.shortHelpString()) > 200 and not algorithm.icon().isNull()
        assert all(each.help() for each in algorithm.parameterDefinitions()
                   if each.name() not in ("INPUT", "OUTPUT"))
    kinds = {each.name(): each.type()
             for algorithm in algorithms for each in algorithm.parameterDefinitions()}
    assert [kinds[name] for name in ("BY", "MAXDIST", "CLIP", "TE", "SIDES", "T_SRS")] == [
        "field", "distance", "source", "extent", "boolean", "crs"]


@pytest.mark.parametrize("operation, source, values, flags", [
    ("cells", "roads.gpkg", {}, ""),
    ("cells", "roads.shp", {"BREAKS": "10, 0.03 km", "SIDES": True}, "-breaks 10,30 -sides"),
    ("cells", "roads.gpkg", {"BREAKS": "2,5; 7,5"}, "-breaks 2.5,7.5"),
    ("cells", "roads.gpkg", {"BREAKS": "25 50"}, "-breaks 25,50"),
    ("cells", "lonlat.geojson", {"MAXDIST": 40, "BY": "highway", "T_SRS": "EPSG:32632"},
     "-maxdist 40 -by highway -t_srs EPSG:32632"),
    ("cells", "roads.gpkg", {"SELECT": ["highway", "name"]}, "-select highway,name"),
    ("edges", "roads.gpkg", {"MAXDIST": "100ft", "THREADS": 1}, "-maxdist 100ft"),
    ("nearest", "roads.gpkg", {"POINTS": "{}/places.gpkg", "GEOMETRY": "line"},
     "-points {}/places.gpkg -geometry line"),
    ("nearest", "roads.shp", {"POINTS": "{}/places.gpkg", "GEOMETRY": 1, "SELECT": ["name"]},
     "-points {}/places.gpkg -geometry snapped -select name"),
    ("nearest", "lonlat.geojson", {"POINTS": "{}/places.gpkg"}, "-points {}/places.gpkg"),
    ("medial-axis", "buildings.gpkg", {"PRUNE": 2}, "-prune 2"),
    ("centerline", "buildings.gpkg", {"MAIN": True, "NO_EXTEND": True}, "-main -no-extend"),
    ("service-area", "roads.gpkg",
     {"FACILITIES": "{}/places.gpkg", "BREAKS": [1, 2], "COST": "time",
      "DEFAULT_SPEED": 5},
     "-facilities {}/places.gpkg -breaks 1,2 -cost time -default-speed 5"),
])
def test_results_equal_the_command_lines(run, ogrsvd, data, operation, source, values, flags):
    values = {name: value.format(data) if isinstance(value, str) else value
              for name, value in values.items()}
    path = run(operation.replace("-", ""), INPUT=str(data / source),
               OUTPUT=os.path.abspath("qgis.gpkg"), **values)["OUTPUT"]
    ogrsvd(operation, "cli.gpkg", data / source, *flags.format(data).split())
    assert len(rows_of(path)) > 3
    assert rows_of(path) == rows_of("cli.gpkg")


def test_arcs_reach_the_library_as_arcs(run):
    layer = QgsVectorLayer("CurvePolygon?crs=EPSG:32632", "stadium", "memory")
    feature = QgsFeature()
    feature.setGeometry(core.QgsGeometry.fromWkt(
        "CURVEPOLYGON (COMPOUNDCURVE ((0 0, 100 0), CIRCULARSTRING (100 0, 110 10, 100 20), "
        "(100 20, 0 20), CIRCULARSTRING (0 20, -10 10, 0 0)))"))
    layer.dataProvider().addFeatures([feature])
    (branch,) = run("medialaxis", INPUT=layer)["OUTPUT"].getFeatures()
    assert [branch["length"], branch["width_min"]] == pytest.approx([100, 20])


def test_web_mercator_is_measured_in_true_metres(run, ogrsvd, data):
    # QGIS's transformations round differently from GDAL's, by nanometres.
    edges = run("edges", INPUT=str(data / "mercator.gpkg"), MAXDIST=30)["OUTPUT"]
    ogrsvd("edges", "cli.gpkg", data / "mercator.gpkg", "-maxdist", 30)
    expected = QgsVectorLayer("cli.gpkg")
    assert edges.featureCount() == expected.featureCount() > 3
    for ours, theirs in zip(edges.getFeatures(), expected.getFeatures()):
        assert ours.attributes() == pytest.approx(theirs.attributes()[1:], abs=1e-6)
        assert ours.geometry().hausdorffDistance(theirs.geometry()) < 1e-6


def test_raster_equals_the_command_lines(run, ogrsvd, data):
    box = QgsVectorLayer(str(data / "roads.gpkg")).extent()
    x, y = round(box.center().x()), round(box.center().y())
    run("raster", INPUT=str(data / "roads.gpkg"), OUTPUT=os.path.abspath("qgis.tif"), TS="90 60",
        TE=f"{x},{x + 300},{y},{y + 200} [EPSG:32632]", MAXDIST=50,
        CO="COMPRESS=DEFLATE|PREDICTOR=3")
    ogrsvd("raster", "cli.tif", data / "roads.gpkg", "-ts", 90, 60, "-te", x, y, x + 300, y + 200,
           "-maxdist", 50)
    ours, theirs = gdal.Open("qgis.tif"), gdal.Open("cli.tif")
    assert ours.GetGeoTransform() == theirs.GetGeoTransform()
    assert (ours.ReadAsArray() == theirs.ReadAsArray()).all()
    assert ours.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE") == "DEFLATE"


@pytest.mark.parametrize("name", ["picture.png", "picture.jpg"])
def test_a_picture_equals_the_command_lines(run, ogrsvd, data, name):
    run("raster", INPUT=str(data / "roads.gpkg"), OUTPUT=os.path.abspath(name), TS="60,0")
    ogrsvd("raster", f"cli_{name}", data / "roads.gpkg", "-ts", 60, 0)
    assert (gdal.Open(name).ReadAsArray() == gdal.Open(f"cli_{name}").ReadAsArray()).all()


def test_a_raster_does_not_replace_a_geopackages_layers(run, data):
    shutil.copy(data / "roads.gpkg", "town.gpkg")
    with pytest.raises(QgsProcessingException, match="would be lost"):
        run("raster", INPUT=memory_roads(0, 10), OUTPUT=os.path.abspath("town.gpkg"))
    assert rows_of("town.gpkg") == rows_of(data / "roads.gpkg")


def test_a_second_layer_joins_the_geopackage(run, ogrsvd, data):
    result = run("servicearea", INPUT=str(data / "roads.gpkg"), BREAKS="100", LINES=True,
                 FACILITIES=str(data / "places.gpkg"), OUTPUT=os.path.abspath("qgis.gpkg"))
    ogrsvd("service-area", "cli.gpkg", data / "roads.gpkg", "-facilities", data / "places.gpkg",
           "-breaks", 100, "-lines")
    assert len(result["MORE_LAYERS"]) == 1
    for name, ours in ("service_area", "qgis"), ("service_area_lines", "service_area_lines"):
        assert rows_of("qgis.gpkg", ours) == rows_of("cli.gpkg", name) != []


@pytest.mark.parametrize("is_file", [False, True])
def test_selection_filter_and_unsaved_edits_are_honoured(run, is_file):
    layer = memory_roads(0, 10, 20, 30)
    if is_file:
        writer = core.QgsVectorFileWriter
        writer.writeAsVectorFormatV3(layer, "roads.gpkg", layer.transformContext(),
                                     writer.SaveVectorOptions())
        layer = QgsProject.instance().addMapLayer(QgsVectorLayer(os.path.abspath("roads.gpkg")))
    layer.selectByIds([2, 4])
    selected = core.QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert spans(run("cells", INPUT=selected)["OUTPUT"]) == {
        2: ("Łódź 10", 5, 20), 4: ("Łódź 30", 20, 35)}

    layer.setSubsetString("name <> 'Łódź 20'")
    assert set(spans(run("cells", INPUT=layer)["OUTPUT"])) == {1, 2, 4}
    layer.setSubsetString("")

    layer.startEditing()
    layer.deleteFeature(2)
    layer.changeGeometry(4, road(layer, 40).geometry())
    layer.addFeature(road(layer, 60))
    assert spans(run("cells", INPUT=layer)["OUTPUT"]) == {
        1: ("Łódź 0", -5, 10), 3: ("Łódź 20", 10, 30), 4: ("Łódź 30", 30, 50),
        min(layer.allFeatureIds()): ("Łódź 60", 50, 65)}
    layer.rollBack()


def test_distances_are_metres_whatever_the_layers_unit(run):
    layer = memory_roads(200_000)
    layer.setCrs(core.QgsCoordinateReferenceSystem("EPSG:2263"))  # Long Island, in survey feet.
    (_, south, north), = spans(run("cells", INPUT=layer, MAXDIST=12)["OUTPUT"]).values()
    assert north - south == pytest.approx(2 * 12 * 3937 / 1200)


@pytest.mark.parametrize("has_prj", [False, True])
def test_a_shapefile_gets_a_prj_only_if_the_source_has_one(run, data, tmp_path, has_prj):
    for extension in ["shp", "shx", "dbf"] + ["prj"] * has_prj:
        shutil.copy(data / f"roads.{extension}", tmp_path)
    run("cells", INPUT=str(tmp_path / "roads.shp"), OUTPUT=str(tmp_path / "cells.shp"))
    assert len(rows_of("cells.shp")) == len(rows_of("roads.shp"))
    assert os.path.exists("cells.prj") == has_prj


@pytest.mark.parametrize("field", ["geom", "fid"])
def test_a_field_may_have_the_name_of_a_geopackages_own_column(run, field):
    layer = memory_roads(0, 10)
    layer.dataProvider().renameAttributes({0: field})
    layer.updateFields()
    feedback = QgsProcessingFeedback()
    rows = run("cells", feedback, INPUT=layer)["OUTPUT"].getFeatures()
    assert [row.attributes() for row in rows] == [["Łódź 0", 1], ["Łódź 10", 2]]
    assert ".gpkg" not in feedback.textLog()


def test_a_geopackages_key_can_be_chosen_as_the_field_that_qgis_shows(run, data):
    layer = QgsVectorLayer(str(data / "places.gpkg"))
    rows = run("cells", INPUT=layer, SELECT=["fid", "name"])["OUTPUT"].getFeatures()
    assert [row.attributes() for row in rows] == [
        [each.id(), each["name"], each.id()] for each in layer.getFeatures()]


def test_one_number_gives_square_pixels(run):
    path = run("raster", INPUT=memory_roads(0, 10), TR="5", OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
    assert gdal.Open(path).GetGeoTransform()[1::4] == (5, -5)


def test_a_model_chains_algorithms(run):
    Source = core.QgsProcessingModelChildParameterSource
    model = core.QgsProcessingModelAlgorithm("chain", "tests")
    for name, source in (("cells", Source.fromStaticValue(memory_roads(0, 10).id())),
                         ("centerline", Source.fromChildOutput("cells", "OUTPUT"))):
        child = core.QgsProcessingModelChildAlgorithm(f"svd:{name}")
        child.setChildId(name)
        child.addParameterSources("INPUT", [source])
        model.addChildAlgorithm(child)
    output = core.QgsProcessingModelOutput("lines")
    output.setChildId("centerline")
    output.setChildOutputName("OUTPUT")
    model.childAlgorithm("centerline").setModelOutputs({"lines": output})
    model.updateDestinationParameters()
    import processing
    lines = processing.run(model, {"centerline:lines": "memory:"})["centerline:lines"]
    middles = [row.geometry().centroid().asPoint().y() for row in lines.getFeatures()]
    assert middles == pytest.approx([0, 10], abs=0.01)


def test_progress_moves_and_cancel_stops_it(run, data):
    for stop_at in None, 0, 45, 80:
        feedback, seen = QgsProcessingFeedback(), []

        def listen(done):
            seen.append(done)
            if stop_at is not None and done > stop_at:
                feedback.cancel()

        feedback.progressChanged.connect(listen)
        result = run("cells", feedback, INPUT=str(data / "roads.shp"))
        if stop_at is None:
            assert seen == sorted(seen) and len(seen) > 20 and seen[-1] == 100
            assert seen[-2] <= 95, "the last steps have room on the bar"
        else:
            assert "OUTPUT" not in result
            assert sum(done > stop_at for done in seen) <= 2


def test_cancel_does_not_wait_for_a_step_that_reports_no_progress(run, monkeypatch):
    import svd
    feedback, seen = QgsProcessingFeedback(), []
    has_returned, has_ended = threading.Event(), threading.Event()

    def long_step(*_, progress, **__):
        feedback.cancel()
        seen.extend([has_returned.wait(30), progress(0.5)])
        has_ended.set()

    monkeypatch.setattr(svd, "run_wkb", long_step)
    assert "OUTPUT" not in run("cells", feedback, INPUT=memory_roads(0))
    has_returned.set()
    assert has_ended.wait(30) and seen == [True, False]


def test_messages_speak_of_parameters_and_layers(run):
    layer = memory_roads(0)
    with pytest.raises(QgsProcessingException, match=r"of pixels” \(MAX_PIXELS\)"):
        run("raster", INPUT=layer, TS="100,100", MAX_PIXELS=10, OUTPUT="TEMPORARY_OUTPUT")
    with pytest.raises(QgsProcessingException, match="my roads"):
        run("raster", INPUT=memory_roads(), OUTPUT="TEMPORARY_OUTPUT")

    layer.dataProvider().addFeatures([QgsFeature(layer.fields())])
    feedback = QgsProcessingFeedback()
    rejects = run("cells", feedback, INPUT=layer, REJECTS=os.path.abspath("bad.gpkg"))["REJECTS"]
    assert "my roads" in feedback.textLog()
    assert len(rows_of(rejects)) == 1


def test_a_new_option_needs_no_edit_to_the_plugin(run, monkeypatch):
    import svd
    from svd_qgis.algorithms.algorithm import Algorithm
    cells = next(each for each in svd.operations() if each.name == "cells")
    new = {"flag": True, "integer": 3, "number": 0.5, "distance": 7, "text": "a b", "field": "name"}
    options = [dataclasses.replace(cells.option("sides"), name=f"new-{kind}", kind=kind)
               for kind in new]
    algorithm = Algorithm(dataclasses.replace(cells, options=(*cells.options, *options))).create()
    given = {}

    def record(*_, **keywords):
        given.update(keywords)
        raise svd.Cancelled()

    monkeypatch.setattr(svd, "run_wkb", record)
    values = {f"NEW_{kind.upper()}": value for kind, value in new.items()}
    algorithm.run({"INPUT": memory_roads(0), "OUTPUT": "memory:", **values},
                  core.QgsProcessingContext(), QgsProcessingFeedback())
    assert {kind: given[f"new_{kind}"] for kind in new} == {**new, "distance": "7.0m"}


def test_qgis_process(ogrsvd, data, qgis_environment, qgis_process):
    environment = {**os.environ, **qgis_environment, "QT_QPA_PLATFORM": "offscreen"}
    for words in (["plugins", "enable", "svd_qgis"],
                  ["--json", "run", "svd:nearest", "--", f"INPUT={data}/roads.gpkg", "MAXDIST=20",
                   f"POINTS={data}/places.gpkg", "GEOMETRY=snapped",
                   f"OUTPUT={os.path.abspath('qgis.gpkg')}"]):
        answer = subprocess.run([qgis_process, *words], env=environment, capture_output=True,
                                timeout=99)
        assert answer.returncode == 0, answer.stdout + answer.stderr
    ogrsvd("nearest", "cli.gpkg", data / "roads.gpkg", "-points", data / "places.gpkg",
           "-maxdist", 20, "-geometry", "snapped")
    assert rows_of(json.loads(answer.stdout)["results"]["OUTPUT"]) == rows_of("cli.gpkg")
