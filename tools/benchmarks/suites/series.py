"""Karavelas's three series over a ladder of sizes, up to ten times Porto. Draws the plot."""

import sys

from .. import contenders, workloads
from ..folders import CACHE, install
from ..report import Report, count, figure, seconds, times
from ..timing import Pace, Result, Timer
from ..workloads import Workload

PLOT = CACHE / "performance.png"
COLOURS = {"libsvd": "#c1272d", "Boost": "#0072b2", "CGAL": "#009e73", "Floor": "#777777"}

Rung = dict[str, Result]


def rung_of(*results: Result) -> Rung:
    return {name: Result() for name in COLOURS} | dict(zip(COLOURS, results))


def climb(timer: Timer, workload: Workload, peers: Pace | None) -> Rung:
    """Times one size. `peers` is CGAL's pace, or None where the peers would take too long."""
    rivals = [] if peers is None else [
        contenders.boost(workload, peers), contenders.cgal(workload, peers),
        contenders.floor(workload)]
    rung = rung_of(*timer.compare(contenders.ours(workload), *rivals))
    contenders.require_agreement(workload.label, "cells", rung["libsvd"], rung["CGAL"])
    return rung


def draw(series: dict[str, list[Rung]]) -> None:
    install("python3-matplotlib")
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator

    picture = Figure(figsize=(10, 3.4), dpi=110, layout="constrained")
    panels = picture.subplots(1, len(series), sharey=True)
    for panel, (title, rungs) in zip(panels, series.items()):
        cells = [rung["libsvd"]["cells"] for rung in rungs]
        for name, colour in COLOURS.items():
            cost = [1e6 * rung[name].seconds / size for rung, size in zip(rungs, cells)]
            panel.loglog(cells, cost, "o--" if name == "Floor" else "o-", color=colour, label=name)
        panel.set(title=title, xlabel="cells")
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.yaxis.set_major_formatter("{x:g}")
        panel.minorticks_off()
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("microseconds per cell, one thread")
    panels[-1].legend(ncols=2)
    picture.savefig(PLOT)
    print(f"The plot is {PLOT}", file=sys.stderr)


def run(timer: Timer, report: Report) -> None:
    porto = workloads.real("porto")
    ladders: dict[str, list[tuple[Workload, Pace | None]]] = {
        "Random segments": [
            (workloads.random_segments(125), Pace.USUAL),
            (workloads.random_segments(250), Pace.USUAL),
            (workloads.random_segments(500), Pace.SLOW),
            (workloads.random_segments(1000), None)],
        "Aligned squares": [
            (workloads.squares(50, 25), Pace.USUAL),
            (workloads.squares(160, 80), Pace.USUAL),
            (workloads.squares(500, 250), Pace.SLOW)],
        "Road networks": [
            (workloads.resized(porto, 0.03), Pace.USUAL),
            (workloads.resized(porto, 0.2), Pace.USUAL),
            (porto, Pace.SLOW),
            (workloads.resized(porto, 3), None)],
    }
    rungs = {workload.label: climb(timer, workload, peers)
             for ladder in ladders.values() for workload, peers in ladder}

    tenfold = workloads.resized(porto, 10)
    small, large = timer.compare(contenders.ours(porto), contenders.ours(tenfold))
    report.at_most(f"Time per segment, {tenfold.label} over {porto.label}",
                   large.seconds / 10 / small.seconds, 1.3)
    ladders["Road networks"].append((tenfold, None))
    rungs[tenfold.label] = rung_of(large)

    table = report.table("The time to build the diagram on one thread.",
                         "Input", "Cells", *COLOURS, "Per cell", "Over Boost", "Over CGAL")
    for label, rung in rungs.items():
        libsvd = rung["libsvd"]
        table.add(label, count(libsvd["cells"]), *(seconds(each.seconds) for each in rung.values()),
                  figure(1e6 * libsvd.seconds / libsvd["cells"], "µs"),
                  *(times(rung[peer].seconds / libsvd.seconds) for peer in ("Boost", "CGAL")))
    if large:
        draw({title: [rungs[workload.label] for workload, _ in ladder]
              for title, ladder in ladders.items()})
