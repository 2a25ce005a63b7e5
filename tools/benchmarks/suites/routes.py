"""The lengths of routes by car and on foot, against Routino's, to 300 seeded targets."""

import math
import os
import random
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from pathlib import Path

from osgeo import gdal, ogr

from .. import workloads
from ..executables import our_program
from ..folders import ROOT, install
from ..report import Report, count, figure
from ..timing import Timer

Place = tuple[float, float]

TARGETS = 300
STREETS = ("SELECT * FROM lines WHERE highway IN "
           "('primary', 'secondary', 'tertiary', 'unclassified', 'residential')")
CLASSES = ("motorway trunk primary secondary tertiary unclassified residential service track "
           "cycleway path steps ferry").split()
PROPERTIES = "paved multilane bridge tunnel footroute bicycleroute".split()

# Changes to our profiles, where Routino's own rules differ.
CLOSED_TO_ROUTINO = {" destination customers": "",
                     "forbidden =": "forbidden = destination customers"}
LIKE_ROUTINO = {
    "car": {**CLOSED_TO_ROUTINO, "highway=track ": "# ", "highway=pedestrian|busway": "#",
            # It does not let motor_vehicle=yes open what access=no has closed.
            "[closed]": "[closed]\naccess=no|private motorcar="},
    "foot": {**CLOSED_TO_ROUTINO, "[ways]": "[ways]\nhighway=cycleway|bridleway 5",
             "|corridor|platform": "", "railway=platform": "#", "man_made=pier": "#",
             "[squares]\narea=yes": "",
             "[closed]": "[closed]\nhighway=trunk|trunk_link foot= sidewalk="},
}


def metres_between(a: Place, b: Place) -> float:
    """On the ellipsoid, for points that are near together."""
    latitude, squared_eccentricity = math.radians((a[1] + b[1]) / 2), 0.00669438
    bulge = 1 - squared_eccentricity * math.sin(latitude) ** 2
    east = math.radians(b[0] - a[0]) * math.cos(latitude)
    north = math.radians(b[1] - a[1]) * (1 - squared_eccentricity) / bulge
    return 6378137 / math.sqrt(bulge) * math.hypot(east, north)


def street_points(extract: Path) -> list[Place]:
    """The middle of the first segment of each street that is neither a bridge nor a tunnel."""
    dataset = gdal.OpenEx(str(extract))
    streets = dataset.ExecuteSQL(STREETS)
    ends = [street.GetGeometryRef().GetPoints()[:2] for street in streets
            if not any(key in (street["other_tags"] or "") for key in ("bridge", "tunnel"))]
    dataset.ReleaseResultSet(streets)
    return [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in ends]


def our_lengths(folder: Path, extract: Path, mode: str, start: Place,
                targets: list[Place]) -> list[float | None]:
    profile = (ROOT / f"profiles/{mode}.ini").read_text()
    for old, new in LIKE_ROUTINO[mode].items():
        profile = profile.replace(old, new)
    (folder / "like.ini").write_text(profile)
    (folder / "targets.csv").write_text("lon,lat\n" + "".join(f"{x},{y}\n" for x, y in targets))
    subprocess.run([our_program("ogrsvd"), "service-area", "ours.gpkg", extract, "-overwrite", "-q",
                    "-at", f"{start[0]},{start[1]}", "-profile", "like.ini", "-cost", "length",
                    "-off-road", "none", "-demand", "targets.csv"], cwd=folder, check=True)
    result = ogr.Open(str(folder / "ours.gpkg"))
    return [row["cost"] for row in result.GetLayer("service_area_demand")]


def routino_length(folder: Path, mode: str, start: Place, target: Place) -> float | None:
    """With no class or property of road preferred, so that the shortest route is the best."""
    classes = CLASSES[1:] if mode == "foot" else [*CLASSES[:8], "ferry"]
    route = subprocess.run(
        ["routino-router", f"--transport={'motorcar' if mode == 'car' else mode}", "--shortest",
         *(f"--highway-{name}=100" for name in classes), *(f"--speed-{name}=5" for name in classes),
         *(f"--property-{name}=50" for name in PROPERTIES),
         f"--lon1={start[0]}", f"--lat1={start[1]}", f"--lon2={target[0]}", f"--lat2={target[1]}",
         "--output-text-all", "--output-stdout", "--quiet"],
        cwd=folder, capture_output=True, text=True)
    rows = [line.split() for line in route.stdout.splitlines() if line and line[0] != "#"]
    points = [(float(row[1]), float(row[0])) for row in rows]
    return sum(metres_between(a, b) for a, b in pairwise(points)) if points else None


def run(timer: Timer, report: Report) -> None:
    install("routino")
    if timer.runs == 0:
        return
    table = report.table("Targets that either program reaches from the city centre.",
                         "Map and profile", "Targets", "Within 1%", "Ours shorter", "Ours longer",
                         "Only ours", "Only Routino's")
    for label, extract, centre in workloads.extracts():
        points = street_points(extract)
        start = min(points, key=lambda point: metres_between(point, centre))
        targets = random.Random(1).sample(points, TARGETS)
        with tempfile.TemporaryDirectory(prefix="svd-bench-") as name:
            folder = Path(name)
            subprocess.run(["planetsplitter", "--prune-none", extract], cwd=folder, check=True,
                           capture_output=True)
            for mode in LIKE_ROUTINO:
                with ThreadPoolExecutor(os.cpu_count()) as pool:
                    routino = pool.map(partial(routino_length, folder, mode, start), targets)
                pairs = list(zip(our_lengths(folder, extract, mode, start, targets), routino))
                ratios = [ours / theirs for ours, theirs in pairs if ours and theirs]
                others = [sum(ratio < 0.99 for ratio in ratios),
                          sum(ratio > 1.01 for ratio in ratios),
                          sum(bool(ours and not theirs) for ours, theirs in pairs),
                          sum(bool(theirs and not ours) for ours, theirs in pairs)]
                reached = sum(any(pair) for pair in pairs)
                share = 100 * (reached - sum(others)) / reached
                table.add(f"{label}, {mode}", count(reached), figure(share, "%"),
                          *map(count, others))
                report.at_least(f"{label}, {mode}: % within 1% of Routino's", share, 97)
