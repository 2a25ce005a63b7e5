"""Cells in tiles against a whole run, on ten copies of a city; and Dask with one worker and two."""

import sys
from pathlib import Path

from osgeo import gdal, ogr

from .. import contenders, workloads
from ..executables import SOURCES, build
from ..folders import BUILD, CACHE, install, staged
from ..report import Report, count, figure, seconds
from ..timing import Contender, Pace, Timer
from ..workloads import Workload

TILE = "10km"
COPIES = 10


def side_by_side(base: Workload) -> Workload:
    """As workloads.resized, but in a GeoPackage, with the features and fields of the map."""
    copies = workloads.resized(base, COPIES)
    source = str(base.dataset)
    path = CACHE / "workloads" / f"{Path(source).stem}-{COPIES}.gpkg"
    if not path.exists():
        print(f"making {copies.label}", file=sys.stderr)
        dataset = ogr.Open(source)
        west, east, south, north = dataset.GetLayer(0).GetExtent()
        with staged(path) as draft:
            for copy in range(COPIES):
                x, y = copy % 4 * (east - west) * 1.01, copy // 4 * (north - south) * 1.01
                flags = ["-ct", f"+proj=affine +xoff={x:.0f} +yoff={y:.0f}", "-unsetFid"]
                flags += ["-append"] if copy > 0 else ["-lco", "SPATIAL_INDEX=NO"]
                gdal.VectorTranslate(str(draft), source, options=flags + ["-nln", "roads"])
            made = ogr.Open(str(draft), update=True)
            made.ReleaseResultSet(made.ExecuteSQL("SELECT CreateSpatialIndex('roads', 'geom')"))
            del made  # Closes it.
    return Workload(copies.label, copies.make, dataset=path)


def on_dask(source: Workload, destination: str, workers: int) -> Contender:
    install("python3-distributed")
    build("svd_python")
    return Contender(f"{destination} with {workers} on Dask",
                     [sys.executable, SOURCES / "programs/dask_cells.py", destination,
                      contenders.file_of(source), TILE, str(workers)],
                     Pace.SLOW, {"PYTHONPATH": str(BUILD.absolute() / "python")})


def run(timer: Timer, report: Report) -> None:
    city = workloads.real("porto")
    country = side_by_side(city)
    ways: list[list[str]] = [[], ["-tile", TILE]]
    results = timer.compare(*(
        contenders.ogrsvd("cells", "cells.gpkg", source, "-threads", "2", *flags)
        for source in (city, country) for flags in ways))
    _, city_tiled, country_whole, country_tiled = results
    table = report.table("`cells` from GeoPackage to GeoPackage, on two threads.",
                         "Input", "Segments", "Whole", "Memory", f"`-tile {TILE}`", "Its memory")
    for source, copies, pair in ((city, 1, results[:2]), (country, COPIES, results[2:])):
        table.add(source.label, count(copies * city.size()), *(
            cell for each in pair
            for cell in (seconds(each.seconds), figure(each["peak_mib"], "MiB"))))
    report.at_most(f"Tiled memory: {country.label} over {city.label}",
                   country_tiled["peak_mib"] / city_tiled["peak_mib"], 1.5)
    report.at_most(f"Tiled time over whole, {country.label}",
                   country_tiled.seconds / country_whole.seconds, 1.5)

    table = report.table(f"The same tiles of {country.label} on single-threaded Dask workers that "
                         "are already running.", "Result", "One worker", "Two", "Speed-up",
                         "Tiles", "Spent in the client, of two")
    for label, destination in (("A GeoPackage for each tile", "cells.vrt"),
                               ("One GeoPackage", "cells.gpkg")):
        one, two = timer.compare(*(on_dask(country, destination, workers) for workers in (1, 2)))
        contenders.require_agreement(label, "rows", one, two)
        table.add(label, seconds(one.seconds), seconds(two.seconds),
                  figure(one.seconds / two.seconds, "×"), count(two["tiles"]),
                  seconds(two["client_seconds"]))
        if destination.endswith(".vrt"):
            report.at_least("Two workers' speed over one's, writing parts",
                            one.seconds / two.seconds, 1.6)
