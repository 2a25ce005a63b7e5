"""momepy's enclosures, and its enclosed tessellation with the default spacing.

usage: momepy_plots.py blocks BLOCKS.gpkg BUILDINGS ROADS
       momepy_plots.py plots BLOCKS.gpkg BUILDINGS
"""

import sys

import geopandas
import momepy


def main(task: str, blocks: str, source: str, roads: str = "") -> None:
    buildings = geopandas.read_file(source, layer="buildings").explode(ignore_index=True)
    if task == "blocks":
        hull = buildings.union_all().convex_hull.buffer(100)
        limit = geopandas.GeoSeries([hull], crs=buildings.crs)
        streets = geopandas.read_file(roads, layer="roads")
        momepy.enclosures(streets, limit, clip=True).to_file(blocks)
        return
    plots = momepy.enclosed_tessellation(buildings, geopandas.read_file(blocks), n_jobs=1)
    plots.to_file("plots.gpkg")


if __name__ == "__main__":
    main(*sys.argv[1:])
