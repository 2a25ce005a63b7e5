"""service-area on small networks, whose answers are worked out beside each test.

The ground reaches 10 from the road. So a straight stretch has 20 for each unit of its length, a
dead end adds half a disc, and a right-angled bend adds a quarter of a disc but counts a square of
10 by 10 twice.
"""

import math

import pytest
from osgeo import ogr

CAP = 50 * math.pi
BEND = 25 * math.pi - 100
STREET = "LINESTRING (0 0, 1000 0)"
LOOP = "LINESTRING (0 0, 400 0, 400 400, 0 400, 0 0)"
AVENUE = "LINESTRING (500 -300, 500 300)"


def near(areas):
    return pytest.approx(areas, abs=0.2)


def at(x, y=0, **fields):
    return f"POINT ({x} {y})", fields


class Result:
    def __init__(self, rows, stderr):
        self.rows, self.stderr = rows, stderr
        self.areas = [row.geometry.GetArea() for row in rows]
        self.keys = [(row["fac_fid"], row["cost_from"], row["cost_to"]) for row in rows]
        assert all(row.geometry.IsValid() for row in rows)

    def holders(self, x, y):
        point = ogr.CreateGeometryFromWkt(f"POINT ({x} {y})")
        return [key for key, row in zip(self.keys, self.rows) if row.geometry.Intersects(point)]

    def spans(self):
        """The least and greatest x of each row."""
        return [pytest.approx(row.geometry.GetEnvelope()[:2], abs=0.002) for row in self.rows]


@pytest.fixture
def attempt(ogrsvd, make_layer, tmp_path):
    def run(roads, facilities, *flags, barriers=None, srs="EPSG:32632", status=0):
        for old in tmp_path.glob("*.gpkg"):
            old.unlink()
        if barriers is not None:
            flags += ("-barriers", make_layer("barriers.gpkg", barriers, srs))
        return ogrsvd("service-area", "out.gpkg", make_layer("roads.gpkg", roads, srs),
                      "-facilities", make_layer("facilities.gpkg", facilities, srs), *flags,
                      status=status)

    return run


@pytest.fixture
def serve(attempt, read_layer):
    def run(roads, facilities, *flags, maxdist=10, **options):
        limit = () if maxdist is None else ("-maxdist", maxdist)
        done = attempt(roads, facilities, *flags, *limit, "-tolerance", 0.001, **options)
        return Result(read_layer("out.gpkg"), done.stderr)

    return run


# ---- Breaks and shapes of network


def test_rings_carry_the_facility_fields(serve):
    result = serve([STREET], [at(500, 7, name="Łódź")], "-breaks", "250,100,100")
    assert result.keys == [(1, 0, 100), (1, 100, 250)]
    assert result.areas == near([200 * 20, 300 * 20])
    assert [row["name"] for row in result.rows] == ["Łódź"] * 2
    assert result.stderr == ""


def test_discs_hold_the_rings_within_them(serve):
    result = serve([STREET], [at(500)], "-breaks", "100,0.25km", "-discs")
    assert result.keys == [(1, 0, 100), (1, 0, 250)]
    assert result.areas == near([200 * 20, 500 * 20])


def test_a_dead_end_just_at_the_break_is_inside_it(serve):
    result = serve([STREET], [at(100)], "-breaks", "100,900,2000")
    assert result.areas == near([200 * 20 + CAP, 800 * 20 + CAP, 0])


def test_a_loop_is_travelled_both_ways(serve):
    result = serve([LOOP], [at(200)], "-breaks", "700,800")
    # Only the middle 200 of the far side costs more than 700.
    assert result.areas == near([1400 * 20 + 4 * BEND, 200 * 20])
    assert result.spans()[1] == (100, 300)


def test_a_side_street_starts_from_its_junction(serve):
    roads = ["LINESTRING (0 0, 500 0, 1000 0)", "LINESTRING (500 0, 500 300)"]
    result = serve(roads, [at(400)], "-breaks", "250")
    assert result.areas == near([500 * 20 + (150 - 10) * 20])


def test_a_bridge_is_no_junction_and_makes_a_hole(serve):
    result = serve([STREET, AVENUE], [at(400)], "-breaks", "250")
    # Of the square where they cross, the avenue has two quarters.
    assert result.areas == near([500 * 20 - 200])
    assert result.holders(500, 5) == result.holders(500, 100) == []


def test_an_unreached_road_makes_a_hole(serve):
    result = serve([LOOP, "LINESTRING (190 200, 210 200)"], [at(200)], maxdist=300)
    assert result.holders(200, 99) == [(1, 0, None)]
    assert result.holders(200, 101) == []
    assert result.rows[0].geometry.GetGeometryRef(0).GetGeometryCount() == 2


def test_the_ground_reaches_100_m_when_there_are_breaks(serve):
    assert serve([STREET], [at(500)], "-breaks", "100", maxdist=None).areas == near([200 * 200])
    feet = serve([STREET], [at(500)], "-breaks", "100", "-planar", maxdist=None, srs="EPSG:2263")
    assert feet.areas == near([200 * 200 * 3937 / 1200])


def test_without_breaks_the_whole_extent_is_shared_out(serve):
    result = serve([STREET], [at(100), at(500)], maxdist=None)
    assert result.keys == [(1, 0, None), (2, 0, None)]
    assert result.areas == near([350 * 100, 750 * 100])


def test_clip(serve, make_layer):
    clip = make_layer("clip.shp", ["POLYGON ((450 0, 900 0, 900 50, 450 50, 450 0))"])
    assert serve([STREET], [at(500)], "-breaks", "100", "-clip", clip).areas == near([150 * 10])


# ---- Several facilities


def test_two_facilities_on_one_segment_meet_halfway(serve):
    result = serve([STREET], [at(300), at(600)], "-breaks", "100,200")
    assert result.keys == [(1, 0, 100), (1, 100, 200), (2, 0, 100), (2, 100, 200)]
    assert result.spans() == [(200, 400), (100, 450), (500, 700), (450, 800)]
    assert result.areas == near([4000, 3000, 4000, 3000])


def test_split_discs(serve):
    result = serve([STREET], [at(300), at(600)], "-breaks", "100,200", "-discs")
    assert result.areas == near([4000, 7000, 4000, 7000])


@pytest.mark.parametrize("flags, areas", [([], [8000, 6000]), (["-discs"], [8000, 14000])])
def test_dissolve(serve, flags, areas):
    result = serve([STREET], [at(300, name="a"), at(600, name="b")], "-breaks", "100,200",
                   "-overlap", "dissolve", *flags)
    assert result.areas == near(areas)
    assert [row["fac_fid"] for row in result.rows] == [None, None]
    assert "name" not in result.rows[0]


@pytest.mark.parametrize("flags, areas", [([], [4000, 4000]), (["-discs"], [4000, 8000])])
def test_overlap(serve, flags, areas):
    result = serve([STREET], [at(300), at(600)], "-breaks", "100,200",
                   "-overlap", "overlap", *flags)
    assert result.areas == near(areas * 2)
    assert [key[0] for key in result.holders(450, 5)] == [1, 2]


@pytest.mark.parametrize("places", [(400, 600), (600, 400)])
def test_a_road_at_equal_cost_goes_to_the_lowest_id(serve, places):
    roads = ["LINESTRING (0 0, 500 0, 1000 0)", "LINESTRING (500 0, 500 300)"]
    assert serve(roads, [at(x) for x in places]).holders(500, 200) == [(1, 0, None)]


def test_a_facility_that_loses_everywhere_keeps_its_row(serve):
    result = serve([STREET], [at(500, 5), at(500, -3)], "-breaks", "100")
    assert result.areas == near([4000, 0])
    assert result.rows[1].geometry.IsEmpty()


def test_delay_moves_the_border(serve):
    facilities = [at(300, wait=100.0), at(600, wait=None), at(700, wait=150.0)]
    result = serve([STREET], facilities, "-breaks", "250", "-delay", "wait")
    # 100 + (x - 300) = 600 - x at 400. The second reaches the third's door before it opens.
    assert result.spans()[:2] == [(150, 400), (400, 850)]
    assert result.areas[2] == 0
    assert "feature 2" in result.stderr and "wait" in result.stderr


def test_entrances_and_outlines_as_facilities(serve):
    facilities = ["MULTIPOINT (100 0, 400 0)", "POLYGON ((790 20, 810 20, 810 40, 790 40, 790 20))"]
    result = serve([STREET], facilities, "-breaks", "50")
    assert result.areas == near([4000, 2000])
    assert result.spans() == [(50, 450), (750, 850)]


def test_snap_rejects_far_facilities(serve, read_layer):
    facilities = [at(200, 5000), at(700, 30)]
    assert serve([STREET], facilities, "-breaks", "50").spans() == [(150, 250), (650, 750)]
    result = serve([STREET], facilities, "-breaks", "50", "-snap", 30, "-rejects", "rejects.gpkg")
    assert result.keys == [(2, 0, 50)]
    assert "-snap" in result.stderr
    assert [row.geometry.GetPoint_2D() for row in read_layer("rejects.gpkg")] == [(200, 5000)]


# ---- Costs


@pytest.mark.parametrize("speed, reach", [(30, 500), (30.0, 500), ("30", 500), (" 30 km/h", 500),
                                          ("30 mph", 804.672), ("10 knots", 1852 / 6)])
def test_a_minute_at_each_speed(serve, speed, reach):
    result = serve([(STREET, {"v": speed})], [at(0)], "-cost", "time", "-speed", "v", "-breaks", 1)
    assert result.spans() == [(-10, reach)]


def test_default_speed_fills_in(serve):
    roads = [("LINESTRING (0 0, 500 0)", {"v": "60"}), ("LINESTRING (500 0, 550 0)", {"v": None}),
             ("LINESTRING (550 0, 1000 0)", {"v": "walk"})]
    result = serve(roads, [at(0)], "-cost", "time", "-speed", "v", "-default-speed", 12,
                   "-breaks", 1)
    assert result.spans() == [(-10, 600)]  # Half a minute at 60, and half at 12.
    assert "feature 3" in result.stderr and "'walk' in the field v" in result.stderr
    alone = serve(roads, [at(0)], "-cost", "time", "-default-speed", "15 mph", "-breaks", 1)
    assert alone.spans() == [(-10, 402.336)]


def test_the_fastest_way_need_not_be_the_shortest(serve):
    roads = [(STREET, {"v": 6}), ("LINESTRING (0 0, 0 500, 1000 500, 1000 0)", {"v": 120})]
    result = serve(roads, [at(0)], "-cost", "time", "-speed", "v", "-breaks", "3,9")
    # The bypass takes 1 minute to the far end, and the street 1 minute for each 100.
    assert result.spans()[1] == (300, 800)


def test_a_field_is_spread_along_the_whole_feature(serve):
    roads = [("LINESTRING (0 0, 100 0)", {"toll": 0}),
             ("MULTILINESTRING ((100 0, 200 0, 500 0), (500 0, 900 0))", {"toll": 8})]
    result = serve(roads, [at(0)], "-cost", "toll", "-breaks", "2,5")
    assert result.spans() == [(-10, 300), (300, 600)]


def test_a_field_named_length_is_reached_in_capitals(serve):
    roads = [(STREET, {"length": 10})]
    assert serve(roads, [at(0)], "-cost", "LENGTH", "-breaks", 5).spans() == [(-10, 500)]
    assert serve(roads, [at(0)], "-cost", "length", "-breaks", 5).spans() == [(-10, 5)]


@pytest.mark.parametrize("flags", [("-cost", "rate"), ("-cost", "time", "-speed", "rate")])
@pytest.mark.parametrize("value", ["-3", None, "fast", "nan", "3 furlongs"])
def test_a_bad_value_names_its_feature_and_field(attempt, tmp_path, flags, value):
    roads = [(STREET, {"rate": "5"}), (AVENUE, {"rate": value})]
    message = attempt(roads, [at(0)], *flags, status=1).stderr
    assert "feature 2" in message and "field rate" in message and (value or "no value") in message
    assert not (tmp_path / "out.gpkg").exists()


def test_a_negative_delay_is_refused(attempt):
    message = attempt([STREET], [at(0, wait=-1)], "-delay", "wait", status=1).stderr
    assert "feature 1" in message and "field wait" in message


# ---- One-way roads


@pytest.mark.parametrize("value, flags, span", [
    ("yes", [], (500, 600)), (1, [], (500, 600)), ("FT", [], (500, 600)),
    ("-1", [], (400, 500)), (-1.0, [], (400, 500)), ("no", [], (400, 600)),
    ("yes", ["-toward"], (400, 500)), ("reverse", ["-toward"], (500, 600)),
    ("T", ["-oneway-forward", "F", "-oneway-backward", "T,R"], (400, 500)),
    ("yes", ["-oneway-forward", "F"], (400, 600))])
def test_one_way(serve, value, flags, span):
    result = serve([(STREET, {"way": value})], [at(500)], "-breaks", 100, "-oneway", "way", *flags)
    assert result.spans() == [span]
    assert all("no road has the value" in line for line in result.stderr.splitlines())
    assert bool(result.stderr) == ("-oneway-forward" in flags)


def test_an_unknown_direction_is_reported(serve):
    result = serve([(STREET, {"way": "up"})], [at(500)], "-breaks", 100, "-oneway", "way")
    assert result.spans() == [(400, 600)]
    assert "'up'" in result.stderr and "-oneway-forward" in result.stderr


def test_a_one_way_loop_comes_round_behind_the_facility(serve):
    result = serve([(LOOP, {"way": "yes"})], [at(200)], "-breaks", "1500,1600", "-oneway", "way")
    assert result.spans()[1] == (100, 200)


def test_a_street_drawn_once_for_each_direction(serve):
    roads = [(STREET, {"way": "yes", "t": 10}),
             ("LINESTRING (1000 0, 0 0)", {"way": "yes", "t": 20})]
    result = serve(roads, [at(400)], "-oneway", "way", "-cost", "t", "-breaks", 2)
    assert result.spans() == [(300, 600)]


# ---- Access, barriers and joins


def test_a_motorway_is_travelled_but_claims_no_ground(serve):
    roads = [("LINESTRING (0 0, 100 0)", {"kind": "street"}),
             ("LINESTRING (100 0, 600 0)", {"kind": "motorway"}),
             ("LINESTRING (600 0, 1000 0)", {"kind": "street"})]
    # The facility is beside the motorway, but starts from the first street's end.
    result = serve(roads, [at(200, 1)], "-breaks", "200,700", "-access", "kind <> 'motorway'")
    assert result.areas == near([100 * 20 + 2 * CAP, 200 * 20 + CAP])
    assert result.spans()[1] == (590, 800)


@pytest.mark.parametrize("barrier", [
    "POINT (700 4)", "LINESTRING (690 -50, 710 50)", "LINESTRING (700 0, 700 50)",
    "LINESTRING (700 0, 800 0)", "POLYGON ((700 -5, 800 -5, 800 5, 700 5, 700 -5))"])
def test_travel_stops_at_a_barrier(serve, barrier):
    assert serve([STREET], [at(100)], barriers=[barrier]).spans() == [(-10, 700)]


def test_a_barrier_is_reached_from_both_sides(serve):
    result = serve([LOOP], [at(100)], "-breaks", "1400,1500", barriers=["POINT (200 0)"])
    assert result.spans()[1] == (200, 300)


def test_a_barrier_on_a_junction_blocks_every_turn(serve):
    roads = [STREET.replace(",", ", 500 0,"), "LINESTRING (500 -300, 500 0, 500 300)"]
    result = serve(roads, [at(500, 200)], barriers=["POINT (500 0)"])
    assert result.areas == near([300 * 20 + CAP - 100])


def test_a_polygon_closes_the_roads_inside_it(serve):
    flood = "POLYGON ((400 -50, 600 -50, 600 50, 400 50, 400 -50))"
    result = serve([STREET], [at(100), at(500), at(650)], barriers=[flood])
    assert result.areas == near([400 * 20 + CAP, 0, 400 * 20 + CAP])
    assert "facility 2" in result.stderr


def test_a_barrier_blocks_a_road_that_gives_no_access(serve):
    roads = [("LINESTRING (0 0, 100 0)", {"open": 1}), ("LINESTRING (100 0, 600 0)", {"open": 0}),
             ("LINESTRING (600 0, 1000 0)", {"open": 1})]
    result = serve(roads, [at(50)], "-access", "open = 1", barriers=["POINT (550 1)"])
    assert result.spans() == [(-10, 110)]


def test_barriers_that_block_nothing(serve):
    far = serve([STREET], [at(100)], "-snap", 20, barriers=["POINT (700 21)"])
    assert far.spans() == [(-10, 1010)] and "-snap" in far.stderr
    assert serve([STREET], [at(100)], barriers=[]).spans() == [(-10, 1010)]


@pytest.mark.parametrize("side_road, arms", [(AVENUE, 2), ("LINESTRING (500 0, 500 300)", 1)])
def test_connect_crossings(serve, side_road, arms):
    result = serve([STREET, side_road], [at(400)], "-breaks", "250", "-connect", "crossings")
    assert result.areas == near([500 * 20 + arms * (150 - 10) * 20])


def test_connect_crossings_joins_overlaps_and_roads_without_access(serve):
    roads = [("LINESTRING (0 0, 300 0)", {"open": 1}), ("LINESTRING (200 0, 700 0)", {"open": 0}),
             (AVENUE, {"open": 1})]
    result = serve(roads, [at(0)], "-breaks", "400,600", "-connect", "crossings",
                   "-access", "open = 1")
    assert result.areas[1] == near(200 * 20)


@pytest.mark.parametrize("within, top", [(0, 10), (1.9, 10), (2, 150)])
def test_connect_within_closes_a_gap_at_the_cost_of_its_length(serve, within, top):
    roads = [STREET, "LINESTRING (500 2, 500 300)"]
    result = serve(roads, [at(400)], "-breaks", "250", "-connect-within", within)
    assert result.rows[0].geometry.GetEnvelope()[3] == pytest.approx(top)


def test_connect_within_makes_no_way_round_a_barrier(serve):
    bent = ["LINESTRING (0 0, 499 0, 500 0)", "LINESTRING (500 0, 501 0, 1000 0)"]
    result = serve(bent, [at(100)], "-connect-within", 5, barriers=["POINT (500.5 0)"])
    assert result.spans() == [(-10, 500.5)]
    broken = ["LINESTRING (0 0, 499 0)", "LINESTRING (501 0, 1000 0)"]
    result = serve(broken, [at(100)], "-connect-within", 5, barriers=[AVENUE])
    assert result.spans() == [(-10, 500)]


def test_a_network_in_many_pieces_gets_advice(serve):
    grid = [f"LINESTRING ({a})" for i in (100, 200, 300)
            for a in (f"0 {i}, 400 {i}", f"{i} 0, {i} 400")]
    message = serve(grid, [at(150, 100)]).stderr
    assert "6 unconnected pieces" in message
    assert "-connect crossings" in message and "-connect-within" in message
    assert serve(grid, [at(150, 100)], "-connect", "crossings").stderr == ""


@pytest.mark.parametrize("count, length, is_told", [(12, 5, False), (12, 20, True), (49, 1, True)])
def test_a_few_scraps_of_road_need_no_advice(serve, count, length, is_told):
    scraps = [f"LINESTRING (0 {50 + i}, {length} {50 + i})" for i in range(count)]
    assert ("unconnected pieces" in serve([STREET, *scraps], [at(500)]).stderr) == is_told


def test_a_facility_on_a_scrap_of_road_is_named(serve):
    assert "facility 2" in serve([STREET, "LINESTRING (0 50, 5 50)"], [at(9), at(3, 51)]).stderr


# ---- Lines


def lines_of(read_layer):
    return [(row["src_fid"], row["fac_fid"], row["cost_from"], row["cost_to"],
             row.geometry.GetGeometryRef(0).GetPoints())
            for row in read_layer("out.gpkg", "service_area_lines")]


def test_lines_are_cut_at_breaks_and_ties(serve, read_layer):
    road = ("LINESTRING (0 0, 350 0, 1000 0)", {"name": "High Street"})
    serve([road], [at(300), at(600)], "-breaks", "100,200", "-lines")
    assert lines_of(read_layer) == [
        (1, 1, 100, 200, [(200, 0), (100, 0)]),
        (1, 1, 0, 100, [(300, 0), (200, 0)]),
        (1, 1, 0, 100, [(300, 0), (350, 0), (400, 0)]),
        (1, 1, 100, 150, [(400, 0), (450, 0)]),
        (1, 2, 100, 150, [(500, 0), (450, 0)]),
        (1, 2, 0, 100, [(600, 0), (500, 0)]),
        (1, 2, 0, 100, [(600, 0), (700, 0)]),
        (1, 2, 100, 200, [(700, 0), (800, 0)])]
    assert read_layer("out.gpkg", "service_area_lines")[0]["name"] == "High Street"


@pytest.mark.parametrize("name, flags", [("shp", []), ("geojson", ["-nln", "reach"])])
def test_lines_go_beside_a_file_of_one_layer(ogrsvd, make_layer, read_layer, name, flags):
    ogrsvd("service-area", f"areas.{name}", make_layer("roads.gpkg", [STREET]), "-lines",
           "-facilities", make_layer("start.gpkg", [at(0)]), *flags)
    assert [row["cost_to"] for row in read_layer(f"areas_lines.{name}")] == [1000]


def test_lines_overlap_and_include_roads_without_access(serve, read_layer):
    roads = [("LINESTRING (0 0, 100 0)", {"open": 1}), ("LINESTRING (100 0, 600 0)", {"open": 0})]
    serve(roads, [at(0), at(100)], "-breaks", 150, "-lines", "-overlap", "overlap",
          "-access", "open = 1")
    assert lines_of(read_layer) == [
        (1, 1, 0, 100, [(0, 0), (100, 0)]), (2, 1, 100, 150, [(100, 0), (150, 0)]),
        (1, 2, 0, 100, [(100, 0), (0, 0)]), (2, 2, 0, 150, [(100, 0), (250, 0)])]


# ---- Input and usage


def test_lon_lat_costs_are_metres(serve):
    result = serve(["LINESTRING (10 0, 10.02 0)"], [at(10.01, 0.0001)], "-breaks", "500",
                   srs="EPSG:4326")
    degrees = math.degrees(500 / 6378137)
    assert result.rows[0].geometry.GetEnvelope()[:2] == pytest.approx(
        (10.01 - degrees, 10.01 + degrees), abs=1e-8)


def test_points_among_the_roads_are_rejected(serve):
    result = serve([STREET, "POINT (500 5)"], [at(500, 4)], "-breaks", 100)
    assert result.areas == near([4000])
    assert "not a road" in result.stderr


def test_without_facilities_it_gives_cells(ogrsvd, make_layer, read_layer):
    roads = make_layer("roads.gpkg", [(STREET, {"name": "a"}), (AVENUE, {"name": "b"})])
    for flags in [], ["-breaks", "20", "-maxdist", "50", "-sides", "-by", "name"]:
        for operation in "cells", "service-area":
            ogrsvd(operation, f"{operation}.gpkg", roads, *flags, "-overwrite")
        cells, areas = read_layer("cells.gpkg"), read_layer("service-area.gpkg")
        assert cells and [(row, row.wkb) for row in areas] == [(row, row.wkb) for row in cells]
    assert "-facilities" in ogrsvd("service-area", "x.gpkg", roads, "-discs", status=2).stderr


@pytest.mark.parametrize("flags, status, cure", [
    (["-cost", "time"], 2, "-default-speed"),
    (["-default-speed", "50"], 2, "-cost time"),
    (["-cost", "time", "-default-speed", "0"], 2, "above 0"),
    (["-cost", "time", "-default-speed", "50", "-breaks", "5m"], 2, "minutes"),
    (["-breaks", "5min"], 2, "need speeds"),
    (["-oneway-forward", "F"], 2, "-oneway"),
    (["-sides"], 2, "-facilities"),
    (["-cost", "missing"], 1, "lanes"),
    (["-access", "lanes > 5"], 1, "-access")])
def test_wrong_requests_name_the_cure(attempt, flags, status, cure):
    assert cure in attempt([(STREET, {"lanes": 2})], [at(0)], *flags, status=status).stderr
