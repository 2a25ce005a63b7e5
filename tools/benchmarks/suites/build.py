"""The bulk build on one and two threads against Boost, CGAL and the floor; memory; arithmetic."""

from .. import contenders, workloads
from ..report import Report, count, figure, seconds, times
from ..timing import Pace, Result, Timer

STAGES = ("by_structure", "by_doubles", "by_double_doubles", "by_exact")


def add_decisions(report: Report, results: dict[str, Result]) -> None:
    table = report.table("The share of decisions that each stage made.",
                         "Input", "Decisions", "Structure", "Doubles", "Double-doubles", "GMP")
    for label, result in results.items():
        total = sum(result[stage] for stage in STAGES)
        table.add(label, count(total), *(figure(100 * result[s] / total, "%") for s in STAGES))


def run(timer: Timer, report: Report) -> None:
    porto = workloads.real("porto")
    # Each with the peer to beat, by how much on one and two threads, and Boost's and CGAL's pace.
    cases = [
        (porto, "Boost", 4, 6, Pace.USUAL, Pace.SLOW),
        (workloads.real("gothenburg"), "Boost", 4, 6, Pace.USUAL, Pace.SLOW),
        (workloads.real("shore"), "Boost", 4, 6, Pace.USUAL, Pace.SLOW),
        (workloads.points(1_000_000), "Boost", 2, 3, Pace.USUAL, Pace.SLOW),
        (workloads.squares(500, 250), "Boost", 1.3, 2, Pace.USUAL, Pace.SLOW),
        (workloads.random_segments(2500), "CGAL", 30, 45, Pace.SLOW, Pace.SLOWEST),
    ]
    durations = report.table("The time to build the diagram.", "Input", "Inputs", "Crossings",
                             "libsvd", "Two threads", "Boost", "CGAL", "Floor")
    ratios = report.table("Speed-ups on one thread (and on two), and peak memory.",
                          "Input", "Over Boost", "Over CGAL", "Time in floors",
                          "libsvd's memory", "Boost's", "CGAL's")
    results = {}
    for workload, rival, one_target, two_target, boost_pace, cgal_pace in cases:
        one, two, boost, cgal, floor = timer.compare(
            contenders.ours(workload), contenders.ours(workload, "--threads", "2"),
            contenders.boost(workload, boost_pace), contenders.cgal(workload, cgal_pace),
            contenders.floor(workload))
        label = workload.label
        contenders.require_agreement(label, "cells", one, two, cgal)
        results[label] = one

        durations.add(label, count(one["inputs"]), count(one["crossings"]),
                      *(seconds(each.seconds) for each in (one, two, boost, cgal, floor)))
        speed_ups = (f"{times(peer.seconds / one.seconds)} ({times(peer.seconds / two.seconds)})"
                     for peer in (boost, cgal))
        ratios.add(label, *speed_ups, figure(one.seconds / floor.seconds),
                   *(figure(each["peak_mib"], "MiB") for each in (one, boost, cgal)))

        to_beat = (boost if rival == "Boost" else cgal).seconds
        report.at_least(f"{label}: speed over {rival}'s", to_beat / one.seconds, one_target)
        report.at_least(f"{label}: the same on two threads", to_beat / two.seconds, two_target)
        if workload is porto:
            memory = one["peak_mib"] / boost["peak_mib"]
            report.at_most(f"{label}: memory over Boost's", memory, 0.5)
            report.at_most(f"{label}: time over the floor", one.seconds / floor.seconds, 2)
    add_decisions(report, results)
