"""-profile, on OpenStreetMap files and on layers that carry the tags as fields.

Nodes lie on a grid at the equator, a thousandth of a degree apart.
"""

import json
import zipfile
from pathlib import Path
from xml.sax.saxutils import quoteattr

import pytest
from osgeo import gdal
from service_area_support import box, near

ROOT = Path(__file__).resolve().parents[2]
EAST, NORTH = 111.3195, 110.5743  # The metres of one step.
ROAD = "highway=residential"


def write_osm(ways, nodes=None, relations=()):
    """A way is its (x, y) steps and its tags. Ids count from 1."""
    def tags(text):
        pairs = (tag.split("=") for tag in text.split())
        return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in pairs)

    ids = {point: i + 1 for i, point in enumerate(sorted({p for way, _ in ways for p in way}))}
    text = "".join(f'<node id="{i}" lon="{x / 1000}" lat="{y / 1000}">'
                   f'{tags((nodes or {}).get((x, y), ""))}</node>' for (x, y), i in ids.items())
    for i, (way, own) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{ids[point]}"/>' for point in way)
        text += f'<way id="{i}">{refs}{tags(own)}</way>'
    for i, (members, own) in enumerate(relations, 1):
        refs = "".join(f'<member type="{"node" if ref in ids else "way"}" ref="{ids.get(ref, ref)}"'
                       f' role="{role}"/>' for role, ref in members)
        text += f'<relation id="{i}">{refs}{tags(own)}</relation>'
    Path("map.osm").write_text(f'<?xml version="1.0"?><osm version="0.6">{text}</osm>')
    return Path("map.osm")


def speeds_of(result):
    """The km/h of each road that was reached."""
    return {row["src_fid"]: round(0.06 * EAST / (row["cost_to"] - row["cost_from"]), 1)
            for row in result.lines if row["src_fid"] > 1}


# Tags, and then for car, bike and foot: the speed along the way and against it.
WAYS = [
    (ROAD, (30, 30), (15, 15), (5, 5)),
    ("highway=motorway", (100, None), None, None),
    ("highway=motorway oneway=no maxspeed=none", (100, 100), None, None),
    ("highway=trunk motorroad=yes", (80, 80), None, None),
    ("highway=footway", None, None, (5, 5)),
    ("highway=footway access=yes", None, None, (5, 5)),
    ("highway=footway bicycle=yes", None, (10, 10), (5, 5)),
    ("highway=steps", None, None, (3, 3)),
    ("highway=cycleway", None, (15, 15), None),
    ("highway=cycleway foot=designated oneway=yes", None, (15, None), (5, 5)),
    ("highway=track", None, (12, 12), (5, 5)),
    ("highway=track motor_vehicle=destination", (15, 15), (12, 12), (5, 5)),
    ("highway=construction", None, None, None),
    ("railway=rail", None, None, None),
    (f"{ROAD} access=private", None, None, None),
    (f"{ROAD} access=no foot=yes", None, None, (5, 5)),
    (f"{ROAD} vehicle=no motorcar=yes", (30, 30), None, (5, 5)),
    (f"{ROAD} motor_vehicle=agricultural;forestry bicycle=dismount", None, (5, 5), (5, 5)),
    (f"{ROAD} vehicle:backward=no", (30, None), (15, None), (5, 5)),
    (f"{ROAD} oneway=-1", (None, 30), (None, 15), (5, 5)),
    (f"{ROAD} oneway=yes oneway:bicycle=no", (30, None), (15, 15), (5, 5)),
    (f"{ROAD} oneway=yes cycleway=opposite_lane", (30, None), (15, 15), (5, 5)),
    (f"{ROAD} junction=roundabout", (30, None), (15, None), (5, 5)),
    (f"{ROAD} maxspeed=10", (10, 10), (10, 10), (5, 5)),
    (f"{ROAD} maxspeed=25mph maxspeed:backward=20", (40.2, 20), (15, 15), (5, 5)),
    (f"{ROAD} maxspeed=DE:urban", (50, 50), (15, 15), (5, 5)),
    ("route=ferry duration=00:01", (6.7, 6.7), (6.7, 6.7), (6.7, 6.7)),
    ("route=ferry foot=yes", None, (15, 15), (15, 15)),
]


@pytest.mark.parametrize("is_converted", [False, True])
@pytest.mark.parametrize("mode, profile", [(1, "car"), (2, "bike"), (3, "foot")])
def test_tags(compute, mode, profile, is_converted):
    """Each way runs east from a spine, so travel out goes along it and travel back against it."""
    spine = [(0, y) for y in range(1, len(WAYS) + 1)], ROAD  # GDAL loses a node at 0, 0.
    source = write_osm([spine] + [([(0, y), (1, y)], way[0]) for y, way in enumerate(WAYS, 1)])
    if is_converted:
        gdal.VectorTranslate("map.gpkg", str(source), options="-preserve_fid lines")
        source = Path("map.gpkg")
    for direction in (0, 1):
        result = compute(source, at=(0, 0.001), profile=profile, lines=True, toward=direction == 1)
        assert speeds_of(result) == {fid: way[mode][direction] for fid, way in enumerate(WAYS, 2)
                                     if way[mode] and way[mode][direction]}


def test_only_roads_are_driven(compute):
    result = compute("not_all_roads", at=(10, 10), profile="car", lines=True)
    assert [row["osm_id"] for row in result.lines] == ["1", "7"]
    assert result.lines[1].geometry.GetGeometryRef(0).GetPoint_2D(1) == near((9.999, 10.001))
    assert "profile" not in result.warnings
    assert "profile" in compute("not_all_roads", at=(10, 10)).warnings
    assert "profile" not in compute("not_all_roads", at=(10, 10), where="highway != ''").warnings


@pytest.mark.parametrize("fields, speeds", [
    ({"fclass": "primary", "oneway": "T", "maxspeed": 0, "bridge": "F"}, (None, 55)),
    ({"fclass": "track_grade1", "oneway": "B", "maxspeed": 30, "bridge": "F"}, (None, None)),
    ({"highway": "['primary', 'road']", "oneway": "True", "maxspeed": "['30', '50']"}, (40, None)),
    ({"highway": "primary", "maxspeed:forward": "70", "maxspeed_backward": "20"}, (70, 20)),
    ({"highway": "primary", "motor_vehi": "no"}, (None, None)),
    ({"highway": "primary", "other_tags": json.dumps({"a": 'b"', "maxspeed": "9"})}, (9, 9)),
])
def test_tags_as_fields(compute, fields, speeds):
    spine = "LINESTRING (0 -50, 0 0)", {next(iter(fields)): "residential"}
    for direction, speed in enumerate(speeds):
        result = compute([spine, (f"LINESTRING (0 0, {EAST} 0)", fields)], at=(0, -50), select=[],
                         profile="car", lines=True, toward=direction == 1)
        assert speeds_of(result) == ({2: speed} if speed else {})


@pytest.mark.parametrize("tags, passing", [
    ("barrier=bollard", "bike foot"), ("barrier=gate", "car bike foot"), ("barrier=stile", "foot"),
    ("barrier=gate access=private foot=yes", "foot"), ("barrier=gate locked=yes", ""),
    ("barrier=bollard motor_vehicle=yes", "car bike foot")])
def test_barriers(compute, tags, passing):
    source = write_osm([([(0, 0), (1, 0), (2, 0)], ROAD)], {(1, 0): tags})
    for profile in ("car", "bike", "foot"):
        result = compute(source, at=(0, 0), profile=profile, lines=True)
        assert result.length == near(0.002 if profile in passing else 0.001)


@pytest.mark.parametrize("tags, to, obeying", [
    ("restriction=no_left_turn", 3, "car bike"), ("restriction=only_straight_on", 2, "car bike"),
    ("restriction=no_left_turn except=psv;bicycle", 3, "car"),
    ("restriction:hgv=no_left_turn", 3, ""),
    ("restriction:bicycle=no_left_turn", 3, "bike")])
def test_turn_restrictions(compute, tags, to, obeying):
    """With no left turn, one turns back at the dead end, not at the next vertex."""
    ways = [([(0, 0), (1, 0)], ROAD), ([(1, 0), (2, 0), (3, 0)], ROAD), ([(1, 0), (1, 1)], ROAD)]
    members = [("from", 1), ("via", (1, 0)), ("to", to)]
    source = write_osm(ways, relations=[(members, f"type=restriction {tags}")])
    for profile in ("car", "bike", "foot"):
        options = {"profile": profile, "cost": "length", "lines": True}
        expected = near((5 if profile in obeying else 1) * EAST + NORTH)
        there = compute(source, at=(0, 0), **options).lines
        assert [row["cost_to"] for row in there if row["src_fid"] == 3] == [expected]
        toward = compute(source, at=(0.001, 0.001), toward=True, **options).lines
        assert [row["cost_to"] for row in toward if row["src_fid"] == 1] == [expected]


@pytest.mark.parametrize("is_relation", [False, True])
@pytest.mark.parametrize("corner, across", [((0, 1), abs(complex(EAST, NORTH))),
                                            ((0.6, 0.4), abs(complex(0.6 * EAST, 0.4 * NORTH))
                                             + abs(complex(0.4 * EAST, 0.6 * NORTH)))])
def test_squares_are_crossed_where_they_can_be(compute, is_relation, corner, across):
    ways = [([(-1, 0), (0, 0)], ROAD), ([(1, 1), (2, 1)], ROAD)]
    halves = [(0, 0), (1, 0), (1, 1)], [(0, 0), corner, (1, 1)]
    if is_relation:
        square = [("outer", 3), ("outer", 4)], "type=multipolygon highway=pedestrian"
        source = write_osm(ways + [(half, "") for half in halves], relations=[square])
    else:
        source = write_osm(ways + [(halves[0] + halves[1][1::-1], "highway=pedestrian area=yes")])
    lines = compute(source, at=(-0.001, 0), profile="foot", cost="length", lines=True).lines
    assert [row["cost_from"] for row in lines if row["src_fid"] == 2] == near([EAST + across])


def test_bridges_give_no_access_and_other_options_override(compute):
    source = write_osm([([(0, 0), (1, 0)], ROAD), ([(1, 0), (9, 0)], f"{ROAD} bridge=yes pace=6")])
    options = {"at": (0, 0), "profile": "car", "breaks": 5, "lines": True}
    assert not compute(source, **options).holders(0.005, 0)
    assert compute(source, **options, access="highway IS NOT NULL").holders(0.005, 0)
    assert compute(source, **options, where="bridge IS NULL").length == near(0.001)
    assert compute(source, **options, default_speed=6).length == near(0.5 / EAST)
    assert compute(source, **options, speed="pace").length == near((0.8 + 500 / EAST) / 1000)
    assert compute(source, **options | {"breaks": "200m"}).length == near(0.2 / EAST)


def test_a_profile_walks_to_the_road(compute):
    source = write_osm([([(-9, 0), (9, 0)], ROAD)])
    options = {"at": (0, 0), "profile": "car", "breaks": 0.6}
    assert compute(source, **options).geometries[0].GetEnvelope()[3] == near(0.05 / NORTH)
    free = compute(source, **options, off_road="none")
    assert free.geometries[0].GetEnvelope()[3] == near(0.1 / NORTH)


def test_a_sidewalk_that_was_never_joined_makes_no_hole(compute):
    source = write_osm([([(-20, 0), (20, 0)], ROAD), ([(0, 0.1), (1, 0.1)], "highway=footway")])
    options = {"at": (0.0005, 0.0002), "profile": "foot", "breaks": 5}
    result = compute(source, **options)
    assert result.holders(0.0005, 0.0002) and "facility 1 is a scrap" in result.warnings
    assert not compute(source, **options, access="highway IS NOT NULL").holders(0.0005, 0.0002)


@pytest.mark.parametrize("tags, nodes, options", [
    (ROAD, {(0, 0.2): "barrier=bollard"}, {}), (f"{ROAD} oneway=-1", {}, {}),
    (f"{ROAD} oneway=yes", {}, {"toward": True}),
    (f"{ROAD} oneway=-1", {}, {"connect": "crossings"}),
    (f"{ROAD} oneway=-1", {}, {"within": [box(-1, -1, 1, 1)], "srs": "EPSG:4326"})])
def test_a_lane_that_cannot_be_entered_makes_no_hole(compute, tags, nodes, options):
    """It is walked to from the street, for up to 100 m."""
    source = write_osm([([(-20, 0), (0, 0), (20, 0)], ROAD),
                        ([(0, 0), (0, 0.2), (0, 0.6), (1, 0.6)], tags)], nodes)
    result = compute(source, at=(-0.005, 0), profile="car", breaks=5, **options)
    assert result.holders(0.0008, 0.0006) and not result.holders(0.0008, 0.001)


def test_a_barrier_of_the_user_does_make_a_hole(compute):
    source = write_osm([([(-20, 0), (0, 0), (20, 0)], ROAD), ([(0, 0), (0, 0.6), (1, 0.6)], ROAD)])
    result = compute(source, at=(-0.005, 0), profile="car", breaks=5, srs="EPSG:4326",
                     barriers=["POINT (0 0.0002)"])
    assert not result.holders(0.0008, 0.0006)


def test_a_pavement_that_is_joined_at_its_far_end_makes_no_hole(compute):
    pavement = [(9, 0), (9, 0.1), (0, 0.1), (0, 0.05), (8, 0.05), (9, 0)]
    source = write_osm([([(0, 0), (9, 0)], ROAD), (pavement, "highway=pedestrian area=yes")])
    result = compute(source, at=(0, 0), profile="foot", breaks=5)
    assert result.holders(0.001, 0.0003)


def test_a_park_with_only_a_scrap_beside_it_starts_from_its_middle(compute):
    source = write_osm([([(-20, 0), (20, 0)], ROAD), ([(0, 0.5), (1, 0.5)], "highway=footway")])
    result = compute(source, facilities=[box(0, 0.00055, 0.001, 0.0007)], srs="EPSG:4326",
                     entrances="10m", profile="foot", breaks=10)
    assert result.holders(0.004, 0) and "is a scrap" in result.warnings


def test_an_address_on_a_junction_takes_the_cheapest_road(compute):
    loop = [(2, 0), (2, 1), (1, 1), (1, 0)]
    source = write_osm([(loop, f"{ROAD} oneway=yes"), ([(0, 0), (1, 0), (2, 0)], ROAD)])
    result = compute(source, at=(0, 0), profile="car", cost="length", srs="EPSG:4326",
                     demand=["POINT (0.001 0)"])
    assert result.demand[0]["cost"] == near(EAST)


def test_a_changed_copy(compute):
    text = (ROOT / "profiles/car.ini").read_text().replace("[ways]", "[ways]\nrailway=rail 60")
    Path("draisine.ini").write_text(text, encoding="utf-8-sig", newline="\r\n")
    result = compute("not_all_roads", at=(10, 10), profile="draisine.ini", lines=True)
    assert [row["osm_id"] for row in result.lines] == ["1", "2", "7"]


@pytest.mark.parametrize("text, words", [
    ("highway=road 5", "line 1 .* must come first"), ("[roads]", "no section 'roads'"),
    ("[ways]\n\nhighway=road", "line 3 .* speed above 0"), ("[closed]\narea = yes", "a condition"),
    ("[settings]\ncolour = red", "no setting"), ("[settings]\nmaxspeed = 50", "use, limit"),
    ("[settings]", "opens no way")])
def test_wrong_profiles(compute, svd, text, words):
    Path("own.ini").write_text(text)
    with pytest.raises(svd.UsageError, match=words):
        compute("not_all_roads", at=(10, 10), profile="own.ini")


def test_files_that_are_cut_or_packed(compute, svd, sample):
    source = write_osm([([(x, 0) for x in range(5)], ROAD)])
    text = source.read_text().replace('<node id="3" lon="0.002" lat="0.0"></node>', "")
    with zipfile.ZipFile("map.zip", "w") as packed:
        packed.writestr("map.osm", text)
    assert compute(Path("map.zip"), at=(0, 0), profile="car", lines=True).length == near(0.001)
    Path("cut.osm.pbf").write_bytes((sample / "liechtenstein.osm.pbf").read_bytes()[:100_000])
    with pytest.raises(svd.InputError, match="cannot be read as OpenStreetMap"):
        compute(Path("cut.osm.pbf"), at=(9.52, 47.14), profile="car")


@pytest.mark.parametrize("profile", ["car", "bike", "foot"])
def test_a_real_extract_gives_a_coverage(compute, sample, profile):
    result = compute(sample / "liechtenstein.osm.pbf", at=[(9.521, 47.139), (9.509, 47.166)],
                     profile=profile, breaks=[3, 6, 12], fill_holes="1ha")
    assert len(result.areas) == 6 and min(result.areas) > 0
