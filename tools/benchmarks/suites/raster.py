"""Rasters by OpenGL, against GDAL's proximity tools and the exact diagram; Pritchard's curves."""

import math
import subprocess

from osgeo import gdal

from .. import contenders, workloads
from ..executables import our_program
from ..folders import CACHE, SAMPLES, install
from ..report import Report, count, figure, seconds
from ..timing import Contender, Result, Timer
from ..workloads import Workload

# Pritchard's table 1: milliseconds for so many points at 512 x 512, on a GeForce3 in 2002.
PAPER = {10: 4.3, 25: 9.9, 50: 19.1, 75: 28.5}


def redraw(sites: Workload, width: int, height: int, *flags: str) -> Contender:
    label = " ".join(["redraw", *flags, f"{width} x {height} of {sites.label}"])
    return Contender(label, [our_program("svd_redraw"), sites.sites(), str(width), str(height),
                             *flags])


def gdal_tools(roads: Workload, width: int, height: int) -> Contender:
    install("gdal-bin")
    script = ('gdal_rasterize -q -burn 1 -ot Byte -ts "$2" "$3" "$1" roads.tif && '
              "gdal_proximity.py -q roads.tif distance.tif -distunits GEO -ot Float32")
    return Contender(f"GDAL's tools on {roads.label}",
                     ["sh", "-c", script, "sh", contenders.file_of(roads), str(width), str(height)])


def size_for(sites: Workload, longer_side: int) -> tuple[int, int]:
    low, high = workloads.corners_of(sites.array())
    width, height = (high - low) * longer_side / max(high - low)
    return round(width), round(height)


def device() -> str:
    CACHE.mkdir(parents=True, exist_ok=True)
    path = CACHE / "device.tif"
    subprocess.run([our_program("ogrsvd"), "raster", path, SAMPLES / "places.gpkg", "-ts", "1", "1",
                    "-overwrite", "-q"], check=True)
    return str(gdal.Open(str(path)).GetMetadataItem("SVD_DEVICE"))


def milliseconds(value: float) -> str:
    return figure(1000 * value, "ms")


def from_nothing(result: Result) -> str:
    return milliseconds(result["load_seconds"] + result["first_seconds"])


def compare_commands(timer: Timer, report: Report, roads: Workload) -> None:
    width, height = size_for(roads, 1024)
    size = ["-ts", str(width), str(height)]
    drawn, exact, peer, again = timer.compare(
        contenders.ogrsvd("raster", "out.tif", roads, *size),
        contenders.ogrsvd("raster", "out.tif", roads, *size, "-exact"),
        gdal_tools(roads, width, height),
        redraw(roads, width, height))
    table = report.table(f"{roads.label} at {width:,} × {height:,} pixels, from file to file. "
                         f"OpenGL's device: {device()}.", "Command", "Time", "Memory")
    for label, result in (("`ogrsvd raster`", drawn), ("`ogrsvd raster -exact`", exact),
                          ("`gdal_rasterize`, `gdal_proximity.py` (no ids)", peer),
                          ("A redraw by a loaded renderer", again)):
        table.add(label, seconds(result.seconds), figure(result["peak_mib"], "MiB"))
    report.at_most("`raster` over GDAL's two tools", drawn.seconds / peer.seconds, 2)
    report.at_most("`raster` over `raster -exact`", drawn.seconds / exact.seconds, 1)
    report.at_most("A redraw over GDAL's two tools", again.seconds / peer.seconds, 1)


def run(timer: Timer, report: Report) -> None:
    porto = workloads.real("porto")
    compare_commands(timer, report, porto)
    headings = ("OpenGL: redraw", "load and draw", "Exact: redraw", "load and draw")

    def curve_point(sites: Workload, width: int, height: int) -> list[str]:
        drawn, exact = timer.compare(redraw(sites, width, height),
                                     redraw(sites, width, height, "--exact"))
        return [milliseconds(drawn.seconds), from_nothing(drawn),
                milliseconds(exact.seconds), from_nothing(exact)]

    table = report.table("Time against sites: random points at 512 × 512 pixels, as in the paper.",
                         "Points", *headings, "Paper's GeForce3")
    for size in (*PAPER, 1000, 10_000, 100_000, 1_000_000):
        table.add(count(size), *curve_point(workloads.points(size), 512, 512),
                  figure(PAPER.get(size, math.nan), "ms"))

    table = report.table(f"Time against pixels: {porto.label}.", "Longer side", *headings)
    for side in (256, 512, 1024, 2048, 4096):
        table.add(count(side), *curve_point(porto, *size_for(porto, side)))
