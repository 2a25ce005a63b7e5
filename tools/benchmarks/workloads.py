"""The inputs of the benchmarks: made from a fixed seed or a map, and kept in the cache.

Sites are arrays with one row of x1, y1, x2, y2 for each segment, or of x, y for each point.
"""

import math
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from osgeo import ogr

from .executables import peer_program
from .folders import CACHE, FULL_DATA, SAMPLES, staged

Maker = Callable[[np.random.Generator], np.ndarray]


@dataclass(frozen=True)
class Workload:
    label: str  # Also its name in the cache, so it must tell workloads apart.
    make: Maker
    suits_boost: bool = False  # Integers that meet only at their ends.
    dataset: Path | None = None  # The map that it was read from.

    def _cached(self, suffix: str) -> Path:
        stem = "-".join("".join(c if c.isalnum() else " " for c in self.label.lower()).split())
        return CACHE / "workloads" / (stem + suffix)

    def array_file(self) -> Path:
        path = self._cached(".npy")
        if not path.exists():
            print(f"making {self.label}", file=sys.stderr)
            with staged(path) as draft:
                np.save(draft, self.make(np.random.default_rng(1)))
        return path

    def array(self) -> np.ndarray:
        return np.load(self.array_file(), mmap_mode="r")

    def size(self) -> int:
        return len(self.array())

    def sites(self) -> Path:
        """As a .cin site list."""
        path = self._cached(".cin")
        if not path.exists():
            rows = self.array()
            line = "p %r %r\n" if rows.shape[1] == 2 else "s %r %r %r %r\n"
            with staged(path) as draft, draft.open("w") as file:
                for block in np.array_split(rows, len(rows) // 50_000 + 1):
                    file.write(line * len(block) % tuple(block.ravel().tolist()))
        return path

    def noded(self) -> Path:
        """As a site list that Boost.Polygon accepts."""
        if self.suits_boost:
            return self.sites()
        path = self._cached(".noded.cin")
        if not path.exists():
            print(f"splitting and rounding {self.label}", file=sys.stderr)
            with staged(path) as draft:
                subprocess.run([peer_program("snap_round"), self.sites(), draft], check=True)
        return path


# ---- Maps

# Each full data set with its label, and the sample layer that stands in where it is missing.
MAPS = {
    "porto": ("roads/porto.gpkg", "Porto", "roads"),
    "porto_places": ("points/porto_pois.gpkg", "Porto's places", "places"),
    "gothenburg": ("open/gothenburg.gpkg", "Gothenburg", "city"),
    "shore": ("polygons/new_jersey_shore.gpkg", "New Jersey shore", "buildings"),
    "lake": ("polygons/lake_with_islands.gpkg", "Lake with islands", "river"),
}


def from_file(label: str, path: Path) -> Workload:
    return Workload(label, lambda _: read_segments(path), dataset=path.resolve())


def real(name: str) -> Workload:
    file, label, sample = MAPS[name]
    path = FULL_DATA / file
    if not path.exists():
        path, label = SAMPLES / f"{sample}.gpkg", f"Sample {sample}"
    return from_file(label, path)


def extracts() -> list[tuple[str, Path, tuple[float, float]]]:
    """The OpenStreetMap files that are at hand, each with its label and a city centre."""
    known = [("Liechtenstein", SAMPLES / "liechtenstein.osm.pbf", (9.5215, 47.1392)),
             ("Porto", FULL_DATA / "roads/porto.osm.pbf", (-8.6109, 41.1496))]
    return [(label, path.resolve(), centre) for label, path, centre in known if path.exists()]


def chains_of(geometry: ogr.Geometry) -> Iterator[np.ndarray]:
    if geometry.GetPointCount() > 1:
        yield np.array(geometry.GetPoints())[:, :2]
    for index in range(geometry.GetGeometryCount()):
        yield from chains_of(geometry.GetGeometryRef(index))


def read_segments(path: Path) -> np.ndarray:
    dataset = ogr.Open(str(path))
    rows = np.concatenate([np.hstack([chain[:-1], chain[1:]])
                           for feature in dataset.GetLayer(0) if feature.GetGeometryRef()
                           for chain in chains_of(feature.GetGeometryRef())])
    return rows[(rows[:, :2] != rows[:, 2:]).any(axis=1)]


def corners_of(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    points = rows.reshape(-1, 2)
    return points.min(axis=0), points.max(axis=0)


def resized(base: Workload, factor: float) -> Workload:
    """The central part of a map, or whole copies of it side by side."""
    def central_part(_: np.random.Generator) -> np.ndarray:
        rows = base.array()
        remoteness = np.abs(rows[:, :2] - np.median(rows[:, :2], axis=0)).max(axis=1)
        return rows[remoteness <= np.quantile(remoteness, factor)]

    def copies(_: np.random.Generator) -> np.ndarray:
        rows = base.array()
        low, high = corners_of(rows)
        step, columns = np.ceil((high - low) * 1.01), math.ceil(math.sqrt(factor))
        return np.concatenate([rows + np.tile(step * (copy % columns, copy // columns), 2)
                               for copy in range(int(factor))])

    if factor == 1:
        return base
    return Workload(f"{base.label} × {factor:g}", central_part if factor < 1 else copies)


# ---- Karavelas's series, and points

def random_segments(count: int) -> Workload:
    return Workload(f"random {count}", lambda random: (random.random((count, 4)) - 0.5) * 2e6)


def squares(columns: int, rows: int) -> Workload:
    """A shuffled grid of squares with gaps as wide as themselves, where everything is a tie."""
    def make(random: np.random.Generator) -> np.ndarray:
        origins = 2 * np.indices((columns, rows)).reshape(2, -1).T
        ring = [origins + corner for corner in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))]
        sides = np.concatenate([np.hstack(ends) for ends in zip(ring, ring[1:])])
        return 100 * random.permutation(sides)

    return Workload(f"squares {columns} {rows}", make, suits_boost=True)


def points(count: int) -> Workload:
    return Workload(f"points {count}", lambda random: random.integers(1 << 30, size=(count, 2)),
                    suits_boost=True)


def grid(side: int) -> Workload:
    return Workload(f"grid {side} × {side}", lambda _: np.indices((side, side)).reshape(2, -1).T,
                    suits_boost=True)


# ---- Queries

def near_queries(base: Workload, count: int) -> Workload:
    """Points scattered about 50 units from the segments, as addresses or GPS fixes are."""
    def make(random: np.random.Generator) -> np.ndarray:
        start, end = np.hsplit(base.array()[random.integers(base.size(), size=count)], 2)
        return random.normal(start + (end - start) * random.random((count, 1)), 50)

    return Workload(f"{count} near {base.label}", make)


def even_queries(base: Workload, count: int) -> Workload:
    def make(random: np.random.Generator) -> np.ndarray:
        low, high = corners_of(base.array())
        return low + (high - low) * random.random((count, 2))

    return Workload(f"{count} even over {base.label}", make)
