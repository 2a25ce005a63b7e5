"""The nearest segment against Boost's R-tree, and in cells with 100,000 neighbours."""

from .. import contenders, hard_cases, workloads
from ..report import Report, count, figure, seconds
from ..timing import Contender, Result, Timer
from ..workloads import Workload

QUERIES = 1_000_000
NEIGHBOURS = 100_000


def lookups(sites: Workload, queries: Workload) -> Contender:
    return contenders.ours(sites, "--queries", queries.sites())


def compare(timer: Timer, sites: Workload, queries: Workload) -> list[Result]:
    """Python's first batch, svd::core and the R-tree."""
    first_batch = contenders.our_python(f"Python on {queries.label}", "first_batch.py",
                                        sites.array_file(), queries.array_file())
    results = timer.compare(first_batch, lookups(sites, queries), contenders.rtree(sites, queries))
    contenders.require_agreement(queries.label, "distance_sum", *results, tolerance=1e-9)
    return results


def break_even(extra_build: float, our_queries: float, their_queries: float) -> str:
    """After how many queries the quicker answers have paid for the slower build."""
    if our_queries >= their_queries:
        return "never"
    points = max(extra_build, 0) / (their_queries - our_queries) * QUERIES
    return f"{count(round(points, -4))} points"


def run(timer: Timer, report: Report) -> None:
    roads = workloads.real("porto")
    python, libsvd, tree = compare(timer, roads, workloads.near_queries(roads, QUERIES))
    build = libsvd.seconds + libsvd["hierarchy_seconds"]
    unsorted = tree["single_seconds"]
    table = report.table(f"A million look-ups on {roads.label}, on one thread.",
                         "How", "Build", "Look-ups", "Ahead of the R-tree after")
    for label, built, answered in (
            ("libsvd, a batch", build, libsvd["batch_seconds"]),
            ("libsvd from Python, the first batch", python["build_seconds"], python.seconds),
            ("libsvd, one at a time", build, libsvd["single_seconds"])):
        table.add(label, seconds(built), seconds(answered),
                  break_even(built - tree.seconds, answered, unsorted))
    table.add("Boost's R-tree", seconds(tree.seconds), seconds(unsorted), "")
    table.add("The same, sorting the points first", "",
              seconds(tree["sorting_seconds"] + tree["sorted_seconds"]), "")
    report.at_least("Batch rate over the R-tree's", unsorted / libsvd["batch_seconds"], 3)
    add_crowded_cells(timer, report, roads, libsvd)


def add_crowded_cells(timer: Timer, report: Report, roads: Workload, usual: Result) -> None:
    def costs(result: Result) -> tuple[float, float]:
        return (1e6 * result["single_seconds"] / result["queries"],
                1e6 * result["batch_seconds"] / result["queries"])

    table = report.aside("The time per query where one cell has very many neighbours.",
                         "Input", "One at a time", "Batch")
    table.add(f"{roads.label}, near", *(figure(cost, "µs") for cost in costs(usual)))
    for label, case in ((f"A long segment beside {NEIGHBOURS:,}", hard_cases.road_beside_shore),
                        (f"A point ringed by {NEIGHBOURS:,}", hard_cases.ringed_point)):
        sites = case(NEIGHBOURS)
        result, = timer.compare(lookups(sites, workloads.even_queries(sites, QUERIES // 5)))
        table.add(label, *(figure(cost, "µs") for cost in costs(result)))
        report.at_most(f"{label}: time per query over {roads.label}'s",
                       costs(result)[0] / costs(usual)[0], 5)
