"""Runs contenders in turn, and takes the median of each figure."""

import enum
import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path


class BenchmarkError(Exception):
    """A program failed, or two programs disagree on an answer."""


class Pace(enum.Enum):
    USUAL = enum.auto()
    SLOW = enum.auto()  # About five seconds or more: run once.


@dataclass(frozen=True)
class Contender:
    """A command to time. It starts in an empty folder, where it may write its output."""

    label: str
    command: Sequence[str | Path]
    pace: Pace = Pace.USUAL
    environment: Mapping[str, str] = field(default_factory=dict)

    def words(self) -> tuple[str, ...]:
        settings = [f"{name}={value}" for name, value in self.environment.items()]
        return tuple(["env", *settings] if settings else []) + tuple(map(str, self.command))


class Result(dict[str, float]):
    """The figures of a contender: `wall_seconds`, `cpu_seconds` and `peak_mib` of the whole
    process, and whatever its last line of output holds as JSON. `seconds` is the wall time unless
    that line gives it."""

    @property
    def seconds(self) -> float:
        return self["seconds"]

    def __missing__(self, name: str) -> float:
        """A contender that was not measured has NaN for every figure, shown as a dash."""
        if self:
            raise KeyError(name)
        return math.nan


@dataclass
class Timer:
    runs: int = 3
    repeats_slow: bool = False
    time_limit: float = 600
    _slow_results: dict[tuple[str, ...], Result] = field(default_factory=dict)

    def compare(self, *contenders: Contender) -> list[Result]:
        """One result for each contender; an empty one if it ran past the limit."""
        samples: list[list[Result]] = [[] for _ in contenders]
        for _ in range(self.runs):
            for contender, taken in zip(contenders, samples):
                if self._wants_another(contender, taken):
                    taken.append(self._sample(contender))
        return [median_of(taken) for taken in samples]

    def make_input(self, contender: Contender) -> None:
        """Runs a command whose files, and not its time, are wanted."""
        if not run_once(contender, self.time_limit):
            raise BenchmarkError(f"{contender.label} ran past the time limit")

    def _runs_once(self, contender: Contender) -> bool:
        return contender.pace is not Pace.USUAL and not self.repeats_slow

    def _wants_another(self, contender: Contender, taken: list[Result]) -> bool:
        return not taken or (bool(taken[-1]) and not self._runs_once(contender))

    def _sample(self, contender: Contender) -> Result:
        if not self._runs_once(contender):
            return run_once(contender, self.time_limit)
        if contender.words() not in self._slow_results:
            self._slow_results[contender.words()] = run_once(contender, self.time_limit)
        return self._slow_results[contender.words()]


def median_of(samples: list[Result]) -> Result:
    if not samples or not all(samples):
        return Result()
    return Result({name: statistics.median(each[name] for each in samples) for name in samples[0]})


def run_once(contender: Contender, time_limit: float) -> Result:
    timed_out = 124
    with tempfile.TemporaryDirectory(prefix="svd-bench-") as folder:
        # GNU time stands between, as a child of this process would inherit its peak memory.
        usage_file = Path(folder, ".usage")
        command = ["/usr/bin/time", "-f", "%M %U %S", "-o", str(usage_file),
                   "timeout", "--foreground", str(time_limit), *contender.words()]
        start = time.perf_counter()
        process = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        wall = time.perf_counter() - start
        if process.returncode == timed_out:
            print(f"  {contender.label}: stopped after {time_limit:g} s", file=sys.stderr)
            return Result()
        if process.returncode != 0:
            raise BenchmarkError(f"{' '.join(contender.words())} ended with status "
                                 f"{process.returncode}\n{process.stderr}")
        peak, user, system = map(float, usage_file.read_text().split())
        result = Result(seconds=wall, wall_seconds=wall, cpu_seconds=user + system,
                        peak_mib=peak / 1024)

    last_line = process.stdout.strip().rpartition("\n")[2]
    if last_line.startswith("{"):
        figures = json.loads(last_line)
        result.update({name: x for name, x in figures.items() if isinstance(x, int | float)})
    print(f"  {contender.label}: {result.seconds:.3f} s of {wall:.1f} s", file=sys.stderr)
    return result
