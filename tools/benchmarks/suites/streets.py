"""How well centerline recovers real streets from their areas, beside pygeoops and release 0.1.

SVD_BENCH_RELEASE names the ogrsvd of release 0.1, which is otherwise left out.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from .. import streets
from ..executables import SOURCES, our_program
from ..folders import conda_python, install
from ..report import Report, count, figure
from ..timing import Timer


def lines_of(command: list[str | Path], areas: Path, flags: list[str]) -> list[streets.Line]:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "lines.gpkg"
        if "centerline" not in command:  # pygeoops comes with no reader of GeoPackages.
            result, source = result.with_suffix(".geojson"), result.with_name("areas.wkb")
            source.write_bytes(streets.areas_as_wkb(areas))
            areas = source
        subprocess.run([*command, result, areas, *flags], check=True, stdout=sys.stderr)
        return streets.read_lines(result)


def run(timer: Timer, report: Report) -> None:
    install("python3-scipy")
    release = os.environ.get("SVD_BENCH_RELEASE")
    ours: list[str | Path] = [our_program("ogrsvd"), "centerline"]
    pygeoops: list[str | Path] = [conda_python("pygeoops"), SOURCES / "peers/pygeoops_lines.py"]
    methods: dict[str, tuple[list[str | Path], list[str]]] = {
        "libsvd": (ours, ["-q"]),
        "libsvd `-simplify 0.1`": (ours, ["-q", "-simplify", "0.1"]),
        "Release 0.1": ([release, "centerline"] if release else [], ["-q"]),
        "pygeoops": (pygeoops, []),
        "pygeoops, extended": (pygeoops, ["extend"])}
    for city, path in streets.cities().items():
        truth, areas = streets.read_streets(path), streets.road_areas(path)
        if timer.runs == 0:
            continue
        table = report.table(f"{city}, {len(truth):,} streets.", "Lines",
                             "To streets, mean", "99%", "From streets, mean", "99%",
                             "Junctions found", "False branches", "Points")
        for name, (command, flags) in methods.items():
            if not command:
                continue
            score = streets.score(lines_of(command, areas, flags), [line for line, _ in truth])
            table.add(name, *(figure(gap, "m") for gap in score.to_streets + score.from_streets),
                      figure(100 * score.junctions_found, "%"), count(score.false_branches),
                      count(score.points))
