"""Times libsvd and its peers in turn, and prints medians and ratios."""

import argparse
import importlib
import os
import pkgutil
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import ModuleType

from . import suites
from .folders import CACHE, FULL_DATA, ROOT
from .report import Report, with_section
from .suites.series import PLOT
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
    add("suites", nargs="*", metavar="SUITE", help="suites to run, or all (default: quick)")
    add("--runs", type=int, default=3, metavar="N", help="runs of each contender (default: 3)")
    add("--repeat-slow", action="store_true", help="repeat the slow peers too, which run once")
    add("--skip-slowest", action="store_true", help="leave out the peers that take minutes")
    add("--time-limit", type=float, default=600, metavar="SECONDS",
        help="stop a run after this long, and show a dash (default: 600)")
    add("--prepare", action="store_true", help="build the programs and workloads; time nothing")
    add("--write-docs", action="store_true", help="put the tables and plot in docs/performance.md")
    arguments = parser.parse_args()

    if "all" in arguments.suites:
        arguments.suites = [name for name in known if name != "quick"]
    arguments.suites = arguments.suites or ["quick"]
    for name in arguments.suites:
        if name not in known:
            parser.error(f"there is no suite {name}; choose from all, {', '.join(known)}")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    return arguments


def describe_run(name: str, timer: Timer) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    runs = "one run" if timer.runs == 1 else f"medians of {timer.runs} runs"
    return (f"`tools/bench {name}`: {runs} on {model[1] if model else platform.machine()}, "
            f"{len(os.sched_getaffinity(0))} cores.")


def publish(name: str, text: str, writes_docs: bool) -> None:
    print(f"\n{text}\n", flush=True)
    CACHE.mkdir(parents=True, exist_ok=True)
    (CACHE / f"{name}.md").write_text(text + "\n")
    if writes_docs:
        if name == "series" and PLOT.exists():
            (PAGE.parent / "images").mkdir(exist_ok=True)
            shutil.copy(PLOT, PAGE.parent / "images")
            text = f"![Time per cell against size](images/{PLOT.name})\n\n{text}"
        PAGE.write_text(with_section(PAGE.read_text(), name, text))


def main() -> int:
    known = find_suites()
    arguments = parse_arguments(known)
    timer = Timer(0 if arguments.prepare else arguments.runs, arguments.repeat_slow,
                  arguments.skip_slowest, arguments.time_limit)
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
        else:
            if not arguments.prepare:
                text = f"{describe_run(name, timer)}\n\n{report.markdown()}"
                publish(name, text, arguments.write_docs)
    if arguments.suites == ["quick"]:
        print("`tools/bench all` runs every suite; --help lists them.", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
