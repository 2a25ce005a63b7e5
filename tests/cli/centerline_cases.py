"""Runs centerline on turned and scaled copies of a shape, and gives the results turned back."""

import csv
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import pytest
from shapely import affinity, wkb, wkt
from shapely.geometry import LineString

CASES = Path(__file__).parents[1] / "cases" / "centerlines"


@dataclass
class Pose:
    angle: float
    scale: float
    east: float = 0
    north: float = 0

    def apply(self, shape):
        shape = affinity.scale(shape, self.scale, self.scale, origin=(0, 0))
        shape = affinity.rotate(shape, self.angle, origin=(0, 0))
        return affinity.translate(shape, self.east, self.north)

    def undo(self, shape):
        shape = affinity.translate(shape, -self.east, -self.north)
        shape = affinity.rotate(shape, -self.angle, origin=(0, 0))
        return affinity.scale(shape, 1 / self.scale, 1 / self.scale, origin=(0, 0))


POSES = [Pose(0, 1), Pose(90, 1), Pose(17, 1, 5e5, 5e6), Pose(45, 0.01), Pose(133, 40, 4e5, 6e6),
         Pose(200, 0.3, -7e3, 900), Pose(291, 3)]


def case(name):
    with open(CASES / f"{name}.csv") as file:
        return [wkt.loads(row["WKT"]) for row in csv.DictReader(file)]


def lines_of(row):
    flat = row.geometry.Clone()
    flat.FlattenTo2D()
    shape = wkb.loads(bytes(flat.ExportToWkb()))
    return list(getattr(shape, "geoms", [shape]))


def nodes_of(lines, degree):
    counts = Counter(line.coords[i] for line in lines for i in (0, -1))
    return [node for node, count in counts.items() if count == degree]


def course(*points):
    return LineString(points)


@pytest.fixture
def run_on(svd, make_layer, read_layer):
    """Run an operation on shapes, and return the rows of a layer. Lists of shapes are datasets."""
    runs = iter(range(1000))

    def run(shapes, operation="centerline", srs=None, layer=None, **options):
        name = f"run{next(runs)}"

        def dataset(key, members):
            return str(make_layer(f"{name}_{key}.gpkg", [shape.wkt for shape in members], srs))

        options = {key: dataset(key, value) if isinstance(value, list) else value
                   for key, value in options.items()}
        getattr(svd, operation)(f"{name}.gpkg", dataset("source", shapes), **options)
        return read_layer(f"{name}.gpkg", layer) if layer else read_layer(f"{name}.gpkg")

    return run


@pytest.fixture
def posed(run_on):
    """For each pose of a polygon: its lines, and its least width, as if it had not been moved."""

    def run(shape, crosses=False, **options):
        shape = case(shape)[0] if isinstance(shape, str) else shape
        shapes = [pose.apply(shape) for pose in POSES]
        for pose, moved, row in zip(POSES, shapes, run_on(shapes, **options), strict=True):
            lines = lines_of(row)
            assert crosses or all(moved.buffer(1e-7).covers(line) for line in lines), pose
            yield [pose.undo(line) for line in lines], row["width_min"] / pose.scale

    return run
