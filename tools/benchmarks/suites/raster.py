"""`raster`, by OpenGL and from the exact diagram, against GDAL's proximity tools."""

import subprocess
import tempfile

from osgeo import gdal

from .. import contenders, workloads
from ..executables import our_program
from ..folders import SAMPLES, install
from ..report import Report, costs
from ..timing import Contender, Timer
from ..workloads import Workload

SIDE = 1024


def size_for(sites: Workload, longer_side: int = SIDE) -> tuple[str, str]:
    low, high = workloads.corners_of(sites.array())
    width, height = (high - low) * longer_side / max(high - low)
    return str(round(width)), str(round(height))


def command(roads: Workload, *flags: str, side: int = SIDE) -> Contender:
    return contenders.ogrsvd("raster", "out.tif", roads, "-ts", *size_for(roads, side), *flags)


def gdal_tools(roads: Workload, side: int = SIDE) -> Contender:
    install("gdal-bin")
    script = ('gdal_rasterize -q -burn 1 -ot Byte -ts "$2" "$3" "$1" roads.tif && '
              "gdal_proximity.py -q roads.tif distance.tif -distunits GEO -ot Float32")
    return Contender(f"GDAL's tools on {roads.label}",
                     ["sh", "-c", script, "sh", contenders.file_of(roads), *size_for(roads, side)])


def device() -> str:
    with tempfile.TemporaryDirectory(prefix="svd-bench-") as folder:
        path = f"{folder}/device.tif"
        subprocess.run([our_program("ogrsvd"), "raster", path, SAMPLES / "places.gpkg", "-q",
                        "-ts", "1", "1"], check=True)
        return str(gdal.Open(path).GetMetadataItem("SVD_DEVICE"))


def run(timer: Timer, report: Report) -> None:
    roads = workloads.real("porto")
    table = report.cost_table(f"From GeoPackage to GeoTIFF. OpenGL's device: {device()}.")
    for side in (SIDE, 4 * SIDE):
        drawn, exact, tools = timer.compare(
            command(roads, side=side), command(roads, "-exact", side=side), gdal_tools(roads, side))
        table.add(f"{roads.label}, {' × '.join(size_for(roads, side))} pixels", "`ogrsvd raster`",
                  *costs(drawn))
        table.add("", "`ogrsvd raster -exact`", *costs(exact))
        table.add("", "`gdal_rasterize` and `gdal_proximity.py`", *costs(tools))
        report.at_most(f"{side} pixels: time over `-exact`", drawn.seconds / exact.seconds, 1)
