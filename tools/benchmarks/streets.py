"""Road areas made from real streets, and how well a set of centre lines recovers those streets."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from osgeo import ogr

from .folders import CACHE, FULL_DATA, SAMPLES, install, staged
from .workloads import chains_of

Line = np.ndarray  # One row of x, y for each point.

CITIES = {"Gothenburg": "open/gothenburg.gpkg", "Helsinki": "roads/helsinki.gpkg"}

# In metres.
WIDTHS = {"motorway": 10, "trunk": 10, "primary": 9, "secondary": 8, "tertiary": 7,
          "unclassified": 6, "residential": 6, "living_street": 5, "service": 4}
KERB_RADIUS = 4
DISTRICT = 4000  # The side of the square in the middle of a city that is used.
NEAR = 5  # A node within this of a true one has found it.
SPACING = 0.25


@dataclass(frozen=True)
class Score:
    to_streets: tuple[float, float]  # From the lines: the mean distance, and the 99th percentile.
    from_streets: tuple[float, float]  # Carriageways and aisles that fuse into one area rule this.
    junctions_found: float  # The share that have a node of the right degree nearby.
    false_branches: int  # Free ends that are near no end of a street.
    points: int


def cities() -> dict[str, Path]:
    if not FULL_DATA.is_dir():
        return {"Sample city": SAMPLES / "city.gpkg"}
    return {name: FULL_DATA / file for name, file in CITIES.items()}


def read_streets(path: Path) -> list[tuple[Line, float]]:
    """The streets for cars that are neither bridges nor tunnels, each with its width."""
    dataset = ogr.Open(str(path))
    streets = []
    for feature in dataset.GetLayer(0):
        fields = feature.items()
        width = WIDTHS.get((fields["highway"] or "").removesuffix("_link"))
        if width and all(fields.get(name) in (None, "", "no") for name in ("bridge", "tunnel")):
            streets += [(line, float(width)) for line in chains_of(feature.GetGeometryRef())]
    middle = np.median([line[0] for line, _ in streets], axis=0)
    return [(line, width) for line, width in streets if np.abs(line - middle).max() < DISTRICT / 2]


def write_road_areas(streets: list[tuple[Line, float]], path: Path) -> None:
    """Buffers the streets, with flat ends, and rounds the kerbs."""
    from shapely.geometry import LineString, Point
    from shapely.ops import unary_union

    widths_at = defaultdict(list)
    for line, width in streets:
        for end in (line[0], line[-1]):
            widths_at[tuple(end)].append(width)
    parts = [LineString(line).buffer(width / 2, 8, cap_style=2) for line, width in streets]
    parts += [Point(end).buffer(sorted(widths)[-2] / 2, 8)
              for end, widths in widths_at.items() if len(widths) > 1]
    area = unary_union(parts).buffer(KERB_RADIUS, 8).buffer(-KERB_RADIUS, 8)
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    layer = dataset.CreateLayer("areas", geom_type=ogr.wkbPolygon)
    for polygon in getattr(area, "geoms", [area]):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkb(polygon.wkb))
        layer.CreateFeature(feature)


def road_areas(city: Path) -> Path:
    path = CACHE / "workloads" / f"{city.stem}-road-areas.gpkg"
    if not path.exists():
        install("python3-shapely")
        with staged(path) as draft:
            write_road_areas(read_streets(city), draft)
    return path


def areas_as_wkb(path: Path) -> bytes:
    dataset = ogr.Open(str(path))
    areas = ogr.Geometry(ogr.wkbMultiPolygon)
    for feature in dataset.GetLayer(0):
        areas.AddGeometry(feature.GetGeometryRef())
    return bytes(areas.ExportToWkb())


def read_lines(path: Path) -> list[Line]:
    dataset = ogr.Open(str(path))
    return [line for feature in dataset.GetLayer(0) if feature.GetGeometryRef()
            for line in chains_of(feature.GetGeometryRef())]


def samples_of(lines: list[Line], spacing: float) -> np.ndarray:
    samples = []
    for line in lines:
        along = np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
        stations = np.linspace(0, along[-1], int(along[-1] / spacing) + 2)
        samples.append(np.column_stack([np.interp(stations, along, axis) for axis in line.T]))
    return np.concatenate(samples)


def distances(points: np.ndarray, lines: list[Line]) -> np.ndarray:
    """From each point to the lines, by way of the short chords that are nearest to it."""
    from scipy.spatial import cKDTree

    chains = [samples_of([line], SPACING) for line in lines]
    starts = np.concatenate([chain[:-1] for chain in chains])
    steps = np.concatenate([np.diff(chain, axis=0) for chain in chains])
    nearest = cKDTree(starts + steps / 2).query(points, k=2)[1]
    offsets, steps = points[:, None] - starts[nearest], steps[nearest]
    along = (offsets * steps).sum(axis=2) / np.maximum((steps * steps).sum(axis=2), 1e-30)
    gaps = offsets - steps * along.clip(0, 1)[..., None]
    return np.linalg.norm(gaps, axis=2).min(axis=1)


def nodes_by_degree(lines: list[Line]) -> dict[int, np.ndarray]:
    steps = {frozenset(pair) for line in lines
             for pair in zip(map(tuple, line[:-1]), map(tuple, line[1:])) if pair[0] != pair[1]}
    nodes = defaultdict(list)
    for point, degree in Counter(point for step in steps for point in step).items():
        nodes[degree].append(point)
    return {degree: np.array(points) for degree, points in nodes.items() if degree != 2}


def are_near(points: np.ndarray, others: np.ndarray | None) -> np.ndarray:
    from scipy.spatial import cKDTree

    if others is None:
        return np.zeros(len(points), dtype=bool)
    return cKDTree(others).query(points)[0] <= NEAR


def score(lines: list[Line], streets: list[Line]) -> Score:
    def spread(these: list[Line], those: list[Line]) -> tuple[float, float]:
        gaps = distances(samples_of(these, 1), those)
        return gaps.mean(), np.percentile(gaps, 99)

    found, true = nodes_by_degree(lines), nodes_by_degree(streets)
    is_found = np.concatenate([are_near(points, found.get(degree))
                               for degree, points in true.items() if degree > 2])
    false_ends = ~are_near(found.get(1, np.empty((0, 2))), true.get(1))
    return Score(spread(lines, streets), spread(streets, lines), is_found.mean(),
                 int(false_ends.sum()), sum(map(len, lines)))
