"""The land beside the roads: -off-road, -within, -obstacles, -fill-holes and -demand."""

import itertools
import math
import random

import pytest
from osgeo import ogr
from service_area_support import box, near, union_of

STREET = "LINESTRING (0 0, 1000 0)"
LOOP = "LINESTRING (0 0, 400 0, 400 400, 0 400, 0 0)"


def hole_count(geometry):
    return sum(polygon.GetGeometryCount() - 1 for polygon in geometry)


# ---- Off the road


def test_areas_taper(compute):
    """From the middle of a straight road, a break is a rhombus."""
    result = compute([STREET], at=(500, 0), breaks=[100, 300], off_road=2, maxdist=1000)
    assert result.areas == near([100 * 100, 300 * 300 - 100 * 100])
    assert len(result.geometries[0].GetGeometryRef(0).GetGeometryRef(0).GetPoints()) == 5
    # Each tip beyond 100 from the road is a triangle 50 high and 200 wide.
    assert compute([STREET], at=(500, 0), breaks=300, off_road=2).areas == near([90_000 - 10_000])


def test_the_way_to_the_road_costs_and_an_end_is_round(compute):
    """The road starts at 20, so the radii are 80 there and 30 at its end."""
    result = compute(["LINESTRING (0 0, 50 0)"], at=(0, 20), breaks=100, off_road=1, tolerance=1e-3)
    assert result.areas == near([math.pi * (80**2 + 30**2) / 2 + 50 * (80 + 30)])


def test_off_road_is_a_speed_if_the_cost_is_time(compute):
    result = compute([STREET], at=(500, 0), breaks="1min", default_speed=18, off_road="3km/h")
    assert result.geometries[0].GetEnvelope() == near((200, 800, -50, 50))


def random_network(seed):
    """A jittered grid with some streets missing; odd seeds keep it square, so that costs tie."""
    rng = random.Random(seed)
    shake = 0 if seed % 2 else 30
    points = {(i, j): (100 * i + rng.uniform(-shake, shake), 100 * j + rng.uniform(-shake, shake))
              for i in range(6) for j in range(6)}
    pairs = [(a, b) for a in points for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in points]
    return rng, points, [(points[a], points[b]) for a, b in pairs if rng.random() < 0.8]


def lines_of(streets):
    return [f"LINESTRING ({a[0]} {a[1]}, {b[0]} {b[1]})" for a, b in streets]


@pytest.mark.parametrize("seed", range(6))
def test_off_road_against_brute_force(compute, seed):
    rng, _, streets = random_network(seed)
    start, rate, breaks = streets[len(streets) // 2][0], rng.choice([0.5, 1, 4]), [100, 250, 400]
    costs = {start: 0}
    for _, (a, b) in itertools.product(streets, streets + [(b, a) for a, b in streets]):
        costs[b] = min(costs.get(b, math.inf), costs.get(a, math.inf) + math.dist(a, b))

    def beside(street, point):
        a, b, p = (complex(*each) for each in (*street, point))
        along = min(max(((p - a) / (b - a)).real, 0), 1)
        gap = abs(a + (b - a) * along - p)
        ways = costs[street[0]] + along * abs(b - a), costs[street[1]] + (1 - along) * abs(b - a)
        return gap, min(ways) + rate * gap

    probes = [(rng.uniform(-80, 580), rng.uniform(-80, 580)) for _ in range(200)]
    result = compute(lines_of(streets), at=start, breaks=breaks, off_road=rate, maxdist=60,
                     tolerance=0.001, demand=[f"POINT ({x} {y})" for x, y in probes])
    for probe, row in zip(probes, result.demand, strict=True):
        gap, cost = min(beside(street, probe) for street in streets)
        is_served = gap < 60 and cost < breaks[-1]
        expected = [min(each for each in breaks if each > cost)] if is_served else []
        assert [holder["cost_to"] for holder in result.holders(*probe)] == expected
        assert row["cost"] == (near(cost) if is_served else None)


@pytest.mark.parametrize("seed", range(6))
def test_every_option_keeps_a_coverage_that_nests(compute, seed):
    rng, points, streets = random_network(seed)
    options = {"at": rng.sample(sorted(points.values()), 3), "breaks": [100, 200, 300],
               "maxdist": 40, "tolerance": 0.01}
    extras = {"off_road": 2, "fill_holes": 3000, "clip": [box(-20, -20, 450, 530)],
              "within": [box(-50, -50, 200, 600), box(200, -50, 600, 300), box(150, 250, 700, 700)],
              "obstacles": ["LINESTRING (-99 130, 300 170, 700 90)", box(330, 330, 370, 420)]}
    options |= extras if seed < 2 else dict(rng.sample(sorted(extras.items()), 3))
    rings = compute(lines_of(streets), **options)
    discs = compute(lines_of(streets), discs=True, **options)
    for limit in options["breaks"]:
        inner = union_of(row.geometry for row in rings.rows if row["cost_to"] <= limit)
        disc = union_of(row.geometry for row in discs.rows if row["cost_to"] == limit)
        assert inner.GetArea() > 0 and inner.SymDifference(disc).GetArea() < 1e-4 * inner.GetArea()


# ---- Regions


def test_a_river_bounds_the_land(compute):
    options = {"facilities": "riverside_facility", "breaks": 300}
    assert compute("riverside_roads", **options).geometries[0].GetEnvelope()[3] == 100
    result = compute("riverside_roads", obstacles="riverside_river", **options)
    assert result.geometries[0].GetEnvelope() == (200, 800, -100, 10)
    assert result.areas == [600 * 110]


def test_the_far_bank_goes_with_its_own_road(compute):
    """The bridge gives no access. The far road is 80 off, and costs 80 where it is joined."""
    roads = [(STREET, {"bridge": 0}), ("LINESTRING (0 0, 0 80)", {"bridge": 1}),
             ("LINESTRING (0 80, 1000 80)", {"bridge": 0})]
    result = compute(roads, at=(0, 0), breaks=300, access="bridge = 0",
                     obstacles=["LINESTRING (-500 10, 1500 10)"], demand=["POINT (100 20)"])
    assert result.holders(290, 5) and result.holders(210, 15) and not result.holders(230, 15)
    assert result.demand[0]["cost"] == 180


def test_a_road_on_a_boundary_serves_both_sides(compute):
    blocks = [box(0, 0, 1000, 30), box(0, -20, 1000, 0), box(0, 30, 1000, 60)]
    result = compute([STREET], at=(500, 0), breaks=100, within=blocks)
    assert list(zip(result.column("within_fid"), result.areas)) == [(1, 6000), (2, 4000)]


def test_plots_within_blocks(compute):
    result = compute("enclosed_buildings", "cells", within="enclosed_blocks")
    assert result.column("within_fid") == [1, 1, 2]
    assert [sum(result.areas[:2]), result.areas[2]] == near([10_000, 10_000])


def test_streets_as_obstacles_enclose_plots(compute):
    streets = ["LINESTRING (100 -10, 100 110)", "LINESTRING (0 50, 40 50)"]
    result = compute("enclosed_buildings", "cells", obstacles=streets, clip=[box(0, 0, 200, 100)])
    in_blocks = compute("enclosed_buildings", "cells", within="enclosed_blocks")
    assert result.areas == near(in_blocks.areas)


def test_parts_of_features_count(compute):
    features = [box(90, 40, 110, 60), "POINT (170 50)", box(200, 0, 210, 100), "POINT (900 0)"]
    result = compute(features, "cells", within=[box(0, 0, 100, 100), box(100, 0, 200, 100)])
    assert [(row["src_fid"], row["within_fid"]) for row in result.rows] == [
        (1, 1), (1, 2), (2, 2), (3, None), (4, None)]
    assert result.areas[0] == 10_000 and result.geometries[2].GetEnvelope()[:2] == near((140, 200))


def test_overlapping_polygons_and_a_clip(compute):
    """The point of the first polygon lies outside the clip, and still has its share."""
    result = compute(["POINT (10 50)", "POINT (150 50)"], "cells", clip=[box(50, 0, 300, 100)],
                     within=[box(0, 0, 100, 100), box(80, 0, 200, 100)])
    assert result.areas == [5000, 10_000]


def test_regions_far_from_the_source(compute):
    result = compute([STREET], "cells", within=[box(0, 500, 10, 510)])
    assert result.areas == [0] and "nothing of the source lies" in result.warnings
    result = compute([STREET], "cells", obstacles=[box(0, 500, 9, 510)])
    assert "none of them is near" in result.warnings


def test_regions_on_lon_lat(compute):
    blocks = [box(9, 47, 9.001, 47.001), box(9.001, 47, 9.002, 47.001)]
    result = compute(["POINT (9.0009 47.0005)", "POINT (9.0019 47.0002)", "POINT (9.0019 47.0008)"],
                     "cells", srs="EPSG:4326", within=blocks)
    assert [1e6 * area for area in result.areas] == near([1, 0.5, 0.5])


def test_tiles_refuse_regions(compute, svd):
    with pytest.raises(svd.UsageError, match="cannot be done in tiles"):
        compute([STREET], "cells", within=[box(0, -5, 9, 5)], tile=100)


# ---- Holes


@pytest.mark.parametrize("operation, options", [("service_area", {"at": (0, 0)}), ("cells", {})])
def test_fill_holes(compute, operation, options):
    """The block's middle is 200 by 200."""
    def result(size, **more):
        return compute([LOOP], operation, maxdist=100, fill_holes=size, **options, **more)

    assert hole_count(result("3.9ha").geometries[0]) == 1
    assert result("4.1ha").areas[0] - result("39999m2").areas[0] == near(40_000)
    pond = result("1km2", obstacles=[box(190, 190, 210, 210)])
    assert result("1km2").areas[0] - pond.areas[0] == near(400)


def test_a_hole_goes_to_the_band_that_closes_it(compute):
    options = {"at": (0, 0), "breaks": [5, 300, 900]}
    before, after = compute([LOOP], **options), compute([LOOP], fill_holes="5ha", **options)
    assert [b - a for a, b in zip(before.areas, after.areas)] == near([0, 0, 40_000])


# ---- Demand


def test_addresses(compute):
    places = [(150, 30), (300, 0), (420, -10), (900, 0), (100, 101)]
    addresses = [(f"POINT ({x} {y})", {"people": 2**i}) for i, (x, y) in enumerate(places)]
    options = {"at": [(100, 0), (500, 0)], "breaks": [60, 200], "demand": addresses,
               "sum": "people"}
    result = compute([STREET], **options)
    assert result.column("demand_count") == [1, 1, 0, 1]
    assert result.column("demand_sum") == [1, 2, 0, 4]
    served = [(1, 50), (1, 200), (2, 80), (None, None), (None, None)]
    assert [(row["fac_fid"], row["cost"]) for row in result.demand] == served
    assert [(row["people"], row.geometry.GetPoint_2D()) for row in result.demand] == [
        (2**i, place) for i, place in enumerate(places)]
    for more, sums in (({"discs": True}, [1, 3, 0, 4]), ({"overlap": "dissolve"}, [1, 6]),
                       ({"overlap": "overlap"}, [1, 2, 0, 6])):
        result = compute([STREET], **options, **more)
        assert result.column("demand_sum") == sums
        assert [(row["fac_fid"], row["cost"]) for row in result.demand] == served


def test_zones_are_shared_by_area(compute):
    zones = [(box(50, 0, 250, 200), {"people": 800}), (box(10, 10, 20, 20), {"people": 7}),
             (box(110, 10, 120, 20), {"people": None})]
    result = compute([STREET], at=(0, 0), breaks=[100, 200], demand=zones, sum="people", lines=True)
    assert result.column("demand_sum") == near([100 + 7, 200])
    assert result.demand[1]["cost"] == 15 and result.demand[1].geometry.GetArea() == 100
    assert "feature 3" in result.warnings and result.length == 200


def test_demand_follows_the_output_crs(compute):
    result = compute(["LINESTRING (500000 0, 501000 0)"], at=(500000, 0), breaks=100,
                     demand=["POINT (500000 0)"], t_srs="EPSG:4326")
    assert result.demand[0].geometry.Distance(ogr.CreateGeometryFromWkt("POINT (9 0)")) < 1e-9
