"""A loaded renderer's time against sites and pixels, by OpenGL and exactly: Pritchard's curves."""

import math

from .. import workloads
from ..executables import our_program
from ..report import Report, count, figure
from ..timing import Contender, Result, Timer
from ..workloads import Workload
from .raster import size_for

# Pritchard's table 1: milliseconds for so many points at 512 x 512, on a GeForce3 in 2002.
PAPER = {10: 4.3, 25: 9.9, 50: 19.1, 75: 28.5}


def redraw(sites: Workload, width: str, height: str, *flags: str) -> Contender:
    label = " ".join(["redraw", *flags, f"{width} x {height} of {sites.label}"])
    return Contender(label, [our_program("svd_redraw"), sites.sites(), width, height, *flags])


def milliseconds(value: float) -> str:
    return figure(1000 * value, "ms")


def from_nothing(result: Result) -> str:
    return milliseconds(result["load_seconds"] + result["first_seconds"])


def run(timer: Timer, report: Report) -> None:
    porto = workloads.real("porto")
    headings = ("OpenGL: redraw", "load and draw", "Exact: redraw", "load and draw")

    def curve_point(sites: Workload, width: str, height: str) -> list[str]:
        drawn, exact = timer.compare(redraw(sites, width, height),
                                     redraw(sites, width, height, "--exact"))
        return [milliseconds(drawn.seconds), from_nothing(drawn),
                milliseconds(exact.seconds), from_nothing(exact)]

    table = report.table("Time against sites: random points at 512 × 512 pixels, as in the paper.",
                         "Points", *headings, "Paper's GeForce3")
    for size in (*PAPER, 1000, 10_000, 100_000, 1_000_000):
        table.add(count(size), *curve_point(workloads.points(size), "512", "512"),
                  figure(PAPER.get(size, math.nan), "ms"))

    table = report.table(f"Time against pixels: {porto.label}.", "Longer side", *headings)
    for side in (256, 512, 1024, 2048, 4096):
        table.add(count(side), *curve_point(porto, *size_for(porto, side)))
