"""What users expect of any algorithm in QGIS."""

import os
import re
from pathlib import Path

import pytest
from qgis import core
from qgis.core import QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QUrl

from made_layers import memory_roads, rows_of


@pytest.mark.parametrize("name, source, values", [
    ("cells", "roads", {"BREAKS": "10", "SIDES": True, "BY": "highway"}),
    ("edges", "roads", {"MAXDIST": 20, "T_SRS": "EPSG:4326"}),
    ("nearest", "roads", {"POINTS": "places", "K": 2}),
    ("medialaxis", "buildings", {"MEASURES": True}),
    ("centerline", "buildings", {}),
    ("servicearea", "roads", {"FACILITIES": "places", "BREAKS": "50", "LINES": True}),
    ("servicearea", "roads", {"FACILITIES": "places", "BREAKS": "1", "PROFILE": "foot"}),
])
def test_an_empty_input_gives_an_empty_layer_with_the_usual_fields(run, data, name, source, values):
    values = {key: str(data / "places.gpkg") if value == "places" else value
              for key, value in values.items()}
    layer = QgsVectorLayer(str(data / f"{source}.gpkg"))
    layer.setSubsetString(f"fid <= {sorted(layer.allFeatureIds())[9]}")
    full = run(name, INPUT=layer, **values)["OUTPUT"]
    filtered = run(name, INPUT=layer, WHERE_EXPRESSION="false", **values)["OUTPUT"]
    layer.setSubsetString("fid < 0")
    for empty in filtered, run(name, INPUT=layer, **values)["OUTPUT"]:
        assert empty.featureCount() == 0 < full.featureCount()
        assert (empty.fields(), empty.wkbType(), empty.crs()) == (
            full.fields(), full.wkbType(), full.crs())


def test_fields_keep_their_types_and_may_differ_only_in_case(run):
    layer = memory_roads(0, 10)
    more = QgsVectorLayer("None?field=NAME:date&field=fid:string", "", "memory")
    layer.dataProvider().addAttributes(more.fields().toList())
    layer.updateFields()
    day = QDate(2020, 2, 29)
    layer.dataProvider().changeAttributeValues({1: {1: day, 2: "a"}, 2: {1: day}})
    run("cells", INPUT=layer, BY="NAME", OUTPUT=os.path.abspath("cells.gpkg"))
    assert [fields for fields, _ in rows_of("cells.gpkg")] == [
        {"name": "Łódź 0", "NAME_1": "2020/02/29", "fid": "a", "src_fid": 1}]


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("output", ["memory:", "{}", "ogr:dbname='{}' table=\"near\" (geom)"])
def test_nearest_keeps_the_points_fid(run, data, count, output):
    places = QgsVectorLayer(str(data / "places.gpkg"))
    result = run("nearest", INPUT=str(data / "roads.gpkg"), POINTS=places, K=count,
                 OUTPUT=output.format(os.path.abspath("near.gpkg")))["OUTPUT"]
    layer = QgsVectorLayer(result) if isinstance(result, str) else result
    assert [row["fid"] for row in layer.getFeatures()] == [
        row["fid"] for row in places.getFeatures() for _ in range(count)]


def test_rows_that_a_database_refuses_are_an_error(run, data, monkeypatch):
    from svd_qgis.algorithms.rows import Rows
    monkeypatch.setattr(Rows, "geopackage_options", lambda _: [])  # So the key repeats.
    with pytest.raises(QgsProcessingException, match="(?s)cannot write.*(took 0 of|UNIQUE)"):
        run("nearest", INPUT=memory_roads(0, 10), POINTS=str(data / "places.gpkg"), K=2,
            OUTPUT=f"ogr:dbname='{os.path.abspath('near.gpkg')}' table=\"near\" (geom)")


@pytest.mark.parametrize("operation, source, output, values, flags", [
    ("service-area", "roads", "OUTPUT_LINES", {"FACILITIES": "{}/places.gpkg", "BREAKS": "50"},
     "-facilities {}/places.gpkg -breaks 50 -lines"),
    ("centerline", "buildings", "OUTPUT_TRANSECTS", {"TRANSECTS": "5"}, "-transects 5"),
])
def test_an_extra_layer_is_an_output(run, ogrsvd, data, operation, source, output, values, flags):
    path = os.path.abspath("extra.gpkg")
    result = run(operation.replace("-", ""), INPUT=str(data / f"{source}.gpkg"), **{output: path},
                 **{name: value.format(data) for name, value in values.items()})
    ogrsvd(operation, "cli.gpkg", data / f"{source}.gpkg", *flags.format(data).split())
    name = operation.replace("-", "_") + output.removeprefix("OUTPUT").lower()
    assert rows_of(result[output]) == rows_of("cli.gpkg", name) != []
    assert result["MORE_LAYERS"] == [path]


@pytest.mark.parametrize("values, words", [
    ({"WHERE_EXPRESSION": "nmae = 'a'"}, "no field nmae"),
    ({"WHERE_EXPRESSION": "name + 1 > 2"}, "fails on feature"),
    ({"WHERE_EXPRESSION": "true", "WHERE": "1"}, "not both"),
    ({"WHERE": "nmae = 'a'"}, "no such column: nmae"),
])
def test_a_bad_condition_is_explained(run, data, values, words):
    with pytest.raises(QgsProcessingException, match=words):
        run("cells", INPUT=str(data / "roads.gpkg"), **values)


def test_help_has_no_flags_and_a_page(run):
    for algorithm in core.QgsApplication.processingRegistry().providerById("svd").algorithms():
        page = Path(QUrl(algorithm.helpUrl()).toLocalFile()).read_text("utf-8")
        assert all(each.name() in page for each in algorithm.parameterDefinitions())
        assert re.findall(r"[\s(>]-[a-z]\S*|\bflags?\b", page) == []
    find = core.QgsApplication.processingRegistry().algorithmById
    assert "isochrone" in find("svd:servicearea").tags()


def test_a_message_names_no_flag_that_qgis_lacks(run):
    layer, feedback = QgsVectorLayer("Point", "degrees", "memory"), core.QgsProcessingFeedback()
    layer.setCrs(core.QgsCoordinateReferenceSystem())
    feature = core.QgsFeature()
    feature.setGeometry(core.QgsGeometry.fromWkt("POINT (9 47)"))
    layer.dataProvider().addFeatures([feature])
    run("cells", feedback, INPUT=layer, MAXDIST=1)
    assert "Set Layer CRS" in feedback.textLog() and "s_srs" not in feedback.textLog()


def test_demand_is_an_output_that_needs_its_input(run, ogrsvd, data):
    roads, places = str(data / "roads.gpkg"), str(data / "places.gpkg")
    values = {"INPUT": roads, "AT": "539500, 5221050", "BREAKS": "3min", "PROFILE": "foot",
              "OUTPUT_DEMAND": os.path.abspath("served.gpkg")}
    with pytest.raises(QgsProcessingException, match="needs"):
        run("servicearea", **values)
    run("servicearea", DEMAND=places, **values)
    ogrsvd("service-area", "cli.gpkg", roads, "-at", "539500,5221050", "-breaks", "3min",
           "-profile", "foot", "-demand", places)
    assert rows_of("served.gpkg") == rows_of("cli.gpkg", "service_area_demand") != []


def test_a_facility_is_picked_in_the_map_s_crs(run):
    """On the equator, UTM zone 32 has its x of 500,000 at 9 degrees east."""
    reached = run("servicearea", INPUT=memory_roads(0, 10), AT="9,0 [EPSG:4326]", BREAKS="30",
                  T_SRS="EPSG:32732", OUTPUT_LINES="memory:")["OUTPUT_LINES"].extent()
    assert (reached.xMinimum(), reached.xMaximum()) == pytest.approx((500_000, 500_030), abs=1e-3)
