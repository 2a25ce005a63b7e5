"""The usual workaround for the cells of lines: sample them, take GEOS's Voronoi diagram of the
points, and dissolve it by feature.

usage: sampled_cells.py DESTINATION.gpkg SOURCE SPACING
"""

import itertools
import sys
import warnings

import numpy as np
from osgeo import ogr
from scipy.spatial import KDTree
from shapely import geometry, ops


def samples_of(line: ogr.Geometry, spacing: float) -> np.ndarray:
    """The middles of steps no longer than `spacing`, so that roads that meet share no sample."""
    line.Segmentize(spacing)
    corners = np.array(line.GetPoints())[:, :2]
    return (corners[:-1] + corners[1:]) / 2


def main(destination: str, source: str, spacing: float) -> None:
    dataset = ogr.Open(source)
    roads = dataset.GetLayer(0)
    samples = {road.GetFID(): samples_of(road.GetGeometryRef(), spacing) for road in roads}
    points = np.concatenate(list(samples.values()))
    road_of_point = np.repeat(list(samples), [len(some) for some in samples.values()])

    extent = geometry.box(*points.min(axis=0) - 100, *points.max(axis=0) + 100)
    tiles = list(ops.voronoi_diagram(geometry.MultiPoint(points), extent).geoms)
    # GEOS returns the tiles in an order of its own. Each is convex, so it holds its centroid.
    road_of_tile = road_of_point[KDTree(points).query([t.centroid.coords[0] for t in tiles])[1]]

    result = ogr.GetDriverByName("GPKG").CreateDataSource(destination)
    layer = result.CreateLayer("cells", roads.GetSpatialRef())
    result.StartTransaction()
    for road, members in itertools.groupby(np.argsort(road_of_tile), road_of_tile.__getitem__):
        cell = ops.unary_union([tiles[member] for member in members]).intersection(extent)
        row = ogr.Feature(layer.GetLayerDefn())
        row.SetFID(int(road))
        row.SetGeometryDirectly(ogr.CreateGeometryFromWkb(cell.wkb))
        layer.CreateFeature(row)
    result.CommitTransaction()


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # Shapely 1.8 announces its successor on every call.
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
