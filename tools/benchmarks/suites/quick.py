"""A road network against Boost, and crossing segments against CGAL."""

from .. import contenders, workloads
from ..report import Report, seconds, times
from ..timing import Timer
from .build import add_decisions


def run(timer: Timer, report: Report) -> None:
    roads, crossing = workloads.real("porto"), workloads.random_segments(500)
    table = report.table("Building the diagram on one thread.",
                         "Input", "libsvd", "Peer", "Its time", "Speed-up")
    results = {}
    for workload, name, contender, target in ((roads, "Boost", contenders.boost(roads), 4),
                                              (crossing, "CGAL", contenders.cgal(crossing), 10)):
        libsvd, peer = timer.compare(contenders.ours(workload), contender)
        speed_up = peer.seconds / libsvd.seconds
        table.add(workload.label, seconds(libsvd.seconds), name, seconds(peer.seconds),
                  times(speed_up))
        report.at_least(f"{workload.label}: speed over {name}'s", speed_up, target)
        results[workload.label] = libsvd
    add_decisions(report, results)
