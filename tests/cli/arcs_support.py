"""Curves by their centres and radii, with points as complex numbers: the truth for test_arcs.py."""

import cmath
import math
import random

import numpy as np
import shapely.geometry
from osgeo import ogr

TURN = 2 * math.pi


class Straight:
    curvature = 0

    def __init__(self, start, end):
        self.controls = (start, end)
        self.start, self.end, self.length = start, end, abs(end - start)

    def at(self, share):
        return self.start + (self.end - self.start) * share

    def heading(self, share):
        return (self.end - self.start) / self.length

    def share_nearest(self, points):
        return np.clip(((points - self.start) / (self.end - self.start)).real, 0, 1)


class Arc:
    def __init__(self, start, via, end):
        self.controls, self.start, self.end = (start, via, end), start, end
        if start == end:
            self.center, self.sweep = (start + via) / 2, TURN
        else:
            w = (end - start) / (via - start)
            self.center = start + (via - start) * (w - abs(w) ** 2) / (2j * w.imag)
            angle = cmath.phase((end - self.center) / (start - self.center)) % TURN
            self.sweep = angle if w.imag > 0 else angle - TURN
        self.radius = abs(start - self.center)
        self.length = self.radius * abs(self.sweep)
        self.curvature = self.sweep / self.length

    def at(self, share):
        return self.center + (self.start - self.center) * np.exp(1j * self.sweep * share)

    def heading(self, share):
        return 1j * (self.at(share) - self.center) * self.curvature

    def share_nearest(self, points):
        angle = np.angle((points - self.center) / (self.start - self.center))
        share = (angle * np.sign(self.sweep)) % TURN / abs(self.sweep)
        return np.where(share <= 1, share, abs(points - self.end) < abs(points - self.start))


def curve(*pieces):
    """Each piece is two points or three."""
    return [(Straight if len(piece) == 2 else Arc)(*piece) for piece in pieces]


def moved(edges, move):
    return curve(*[[move(point) for point in edge.controls] for edge in edges])


def circle(center, radius):
    return curve((center + radius, center - radius, center + radius))


def stadium(length=100, radius=10):
    up = radius * 1j
    return curve((-up, length - up), (length - up, length + radius, length + up),
                 (length + up, up), (up, -radius, -up))


def rounded(corners, radii):
    """A ring with a tangent arc in place of each corner that has a radius."""
    pieces = []
    for i, (corner, radius) in enumerate(zip(corners, radii)):
        before, after = corners[i - 1] - corner, corners[(i + 1) % len(corners)] - corner
        before, after = before / abs(before), after / abs(after)
        half = abs(cmath.phase(after / before)) / 2
        middle = (before + after) / abs(before + after) * radius * (1 / math.sin(half) - 1)
        back = radius / math.tan(half)
        pieces.append((corner + before * back, corner + middle, corner + after * back))
    edges = []
    for piece, following in zip(pieces, pieces[1:] + pieces[:1]):
        edges += curve(*[piece] * (piece[0] != piece[2]), (piece[2], following[0]))
    return edges


def text(point):
    return f"{float(point.real)!r} {float(point.imag)!r}"


def line_wkt(edges):
    return "COMPOUNDCURVE (%s)" % ", ".join(
        ("CIRCULARSTRING " if edge.curvature else "") + f"({', '.join(map(text, edge.controls))})"
        for edge in edges)


def polygon_wkt(*rings):
    return f"CURVEPOLYGON ({', '.join(map(line_wkt, rings))})"


def point_wkts(points):
    return [f"POINT ({text(point)})" for point in points]


def wkbs(wkts):
    return [bytes(ogr.CreateGeometryFromWkt(wkt).ExportToIsoWkb()) for wkt in wkts]


def paths_of(wkb):
    """Each line or ring as its points and their M values."""
    pending, paths = [ogr.CreateGeometryFromWkb(wkb)], []
    for geometry in pending:
        pending += [part.Clone() for part in geometry]
        if count := geometry.GetPointCount():
            points = np.array(geometry.GetPoints())[:, :2] @ [1, 1j]
            paths.append((points, np.array([geometry.GetM(i) for i in range(count)])))
    return paths


def with_middles(values):
    return np.concatenate([values, (values[1:] + values[:-1]) / 2])


def feet(edges, points):
    """The nearest point of each edge to each point."""
    return np.array([edge.at(edge.share_nearest(points)) for edge in edges])


def distances(edges, points):
    return abs(feet(edges, points) - points).min(axis=0)


def samples(edges, count):
    return np.concatenate([edge.at(np.arange(count) / count) for edge in edges])


def holds(rings, points):
    """By the winding number. Seen from within its circle, an arc goes round just one way."""
    angle = np.zeros(len(points))
    for edge in sum(rings, []):
        seen = np.angle((edge.end - points) / (edge.start - points))
        if edge.curvature:
            way = np.sign(edge.sweep)
            seen += way * TURN * ((abs(points - edge.center) < edge.radius) & (seen * way < 1e-9))
        angle += seen
    return np.round(angle / TURN) % 2 == 1


def corner_turns(ring):
    return [cmath.phase(edge.heading(0) / ring[i - 1].heading(1)) for i, edge in enumerate(ring)]


def seeded_rings(seed):
    """An anticlockwise shell of straights, tangent arcs and bulges, and perhaps a round hole."""
    rng = random.Random(seed)
    while True:
        count = rng.randint(3, 9)
        corners = [cmath.rect(rng.uniform(30, 100), TURN * (i + rng.uniform(0, 0.7)) / count)
                   for i in range(count)]
        shell = rounded(corners, [rng.choice([0, 0, rng.uniform(1, 25)]) for _ in corners])
        for i, edge in enumerate(shell):
            if not edge.curvature and rng.random() < 0.4:
                bulge = rng.choice([-1, 1]) * rng.uniform(0.02, 0.7) * (edge.end - edge.start) * 1j
                shell[i] = Arc(edge.start, edge.at(0.5) + bulge, edge.end)
        rings = [shell] + [circle(rng.uniform(-9, 9), rng.uniform(1, 15))] * (seed % 3 == 0)
        dense = [[(p.real, p.imag) for p in samples(ring, 100)] for ring in rings]
        polygon = shapely.geometry.Polygon(dense[0], dense[1:])
        is_clear = all(abs(turn) < 1e-9 or 0.01 < abs(turn) < 3 for turn in corner_turns(shell))
        if is_clear and polygon.exterior.is_ccw and shapely.geometry.LinearRing(dense[0]).is_simple:
            if len(rings) == 1 or (holds([shell], np.array([rings[1][0].center]))[0] and distances(
                    shell, np.array([rings[1][0].center]))[0] > rings[1][0].radius + 0.1):
                return rings
