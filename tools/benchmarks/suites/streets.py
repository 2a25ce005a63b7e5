"""How well centerline recovers real streets from their areas, beside pygeoops and release 0.1.

SVD_BENCH_PYGEOOPS names a Python that has pygeoops, and SVD_BENCH_RELEASE the ogrsvd of 0.1.
"""

import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from .. import contenders, streets, workloads
from ..executables import SOURCES, our_program
from ..folders import CACHE, FULL_DATA, SAMPLES, install, staged
from ..report import Report, count, figure, seconds, times
from ..timing import Contender, Timer

CITIES = {"Gothenburg": "open/gothenburg.gpkg", "Helsinki": "roads/helsinki.gpkg"}


def peer(variable: str, name: str) -> str | None:
    if not os.environ.get(variable):
        print(f"{name} is not measured, since {variable} is not set", file=sys.stderr)
    return os.environ.get(variable) or None


def lines_of(command: list[str | Path], areas: Path, flags: list[str]) -> list[streets.Line]:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "lines.gpkg"
        if "centerline" not in command:  # pygeoops comes with no reader of GeoPackages.
            result, source = result.with_suffix(".geojson"), result.with_name("areas.wkb")
            source.write_bytes(streets.areas_as_wkb(areas))
            areas = source
        subprocess.run([*command, result, areas, *flags], check=True, stdout=sys.stderr)
        return streets.read_lines(result)


def compare_quality(report: Report, release: str | None) -> None:
    python = peer("SVD_BENCH_PYGEOOPS", "pygeoops")
    ours: list[str | Path] = [our_program("ogrsvd"), "centerline"]
    pygeoops: list[str | Path] = [python, SOURCES / "peers/pygeoops_lines.py"] if python else []
    methods: dict[str, tuple[list[str | Path], list[str]]] = {
        "libsvd": (ours, ["-q"]),
        "libsvd `-simplify 0.1`": (ours, ["-q", "-simplify", "0.1"]),
        "Release 0.1": ([release, "centerline"] if release else [], ["-q"]),
        "pygeoops": (pygeoops, []),
        "pygeoops, extended": (pygeoops, ["extend"])}
    cities = {name: FULL_DATA / file for name, file in CITIES.items() if FULL_DATA.is_dir()}
    for city, path in (cities or {"Sample city": SAMPLES / "city.gpkg"}).items():
        truth = streets.read_streets(path)
        areas = CACHE / "workloads" / f"{path.stem}-road-areas.gpkg"
        if not areas.exists():
            with staged(areas) as draft:
                streets.write_road_areas(truth, draft)
        table = report.table(f"{city}, {len(truth):,} streets.", "Lines",
                             "To streets, mean", "99%", "From streets, mean", "99%",
                             "Junctions found", "False branches", "Points")
        for name, (command, flags) in methods.items():
            if not command:
                table.add(f"{name} (not installed)", *["–"] * 7)
                continue
            score = streets.score(lines_of(command, areas, flags), [line for line, _ in truth])
            table.add(name, *(figure(gap, "m") for gap in score.to_streets + score.from_streets),
                      figure(100 * score.junctions_found, "%"), count(score.false_branches),
                      count(score.points))


def compare_time(timer: Timer, report: Report, release: str | None) -> None:
    table = report.table("`centerline` with no flags, from GeoPackage to GeoPackage.",
                         "Polygons", "Time", "Release 0.1", "Ratio")
    made = sorted((CACHE / "workloads").glob("*-road-areas.gpkg"))[0]
    areas = workloads.Workload("Road areas", lambda _: workloads.read_segments(made), dataset=made)
    for polygons in (areas, workloads.real("shore")):
        now = contenders.ogrsvd("centerline", "lines.gpkg", polygons)
        label = f"release 0.1 on {polygons.label}"
        before = [Contender(label, [release, *now.command[1:]])] if release else []
        results = [result.seconds for result in timer.compare(now, *before)] + [math.nan]
        ratio = results[0] / results[1]
        table.add(polygons.label, seconds(results[0]), seconds(results[1]), times(ratio))
        report.at_most(f"{polygons.label}: time over that of release 0.1", ratio, 1.3)


def run(timer: Timer, report: Report) -> None:
    install("python3-scipy", "python3-shapely")
    release = peer("SVD_BENCH_RELEASE", "Release 0.1")
    compare_quality(report, release)
    compare_time(timer, report, release)
