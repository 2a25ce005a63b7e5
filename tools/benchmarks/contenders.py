"""libsvd and its peers, ready to be timed on a workload."""

import sys
from pathlib import Path

from .executables import SOURCES, our_program, peer_program
from .folders import install
from .timing import BenchmarkError, Contender, Pace, Result
from .workloads import Workload


def ours(workload: Workload, *flags: str | Path, pace: Pace = Pace.USUAL) -> Contender:
    """svd::core on one thread, unless `flags` (those of svd_measure) say otherwise."""
    label = " ".join(["libsvd", *(Path(flag).name for flag in flags), "on", workload.label])
    return Contender(label, [our_program("svd_measure"), workload.sites(), *flags], pace)


def ogrsvd(operation: str, destination: str, source: Workload, *flags: str | Path) -> Contender:
    """A whole command, from file to file."""
    return Contender(f"ogrsvd {operation} on {source.label}",
                     [our_program("ogrsvd"), operation, destination, file_of(source), "-q", *flags])


def file_of(workload: Workload) -> Path:
    return workload.dataset or workload.sites()


def boost(workload: Workload, pace: Pace = Pace.USUAL) -> Contender:
    return Contender(f"Boost on {workload.label}",
                     [peer_program("boost_voronoi"), workload.noded()], pace)


def cgal(workload: Workload, pace: Pace = Pace.USUAL) -> Contender:
    return Contender(f"CGAL on {workload.label}",
                     [peer_program("cgal_segments"), workload.sites()], pace)


def floor(workload: Workload) -> Contender:
    return Contender(f"floor on {workload.label}", [peer_program("point_floor"), workload.noded()])


def rtree(workload: Workload, queries: Workload) -> Contender:
    return Contender(f"R-tree on {queries.label}",
                     [peer_program("boost_rtree"), workload.sites(), queries.sites()])


def sfcgal(polygons: Workload) -> Contender:
    install("libsfcgal1")
    return Contender(f"SFCGAL on {polygons.label}",
                     [sys.executable, SOURCES / "peers/sfcgal_axis.py", file_of(polygons)])


def sampled_cells(roads: Workload, spacing: float) -> Contender:
    install("python3-scipy", "python3-shapely")
    script = SOURCES / "peers/sampled_cells.py"
    return Contender(f"sampled cells on {roads.label}",
                     [sys.executable, script, "cells.gpkg", file_of(roads), str(spacing)],
                     Pace.SLOWEST)


def require_agreement(what: str, name: str, *results: Result, tolerance: float = 0) -> None:
    """A time means nothing if the answer is wrong, so contenders' answers are compared."""
    values = [result[name] for result in results if result]
    if values and max(values) - min(values) > tolerance * max(values):
        raise BenchmarkError(f"the contenders disagree on {name} for {what}: {values}")
