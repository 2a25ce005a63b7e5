"""The benchmark harness: its statistics, its workloads and its page."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest

from benchmarks import contenders, folders, hard_cases, workloads
from benchmarks.report import Report, costs, figure, sections_of, with_section
from benchmarks.timing import BenchmarkError, Contender, Pace, Result, Timer


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(workloads, "CACHE", tmp_path)


def logging_contender(log, letter, pace=Pace.USUAL):
    """Adds its letter to the log, and claims the square of the log's length as its time."""
    script = 'printf "$1" >> "$0"; n=$(wc -c < "$0"); echo "{\\"seconds\\": $((n * n))}"'
    return Contender(letter, ["sh", "-c", script, log, letter], pace)


def test_contenders_run_in_turn_and_give_medians(tmp_path):
    log = tmp_path / "log"
    a, b = Timer(runs=3).compare(logging_contender(log, "a"), logging_contender(log, "b"))
    assert log.read_text() == "ababab"
    assert (a.seconds, b.seconds) == (9, 16)


@pytest.mark.parametrize("settings, order", [({}, "abaaa"), ({"repeats_slow": True}, "ab" * 4)])
def test_slow_peers_run_once_in_all(tmp_path, settings, order):
    log, timer = tmp_path / "log", Timer(runs=2, **settings)
    for _ in range(2):
        timer.compare(*(logging_contender(log, letter, pace) for letter, pace in zip("ab", Pace)))
    assert log.read_text() == order


def test_peak_memory_is_the_contenders_own():
    ballast = np.ones(200 << 20, np.uint8)
    small, large = Timer(runs=1).compare(
        Contender("small", ["true"]),
        Contender("large", [sys.executable, "-c", "b'x' * (100 << 20)"]))
    assert small["peak_mib"] < 20 and 100 < large["peak_mib"] < ballast.nbytes >> 20


def test_a_failure_is_an_error_and_a_run_past_the_limit_is_not_measured():
    with pytest.raises(BenchmarkError, match="status 3\nbroken"):
        Timer().compare(Contender("bad", ["sh", "-c", "echo broken >&2; exit 3"]))
    late, = Timer(time_limit=0.1).compare(Contender("late", ["sleep", "60"]))
    assert math.isnan(late.seconds)


def test_different_answers_are_an_error():
    contenders.require_agreement("x", "cells", Result(cells=5), Result(), Result(cells=5))
    with pytest.raises(BenchmarkError, match="disagree"):
        contenders.require_agreement("x", "cells", Result(cells=5), Result(cells=6))


def test_targets_are_judged():
    report = Report()
    report.at_least("a", 4, 4)
    report.at_least("b", 3.9, 4)
    report.at_most("c", 0.6, 0.5)
    report.at_most("d", math.nan, 0.5)
    assert [row[-1] for row in report.targets] == ["met", "missed", "missed", "not measured"]


def test_figures_have_three_digits():
    values = (0.012345, 9.9999, 12345.6, 0, math.nan)
    assert [figure(value) for value in values] == ["0.0123", "10.0", "12,346", "0", "–"]


def test_only_the_suites_own_section_is_rewritten():
    page = "<!-- bench a -->\nold\n<!-- end -->\nprose\n<!-- bench b -->\nkept\n<!-- end -->\n"
    assert with_section(page, "a", r"new \1") == page.replace("old", r"new \1")
    assert with_section(page, "c", "more") == page
    assert sections_of(page) == ["a", "b"]


def test_asides_and_targets_stay_off_the_page():
    report = Report()
    report.cost_table("For users.").add("Roads", "ours", *costs(Result(seconds=2, peak_mib=30)))
    report.aside("For developers.", "Stage")
    report.at_most("Ratio", 1, 2)
    assert report.for_page() == ("For users.\n\n"
                                 "| Input | Program |   Time |   Memory |\n"
                                 "| ----- | ------- | -----: | -------: |\n"
                                 "| Roads | ours    | 2.00 s | 30.0 MiB |")
    assert all(words in report.for_terminal() for words in ("users", "developers", "Targets"))


def test_site_lists_keep_every_bit():
    workload = workloads.random_segments(50)
    assert np.array_equal(np.loadtxt(workload.sites(), usecols=(1, 2, 3, 4)), workload.array())


def test_sample_data_stands_in_for_missing_maps(tmp_path, monkeypatch):
    monkeypatch.setattr(workloads, "FULL_DATA", tmp_path / "missing")
    roads = workloads.real("porto")
    assert (roads.label, roads.size()) == ("Sample roads", 29_417)
    assert len(np.unique(workloads.resized(roads, 3).array(), axis=0)) == 3 * len(
        np.unique(roads.array(), axis=0))


def test_orders_hold_the_same_segments():
    shuffled, *others = (hard_cases.dashes(500, order).array()
                         for order in ("shuffled", "sorted", "reversed", "spiral"))
    for rows in others:
        assert not np.array_equal(rows, shuffled)
        assert np.array_equal(np.unique(rows, axis=0), np.unique(shuffled, axis=0))


@pytest.mark.parametrize("flags", [[], ["--online"], ["--threads", "2"]])
def test_the_timed_program_builds_and_looks_up(tmp_path, flags):
    queries = tmp_path / "queries.cin"
    queries.write_text("p 50 40\np -30 -40\n")  # 40 from a side, and 50 from a corner.
    command = [folders.BUILD / "bin/svd_measure", workloads.squares(3, 2).sites(), "--verify",
               "--queries", queries, *flags]
    figures = json.loads(subprocess.check_output(command))
    assert (figures["cells"], figures["crossings"], figures["distance_sum"]) == (48, 0, 90)


def test_help_lists_every_suite():
    text = subprocess.check_output([folders.ROOT / "tools/bench", "--help"], text=True)
    for module in (folders.ROOT / "tools/benchmarks/suites").glob("[a-z]*.py"):
        assert f"\n  {module.stem} " in text


def test_every_table_of_the_page_has_its_suite():
    names = sections_of((folders.ROOT / "docs/performance.md").read_text())
    assert names and all((folders.ROOT / f"tools/benchmarks/suites/{name}.py").exists()
                         for name in names)
