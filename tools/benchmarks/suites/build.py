"""The bulk build on one and two threads against Boost, CGAL and the floor; memory; arithmetic."""

from .. import contenders, workloads
from ..report import Report, count, figure, seconds
from ..timing import Pace, Result, Timer

STAGES = ("by_structure", "by_doubles", "by_double_doubles", "by_exact")


def add_decisions(report: Report, results: dict[str, Result]) -> None:
    table = report.aside("The share of decisions that each stage made.",
                         "Input", "Decisions", "Structure", "Doubles", "Double-doubles", "GMP")
    for label, result in results.items():
        total = sum(result[stage] for stage in STAGES)
        table.add(label, count(total), *(figure(100 * result[s] / total, "%") for s in STAGES))


def run(timer: Timer, report: Report) -> None:
    porto = workloads.real("porto")
    # Each with the peer to beat, and by how much on one and two threads.
    cases = [
        (porto, "Boost", 4, 6),
        (workloads.real("shore"), "Boost", 4, 6),
        (workloads.points(1_000_000), "Boost", 2, 3),
        (workloads.squares(500, 250), "Boost", 1.3, 2),
        (workloads.random_segments(500), "CGAL", 30, 45),
    ]
    durations = report.table("The time to build the diagram.", "Input", "Crossings",
                             "libsvd", "On two threads", "Boost", "CGAL", "The floor")
    memory = report.table("Peak memory.", "Input", "libsvd", "Boost", "CGAL")
    results = {}
    for workload, rival, one_target, two_target in cases:
        one, two, boost, cgal, floor = timer.compare(
            contenders.ours(workload), contenders.ours(workload, "--threads", "2"),
            contenders.boost(workload, Pace.SLOW), contenders.cgal(workload, Pace.SLOW),
            contenders.floor(workload))
        label = workload.label
        contenders.require_agreement(label, "cells", one, two, cgal)
        results[label] = one

        durations.add(label, count(one["crossings"]),
                      *(seconds(each.seconds) for each in (one, two, boost, cgal, floor)))
        memory.add(label, *(figure(each["peak_mib"], "MiB") for each in (one, boost, cgal)))

        to_beat = (boost if rival == "Boost" else cgal).seconds
        report.at_least(f"{label}: speed over {rival}'s", to_beat / one.seconds, one_target)
        report.at_least(f"{label}: the same on two threads", to_beat / two.seconds, two_target)
        if workload is porto:
            report.at_most(f"{label}: memory over Boost's",
                           one["peak_mib"] / boost["peak_mib"], 0.5)
    add_decisions(report, results)
