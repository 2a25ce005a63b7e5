"""What service areas promise, on real roads."""

import collections
import heapq
import math
import random

import pytest
from service_area_support import union_of

TOLERANCE = 0.05


@pytest.fixture(scope="module")
def town(tmp_path_factory, sample, read_layer, make_layer):
    """The middle of sample_data/city.gpkg, and six of its vertices as facilities."""
    folder = tmp_path_factory.mktemp("town")
    city = read_layer(sample / "city.gpkg")
    x, y = (sorted(row.geometry.GetPoint(0)[axis] for row in city)[len(city) // 2]
            for axis in (0, 1))
    rows = [row for row in city if math.dist(row.geometry.GetPoint_2D(0), (x, y)) < 600]
    roads = make_layer(folder / "roads.gpkg", [(row.geometry.ExportToWkt(), row) for row in rows])
    places = [row.geometry.GetPoint_2D(0) for row in random.Random(5).sample(read_layer(roads), 6)]
    facilities = make_layer(folder / "facilities.gpkg", [f"POINT ({x} {y})" for x, y in places])
    return roads, facilities


@pytest.fixture
def areas(ogrsvd, read_layer, town):
    def run(*flags, facilities=town[1]):
        ogrsvd("service-area", "out.gpkg", town[0], "-facilities", facilities, *flags,
               "-tolerance", TOLERANCE, "-overwrite")
        rows = read_layer("out.gpkg")
        assert all(row.geometry.IsValid() for row in rows)
        return rows

    return run


def assert_same_area(first, second):
    """No part of one that is missing from the other is wider than the tolerance."""
    one, other = (union_of(row.geometry for row in rows) for rows in (first, second))
    difference = one.SymDifference(other)
    assert difference.Buffer(-TOLERANCE / 2, 2).IsEmpty()


def test_neighbours_share_their_borders_vertex_for_vertex(areas):
    rows = areas("-breaks", "100,250,500")
    sides = collections.Counter(
        side for row in rows for polygon in row.geometry for ring in polygon
        for side in zip(ring.GetPoints(), ring.GetPoints()[1:]))
    unshared = sum(math.dist(a, b) for a, b in sides if (b, a) not in sides)
    whole = union_of(row.geometry for row in rows)
    assert max(sides.values()) == 1
    assert unshared == pytest.approx(whole.Boundary().Length(), rel=1e-9)
    assert sum(row.geometry.GetArea() for row in rows) == pytest.approx(whole.GetArea(), rel=1e-9)


def test_the_area_within_a_break_does_not_depend_on_the_others(areas):
    rings = areas("-breaks", "100,250,500")
    discs = areas("-breaks", "100,250,500", "-discs")
    alone = areas("-breaks", "250")
    assert sum(row.geometry.GetArea() for row in alone) > 1e5
    for row in alone:
        def own(rows):
            return [r for r in rows if r["fac_fid"] == row["fac_fid"] and r["cost_to"] <= 250]
        assert_same_area([row], own(rings))
        assert_same_area([row], own(discs)[-1:])


def test_the_roads_that_are_left_out_of_the_diagram_do_not_matter(areas, town, read_layer,
                                                                  make_layer):
    """Regions are made of every road, and this one holds them all."""
    point = read_layer(town[1])[0].geometry
    world = make_layer("world.gpkg", [point.Buffer(9000, 1).ExportToWkt()])
    x, y = point.GetPoint_2D()
    facilities = make_layer("two.gpkg", [f"POINT ({x + 9} {y + 7})", f"POINT ({x} {y + 2000})"])
    flags = ["-breaks", "200", "-maxdist", 60]
    rows = areas(*flags, facilities=facilities)
    assert len(rows) == 2 and min(row.geometry.GetArea() for row in rows) > 1000
    assert_same_area(rows, areas(*flags, "-within", world, facilities=facilities))


def test_the_three_kinds_of_overlap_agree(areas, town, read_layer, make_layer):
    split = areas("-breaks", "400")
    overlapping = areas("-breaks", "400", "-overlap", "overlap")
    assert_same_area(split, areas("-breaks", "400", "-overlap", "dissolve"))
    assert_same_area(split, overlapping)
    last = make_layer("last.gpkg", [read_layer(town[1])[-1].geometry.ExportToWkt()])
    assert_same_area(overlapping[-1:], areas("-breaks", "400", facilities=last))


@pytest.mark.parametrize("overlap", ["split", "overlap"])
def test_the_result_is_the_same_however_it_is_computed(areas, overlap):
    flags = ["-breaks", "200,400", "-overlap", overlap, "-connect", "crossings",
             "-connect-within", 3]
    first, second = areas(*flags), areas(*flags, "-threads", 1, "-insert", "online")
    assert [(row, row.wkb) for row in first] == [(row, row.wkb) for row in second]


def minutes_to(places, roads):
    """Dijkstra's search over the vertices, against the traffic."""
    arcs = collections.defaultdict(list)
    for road in roads:
        points = road.geometry.GetPoints()
        for a, b in zip(points, points[1:]):
            minutes = math.dist(a, b) / float(road["maxspeed"] or 20) * 0.06
            arcs[b].append((a, minutes))
            if road["oneway"] != "yes":
                arcs[a].append((b, minutes))
    costs, queue = {}, sorted((0, place) for place in places)
    while queue:
        cost, vertex = heapq.heappop(queue)
        if vertex not in costs:
            costs[vertex] = cost
            for other, minutes in arcs[vertex]:
                heapq.heappush(queue, (cost + minutes, other))
    return costs


def test_drive_times_match_a_plain_search(areas, town, read_layer):
    areas("-cost", "time", "-speed", "maxspeed", "-default-speed", 20, "-oneway", "oneway",
          "-toward", "-lines")
    expected = minutes_to([row.geometry.GetPoint_2D() for row in read_layer(town[1])],
                          read_layer(town[0]))
    found = collections.defaultdict(lambda: math.inf)
    covered = set()
    for row in read_layer("out.gpkg", "service_area_lines"):
        points = row.geometry.GetGeometryRef(0).GetPoints()
        covered.update(points)
        found[points[0]] = min(found[points[0]], row["cost_from"])
    assert len(found) > 500
    assert covered >= set(expected)
    assert found == pytest.approx({vertex: expected[vertex] for vertex in found}, abs=1e-9)


def test_brute_force_finds_no_fault_in_helsinki(ogrsvd, check, shared, read_layer, make_layer):
    roads = shared / "data" / "roads" / "helsinki.gpkg"
    chosen = random.Random(1).sample(read_layer(shared / "data/points/helsinki_pois.gpkg"), 10)
    places = make_layer("places.gpkg", [row.geometry.ExportToWkt() for row in chosen], "EPSG:32635")
    ogrsvd("service-area", "out.gpkg", roads, "-facilities", places, "-breaks", "100,300",
           "-tolerance", 0.01)
    check("service-area", roads, "out.gpkg", "--facilities", places, "--maxdist", 100,
          "--samples", 500)
