"""Insertion one by one in file order, against CGAL's bulk insertion and at ten times the size."""

from .. import contenders, workloads
from ..report import Report, figure, seconds
from ..timing import Pace, Timer


def run(timer: Timer, report: Report) -> None:
    roads = workloads.real("gothenburg")
    tenfold = workloads.resized(roads, 10)
    online, points, sites, bulk, cgal, large = timer.compare(
        contenders.ours(roads, "--online"),
        contenders.ours(roads, "--online", "--upper-levels", "points"),
        contenders.ours(roads, "--online", "--upper-levels", "sites"),
        contenders.ours(roads),
        contenders.cgal(roads),
        contenders.ours(tenfold, "--online", pace=Pace.SLOW))
    contenders.require_agreement(roads.label, "cells", online, points, sites, bulk, cgal)

    table = report.table(f"Building {roads.label} on one thread.", "How", "Time", "Per segment")
    for label, result, workload in (("Online", online, roads),
                                    ("Online, points in the upper levels", points, roads),
                                    ("Online, whole sites in the upper levels", sites, roads),
                                    ("Online, ten copies side by side", large, tenfold),
                                    ("In bulk", bulk, roads),
                                    ("CGAL in bulk", cgal, roads)):
        table.add(label, seconds(result.seconds),
                  figure(1e6 * result.seconds / workload.size(), "µs"))
    report.at_least("Speed online over CGAL's in bulk", cgal.seconds / online.seconds, 1)
    report.at_most("Time per segment, ten copies over one", large.seconds / 10 / online.seconds, 2)
