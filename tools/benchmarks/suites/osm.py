"""Drive times from an OpenStreetMap file against ogr2ogr, and -within against momepy."""

from pathlib import Path

import numpy as np
from osgeo import gdal

from .. import workloads
from ..executables import SOURCES, our_program
from ..folders import CACHE, FULL_DATA, SAMPLES, conda_python, install, staged
from ..report import Report, figure, seconds
from ..timing import Contender, Pace, Timer


def addresses_round(label: str, centre: tuple[float, float]) -> Path:
    path = CACHE / "workloads" / f"addresses-{label}.gpkg"
    if not path.exists():
        points = np.random.default_rng(1).normal(centre, 0.03, (100_000, 2))
        table = "x,y,people\n" + "".join(f"{x},{y},2\n" for x, y in points.tolist())
        gdal.FileFromMemBuffer("/vsimem/addresses.csv", table)
        source = gdal.OpenEx("/vsimem/addresses.csv", gdal.OF_VECTOR, open_options=[
            "X_POSSIBLE_NAMES=x", "Y_POSSIBLE_NAMES=y", "KEEP_GEOM_COLUMNS=NO",
            "AUTODETECT_TYPE=YES"])
        with staged(path) as draft:
            gdal.VectorTranslate(str(draft), source, options="-a_srs EPSG:4326")
    return path


def time_isochrones(timer: Timer, report: Report) -> None:
    install("gdal-bin")
    label, extract, centre = workloads.extracts()[-1]

    def isochrones(name: str, *flags: str | Path) -> Contender:
        return Contender(name, [our_program("ogrsvd"), "service-area", "areas.gpkg", extract, "-q",
                                "-at", f"{centre[0]},{centre[1]}", "-breaks", "5,10,15", *flags])

    rows = [isochrones("`-profile car`", "-profile", "car"),
            isochrones("`-profile foot`", "-profile", "foot"),
            isochrones("`-profile car`, 100,000 addresses", "-profile", "car",
                       "-demand", addresses_round(label, centre), "-sum", "people"),
            Contender("`ogr2ogr` to GeoPackage", ["ogr2ogr", "all.gpkg", extract])]
    car, foot, demand, conversion = results = timer.compare(*rows)
    table = report.table(f"5, 10 and 15 minutes on the `.osm.pbf` of {label}.",
                         "Command", "Time", "Processor time", "Memory")
    for row, result in zip(rows, results):
        table.add(row.label, seconds(result.seconds), seconds(result["cpu_seconds"]),
                  figure(result["peak_mib"], "MiB"))
    report.at_most("By car: time over ogr2ogr's", car.seconds / conversion.seconds, 1)
    report.at_most("On foot: time over ogr2ogr's", foot.seconds / conversion.seconds, 1)
    report.at_most("Time with addresses over time without", demand.seconds / car.seconds, 2)


def time_plots(timer: Timer, report: Report) -> None:
    python = conda_python("momepy")
    whole = (FULL_DATA / "open/liechtenstein.gpkg").resolve()
    buildings, roads = ([whole] * 2 if whole.exists()
                        else [SAMPLES / "buildings.gpkg", SAMPLES / "roads.gpkg"])
    script, blocks = SOURCES / "peers/momepy_plots.py", CACHE / "workloads" / "blocks.gpkg"
    timer.compare(Contender("momepy's blocks", [python, script, "blocks", blocks, buildings, roads],
                            Pace.SLOW))
    ours, peer = timer.compare(
        Contender("-within", [our_program("ogrsvd"), "cells", "plots.gpkg", buildings, "buildings",
                              "-q", "-within", blocks, "-threads", "1"]),
        Contender("momepy", [python, script, "plots", blocks, buildings], Pace.SLOW))
    table = report.table("Plots within the blocks between Liechtenstein's roads. Processor time "
                         "on one thread: ours from file to file, and momepy's for one call.",
                         "Buildings", "`cells -within`", "`momepy.enclosed_tessellation`")
    table.add(f"{peer['buildings']:,.0f}", seconds(ours["cpu_seconds"]), seconds(peer.seconds))
    report.at_least("`-within`: speed over momepy's", peer.seconds / ours["cpu_seconds"], 15)


def run(timer: Timer, report: Report) -> None:
    time_isochrones(timer, report)
    time_plots(timer, report)
