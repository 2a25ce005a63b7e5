"""Times libsvd and its peers in turn, and prints medians and ratios."""

import argparse
import importlib
import os
import pkgutil
import platform
import re
import subprocess
import sys
from pathlib import Path
from types import ModuleType

from . import suites
from .folders import FULL_DATA, ROOT
from .report import Report, sections_of, with_section
from .timing import BenchmarkError, Timer

PAGE = ROOT / "docs/performance.md"


def find_suites() -> dict[str, ModuleType]:
    return {module.name: importlib.import_module(f"{suites.__name__}.{module.name}")
            for module in pkgutil.iter_modules(suites.__path__)}


def parse_arguments(known: dict[str, ModuleType]) -> argparse.Namespace:
    listing = [f"  {name:8} {str(suite.__doc__).splitlines()[0]}" for name, suite in known.items()]
    parser = argparse.ArgumentParser(
        prog="tools/bench", description=__doc__, epilog="\n".join(["suites:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE",
        help="suites to run; page for those of docs/performance.md; or all (default: quick)")
    add("--runs", type=int, default=3, metavar="N", help="runs of each contender (default: 3)")
    add("--repeat-slow", action="store_true", help="repeat the slow peers too, which run once")
    add("--time-limit", type=float, default=600, metavar="SECONDS",
        help="stop a run after this long, and show a dash (default: 600)")
    add("--prepare", action="store_true", help="build the programs and workloads; time nothing")
    add("--write-docs", action="store_true", help="renew their tables in docs/performance.md")
    arguments = parser.parse_args()

    if "all" in arguments.suites:
        arguments.suites = [name for name in known if name != "quick"]
    elif "page" in arguments.suites:
        arguments.suites.remove("page")
        arguments.suites += sections_of(PAGE.read_text())
    arguments.suites = arguments.suites or ["quick"]
    for name in arguments.suites:
        if name not in known:
            parser.error(f"there is no suite {name}; choose from all, page, {', '.join(known)}")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    return arguments


def describe_run(name: str, timer: Timer) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    runs = "one run" if timer.runs == 1 else f"medians of {timer.runs} runs"
    return (f"`tools/bench {name}`: {runs} on {model[1] if model else platform.machine()}, "
            f"{len(os.sched_getaffinity(0))} cores.")


def main() -> int:
    known = find_suites()
    arguments = parse_arguments(known)
    timer = Timer(0 if arguments.prepare else arguments.runs, arguments.repeat_slow,
                  arguments.time_limit)
    if not FULL_DATA.is_dir():
        print("The full data sets are not here, so sample_data/ stands in.", file=sys.stderr)

    status = 0
    for name in arguments.suites:
        print(f"== {name}", file=sys.stderr)
        report = Report()
        try:
            known[name].run(timer, report)
        except (BenchmarkError, subprocess.CalledProcessError) as error:
            print(f"{name} failed: {error}", file=sys.stderr)
            status = 1
            continue
        if arguments.prepare:
            continue
        heading = describe_run(name, timer)
        print(f"\n{heading}\n\n{report.for_terminal()}\n", flush=True)
        if arguments.write_docs:
            text = f"{heading}\n\n{report.for_page()}"
            PAGE.write_text(with_section(PAGE.read_text(), name, text))
    if arguments.suites == ["quick"]:
        print("`tools/bench all` runs every suite; --help lists them.", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
