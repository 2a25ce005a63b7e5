#!/usr/bin/python3
"""Draw the pictures of docs/centerlines.md from sample_data/.

It needs build/bin/ogrsvd and python3-matplotlib.
"""

from typing import Any

import matplotlib.pyplot as plt
from draw_areas import PASTELS, SAMPLE, Window, features_of, frame, paint, result_of, save


def draw_panel(axes: Any, name: str, window: Window, command: str, fills: list[str]) -> None:
    source = SAMPLE / f"{name}.gpkg"
    for number, polygon in enumerate(features_of(source, window)):
        paint(axes, [polygon], facecolor=fills[number % len(fills)], edgecolor="0.5", linewidth=0.5)
    operation, *flags = command.split()
    paint(axes, result_of(operation, window, source, *flags), fill=False, edgecolor="#b2182b",
          linewidth=0.7 if operation == "medial-axis" else 1.3)
    frame(axes, window, command)


def draw_rhine() -> None:
    window = (539180, 5232160, 539780, 5233160)
    commands = ["medial-axis", "medial-axis -prune 10m", "centerline -dissolve"]
    figure, panels = plt.subplots(1, len(commands), figsize=(9, 5.3), layout="constrained")
    for axes, command in zip(panels, commands):
        draw_panel(axes, "river", window, command, ["#c6dbef", "#deebf7"])
    save(figure, "centerlines-rhine.png")


def draw_countries() -> None:
    figure, panels = plt.subplots(1, 2, figsize=(9.5, 7.1), layout="constrained")
    for axes, command in zip(panels, ["centerline", "centerline -main -smooth"]):
        draw_panel(axes, "countries", (-83, -56, -33, 13), command, PASTELS)
    save(figure, "centerlines-countries.png", "Data: Natural Earth")


if __name__ == "__main__":
    draw_rhine()
    draw_countries()
