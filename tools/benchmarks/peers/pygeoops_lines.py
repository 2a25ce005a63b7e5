"""Usage: pygeoops_lines.py LINES.geojson AREAS.wkb [extend]. It runs in pygeoops's own Python."""

import sys
from pathlib import Path

import pygeoops
import shapely

areas = shapely.get_parts(shapely.from_wkb(Path(sys.argv[2]).read_bytes()))
lines = pygeoops.centerline(areas, extend="extend" in sys.argv[3:])
result = shapely.multilinestrings(shapely.get_parts(lines))
Path(sys.argv[1]).write_text(shapely.to_geojson(result))
