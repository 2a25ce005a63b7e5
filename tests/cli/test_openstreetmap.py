"""OpenStreetMap files are read whole, and any tag can be a field."""

import json
from pathlib import Path

from osgeo import gdal


def segment_count(ogrsvd, *words):
    return json.loads(ogrsvd("info", "-json", *words).stdout)["input_segments"]


def test_openstreetmap_tags(ogrsvd, read_layer):
    nodes = [(1, 47, 9), (2, 47, 9.01), (3, 47.01, 9.01), (4, 47.01, 9)]
    ways = [(10, [1, 2], {"oneway": "yes", "name:de": "Eins"}), (11, [2, 3, 4], {"bridge": "yes"})]
    text = "".join(f'<node id="{i}" lat="{y}" lon="{x}"/>' for i, y, x in nodes)
    for way, members, tags in ways:
        text += f'<way id="{way}">' + "".join(f'<nd ref="{i}"/>' for i in members)
        text += "".join(f'<tag k="{k}" v="{v}"/>' for k, v in {"highway": "path", **tags}.items())
        text += "</way>"
    Path("map.osm").write_text(f'<?xml version="1.0"?><osm version="0.6">{text}</osm>')
    assert segment_count(ogrsvd, "map.osm") == 3
    assert segment_count(ogrsvd, "map.osm", "-where", "oneway = 'yes'") == 1
    assert segment_count(ogrsvd, "map.osm", "-where", "bridge IS NOT NULL") == 2
    assert segment_count(ogrsvd, "map.osm", "-where", "\"name:de\" = 'Eins'") == 1
    assert segment_count(ogrsvd, "map.osm", "-sql", "SELECT * FROM lines WHERE bridge = 'yes'") == 2


def test_openstreetmap_is_read_to_its_end(ogrsvd):
    """Left to itself, GDAL stops when 100,000 features of another layer have piled up unread."""
    node = '<node id="{}" lat="47" lon="{}"><tag k="name" v="n"/></node>'
    nodes = "".join(node.format(i, i / 1e5) for i in range(1, 110_000))
    way = '<way id="1"><nd ref="1"/><nd ref="109999"/><tag k="highway" v="path"/></way>'
    Path("map.osm").write_text(f'<?xml version="1.0"?><osm version="0.6">{nodes}{way}</osm>')
    assert segment_count(ogrsvd, "map.osm") == 1


def test_openstreetmap_extract(ogrsvd, shared):
    path = shared / "data/roads/porto.osm.pbf"
    dataset = gdal.OpenEx(str(path))
    expected = 0
    while (found := dataset.GetNextFeature())[0] is not None:  # Every layer at once loses nothing.
        if found[1].GetName() == "lines" and found[0]["highway"] == "primary":
            points = found[0].GetGeometryRef().GetPoints()
            expected += sum(a != b for a, b in zip(points, points[1:]))
    assert segment_count(ogrsvd, path, "-where", "highway = 'primary'") == expected > 1000
