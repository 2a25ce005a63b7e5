"""`info`, and through it the engine on real data."""

import csv
import json
from pathlib import Path

import pytest

COUNTS = ("point_cells", "segment_cells", "crossings")


@pytest.fixture
def info(ogrsvd):
    return lambda *words: json.loads(ogrsvd("info", *words, "-json").stdout)


def known_counts(shared):
    with open(shared / "data" / "counts.tsv") as table:
        rows = csv.DictReader(table, delimiter="\t")
        return {row["file"]: [int(row[key]) for key in COUNTS] for row in rows}


@pytest.mark.parametrize("insert", ["bulk", "online"])
def test_a_cross_and_a_point(info, insert):
    Path("sites.cin").write_text("s 0 0 2 2\ns 0 2 2 0\np 5 5\n")
    facts = info("sites.cin", "-verify", "-insert", insert)
    assert [facts[key] for key in COUNTS] == [6, 4, 1]
    assert (facts["features"], facts["input_segments"], facts["input_points"]) == (3, 2, 1)
    assert facts["valid"] is True
    assert 0 < facts["build_seconds"] < 60 and 0 < facts["read_seconds"] < 60
    assert facts["peak_memory_bytes"] > 2**20 and sum(facts["decisions"].values()) > 0


def test_validity_is_claimed_only_when_checked(info, ogrsvd):
    Path("sites.cin").write_text("s 0 0 2 2\ns 0 2 2 0\n")
    assert "valid" not in info("sites.cin")
    lines = ogrsvd("info", "sites.cin", "-verify").stdout.splitlines()
    facts = {name: value.strip() for name, value in (line.split(":") for line in lines)}
    assert (facts["Crossings"], facts["Valid"]) == ("1", "yes")


@pytest.mark.parametrize("insert", ["bulk", "online"])
def test_the_limit_on_crossings_names_its_flag(info, ogrsvd, insert):
    grid = [f"s {i} 0 {i} 11\ns 0 {i} 11 {i}\n" for i in range(1, 11)]
    Path("grid.cin").write_text("".join(grid))
    assert info("grid.cin", "-insert", insert, "-max-crossings", 100)["crossings"] == 100
    result = ogrsvd("info", "grid.cin", "-insert", insert, "-max-crossings", 99, status=1)
    assert "-max-crossings" in result.stderr


@pytest.mark.parametrize("insert", ["bulk", "online"])
def test_a_hundred_thousand_segments_that_all_cross_are_refused_unbuilt(ogrsvd, insert):
    count = 100_000
    lines = [f"s 0 {i} {count} {count * count - i * i}\n" for i in range(count)]
    Path("tangle.cin").write_text("".join(lines))
    # Building as far as this limit would take hundreds of gigabytes.
    flags = ["-insert", insert, "-max-crossings", 10**9]
    assert "-max-crossings" in ogrsvd("info", "tangle.cin", *flags, status=1, timeout=30).stderr


def test_many_pairs_that_cross_at_few_places_are_not_refused(info):
    Path("hub.cin").write_text("".join(f"s {-i} -1000 {i} 1000\n" for i in range(2000)))
    assert info("hub.cin", "-max-crossings", 1)["crossings"] == 1
    grid = [f"s {i} {-j} {i} 11\ns {-j} {i} 11 {i}\n" for i in range(1, 11) for j in range(100)]
    Path("grid.cin").write_text("".join(grid))
    assert info("grid.cin", "-max-crossings", 100)["crossings"] == 100


def test_junctions_are_not_counted_against_the_limit(info):
    lines = [f"s {i} 0 {i} 41\ns 0 {i} 41 {i}\n" for i in range(1, 41)]
    points = [f"p {x} {y}\n" for x in range(1, 41) for y in range(1, 41)]
    Path("grid.cin").write_text("".join(lines + points))
    assert info("grid.cin", "-max-crossings", 0)["crossings"] == 0


def test_a_tangle_just_within_the_limit_is_built(info):
    grid = [f"s {i} 0 {i} 21\n" for i in range(1, 1500)]
    grid += [f"s 0 {i} 1500 {i}\n" for i in range(1, 21)]
    Path("grid.cin").write_text("".join(grid))
    assert info("grid.cin", "-max-crossings", 1499 * 20)["crossings"] == 1499 * 20


@pytest.mark.parametrize("insert", ["bulk", "online"])
def test_counts_of_the_peers_suites(svd, shared, insert):
    suites = {name: counts for name, counts in known_counts(shared).items() if ".cin" in name}
    assert len(suites) > 90
    for name, counts in suites.items():
        facts = svd.info(shared / "data" / name, verify=True, insert=insert)
        assert ([facts[key] for key in COUNTS], facts["valid"]) == (counts, True), name


@pytest.mark.parametrize("insert", ["bulk", pytest.param("online", marks=pytest.mark.slow)])
def test_counts_of_real_layers(info, shared, insert):
    layers = {name: counts for name, counts in known_counts(shared).items() if ".cin" not in name}
    assert len(layers) > 5
    for name, counts in layers.items():
        # Verifying takes longer than building, so the two largest are verified once, in bulk.
        is_verified = insert == "bulk" or counts[1] < 200_000
        facts = info(shared / "data" / name, "-insert", insert, *["-verify"] * is_verified)
        assert [facts[key] for key in COUNTS] == counts, name
        assert not is_verified or facts["valid"], name


def test_hard_polygons_are_valid(svd, shared):
    files = [*(shared / "data" / "reports").iterdir(), *(shared / "data" / "polygons").iterdir()]
    unchecked = [path for path in files if f"polygons/{path.name}" not in known_counts(shared)]
    assert len(unchecked) > 20
    for path in unchecked:
        assert svd.info(path, verify=True, on_warning=print)["valid"], path.name
