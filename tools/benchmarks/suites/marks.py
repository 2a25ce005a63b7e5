"""Ten ratios that sum up the speed, from whole commands to look-ups, in about three minutes."""

from .. import contenders, workloads
from ..report import Report
from ..timing import Timer
from . import lookup, raster, tiles


def run(timer: Timer, report: Report) -> None:
    porto, shore = workloads.real("porto"), workloads.real("shore")

    cells, copy = contenders.beside_copying(timer, "cells", porto)
    report.at_most(f"`cells` on {porto.label}, two threads, over copying its result",
                   cells.seconds / copy.seconds, 1.1)
    report.at_most("Its peak memory, in MiB", cells["peak_mib"], 250)

    axis, copy = contenders.beside_copying(timer, "medial-axis", shore)
    report.at_most(f"`medial-axis` on {shore.label}, over copying its result",
                   axis.seconds / copy.seconds, 0.35)

    one, floor = timer.compare(contenders.ours(porto), contenders.floor(porto))
    report.at_most(f"Building {porto.label} on one thread, over the floor",
                   one.seconds / floor.seconds, 1.4)

    squares = workloads.squares(500, 250)
    one, boost = timer.compare(contenders.ours(squares), contenders.boost(squares))
    report.at_least(f"`{squares.label}` on one thread, speed over Boost's",
                    boost.seconds / one.seconds, 3)

    crossing = workloads.random_segments(1500)
    one, two = timer.compare(contenders.ours(crossing), contenders.ours(crossing, "--threads", "2"))
    contenders.require_agreement(crossing.label, "cells", one, two)
    report.at_least(f"`{crossing.label}`, two threads' speed over one's",
                    one.seconds / two.seconds, 1.5)

    python, libsvd, tree = lookup.compare(timer, porto,
                                          workloads.near_queries(porto, lookup.QUERIES))
    report.at_least("The first batch of look-ups from Python, speed over the R-tree's",
                    tree["single_seconds"] / python.seconds, 4)
    report.at_least("One look-up at a time, speed over the R-tree's",
                    tree["single_seconds"] / libsvd["single_seconds"], 1.5)

    drawn, tools = timer.compare(raster.command(porto), raster.gdal_tools(porto))
    report.at_most(f"`raster` on {porto.label}, over GDAL's two tools",
                   drawn.seconds / tools.seconds, 1)

    one, two = tiles.compare_workers(timer, tiles.side_by_side(porto))
    report.at_least("Two Dask workers into one GeoPackage, speed over one's",
                    one.seconds / two.seconds, 1.7)
