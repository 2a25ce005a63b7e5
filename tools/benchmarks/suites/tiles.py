"""Cells in tiles against a whole run, on ten copies of a city; and Dask with one worker and two."""

import sys
from pathlib import Path

from osgeo import gdal, ogr

from .. import contenders, workloads
from ..folders import CACHE, install, staged
from ..report import Report, costs, count, seconds
from ..timing import Contender, Pace, Result, Timer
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
    return contenders.our_python(f"{destination} with {workers} on Dask", "dask_cells.py",
                                 destination, contenders.file_of(source), TILE, str(workers),
                                 pace=Pace.SLOW)


def compare_workers(timer: Timer, source: Workload) -> list[Result]:
    """One worker and two, into one GeoPackage."""
    results = timer.compare(*(on_dask(source, "cells.gpkg", workers) for workers in (1, 2)))
    contenders.require_agreement(source.label, "rows", *results)
    return results


def run(timer: Timer, report: Report) -> None:
    city = workloads.real("porto")
    country = side_by_side(city)
    city_tiled, whole, tiled = timer.compare(
        contenders.ogrsvd("cells", "cells.gpkg", city, "-tile", TILE),
        contenders.ogrsvd("cells", "cells.gpkg", country, pace=Pace.SLOW),
        contenders.ogrsvd("cells", "cells.gpkg", country, "-tile", TILE, pace=Pace.SLOW))
    table = report.cost_table("From GeoPackage to GeoPackage.")
    table.add(city.label, f"`ogrsvd cells -tile {TILE}`", *costs(city_tiled))
    table.add(country.label, f"`ogrsvd cells -tile {TILE}`", *costs(tiled))
    table.add("", "`ogrsvd cells`", *costs(whole))
    report.at_most(f"Tiled memory: {country.label} over {city.label}",
                   tiled["peak_mib"] / city_tiled["peak_mib"], 1.5)
    report.at_most(f"Tiled time over whole, {country.label}", tiled.seconds / whole.seconds, 1.5)

    one, two = compare_workers(timer, country)
    parts, = timer.compare(on_dask(country, "cells.vrt", 2))
    contenders.require_agreement(country.label, "rows", two, parts)
    table = report.table(f"The same {count(two['tiles'])} tiles of {country.label} with "
                         "`svd.dask.cells`, on single-threaded workers that are already running.",
                         "Result", "Workers", "Time", "Processor time in the client")
    for label, workers, result in (("One GeoPackage", 1, one), ("", 2, two),
                                   ("A `.vrt` of a GeoPackage for each tile", 2, parts)):
        table.add(label, str(workers), seconds(result.seconds), seconds(result["client_seconds"]))
