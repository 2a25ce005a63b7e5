"""svd.run_wkb, and through it the C interface, with nothing but NumPy."""

import json
import math
import signal
import struct
import threading

import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore:.*look like degrees")

RADIUS = 6378137


def point(x, y):
    return struct.pack("<BIdd", 1, 1, x, y)


def line(*numbers):
    return struct.pack(f"<BII{len(numbers)}d", 1, 2, len(numbers) // 2, *numbers)


def polygon(*numbers):
    return struct.pack(f"<BIII{len(numbers)}d", 1, 3, 1, len(numbers) // 2, *numbers)


def area(svd, wkb):
    x1, y1, x2, y2 = svd.segments([wkb])[0].T
    return (x1 * y2 - x2 * y1).sum() / 2


ROADS = [line(0, 0, 100, 0), line(0, 40, 100, 40)]


def test_columns_of_any_type_are_carried(svd):
    columns = {"name": ["south", None], "built": np.array(["1900", "1950"], "datetime64[Y]"),
               "tags": [[1], [2]], "SRC_FID": np.array([7, 8], np.uint8), "src_fid_1": [0, 0]}
    geometries, found = svd.run_wkb("cells", ROADS[::-1], columns, breaks=[10], maxdist=20)
    assert list(found)[:5] == ["name", "built", "tags", "SRC_FID_1", "src_fid_1"]
    assert list(found["name"]) == ["south", "south", None, None]
    assert list(found["tags"]) == [[1], [1], [2], [2]]
    assert (found["built"].dtype, found["SRC_FID_1"].dtype) == ("datetime64[Y]", np.uint8)
    assert list(found["src_fid"]) == [0, 0, 1, 1]
    assert [area(svd, each) for each in geometries] == pytest.approx(
        [2000 + 100 * math.pi, 2000 + 300 * math.pi] * 2, rel=1e-3)


def test_nearest_joins_two_inputs_and_keeps_rows_with_no_match(svd):
    roads = svd.Features(ROADS, {"name": ["a", "b"], "lanes": np.array([1, 2])}, ids=[50, 20])
    points = [point(5, 37), None, point(5, 20), point(9, 1)], {"name": list("pqrs")}
    with pytest.warns(svd.DataWarning, match="has no geometry") as caught:
        result = svd.run_wkb("nearest", roads, points=points, maxdist=5)
    assert {each.filename for each in caught} == {__file__}
    columns = result.columns
    assert list(columns["name"]) == list("pqrs")
    assert list(columns["near_name"]) == ["b", None, None, "a"]
    assert columns["lanes"].tolist() == [2, None, None, 1]
    assert columns["near_fid"].tolist() == [20, None, None, 50]
    np.testing.assert_array_equal(columns["near_dist"], [3, np.nan, np.nan, 1])
    assert list(result.geometries) == [point(5, 37), None, point(5, 20), point(9, 1)]
    assert list(result.layers["nearest"].joins[""]) == [1, -1, -1, 0]
    assert [list(result.rejects.columns[name]) for name in ("src_fid", "dataset")] == [
        [1], ["points"]]


@pytest.mark.parametrize("zones", [
    [1, 2, 1, None], ["é", "e", "é", None], np.array([0.5, 1, 0.5, np.nan]),
    np.ma.masked_equal([1, 0, 1, 9], 9), [True, False, True, None],
    np.array(["2001-01-01", "2002-01-01", "2001-01-01", "NaT"], "datetime64[D]"),
    np.array([2**63, 2**63 + 1, 2**63, 5], np.uint64)])
def test_by_reads_a_column_of_any_type(svd, zones):
    wells = [point(1000 + 10 * i, 0) for i in range(4)]
    assert list(svd.run_wkb("cells", wells, {"Zone": zones}, by="zone").columns["src_fid"]) == [
        0, 1, 3]


@pytest.mark.parametrize("where", ["NAME = 'b' -- A comment", '"lanes" > 1 AND name IS NOT NULL',
                                   "fid = 1", [False, True]])
def test_a_condition_is_sql_or_a_mask(svd, where):
    columns = {"name": ["a", "b"], "lanes": [1, 2]}
    found = svd.run_wkb("cells", ROADS, columns, where=where, select=["lanes"]).columns
    assert {name: list(values) for name, values in found.items()} == {"lanes": [2], "src_fid": [1]}


def test_a_host_may_evaluate_conditions_itself(svd):
    # The facility is nearest to the north road, but may be reached only from the south one.
    roads = svd.Features(ROADS, {"name": ["south", "north"]},
                         filter=lambda condition: [condition == "S", condition == "N"])
    result = svd.run_wkb("service-area", roads, facilities=[point(50, 37)], access="S", lines=True,
                         breaks=[10])
    assert set(result.layers["service_area_lines"].columns["name"]) == {"south"}


@pytest.mark.parametrize("options, message", [
    ({"where": '"nmae" = 1'}, "no such column: nmae"),
    ({"where": "1); DROP TABLE features; SELECT (1"}, "cannot be applied"),
    ({"where": [0, 1]}, "True or False"),
    ({"where": "name = 'z'"}, "no feature passes `where`"),
    ({"by": "nmae"}, "the fields are name$"),
    ({"sql": "SELECT 1"}, "`sql` is for files"),
    ({"overwrite": True}, "`overwrite` is for files"),
    ({"clip": "area.shp"}, "not a path"),
    ({"maxdits": 5}, "did you mean `maxdist`"),
    ({"ids": [1]}, "no option `ids`"),
])
def test_refusals(svd, options, message):
    with pytest.raises(ValueError, match=message) as caught:
        svd.run_wkb("cells", ROADS, {"name": ["a", "b"]}, **options)
    assert isinstance(caught.value, svd.Error)


@pytest.mark.parametrize("bad, message", [
    (ROADS[0][:-1], "ends too soon"), (ROADS[0] * 2, "more bytes follow"),
    (b"LINESTRING (0 0, 1 1)", "byte order"), (struct.pack("<BI", 1, 99), "unknown geometry type"),
    (struct.pack("<BII", 1, 2, 2**32 - 1), "ends too soon"),
    (struct.pack("<BII", 1, 7, 1) * 100_000, "ends too soon"),
    (struct.pack("<BII4d", 1, 8, 2, 0, 0, 1, 1), "odd number"),
    (struct.pack("<BII", 1, 9, 1) + point(0, 0), "where a curve must be"),
    (line(0, 0, math.nan, 1), "not a finite number")], ids=range(9))
def test_malformed_wkb_names_its_feature(svd, bad, message):
    with pytest.raises(svd.InputError, match=f"feature 1 .*{message}"):
        svd.run_wkb("cells", [ROADS[0], bad])


def test_tile_is_ignored_with_a_note_in_the_hosts_words(svd):
    result = svd.run_wkb("cells", ROADS, tile=10, spell_option=lambda name, _: name.upper())
    assert [area(svd, each) for each in result.geometries] == [2750, 2750]
    assert result.notes[0].startswith("TILE is ignored")


def mercator(svd):
    def to_lon_lat(x, y):
        return np.degrees(x / RADIUS), np.degrees(np.arctan(np.sinh(y / RADIUS)))

    def from_lon_lat(x, y):
        return RADIUS * np.radians(x), RADIUS * np.arcsinh(np.tan(np.radians(y)))

    return svd.Crs("Mercator", "projected", 1, RADIUS, 0, to_lon_lat, from_lon_lat)


def test_distances_are_true_metres_in_lon_lat_and_in_mercator(svd):
    sphere, projected = svd.Crs("Sphere", "geographic", flattening=0), mercator(svd)
    _, north = projected.from_lon_lat(0, 60)
    points = svd.Features([point(0, 60.001), point(0, 59.998)], crs=sphere)
    for crs, well in ((sphere, point(0, 60)), (projected, point(0, north))):
        columns = svd.run_wkb("nearest", [well], crs=crs, points=points, t_srs=sphere).columns
        assert list(columns["near_dist"]) == pytest.approx(RADIUS * np.radians([0.001, 0.002]))
        assert list(columns["near_y"]) == pytest.approx([60, 60], abs=1e-11)


def test_a_unit_converts_distances(svd):
    feet = svd.Crs("Site", "local", 0.3048)
    [cell], _ = svd.run_wkb("cells", [point(0, 0)], crs=feet, maxdist="30.48m")
    assert area(svd, cell) == pytest.approx(math.pi * 100**2, rel=2e-3)


def test_numbers_that_cannot_be_degrees_are_planar(svd):
    with pytest.warns(svd.DataWarning, match="cannot be degrees.*`s_srs`"):
        columns = svd.run_wkb("edges", [point(0, 500), point(0, 540)],
                              crs=svd.Crs("WGS 84", "geographic")).columns
    assert list(columns["dist_min"]) == [20]


def test_what_a_transformation_raises_comes_through(svd):
    broken = svd.Crs("Broken", "projected", to_lon_lat=lambda x, y: 1 / 0, from_lon_lat=max)
    with pytest.raises(ZeroDivisionError):
        svd.run_wkb("cells", ROADS, crs=broken)


def test_raster_and_report(svd):
    features = svd.Features([polygon(0, 0, 3, 0, 3, 3, 0, 3, 0, 0), line(9, 0, 9, 300)], ids=[7, 4])
    window = {"te": (0, 0, 12, 3), "ts": (12, 3), "maxdist": 2, "exact": True}
    extent, ids, distances, rgba = svd.run_wkb("raster", features, **window).raster
    assert (extent, rgba) == ((0, 0, 12, 3), None)
    assert list(ids[1]) == [7, 7, 7, 7, 7, -1, -1, 4, 4, 4, 4, -1]
    assert list(distances[1, :6]) == [0, 0, 0, 0.5, 1.5, math.inf]
    picture = svd.run_wkb("raster", features, picture=True, **window).raster.rgba
    assert ((picture[..., 3] == 0) == (ids == -1)).all()
    assert json.loads(svd.run_wkb("info", features, json=True).report)["input_segments"] == 5


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_cancelling(svd, share):
    with pytest.raises(svd.Cancelled):
        svd.run_wkb("cells", ROADS, progress=lambda done: done < share)


def test_ctrl_c_is_never_lost_and_its_handler_is_put_back(svd):
    tangle = [line(*row) for row in np.random.default_rng(3).uniform(0, 1000, (3000, 4))]
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        for delay in (0.03, 0.06, 0.09):
            with pytest.raises(KeyboardInterrupt):
                threading.Timer(delay, signal.raise_signal, [signal.SIGINT]).start()
                svd.run_wkb("info", tangle)
            assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, handler)


def test_the_diagram_gives_arrays_under_this_numpy(svd):
    diagram = svd.Diagram(np.array([[0, 0, 10, 10], [0, 10, 10, 0]]))
    index, distance = diagram.nearest(np.array([[2, 9], [1, 3]], np.float32).T)
    assert list(index) == [0, 1] and list(distance) == pytest.approx([0.5**0.5, 2**0.5])
    assert list(diagram.k_nearest((9, 3), np.int8(2))[0]) == [1, 0]
    assert area(svd, diagram.cell(np.int32(0), (0, 0, 10, 10))) == pytest.approx(50)
    with pytest.raises(svd.UsageError, match="four numbers"):
        diagram.cell(0, (0, 0, 10))
