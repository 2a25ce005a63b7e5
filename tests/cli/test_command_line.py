"""The program itself: usage, help, progress, signals and the documents that it generates."""

import os
import pty
import re
import shlex
import signal
import subprocess
from pathlib import Path

import pytest

ROADS = [("LINESTRING (0 0, 10 0)", {"name": "a"}), ("LINESTRING (0 4, 10 4)", {"name": "b"})]
NEAREST = ["nearest", "out.gpkg", "roads.gpkg", "-points", "points.gpkg"]


@pytest.fixture
def inputs(make_layer):
    make_layer("roads.gpkg", ROADS)
    make_layer("points.gpkg", ["POINT (1 1)", "POINT (2 3)"])


@pytest.mark.parametrize(
    "words, message",
    [
        (["neerest"], "did you mean nearest?"),
        (["frobnicate"], "choose from"),
        (["-q"], "name an operation"),
        (["info"], "needs a source"),
        (["nearest", "out.gpkg"], "needs a destination, then a source"),
        (NEAREST[:3], "needs -points"),
        (NEAREST + ["-maxdsit", "5"], "did you mean -maxdist?"),
        (NEAREST + ["-nlt", "POINT"], "converted with ogr2ogr -nlt"),
        (NEAREST + ["-verify"], "it belongs to info"),
        (NEAREST + ["-maxdist"], "-maxdist needs D"),
        (NEAREST + ["-nln", "-overwrite"], "-nln needs NAME"),
        (NEAREST + ["-maxdist", "-5"], "-maxdist"),
        (NEAREST + ["-maxdist", "5furlongs"], "-maxdist"),
        (NEAREST + ["-maxdist", "nan"], "-maxdist"),
        (NEAREST + ["-maxdist", "1", "-maxdist", "2"], "given twice"),
        (NEAREST + ["-tolerance", "0"], "-tolerance"),
        (NEAREST + ["-threads", "1.5"], "a whole number"),
        (NEAREST + ["-threads", "-1"], "at least 0"),
        (NEAREST + ["-k", "0"], "needs -maxdist"),
        (NEAREST + ["-geometry", "blob"], "point, snapped, line"),
        (NEAREST + ["-spat", "0", "0", "1"], "XMIN YMIN XMAX YMAX"),
        (NEAREST + ["-spat", "5", "0", "1", "1"], "least values first"),
        (NEAREST + ["-lco", "FID"], "NAME=VALUE"),
        (NEAREST + ["-overwrite", "-append"], "do not go together"),
    ],
)
def test_wrong_usage_is_told_before_any_file_is_opened(ogrsvd, words, message):
    result = ogrsvd(*words, status=2)
    assert message in result.stderr and "--help" in result.stderr
    assert result.stdout == "" and os.listdir() == []


def test_no_arguments_give_help_as_wrong_usage(ogrsvd):
    assert "Usage" in ogrsvd(status=2).stderr


def test_help_fits_one_screen(ogrsvd):
    lines = ogrsvd("--help").stdout.splitlines()
    assert len(lines) < 24 and max(map(len, lines)) <= 80
    assert "-max-crossings" in ogrsvd("--long-usage").stdout


@pytest.mark.parametrize("words, spelling", [
    ("out.gpkg roads.gpkg -breaks 25 50", "-breaks 25,50"),
    ("-breaks 25 50 out.gpkg roads.gpkg", "-breaks 25,50"),
    ("out.gpkg roads.gpkg -breaks 1, 2 km -sides", "-breaks 1km,2km"),
    ("out.gpkg roads.gpkg -maxdist 200 m", "-maxdist 200m"),
    ("out.gpkg -maxdist 200 metres roads.gpkg", "-maxdist 200m"),
])
def test_a_value_split_by_a_space(ogrsvd, inputs, words, spelling):
    assert f"no spaces: {spelling}\n" in ogrsvd("cells", *words.split(), status=2).stderr
    assert sorted(os.listdir()) == ["points.gpkg", "roads.gpkg"]


def test_a_layer_that_is_named_like_a_unit_is_still_read(ogrsvd, make_layer, read_layer):
    result = ogrsvd("cells", "out.gpkg", make_layer("in.gpkg", ROADS, name="m"), "-maxdist", 2, "m")
    assert "warning" in result.stderr and "-maxdist 2m" in result.stderr
    assert len(read_layer("out.gpkg")) == 2


def test_version(ogrsvd):
    assert re.fullmatch(r"ogrsvd \d+\.\d+\.\d+ \(GDAL .*\)\n", ogrsvd("--version").stdout)


def test_each_way_to_ask_for_help(ogrsvd):
    text = ogrsvd("nearest", "--help").stdout
    assert "-points-layer" in text and "near_along" in text
    assert ogrsvd("help", "nearest").stdout == ogrsvd("--help", "nearest").stdout == text


def test_every_example_is_right_usage(ogrsvd):
    page = ogrsvd("--generate", "markdown").stdout
    examples = re.findall(r"^# .*\n(ogrsvd .*)$", page, re.MULTILINE)
    assert len(examples) >= 2 * len(re.findall(r"^ogrsvd [a-z-]+ DST", page, re.MULTILINE))
    for example in examples:
        # Status 1, for the missing file, comes only after every flag was accepted.
        ogrsvd(*shlex.split(example)[1:], status=1)


def test_flags_may_stand_anywhere(ogrsvd, inputs, read_layer):
    ogrsvd("-spat", -1, -1, 11, 1, "nearest", "-of", "GPKG", "out", "--points=points.gpkg",
           "roads.gpkg", "-nln", "found", "roads")
    assert [row["name"] for row in read_layer("out", "found")] == ["a", "a"]


def test_a_condition_may_come_from_a_file(ogrsvd, inputs, read_layer):
    Path("condition.sql").write_text("name = 'b'")
    ogrsvd(*NEAREST, "-where", "@condition.sql")
    assert [row["name"] for row in read_layer("out.gpkg")] == ["b", "b"]
    assert "none.sql" in ogrsvd(*NEAREST, "-where", "@none.sql", status=1).stderr


def test_config_reaches_gdal(ogrsvd, inputs):
    ogrsvd(*NEAREST, "--config", "OGR_CURRENT_DATE", "2001-02-03T04:05:06.000Z")
    assert b"2001-02-03T04:05:06" in Path("out.gpkg").read_bytes()


def test_swapped_paths_get_a_hint_and_lose_nothing(ogrsvd, inputs):
    before = Path("roads.gpkg").read_bytes()
    result = ogrsvd("nearest", "roads.gpkg", "out.gpkg", "-points", "points.gpkg", status=1)
    assert "the destination comes first" in result.stderr
    assert Path("roads.gpkg").read_bytes() == before


def test_rejects_may_share_the_destination_under_any_spelling(ogrsvd, make_layer, read_layer):
    ogrsvd("cells", "out.gpkg", make_layer("roads.gpkg", [*ROADS, None]), "-rejects", "./out.gpkg")
    assert [len(read_layer("out.gpkg", name)) for name in ("cells", "rejects")] == [2, 1]


def test_a_script_sees_nothing_unless_it_asks_for_progress(ogrsvd, inputs):
    silent = ogrsvd(*NEAREST)
    assert silent.stdout + silent.stderr == ""
    assert ogrsvd(*NEAREST, "-overwrite", "-progress").stdout.endswith("90...100 - done.\n")
    streamed = ogrsvd("nearest", "/vsistdout/", *NEAREST[2:], "-f", "GeoJSON", "-progress")
    assert streamed.stdout.startswith("{") and "done" not in streamed.stdout


def on_terminal(build, *words):
    ours, theirs = pty.openpty()
    process = subprocess.Popen([build / "bin" / "ogrsvd", *words], stderr=theirs)
    os.close(theirs)
    return process, ours


def read_to_end(terminal):
    text = b""
    try:
        while chunk := os.read(terminal, 4096):
            text += chunk
    except OSError:  # Linux's way to say that the other end is closed.
        pass
    os.close(terminal)
    return text.decode()


@pytest.mark.parametrize("is_quiet", [False, True])
def test_a_terminal_gets_a_bar_and_a_summary(build, inputs, is_quiet):
    process, terminal = on_terminal(build, *NEAREST, *["-q"] * is_quiet)
    text = read_to_end(terminal)
    assert process.wait() == 0
    assert ("#] 100%" in text and "Wrote 2 rows to out.gpkg" in text) if not is_quiet else not text


@pytest.mark.parametrize("crs, point, flags, unit", [
    ("EPSG:4326", "POINT (9 45)", [], "metres"),
    ("EPSG:4326", "POINT (9 45)", ["-planar"], "degrees"),
    ("EPSG:2263", "POINT (990000 200000)", [], "US survey feet"),
    (None, "POINT (500 500)", [], "the source's units"),
])
def test_the_summary_gives_the_unit(build, make_layer, crs, point, flags, unit):
    source = make_layer("in.shp", [point], srs=crs)
    process, terminal = on_terminal(build, "cells", "out.gpkg", source, "-maxdist", "1", *flags)
    assert read_to_end(terminal).rstrip().endswith(f"distances are in {unit}")
    assert process.wait() == 0


def test_a_signal_ends_work_that_is_stuck_inside_gdal(build, inputs):
    os.mkfifo("area.geojson")
    before = sorted(os.listdir())
    words = ["cells", "out.gpkg", "roads.gpkg", "-clip", "area.geojson"]
    process, terminal = on_terminal(build, *words)
    with open("area.geojson", "w"):  # Waits for the program to open it, and gives it nothing.
        assert sorted(os.listdir()) != before
        process.terminate()
        assert process.wait(timeout=30) == -signal.SIGTERM
    assert "nothing was changed" in read_to_end(terminal)
    assert sorted(os.listdir()) == before


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_work_and_leaves_nothing(build, inputs, stop):
    lines = [f"s {i} 0 {1000 - i} {1000 + i * i}\n" for i in range(1000)]
    Path("tangle.cin").write_text("".join(lines))
    before = sorted(os.listdir())
    process, terminal = on_terminal(build, "nearest", "out.gpkg", "tangle.cin", *NEAREST[3:])
    seen = b""
    while not re.search(rb" [1-9]\d%", seen):
        seen += os.read(terminal, 4096)
    process.send_signal(stop)
    assert "nothing was changed" in read_to_end(terminal)
    assert process.wait() == -stop
    assert sorted(os.listdir()) == before


def test_the_reference_page_is_current(ogrsvd, sample):
    page = (sample.parent / "docs" / "reference.md").read_text()
    hint = "run: build/bin/ogrsvd --generate markdown > docs/reference.md"
    assert page == ogrsvd("--generate", "markdown").stdout, hint


def test_the_man_page_escapes_its_text(build):
    page = (build / "share" / "man" / "man1" / "ogrsvd.1").read_text()
    assert ".B \\-points DATASET\n" in page
    requests = {line.split()[0] for line in page.splitlines() if line.startswith((".", "'"))}
    assert requests <= {".TH", ".SH", ".PP", ".TP", ".B", ".BR", ".RS", ".RE", ".EX", ".EE"}


@pytest.mark.parametrize(
    "line, offered",
    [
        ("ogrsvd nea", "nearest"),
        ("ogrsvd nearest -geom", "-geometry"),
        ("ogrsvd nearest -geometry s", "snapped"),
        ("ogrsvd nearest roa", ""),
    ],
)
def test_bash_completion(run, build, line, offered):
    script = 'source "$1"; COMP_WORDS=($2); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _ogrsvd'
    path = build / "share" / "bash-completion" / "completions" / "ogrsvd"
    result = run("bash", "-c", script + '; echo "${COMPREPLY[@]}"', "bash", path, line)
    assert result.stdout.strip() == offered
