"""Removing roads against inserting them, also at ten times the size; the verifier's time."""

from .. import contenders, workloads
from ..report import Report, figure, seconds
from ..timing import BenchmarkError, Pace, Timer

FLAGS = ("--remove", "10000", "--verify")


def run(timer: Timer, report: Report) -> None:
    roads = workloads.real("porto")
    tenfold = workloads.resized(roads, 10)
    small, large = timer.compare(contenders.ours(roads, *FLAGS),
                                 contenders.ours(tenfold, *FLAGS, pace=Pace.SLOW))
    table = report.table("Processor time to remove a random road and to insert it again, and to "
                         "build and verify the whole diagram, on one thread.",
                         "Input", "Remove", "Insert", "Build", "Verify")
    for workload, result in ((roads, small), (tenfold, large)):
        if result and result["cells_after"] != result["cells"]:
            raise BenchmarkError(f"{workload.label} has other cells after its roads came back")
        table.add(workload.label,
                  *(figure(1e6 * result[name] / result["roads"], "µs")
                    for name in ("remove_seconds", "insert_seconds")),
                  seconds(result["build_cpu_seconds"]), seconds(result["verify_cpu_seconds"]))
        report.at_most(f"{workload.label}: removal over insertion",
                       result["remove_seconds"] / result["insert_seconds"], 10)
    report.at_most(f"{roads.label}: verifying over building",
                   small["verify_cpu_seconds"] / small["build_cpu_seconds"], 40)
