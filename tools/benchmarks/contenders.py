"""libsvd and its peers, ready to be timed on a workload."""

import sys
import tempfile
from pathlib import Path

from .executables import SOURCES, build, our_program, peer_program
from .folders import BUILD, conda_python, conda_version, install
from .timing import BenchmarkError, Contender, Pace, Result, Timer
from .workloads import Workload

COPYING = "`ogr2ogr`, only copying that result"


def ours(workload: Workload, *flags: str | Path, pace: Pace = Pace.USUAL) -> Contender:
    """svd::core on one thread, unless `flags` (those of svd_measure) say otherwise."""
    label = " ".join(["libsvd", *(Path(flag).name for flag in flags), "on", workload.label])
    return Contender(label, [our_program("svd_measure"), workload.sites(), *flags], pace)


def ogrsvd(operation: str, destination: str, source: Workload, *flags: str | Path,
           pace: Pace = Pace.USUAL) -> Contender:
    """A whole command, from file to file, on two threads."""
    return Contender(f"ogrsvd {operation} on {source.label}",
                     [our_program("ogrsvd"), operation, destination, file_of(source), "-q",
                      "-threads", "2", *flags], pace)


def our_python(label: str, script: str, *arguments: str | Path,
               pace: Pace = Pace.USUAL) -> Contender:
    """A script of programs/, with the svd package of this build."""
    build("svd_python")
    return Contender(label, [sys.executable, SOURCES / "programs" / script, *arguments], pace,
                     {"PYTHONPATH": str(BUILD.absolute() / "python")})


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
    return Contender("SFCGAL, the bare axis",
                     [sys.executable, SOURCES / "peers/sfcgal_axis.py", file_of(polygons)],
                     Pace.SLOW)


def conda_peer(package: str, script: str, *arguments: str | Path,
               pace: Pace = Pace.USUAL) -> Contender:
    """A script of peers/, in the Python of its package. The label is the package's release."""
    name = "GeoPandas" if package == "geopandas" else package
    return Contender(f"{name} {conda_version(package)}",
                     [conda_python(package), SOURCES / "peers" / script, *arguments], pace)


def beside_copying(timer: Timer, operation: str, source: Workload) -> list[Result]:
    """Times a command, and ogr2ogr as it copies that command's result to another GeoPackage."""
    install("gdal-bin")
    with tempfile.TemporaryDirectory(prefix="svd-bench-") as folder:
        result = f"{folder}/result.gpkg"
        if timer.runs > 0:
            timer.make_input(ogrsvd(operation, result, source))
        return timer.compare(ogrsvd(operation, "result.gpkg", source),
                             Contender("ogr2ogr", ["ogr2ogr", "copy.gpkg", result]))


def require_agreement(what: str, name: str, *results: Result, tolerance: float = 0) -> None:
    """A time means nothing if the answer is wrong, so contenders' answers are compared."""
    values = [result[name] for result in results if result]
    if values and max(values) - min(values) > tolerance * max(values):
        raise BenchmarkError(f"the contenders disagree on {name} for {what}: {values}")
