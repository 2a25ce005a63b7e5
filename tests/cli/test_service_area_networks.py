"""Networks as they come, and where facilities start. The answers are worked out on paper."""

import pytest
from service_area_support import box, near

STREET = "LINESTRING (0 0, 1000 0)"


def x_range(result):
    envelopes = [row.geometry.GetEnvelope() for row in result.lines]
    return near([min(each[0] for each in envelopes), max(each[1] for each in envelopes)])


# ---- -at, and times as breaks


def test_at_may_be_repeated(ogrsvd, make_layer, read_layer):
    roads = make_layer("roads.gpkg", ["LINESTRING (-1000 0, 1000 0)"])
    ogrsvd("service-area", "out.gpkg", roads, "-at", "-500,3", "-at", "-400,0", "-breaks", 100)
    rows = [(row["fac_fid"], row.geometry.GetEnvelope()[:2]) for row in read_layer("out.gpkg")]
    assert rows == [(1, (-600, -450)), (2, (-450, -300))]


def test_times_imply_the_cost(compute):
    result = compute([STREET], at=[(0, 0)], breaks=["90s", "5min", "0.1h"], default_speed=6)
    assert result.column("cost_to") == [1.5, 5, 6]
    assert [each.GetEnvelope()[1] for each in result.geometries] == near([150, 500, 600])


@pytest.mark.parametrize("options, words", [
    ({"at": "1,2,3"}, "X,Y"),
    ({"at": "1,north"}, "a number"),
    ({"at": "1e300,0"}, "X,Y"),
    ({"facilities": "facility_at_origin"}, "do not go together"),
    ({"breaks": "5min"}, "need speeds"),
    ({"breaks": "5min,1km", "default_speed": 5}, "not some of each"),
    ({"breaks": "-5min", "default_speed": 5}, "not a time"),
    ({"breaks": "5min", "cost": "length"}, "unit of time"),
    ({"breaks": "5min", "at": None}, "unit of time"),
    ({"maxdist": "5min"}, "not a distance"),
    ({"reverse_cost": "back"}, "digitised direction"),
    ({"directed": True, "oneway": "way"}, "do not go together"),
    ({"connect": "z", "level": "layer"}, "do not go together"),
    ({"entrances": 10}, "needs"),
    ({"entrances": -1}, "not a distance"),
    ({"off_road": -1}, "one unit of distance"),
    ({"off_road": 0, "cost": "time", "default_speed": 5}, "speed above 0"),
    ({"fill_holes": "1km"}, "not an area"),
    ({"fill_holes": "-1ha"}, "not an area"),
    ({"sum": "people"}, "needs"),
    ({"profile": "horse"}, "car, bike, foot"),
])
def test_wrong_options(compute, svd, options, words):
    with pytest.raises(svd.UsageError, match=words):
        compute([STREET], **{"at": (0, 0), **options})


@pytest.mark.parametrize("options, words", [
    ({"cost": "there", "reverse_cost": "name"}, "where a number is needed"),
    ({"cost": "closed", "reverse_cost": "closed"}, "closed both ways"),
    ({"connect": "z"}, "have no Z"),
    ({"level": "storey"}, "no field"),
    ({"profile": "car"}, "no field highway"),
    ({"demand": [("POINT (1 1)", {"n": "many"})], "sum": "n"}, "where a number is needed"),
    ({"demand": ["POINT (1 1)"], "sum": "n"}, "no field"),
    ({"within": [STREET]}, "has no polygons"),
])
def test_wrong_data(compute, svd, options, words):
    with pytest.raises(svd.InputError, match=words):
        compute([(STREET, {"there": 1, "closed": -1, "name": "High"})], at=(0, 0), **options)


# ---- Directions


def test_reverse_cost(compute):
    def reach(**options):
        return x_range(compute("pgrouting_reverse_cost", facilities="facility_at_origin", breaks=20,
                               cost="cost", reverse_cost="reverse_cost", lines=True, **options))

    assert reach() == [-50, 100]
    assert reach(toward=True) == [-100, 100 * 20 / 30]


def test_directed_edges(compute):
    def dearest(x, **options):
        result = compute("osmnx_directed_edges", at=(x, 0), lines=True, **options)
        return max(row["cost_to"] for row in result.lines)

    assert dearest(0, cost="travel_time", directed=True) == 30
    assert dearest(500, cost="travel_time", directed=True) == 90
    assert dearest(0, cost="time", speed="maxspeed") == near(60 * 0.5 / 40)


def test_capital_f_and_t(compute):
    """Road 6 runs only south, so the way to its north end is round by roads 1, 3 and 5."""
    result = compute("oneway_geofabrik", at=(539200, 5220700), oneway="oneway", lines=True)
    assert {row["src_fid"] for row in result.lines} == {1, 2, 3, 5}
    assert "both ways" not in result.warnings
    result = compute("oneway_geofabrik", at=(539200, 5221200), oneway="oneway", lines=True)
    assert [row["cost_to"] for row in result.lines if row["src_fid"] in (4, 6)] == [500, 500]
    assert "both ways" in compute([(STREET, {"way": "t"})], at=(0, 0), oneway="way").warnings


# ---- Joins


@pytest.mark.parametrize("options, length", [({}, 1000), ({"connect": "z"}, 600),
                                             ({"level": "layer"}, 600),
                                             ({"connect": "z", "connect_within": 1}, 600),
                                             ({"level": "layer", "connect": "crossings"}, 600)])
def test_overpass(compute, options, length):
    assert compute("overpass_z_shared_xy", facilities="overpass_facility", breaks=300, lines=True,
                   **options).length == near(length)


def test_levels_join_where_both_lines_end(compute):
    roads = [("LINESTRING (0 0, 50 0, 70 0, 100 0)", {"layer": None}),
             ("LINESTRING (100 0, 200 0)", {"layer": 1}),
             ("LINESTRING (50 0, 50 30)", {"layer": 1}),
             ("LINESTRING (70 0, 70 -7)", {"layer": 0})]
    assert compute(roads, at=(0, 0), level="layer", lines=True).length == 207


def test_ends_off_a_road_by_rounding(compute):
    result = compute("t_junctions_slanted_utm", facilities="t_junctions_slanted_utm_facility",
                     connect="crossings", lines=True)
    assert len({row["src_fid"] for row in result.lines}) == 41
    roads = [STREET, "LINESTRING (100 0.0005, 100 50)", "LINESTRING (200 0.1, 200 50)"]
    assert compute(roads, at=(0, 0), connect="crossings", lines=True).length == near(1050)


# ---- Where facilities start


def test_far_facility(compute):
    options = {"facilities": "facilities_one_far_from_road", "breaks": 300}
    assert "far from facility 2, as much as 3000 m" in compute("one_road", **options).warnings
    assert compute("one_road", off_road=1, **options).areas[1] == 0


def test_failed_geocode(compute, sample):
    result = compute(sample / "roads.gpkg", facilities="fac_zero_zero", breaks="3km")
    assert "far from facility 3," in result.warnings


@pytest.mark.parametrize("name, options", [("oneway_dead_end", {"oneway": "oneway"}),
                                           ("scrap_beside_facility", {})])
def test_scraps_and_traps_are_passed_over(compute, name, options):
    result = compute(name, facilities="scrap_facility", breaks=300, lines=True, **options)
    assert "facility 1 is a scrap or a one-way trap" in result.warnings
    starts = {row.geometry.GetGeometryRef(0).GetPoint_2D(0) for row in result.lines
              if row["cost_from"] == 0}
    assert starts == {(250, 200)}
    assert result.areas[0] == pytest.approx(200_000, rel=0.03)


@pytest.mark.parametrize("y, length", [(99, 1000), (101, 5)])
def test_a_scrap_is_passed_over_for_100_metres(compute, y, length):
    roads = [STREET, f"LINESTRING (500 {y}, 505 {y})"]
    result = compute(roads, at=(502, y), lines=True)
    assert result.length == near(length)
    assert ("cut off" in result.warnings) == (length == 5)


def test_entrances_of_a_park(compute):
    """The park's rim is 10 from the streets at 400 and 1200, and the grid has no street inside."""
    options = {"facilities": "park_polygon", "breaks": 300, "lines": True}
    assert compute("park_streets", **options).length == near(2100)
    result = compute("park_streets", entrances=15, **options)
    assert result.length == pytest.approx(23_000, rel=0.02)


@pytest.mark.parametrize("facility, free", [
    (box(400, 3, 600, 50), 208), ("LINESTRING (400 3, 600 3)", 208), (box(400, -50, 600, 50), 210),
    ("LINESTRING (500 5, 500 50)", 0), (box(400, 30, 600, 50), 0)])
def test_every_road_point_near_is_a_start(compute, facility, free):
    """Within 5 of a corner that is 3 from the road is 4 more along it."""
    result = compute([STREET], facilities=[facility], entrances=5, breaks=[1, 100], lines=True)
    assert x_range(result) == [400 - free / 2, 600 + free / 2]
    first_band = sum(row.geometry.Length() for row in result.lines if row["cost_to"] == 1)
    assert first_band == near(free + 2)


def test_a_quicker_facility_takes_part_of_a_frontage(compute):
    facilities = [(box(400, -5, 600, 5), {"wait": 150}), ("POINT (300 0)", {"wait": 0})]
    result = compute([STREET], facilities=facilities, entrances=0, delay="wait", breaks=200)
    assert [each.GetEnvelope()[:2] for each in result.geometries] == [(450, 650), (100, 450)]
