"""The topological construction, in doubles and floats; the OpenGL raster against the sweep."""

import math

from .. import contenders, workloads
from ..executables import our_program
from ..report import Report, count, figure, seconds
from ..timing import Contender, Timer
from ..workloads import Workload

MILLION = 1_000_000


def program(name: str, points: Workload) -> Contender:
    return Contender(f"{name} on {points.label}", [our_program(name), points.sites()])


def compare_algorithms(timer: Timer, report: Report) -> None:
    table = report.table("The time to build the diagram of points, on one thread.",
                         "Input", "`incremental`", "`topological`", "Boost")
    for points in (workloads.points(MILLION // 10), workloads.points(MILLION),
                   workloads.grid(1000)):
        incremental, topological, _ = results = timer.compare(
            contenders.ours(points),
            contenders.ours(points, "--algorithm", "topological", "--verify"),
            contenders.boost(points))
        contenders.require_agreement(points.label, "cells", incremental, topological)
        table.add(points.label, *(seconds(result.seconds) for result in results))


def repeat_sugihara_and_iri(timer: Timer, report: Report) -> None:
    sizes = (MILLION // 100, MILLION // 10, MILLION)
    results = timer.compare(*(program("svd_single_precision", workloads.points(n)) for n in sizes))
    table = report.table("The topological construction of random points in single precision.",
                         "Points", "Time", "For each point", "Tests for each", "Wrong edges")
    for size, result in zip(sizes, results):
        table.add(count(size), seconds(result.seconds), figure(1e6 * result.seconds / size, "µs"),
                  figure(result["tests"] / size), count(result["wrong_edges"]))
    exponent = math.log10(results[-1].seconds / results[-2].seconds)
    report.at_most("`topological`: exponent of its growth", exponent, 1.15)


def repeat_pritchard(timer: Timer, report: Report) -> None:
    sizes = (10, 25, 50, 75, 1000, 10_000, 100_000, MILLION)
    results = timer.compare(*(program("svd_draw_points", workloads.points(n)) for n in sizes))
    table = report.table("A raster of 512 × 512 pixels by OpenGL, and the diagram by the sweep.",
                         "Points", "OpenGL", "`sweep`")
    for size, result in zip(sizes, results):
        table.add(count(size), figure(1000 * result.seconds, "ms"),
                  figure(1000 * result["sweep_seconds"], "ms"))


def run(timer: Timer, report: Report) -> None:
    compare_algorithms(timer, report)
    repeat_sugihara_and_iri(timer, report)
    repeat_pritchard(timer, report)
