#!/usr/bin/python3
"""Draw the pictures of docs/centerlines.md from sample_data/.

It needs build/bin/ogrsvd, python3-matplotlib and python3-shapely.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from draw_areas import PASTELS, ROOT, SAMPLE, Window, features_of, frame, paint, result_of, save
from osgeo import ogr

sys.path.insert(0, str(ROOT / "tools"))
from benchmarks import streets  # noqa: E402

RHINE = (539180, 5232160, 539780, 5233160)
STREETS = (676280, 6399110, 676600, 6399420)


def draw_panel(axes: Any, name: str, window: Window, command: str, fills: list[str]) -> None:
    source = SAMPLE / f"{name}.gpkg"
    for number, polygon in enumerate(features_of(source, window)):
        paint(axes, [polygon], facecolor=fills[number % len(fills)], edgecolor="0.5", linewidth=0.5)
    operation, *flags = command.split()
    paint(axes, result_of(operation, window, source, *flags), fill=False, edgecolor="#b2182b",
          linewidth=0.7 if operation == "medial-axis" else 1.3)
    frame(axes, window, command)


def draw_rhine() -> None:
    commands = ["medial-axis", "medial-axis -prune 10m", "centerline -dissolve"]
    figure, panels = plt.subplots(1, len(commands), figsize=(9, 5.3), layout="constrained")
    for axes, command in zip(panels, commands):
        draw_panel(axes, "river", RHINE, command, ["#c6dbef", "#deebf7"])
    save(figure, "centerlines-rhine.png")


def draw_countries() -> None:
    figure, panels = plt.subplots(1, 2, figsize=(9.5, 7.1), layout="constrained")
    for axes, command in zip(panels, ["centerline", "centerline -main -smooth"]):
        draw_panel(axes, "countries", (-83, -56, -33, 13), command, PASTELS)
    save(figure, "centerlines-countries.png", "Data: Natural Earth")


def draw_network() -> None:
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 6), layout="constrained",
                                         width_ratios=[5, 3])
    with tempfile.TemporaryDirectory() as folder:
        areas, result = Path(folder) / "areas.gpkg", Path(folder) / "river.gpkg"
        streets.write_road_areas(streets.read_streets(SAMPLE / "city.gpkg"), areas)
        window = STREETS
        paint(left, features_of(areas, window), facecolor="0.9", edgecolor="0.6", linewidth=0.5)
        for number, branch in enumerate(result_of("centerline", window, areas, "-branches")):
            points = branch.GetGeometryRef().GetPoints()
            left.plot(*zip(*points), color=f"C{number % 10}", linewidth=1.5)
            left.plot(*zip(points[0], points[-1]), "k.", markersize=5)
        frame(left, window, "centerline -branches")

        subprocess.run([ROOT / "build/bin/ogrsvd", "centerline", result, SAMPLE / "river.gpkg",
                        "-dissolve", "-transects", "50m", "-q"], check=True)
        draw_panel(right, "river", RHINE, "centerline -dissolve", ["#c6dbef", "#deebf7"])
        dataset = ogr.Open(str(result))
        paint(right, list(dataset.GetLayer("centerline_transects")), fill=False, edgecolor="0.2",
              linewidth=0.7)
        frame(right, RHINE, "centerline -dissolve -transects 50m")
    save(figure, "centerlines-network.png")


if __name__ == "__main__":
    draw_rhine()
    draw_countries()
    draw_network()
