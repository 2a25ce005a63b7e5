"""Orders and shapes of input that must not make the bulk build quadratic."""

import functools
import math
from collections.abc import Callable

from .. import contenders, hard_cases
from ..report import Report, figure, seconds
from ..timing import Timer
from ..workloads import Workload

SMALL, LARGE = 25_000, 100_000


def run(timer: Timer, report: Report) -> None:
    cases: dict[str, Callable[[int], Workload]] = {
        f"Short segments, {order}": functools.partial(hard_cases.dashes, order=order)
        for order in ("shuffled", "sorted", "reversed", "spiral")}
    cases |= {"A finely sampled ellipse": hard_cases.ellipse,
              "Spokes from one hub": hard_cases.spokes,
              "Long parallel diagonals": hard_cases.diagonals}
    table = report.table("The bulk build on one thread. An exponent of 1 is linear, 2 quadratic.",
                         "Input", f"{SMALL:,} segments", f"{LARGE:,} segments", "Exponent")
    exponents = []
    for label, case in cases.items():
        small, large = timer.compare(contenders.ours(case(SMALL)), contenders.ours(case(LARGE)))
        exponents.append(math.log(large.seconds / small.seconds, LARGE / SMALL))
        table.add(label, seconds(small.seconds), seconds(large.seconds), figure(exponents[-1]))
    worst = math.nan if any(map(math.isnan, exponents)) else max(exponents)
    report.at_most("The greatest exponent", worst, 1.5)
