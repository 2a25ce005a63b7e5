"""The nearest segment against Boost's R-tree, and in cells with 100,000 neighbours."""

from .. import contenders, hard_cases, workloads
from ..report import Report, count, figure, seconds
from ..timing import Contender, Result, Timer
from ..workloads import Workload

QUERIES = 1_000_000
NEIGHBOURS = 100_000


def lookups(sites: Workload, queries: Workload, *flags: str) -> Contender:
    return contenders.ours(sites, "--queries", queries.sites(), *flags)


def rate(duration: float) -> str:
    return figure(QUERIES / duration / 1e6)


def time_to_prepare(libsvd: Result) -> float:
    return libsvd.seconds + libsvd["hierarchy_seconds"]


def break_even(extra_build: float, our_queries: float, their_queries: float) -> str:
    """After how many queries the quicker answers have paid for the slower build."""
    if our_queries >= their_queries:
        return "never"
    return count(round(max(extra_build, 0) / (their_queries - our_queries) * QUERIES, -3))


def run(timer: Timer, report: Report) -> None:
    roads = workloads.real("porto")
    rates = report.table(
        f"Millions of queries a second on {roads.label}, on one thread.", "Queries", "Batch",
        "One at a time", "The same, whole sites above", "R-tree", "R-tree, sorted",
        "The same, sorting included")
    payback = report.table(
        "After how many queries the diagram has paid for its slower build.", "Queries",
        "Diagram and hierarchy", "R-tree's build", "Batch", "One at a time",
        "Batch, if the R-tree sorts too")

    on_roads = {}
    for kind, queries in (("near", workloads.near_queries(roads, QUERIES)),
                          ("even", workloads.even_queries(roads, QUERIES))):
        libsvd, sites, tree = timer.compare(lookups(roads, queries),
                                            lookups(roads, queries, "--upper-levels", "sites"),
                                            contenders.rtree(roads, queries))
        contenders.require_agreement(kind, "distance_sum", libsvd, sites, tree, tolerance=1e-9)
        on_roads[kind] = libsvd
        batch, single = libsvd["batch_seconds"], libsvd["single_seconds"]
        unsorted = tree["single_seconds"]
        with_sorting = tree["sorting_seconds"] + tree["sorted_seconds"]
        rates.add(kind, *map(rate, (batch, single, sites["single_seconds"], unsorted,
                                    tree["sorted_seconds"], with_sorting)))
        extra = time_to_prepare(libsvd) - tree.seconds
        payback.add(kind, seconds(time_to_prepare(libsvd)), seconds(tree.seconds),
                    break_even(extra, batch, unsorted), break_even(extra, single, unsorted),
                    break_even(extra, batch, with_sorting))
        report.at_least(f"Batch rate over the R-tree's, {kind}", unsorted / batch, 3)
        report.at_least(f"Single rate over the R-tree's, {kind}", unsorted / single, 1)

    add_crowded_cells(timer, report, roads, on_roads["near"])


def add_crowded_cells(timer: Timer, report: Report, roads: Workload, usual: Result) -> None:
    def costs(result: Result) -> tuple[float, float]:
        return (1e6 * result["single_seconds"] / result["queries"],
                1e6 * result["batch_seconds"] / result["queries"])

    table = report.table("The time per query where one cell has very many neighbours.",
                         "Input", "One at a time", "Batch")
    table.add(f"{roads.label}, near", *(figure(cost, "µs") for cost in costs(usual)))
    for label, case in ((f"A long segment beside {NEIGHBOURS:,}", hard_cases.road_beside_shore),
                        (f"A point ringed by {NEIGHBOURS:,}", hard_cases.ringed_point)):
        sites = case(NEIGHBOURS)
        result, = timer.compare(lookups(sites, workloads.even_queries(sites, QUERIES // 5)))
        table.add(label, *(figure(cost, "µs") for cost in costs(result)))
        report.at_most(f"{label}: time per query over {roads.label}'s",
                       costs(result)[0] / costs(usual)[0], 5)
