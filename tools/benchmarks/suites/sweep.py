"""The sweep against the main engine and Boost, which sweeps too, on segments and on points."""

import numpy as np

from .. import contenders, workloads
from ..report import Report, count, seconds
from ..timing import Timer
from ..workloads import Workload


def noded(base: Workload) -> Workload:
    """A map as Boost gets it, so that it has no crossings whichever layer stands in for it."""
    return Workload(f"{base.label}, noded",
                    lambda _: np.loadtxt(base.noded(), usecols=(1, 2, 3, 4)), suits_boost=True)


def run(timer: Timer, report: Report) -> None:
    table = report.table("The processor time to build the diagram on one thread.",
                         "Input", "Inputs", "`incremental`", "`sweep`", "Boost")
    for workload in (noded(workloads.real("shore")), workloads.squares(500, 250),
                     workloads.points(1_000_000), workloads.grid(1000)):
        incremental, sweep, boost = results = timer.compare(
            contenders.ours(workload), contenders.ours(workload, "--algorithm", "sweep"),
            contenders.boost(workload))
        contenders.require_agreement(workload.label, "cells", incremental, sweep)
        table.add(workload.label, count(sweep["inputs"]),
                  *(seconds(result["build_cpu_seconds"]) for result in results))
        report.at_most(f"{workload.label}: time over Boost's",
                       sweep["build_cpu_seconds"] / boost["build_cpu_seconds"], 1)
