"""momepy's enclosures, and its enclosed tessellation with the default spacing.

usage: momepy_plots.py blocks BLOCKS.gpkg BUILDINGS ROADS
       momepy_plots.py plots BLOCKS.gpkg BUILDINGS
"""

import json
import sys
import time
from pathlib import Path

import geopandas
import momepy


def main(task: str, blocks: str, source: str, roads: str = "") -> None:
    buildings = geopandas.read_file(source, layer="buildings").explode(ignore_index=True)
    if task == "blocks":
        hull = buildings.union_all().convex_hull.buffer(100)
        limit = geopandas.GeoSeries([hull], crs=buildings.crs)
        Path(blocks).parent.mkdir(parents=True, exist_ok=True)
        streets = geopandas.read_file(roads, layer="roads")
        momepy.enclosures(streets, limit, clip=True).to_file(blocks)
        return
    enclosures = geopandas.read_file(blocks)
    start = time.process_time()
    momepy.enclosed_tessellation(buildings, enclosures, n_jobs=1)
    print(json.dumps({"seconds": time.process_time() - start, "buildings": len(buildings)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
