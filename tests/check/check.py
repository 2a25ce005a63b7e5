"""Check a result against brute force. Input and result must be in one projected CRS.

cells         SRC RESULT [--maxdist D]          polygons with src_fid
nearest       SRC RESULT [--maxdist D]          the query points with near_fid and near_dist
medial-axis   SRC RESULT                        unpruned lines with src_fid, of valid polygons
service-area  SRC RESULT --facilities F --maxdist D
                                                split rings with fac_fid, cost_from, cost_to;
                                                cost is length, and breaks were given
raster        SRC RESULT                        band 1 feature id, band 2 distance

Distances are to boundaries, so SRC may hold polygons only for medial-axis, and for cells if none
overlap. Prints each kind of fault with a first example, and exits 1 if there is any.
"""

import argparse
import collections
import sys

import numpy as np
from layers import Areas, Segments, parts, read, segments
from osgeo import gdal
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components, dijkstra
from shapely.geometry import MultiLineString, Point
from shapely.ops import unary_union

RNG = np.random.default_rng(1992)


def some(items, count):
    return [items[i] for i in RNG.permutation(len(items))[:count]]


def coverage_faults(result):
    """Polygons must be valid and must not overlap. Returns their union too."""
    faults = [("invalid polygon", fid) for fid, shape, _ in result if not shape.is_valid]
    if faults:
        return faults, None
    union = unary_union([shape for _, shape, _ in result])
    excess = sum(shape.area for _, shape, _ in result) - union.area
    if excess > 1e-9 * union.area:
        faults.append(("polygons overlap", f"area {excess:g}"))
    return faults, union


def samples(sites, bounds, count):
    even = RNG.uniform(bounds[:2], bounds[2:], (count // 2, 2))
    return np.concatenate([even, sites.around(RNG, count // 2)])


def cells(args):
    sites, result = Segments(read(args.source)), read(args.result)
    faults, union = coverage_faults(result)
    yield from faults
    if union is None:
        return
    if args.maxdist is None:
        if union.envelope.area - union.area > 1e-9 * union.area or any(
            part.interiors for part in parts(union)
        ):
            yield "gap between cells", f"area {union.envelope.area - union.area:g}"
    slack, areas = 2 * args.tolerance, Areas(result)
    ends = np.concatenate([sites.start, sites.end])
    for xy in samples(sites, union.bounds, args.samples):
        distance, _ = sites.measure(xy)
        holders = areas.holding(Point(xy))
        if args.maxdist is None:
            is_due = np.all(xy > ends.min(axis=0)) and np.all(xy < ends.max(axis=0))
        else:
            is_due = distance.min() < args.maxdist - slack
            if holders and distance.min() > args.maxdist + slack:
                yield "cell reaches past the greatest distance", xy
        if is_due and not holders:
            yield "point in no cell", xy
        for fields in holders:
            if distance[sites.owner == fields["src_fid"]].min() > distance.min() + slack:
                yield "point in the cell of a farther feature", xy
    for _, shape, fields in some(result, args.samples // 10):
        for side in some(segments(shape), 5):
            middle = (side[:2] + side[2:]) / 2
            distance, _ = sites.measure(middle)
            if distance[sites.owner == fields["src_fid"]].min() > distance.min() + slack:
                yield "boundary lies off the bisector", middle


def nearest(args):
    sites = Segments(read(args.source))
    slack = 1e-12 * np.abs(sites.start).max()
    for _, point, fields in some(read(args.result), args.samples):
        distance, _ = sites.measure(point.coords[0])
        if fields["near_fid"] is None:
            if args.maxdist is None or distance.min() < args.maxdist - slack:
                yield "no answer", point.wkt
            continue
        if abs(fields["near_dist"] - distance.min()) > slack:
            yield "wrong distance", point.wkt
        if distance[sites.owner == fields["near_fid"]].min() > distance.min() + slack:
            yield "wrong feature", point.wkt


def graph_of(ends, weights):
    nodes, ids = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
    ids = ids.reshape(-1, 2)
    _, first = np.unique(np.sort(ids, axis=1), axis=0, return_index=True)
    return coo_matrix((weights[first], ids[first].T), shape=(len(nodes),) * 2), ids


def axis_point_behind(boundary, xy):
    """Follow the ray from the nearest boundary point through xy until another is as near."""
    distance, along = boundary.measure(xy)
    i = distance.argmin()
    foot = boundary.start[i] + boundary.step[i] * along[i]
    ray = (xy - foot) / distance[i]
    low, high, noise = distance[i], boundary.length.sum(), 1e-13 * boundary.length.sum()
    for _ in range(45):
        middle = (low + high) / 2
        reach = boundary.measure(foot + ray * middle)[0]
        is_free = reach.min() > reach[i] - noise
        low, high = (middle, high) if is_free else (low, middle)
    return foot + ray * low


def medial_axis(args):
    lines = collections.defaultdict(list)
    for _, shape, fields in read(args.result):
        lines[fields["src_fid"]] += list(segments(shape))
    valid = [row for row in read(args.source, is_strict=False) if row[1].is_valid]
    if not valid:
        sys.exit("the source has no valid polygon to check")
    polygons = some(valid, args.samples // 20)
    count, slack = args.samples // len(polygons) // 10 + 5, 2 * args.tolerance
    for fid, polygon, _ in polygons:
        if not lines[fid]:
            yield "polygon without an axis", fid
            continue
        ends = np.array(lines[fid])
        origin = ends[0, :2]
        boundary = Segments([(fid, polygon, None)])
        axis = Segments([(fid, MultiLineString(list(ends.reshape(-1, 2, 2))), None)])
        graph, _ = graph_of(ends, np.ones(len(ends)))
        pieces = connected_components(graph, directed=False)[0]
        loops = graph.nnz - graph.shape[0] + pieces
        if polygon.boundary.is_simple:
            holes = sum(len(part.interiors) for part in parts(polygon))
            if (pieces, loops) != (len(parts(polygon)), holes):
                yield "axis and polygon differ in pieces or loops", f"{fid} at {origin}"
        for side in some(ends, count * 5):
            middle = (side[:2] + side[2:]) / 2
            distance, along = boundary.measure(middle)
            close = distance <= distance.min() + slack
            feet = boundary.start[close] + boundary.step[close] * along[close, None]
            sides_faced = np.sum((along[close] > 0) & (along[close] < 1))
            is_midway = sides_faced > 1 or np.ptp(feet, axis=0).max() > 1e-6 * slack
            if distance.min() > slack and not polygon.contains(Point(middle)):
                yield "axis leaves the polygon", middle
            elif distance.min() > slack and not is_midway:
                yield "axis point is not midway between two sides", middle
        inside = [xy for xy in boundary.around(RNG, count * 4) if polygon.contains(Point(xy))]
        for xy in inside[:count]:
            target = axis_point_behind(boundary, xy)
            if axis.measure(target)[0].min() > 2 * slack + 1e-4 * boundary.measure(target)[0].min():
                yield "part of the axis is missing", target


def road_costs(roads, facilities):
    """Return a function giving each facility's cost to the point `along` of segment `i`."""
    graph, ids = graph_of(np.hstack([roads.start, roads.end]), roads.length)
    at_node, entry_segment, entry_along = [], [], []
    for _, point, _ in facilities:
        distance, along = roads.measure(point.coords[0])
        i = distance.argmin()
        lead = np.array([[along[i]], [1 - along[i]]]) * roads.length[i]
        at_node.append((dijkstra(graph, directed=False, indices=ids[i]) + lead).min(axis=0))
        entry_segment.append(i)
        entry_along.append(along[i])
    at_node, entry_segment, entry_along = map(np.array, (at_node, entry_segment, entry_along))

    def costs(i, along):
        by_ends = (at_node[:, ids[i]] + np.array([along, 1 - along]) * roads.length[i]).min(axis=1)
        direct = np.where(entry_segment == i, np.abs(along - entry_along) * roads.length[i], np.inf)
        return np.minimum(by_ends, direct)

    return costs


def service_area(args):
    roads = Segments(read(args.source))
    result, facilities = read(args.result), read(args.facilities)
    faults, union = coverage_faults(result)
    yield from faults
    if union is None:
        return
    costs_to, areas, slack = road_costs(roads, facilities), Areas(result), 2 * args.tolerance
    column = {fid: k for k, (fid, _, _) in enumerate(facilities)}
    limit = max(fields["cost_to"] for _, _, fields in result)
    bounds = np.array(union.bounds) + args.maxdist * np.array([-1, -1, 1, 1])
    for xy in samples(roads, bounds, args.samples):
        distance, along = roads.measure(xy)
        tied = np.flatnonzero(distance <= distance.min() + slack)
        costs = np.array([costs_to(i, along[i]) for i in tied])
        least = costs.min(axis=1)
        holders = areas.holding(Point(xy))
        if not holders and least.max() < limit - slack and distance.min() < args.maxdist - slack:
            yield "reachable point in no area", xy
        for fields in holders:
            if distance.min() > args.maxdist + slack:
                yield "area reaches past the greatest distance", xy
            low, high = fields["cost_from"] - slack, fields["cost_to"] + slack
            if not np.any((low <= least) & (least <= high)):
                yield "point in the wrong ring", xy
            if not np.any(costs[:, column[fields["fac_fid"]]] <= least + 2 * slack):
                yield "point given to a farther facility", xy


def raster(args):
    sites, image = Segments(read(args.source)), gdal.Open(args.result)
    left, width, _, top, _, height = image.GetGeoTransform()
    ids, distances = (image.GetRasterBand(band).ReadAsArray() for band in (1, 2))
    slack = np.hypot(width, height) / 2
    for row, column in RNG.integers(ids.shape, size=(args.samples, 2)):
        distance, _ = sites.measure((left + (column + 0.5) * width, top + (row + 0.5) * height))
        named = distance[sites.owner == ids[row, column]]
        if abs(distances[row, column] - distance.min()) > slack:
            yield "distance is off by over half a pixel", (row, column)
        if not named.size or named.min() > distance.min() + 2 * slack:
            yield "pixel names a farther feature", (row, column)


def main():
    checks = {"cells": cells, "nearest": nearest, "medial-axis": medial_axis,
              "service-area": service_area, "raster": raster}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=checks)
    parser.add_argument("source")
    parser.add_argument("result")
    parser.add_argument("--tolerance", type=float, default=0.01, help="as given to the product")
    parser.add_argument("--maxdist", type=float)
    parser.add_argument("--facilities")
    parser.add_argument("--samples", type=int, default=2000)
    args = parser.parse_args()
    if args.kind != "raster" and not read(args.result):
        sys.exit("the result is empty")
    faults = collections.defaultdict(list)
    for kind, where in checks[args.kind](args):
        faults[kind].append(where)
    np.set_printoptions(precision=6, suppress=True)
    for kind, points in faults.items():
        print(f"{kind}: {len(points)}, first at {points[0]}")
    print(f"{args.kind}: {sum(map(len, faults.values()))} faults")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
