"""The Python module."""

import inspect
import math
import os
import pickle
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from osgeo import ogr
from shapely import wkb
from shapely.geometry import LineString, MultiLineString, Point, Polygon, box

ROADS = [("LINESTRING (0 0, 10 0)", {"name": "a"}), ("LINESTRING (0 4, 10 4)", {"name": "b"})]


@pytest.fixture
def inputs(make_layer):
    make_layer("roads.gpkg", ROADS)
    make_layer("points.gpkg", ["POINT (1 1)", "POINT (2 3)"])


def tangle(count):
    return np.random.default_rng(3).uniform(0, 100, (count, 4))


def distances(segments, points):
    """Each point's distance to each segment."""
    start, step = segments[:, :2], segments[:, 2:] - segments[:, :2]
    offset = points[:, np.newaxis] - start
    along = np.clip((offset * step).sum(axis=2) / (step * step).sum(axis=1), 0, 1)
    return np.linalg.norm(offset - along[..., np.newaxis] * step, axis=2)


def test_a_function_equals_the_command_line(svd, ogrsvd, read_layer, sample):
    city = sample / "city.gpkg"
    outcome = svd.cells(Path("module.gpkg"), city, maxdist=50, breaks=[10, "0.02km"], sides=True,
                        clip=None, lco={"SPATIAL_INDEX": False}, threads=np.int64(1),
                        where="fid < 200")
    ogrsvd("cells", "program.gpkg", city, "-maxdist", 50, "-breaks", "10,20", "-sides",
           "-where", "fid < 200")
    ours, theirs = read_layer("module.gpkg"), read_layer("program.gpkg")
    assert outcome.rows == len(ours) > 0
    assert [(dict(row), row.wkb) for row in ours] == [(dict(row), row.wkb) for row in theirs]


def test_every_option_is_a_documented_keyword_with_a_stub(svd, build):
    stub = (build / "python" / "svd" / "__init__.pyi").read_text()
    compile(stub, "stub", "exec")
    for operation in svd.operations():
        function = getattr(svd, operation.function_name)
        assert pickle.loads(pickle.dumps(function)) is function
        assert f"def {operation.function_name}{inspect.signature(function)}" in stub
        for option in operation.options:
            assert option.label and option.help.endswith("."), option.name
            assert option.keyword in inspect.signature(function).parameters
            assert f"  {option.keyword}: " in function.__doc__


def test_open_layers_in_and_out(svd, inputs):
    roads, points = ogr.Open("roads.gpkg"), ogr.Open("points.gpkg")
    memory = ogr.GetDriverByName("Memory").CreateDataSource("")
    roads.GetLayer(0).SetAttributeFilter("name = 'b'")
    svd.nearest(memory, roads.GetLayer(0), points=points.GetLayer(0))
    assert [row["near_dist"] for row in memory.GetLayerByName("nearest")] == [3, 1]


def test_errors_are_ordinary_exceptions(svd, inputs):
    with pytest.raises(svd.UsageError, match="did you mean `maxdist`"):
        svd.nearest("out.gpkg", "roads.gpkg", points="points.gpkg", maxdits=5)
    with pytest.raises(ValueError, match="takes one value"):
        svd.nearest("out.gpkg", "roads.gpkg", points="points.gpkg", maxdist=[5, 6])
    with pytest.raises(svd.InputError, match="missing"):
        svd.info(b"missing\xff.gpkg")
    with pytest.raises(svd.Error, match="overwrite"):
        svd.nearest("points.gpkg", "roads.gpkg", points="points.gpkg")
    with pytest.raises(TypeError):
        svd.info(42)


def test_warnings(svd, make_layer):
    roads = make_layer("roads.gpkg", [*ROADS, None])
    with pytest.warns(svd.DataWarning, match="geometry") as caught:
        assert svd.info(roads)["features"] == 2
    assert caught[0].filename == __file__
    heard = []
    assert svd.run("info", None, roads, on_warning=heard.append).warnings == tuple(heard) != ()


def test_progress_rises_to_one_on_the_calling_thread(svd, sample):
    calls = []
    svd.nearest("out.gpkg", sample / "roads.gpkg", points=sample / "places.gpkg",
                progress=lambda done: calls.append((done, threading.get_ident())))
    shares = [done for done, _ in calls]
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1) and len(shares) > 5
    assert {thread for _, thread in calls} == {threading.get_ident()}


@pytest.mark.parametrize("share", [0, 0.3, 0.7, 1])
def test_cancelling_leaves_nothing(svd, inputs, share):
    with pytest.raises(svd.Cancelled):
        svd.nearest("out.gpkg", "roads.gpkg", points="points.gpkg", progress=lambda x: x < share)
    assert sorted(os.listdir()) == ["points.gpkg", "roads.gpkg"]


def test_what_a_callback_raises_comes_through(svd, make_layer):
    roads = make_layer("roads.gpkg", [*ROADS, None])
    for callback in ("progress", "on_warning"):
        with pytest.raises(ZeroDivisionError):
            svd.info(roads, **{callback: lambda _: 1 / 0})


def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_work(svd):
    segments = tangle(3000)
    timer = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
    finished = []
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        finished.extend(map(svd.Diagram, [segments]))
    assert not finished


def test_nearest_agrees_with_brute_force_before_and_after_insertion(svd):
    segments, points = tangle(60), np.random.default_rng(4).uniform(-20, 120, (500, 2))
    diagram = svd.Diagram(segments[:40])
    for count in (40, 60):
        diagram.insert(segments[len(diagram):count])
        table = distances(segments[:count], points)
        index, distance = diagram.nearest(points)
        assert (index == table.argmin(axis=1)).all()
        assert distance == pytest.approx(table.min(axis=1))
    assert diagram.is_valid()
    assert list(diagram.k_nearest(points[0], 5)[0]) == list(table[0].argsort()[:5])
    assert len(diagram.within(points[0], 30)[0]) == (table[0] <= 30).sum()


def test_each_way_to_insert(svd):
    diagram = svd.Diagram()
    with pytest.raises(svd.InputError):
        diagram.nearest([0, 0])
    assert diagram.insert(0, 0, 2, 2) == 0
    assert diagram.insert((0, 2), (2, 0)) == 1
    assert diagram.insert(9, 9) == 2
    assert diagram.insert([5, 0, 6, 0]) == 3
    assert diagram.insert(LineString([(0, 20), (1, 20), (2, 21)])) == 4
    assert list(diagram.insert([[30, 0], [40, 0]])) == [5, 6]
    assert (diagram.crossings, diagram.point_cells, diagram.segment_cells) == (1, 13, 7)
    assert list(diagram.nearest([[2, 22], [39, 0]])[0]) == [4, 6]


def test_an_index_counts_geometries_of_any_kind(svd):
    geometries = [
        MultiLineString([[(0, 0), (1, 0), (2, 0)], [(0, 9), (2, 9)]]),
        None,
        ogr.CreateGeometryFromWkt("POINT ZM (10 0 5 6)"),
        Polygon(),
        box(20, 0, 22, 2).wkb,
    ]
    index, distance, place = svd.Diagram(geometries).snap([Point(1, 8), Point(9, 0), Point(25, 1)])
    assert (list(index), list(distance)) == ([0, 2, 4], [1, 1, 3])
    assert place.tolist() == [[1, 9], [10, 0], [22, 1]]
    assert list(svd.Diagram(geometries).k_nearest((1, 1), 9)[0]) == [0, 2, 4]
    assert list(svd.segments(geometries)[1]) == [0, 0, 0, 2, 4, 4, 4, 4]


@pytest.mark.parametrize(
    "bad", [[[0, 0, 1, 1], [0, 0, math.nan, 1]], [[0, 0, 1e60, 1]], [[1, 2, 3]], [b"\x01\x02"],
            [[0, 0, 1, 1], [2, 2]], ["LINESTRING (0 0, 1 1)"]]
)
def test_bad_input_adds_nothing(svd, bad):
    diagram = svd.Diagram([[5, 5, 6, 6]])
    with pytest.raises(svd.InputError):
        diagram.insert(bad)
    assert (len(diagram), diagram.segment_cells) == (1, 1)


def test_crossings_can_be_refused(svd):
    lines = [LineString([(0, 0), (1, 0), (4, 4)]), Point(9, 9), LineString([(0, 4), (4, 0)])]
    with pytest.raises(svd.InputError, match="items 0 and 2"):
        svd.Diagram(lines, crossings="reject")


def test_a_cell_follows_insertions(svd):
    diagram = svd.Diagram([[0, 0, 10, 0], [0, 4, 10, 4]])
    assert wkb.loads(diagram.cell(0, (1, -1, 9, 5))).equals(box(1, -1, 9, 2))
    diagram.insert(0, 2, 10, 2)
    assert wkb.loads(diagram.cell([0, 2], (1, -1, 9, 5))).equals(box(1, -1, 9, 3))
    assert wkb.loads(diagram.cell(2)).bounds == (-0.5, 1, 10.5, 3)
    assert wkb.loads(diagram.cell(0, maxdist=1)).area == pytest.approx(20 + math.pi, abs=0.01)
    with pytest.raises(IndexError):
        diagram.cell(3)


def test_removal_leaves_the_other_items_with_their_indices(svd):
    segments, points = tangle(60), np.random.default_rng(4).uniform(-20, 120, (500, 2))
    diagram = svd.Diagram(segments)
    diagram.remove(range(0, 60, 2))
    with pytest.raises(IndexError, match="item 2 has already"):
        diagram.remove([1, 2])
    table = distances(segments[1::2], points)
    assert (diagram.nearest(points)[0] == 2 * table.argmin(axis=1) + 1).all()
    assert len(diagram) == 30 and diagram.is_valid() and diagram.insert(0, 0) == 60


def test_a_cell_follows_the_removal_of_a_whole_geometry(svd):
    detour = LineString([(0, 2), (10, 2), (500, 500)])
    diagram = svd.Diagram([LineString([(0, 0), (10, 0)]), detour, LineString([(0, 4), (10, 4)])])
    assert wkb.loads(diagram.cell(0, (1, -1, 9, 5))).equals(box(1, -1, 9, 1))
    diagram.remove(1)
    assert wkb.loads(diagram.cell(0)).equals(box(-0.5, -0.5, 10.5, 2))
    with pytest.raises(IndexError):
        diagram.cell(1)
    diagram.remove([0, 2])
    assert (len(diagram), diagram.point_cells, len(diagram.k_nearest((0, 0), 1)[0])) == (0, 0, 0)


def test_threads_may_insert_and_look_up_at_once(svd):
    segments, diagram = tangle(80), svd.Diagram([[0, 0]])

    def insert_and_find(segment):
        diagram.insert(segment)
        return diagram.nearest(segment[:2])[1][0]

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(insert_and_find, segments)) == {0}
    assert len(diagram) == 81 and diagram.is_valid()


@pytest.mark.parametrize("exact", [False, True])
def test_the_renderer(svd, exact):
    renderer = svd.Renderer([box(0, 0, 3, 3), LineString([(9, 0), (9, 3)])], [7, 8], exact=exact)
    features, distance = renderer.draw((0, 0, 12, 3), 12, 3, maxdist=2)
    assert list(features[1]) == [7, 7, 7, 7, 7, -1, -1, 8, 8, 8, 8, -1]
    assert list(distance[1, :6]) == [0, 0, 0, 0.5, 1.5, math.inf]
    assert renderer.paint((0, 0, 12, 3), 48, 12).shape == (12, 48, 4) and renderer.device


def test_the_module_needs_no_gdal_bindings(run, build, inputs):
    script = "import sys, svd; svd.info('roads.gpkg'); print('osgeo' in sys.modules)"
    result = run(sys.executable, "-c", script, env={"PYTHONPATH": str(build / "python")})
    assert result.stdout == "False\n"


@pytest.mark.parametrize("wkt", [
    "POINT ZM (1 2 3 4)", "MULTIPOINT M ((1 2 3), (4 5 6))", "LINESTRING Z (0 0 1, 5 5 1)",
    "MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 2, 1 1)))",
    "CIRCULARSTRING (0 0, 9 9, 18 0)",
    "MULTISURFACE Z (CURVEPOLYGON Z (COMPOUNDCURVE Z (CIRCULARSTRING Z (0 0 1, 9 9 1, 18 0 1), "
    "(18 0 1, 0 0 1))))", "MULTICURVE ((0 0, 1 1), CIRCULARSTRING (0 0, 9 0, 0 0))",
    "TIN (((0 0, 9 0, 0 9, 0 0)))", "POLYHEDRALSURFACE (((0 0, 9 0, 0 9, 0 0)))",
    "GEOMETRYCOLLECTION (POLYGON EMPTY, GEOMETRYCOLLECTION (POINT (1 2)), LINESTRING (0 0, 5 5))"])
def test_wkb_of_every_kind_is_read_as_gdal_reads_it(svd, read_layer, wkt):
    geometry = ogr.CreateGeometryFromWkt(wkt)
    memory = ogr.GetDriverByName("Memory").CreateDataSource("")
    layer = memory.CreateLayer("one")
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(geometry)
    layer.CreateFeature(feature)
    options = {"maxdist": 1, "tolerance": 0.01, "on_warning": len}
    svd.cells("cells.gpkg", layer, **options)
    old = bytes(geometry.ExportToWkb(ogr.wkbNDR))  # Z is a flag, as in extended WKB.
    with_srid = old[:4] + bytes([old[4] | 0x20]) + bytes(4) + old[5:]
    for form in (*map(geometry.ExportToIsoWkb, (ogr.wkbNDR, ogr.wkbXDR)), with_srid):
        [cell], _ = svd.run_wkb("cells", [form], **options)
        assert cell == read_layer("cells.gpkg")[0].wkb


@pytest.mark.parametrize("operation, options", [
    ("cells", {"by": "kind", "breaks": [20], "sides": True, "clip": "lake"}),
    ("edges", {"maxdist": 300}),
    ("nearest", {"points": "wells", "k": 2, "geometry": "line"}),
    ("nearest", {"points": "lake", "select": ["kind"]}),
    ("medial-axis", {"measures": True}),
    ("centerline", {"nln": "middle"}),
    ("service-area", {"facilities": "wells", "cost": "time", "speed": "kmh", "breaks": [0.1, 0.3],
                      "access": "kind = 'b'", "lines": True, "connect": "crossings"})])
def test_the_two_hosts_agree_bit_for_bit(svd, read_layer, operation, options):
    roads = [LineString(row.reshape(2, 2)) for row in 5 * tangle(12)]
    data = {"roads": svd.Features(roads, {"kind": list("abc" * 4), "kmh": range(30, 42)}, 32632),
            "wells": svd.Features([Point(100, 100), Point(400, 300)], {"kind": ["x", None]}, 32632),
            "lake": svd.Features([roads[0].buffer(90, 2)], {"depth": [4.5]}, 32632)}
    source = data["lake" if operation in ("medial-axis", "centerline") else "roads"]
    options = {key: data.get(str(value), value) for key, value in options.items()}
    svd.run(operation, "out.gpkg", source, **options)
    layers = svd.run_wkb(operation, source, **options).layers
    assert len(layers) == ogr.Open("out.gpkg").GetLayerCount()
    for name, layer in layers.items():
        rows = read_layer("out.gpkg", name)
        assert rows and list(layer.geometries) == [row.wkb for row in rows]
        assert list(layer.columns) == list(rows[0])
        for key, values in layer.columns.items():
            assert [None if each != each else each for each in values.tolist()] == [
                row[key] for row in rows]
