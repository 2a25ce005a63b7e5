"""The usual workaround for the cells of lines, in GeoPandas: sample them, take GEOS's Voronoi
diagram of the points, and dissolve it by feature.

usage: sampled_cells.py DESTINATION.gpkg SOURCE SPACING
"""

import sys

import geopandas
import numpy as np
import shapely


def main(destination: str, source: str, spacing: float) -> None:
    roads = geopandas.read_file(source)
    lines = roads.geometry.explode().segmentize(spacing)
    corners, line = shapely.get_coordinates(lines, return_index=True)
    # The middles of the steps, so that roads that meet share no sample.
    is_step = line[:-1] == line[1:]
    points, first = np.unique((corners[:-1] + corners[1:])[is_step] / 2, axis=0, return_index=True)
    road = lines.index[line[:-1][is_step][first]]

    extent = shapely.box(*points.min(axis=0) - 100, *points.max(axis=0) + 100)
    diagram = shapely.voronoi_polygons(shapely.multipoints(points), extend_to=extent, ordered=True)
    tiles = geopandas.GeoDataFrame({"road": road}, geometry=shapely.get_parts(diagram),
                                   crs=roads.crs)
    cells = tiles.dissolve("road", method="coverage").clip(extent)
    cells.join(roads.drop(columns="geometry")).to_file(destination)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
