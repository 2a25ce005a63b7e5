#!/usr/bin/python3
"""Draw the pictures of the pages on cells, service areas and OpenStreetMap from sample_data/.

It needs build/bin/ogrsvd and python3-matplotlib.
"""

import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline
from osgeo import ogr
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = ROOT / "sample_data"
HUES = ["Blues", "Oranges", "Greens", "Purples", "Reds"]
PASTELS = ["#8dd3c7", "#ffed9f", "#bebada", "#fbb4ae", "#a6cee3", "#fdc98a", "#c2e38a", "#fccde5"]
BANDS = {"left": ["#6baed6", "#a8cfe8", "#dbeaf6"], "right": ["#fd9b54", "#fdc390", "#fee8d1"]}

Window = tuple[float, float, float, float]  # West, south, east, north.


class Scene(NamedTuple):
    roads: Path
    facilities: Path
    window: Window


def features_of(path: Path, window: Window | None = None) -> list[Any]:
    dataset = ogr.Open(str(path))
    layer = dataset.GetLayer(0)
    if window:
        layer.SetSpatialFilterRect(*window)
    return list(layer)


def result_of(operation: str, window: Window | None, *words: str | Path) -> list[Any]:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "result.gpkg"
        subprocess.run([ROOT / "build/bin/ogrsvd", operation, result, "-q", *words], check=True)
        return features_of(result, window)


def outlines_of(geometry: Any) -> list[Any]:
    if geometry.GetGeometryCount():
        return [outline for part in geometry for outline in outlines_of(part)]
    return [] if geometry.IsEmpty() else [Outline(geometry.GetPoints())]


def paint(axes: Any, features: list[Any], **style: Any) -> None:
    outlines = [line for feature in features for line in outlines_of(feature.GetGeometryRef())]
    if outlines:
        axes.add_artist(PathPatch(Outline.make_compound_path(*outlines), **style))


def frame(axes: Any, window: Window, title: str) -> None:
    axes.set(xlim=window[0::2], ylim=window[1::2], aspect=1, xticks=[], yticks=[])
    axes.set_title(title, fontfamily="monospace", fontsize=9)


def draw_cell_panel(axes: Any, name: str, window: Window, flags: str) -> None:
    source = SAMPLE / f"{name}.gpkg"
    for number, cell in enumerate(result_of("cells", window, source, *flags.split())):
        if "-sides" in flags:
            fill = BANDS[cell["side"]][int(cell["dist_from"] // 15)]
        else:
            fill = PASTELS[number % len(PASTELS)]
        paint(axes, [cell], facecolor=fill, edgecolor="white", linewidth=0.7)
    paint(axes, features_of(source, window), facecolor="0.33", fill=name == "buildings",
          edgecolor="0.13", linewidth=0.9)
    frame(axes, window, f"{name} {flags}")


def draw_service_panel(axes: Any, scene: Scene, title: str, *flags: str) -> None:
    facilities = features_of(scene.facilities)
    ids = [facility.GetFID() for facility in facilities]
    areas = result_of("service-area", None, scene.roads, "-facilities", scene.facilities, *flags)
    starts = sorted({area["cost_from"] for area in areas})
    for area in areas:
        hue = "Greys" if area["fac_fid"] is None else HUES[ids.index(area["fac_fid"]) % len(HUES)]
        depth = 0.7 - 0.6 * (starts.index(area["cost_from"]) + 0.3) / len(starts)
        paint(axes, [area], facecolor=plt.get_cmap(hue)(depth), linewidth=0,
              alpha=0.6 if "overlap" in flags else 1)
    paint(axes, features_of(scene.roads, scene.window), fill=False, edgecolor="0.2", linewidth=0.3)
    places = [facility.GetGeometryRef().GetPoint_2D() for facility in facilities]
    axes.scatter(*zip(*places), s=40, color="white", edgecolor="black", zorder=3)
    frame(axes, scene.window, title)


def save(figure: Any, name: str, credit: str = "Data © OpenStreetMap contributors") -> None:
    path = ROOT / "docs/images" / name
    figure.supxlabel(credit, x=0.99, ha="right", fontsize=7)
    figure.savefig(path, dpi=100)
    Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)


def draw_cells() -> None:
    village, centre = (538400, 5212300, 539000, 5212900), (538550, 5212450, 538850, 5212750)
    figure, panels = plt.subplots(1, 3, figsize=(13.5, 4.9), layout="constrained")
    draw_cell_panel(panels[0], "roads", village, "")
    draw_cell_panel(panels[1], "roads", village, "-breaks 15,30 -maxdist 45 -sides")
    draw_cell_panel(panels[2], "buildings", centre, "-maxdist 25")
    save(figure, "cells.png")


def draw_oceans() -> None:
    source, world = SAMPLE / "countries.gpkg", (-180, -90, 180, 90)
    figure, axes = plt.subplots(figsize=(12, 6.4), layout="constrained")
    for number, cell in enumerate(result_of("cells", None, source)):
        paint(axes, [cell], facecolor=PASTELS[number * 3 % len(PASTELS)], edgecolor="0.25",
              linewidth=0.5)
    paint(axes, features_of(source), facecolor="0.3", alpha=0.35, linewidth=0)
    frame(axes, world, "cells oceans.gpkg countries.gpkg")
    save(figure, "oceans.png", "Made with Natural Earth")


def draw_valley() -> None:
    scene = Scene(SAMPLE / "roads.gpkg", SAMPLE / "fire_stations.gpkg",
                  (537400, 5215500, 543400, 5220100))
    figure, axes = plt.subplots(figsize=(10, 8), layout="constrained")
    draw_service_panel(axes, scene, "-breaks 1km,2km,3km", "-breaks", "1km,2km,3km")
    save(figure, "service-areas.png")

    figure, panels = plt.subplots(2, 2, figsize=(10, 8), layout="constrained")
    draw_service_panel(panels[0, 0], scene, "no breaks")
    for axes, overlap in zip(panels.flat[1:], ("split", "dissolve", "overlap")):
        flags = ["-breaks", "4km", "-overlap", overlap]
        draw_service_panel(axes, scene, " ".join(flags), *flags)
    save(figure, "service-areas-overlap.png")


def draw_city() -> None:
    drive = ["-profile", "car", "-breaks", "1,2,3,4"]
    with tempfile.TemporaryDirectory() as folder:
        depot = Path(folder) / "depot.csv"
        depot.write_text('id,WKT\n1,"POINT (677300 6400000)"\n')
        scene = Scene(SAMPLE / "city.gpkg", depot, (675300, 6398000, 679300, 6402000))
        figure, panels = plt.subplots(1, 2, figsize=(10, 5.4), layout="constrained")
        draw_service_panel(panels[0], scene, "1 to 4 minutes from the depot", *drive)
        draw_service_panel(panels[1], scene, "and to it, with -toward", *drive, "-toward")
    save(figure, "service-areas-drive.png")


def draw_isochrones() -> None:
    colours = ["#1a6fa3", "#5fb7b0", "#cfe8b4"]
    x, y = 539_544, 5_220_765  # The centre of Vaduz.
    figure, panels = plt.subplots(1, 3, figsize=(12, 6.4), layout="constrained")
    for axes, profile, reach in zip(panels, ("car", "bike", "foot"), (12_500, 4200, 1750)):
        window = (x - 0.66 * reach, y - reach, x + 0.66 * reach, y + reach)
        areas = result_of("service-area", None, SAMPLE / "liechtenstein.osm.pbf",
                          "-profile", profile, "-at", "9.5215,47.1392", "-breaks", "5,10,15",
                          "-fill-holes", "2ha", "-obstacles", SAMPLE / "river.gpkg",
                          "-t_srs", "EPSG:32632")
        for area, colour in zip(areas, colours):
            paint(axes, [area], facecolor=colour, linewidth=0)
        paint(axes, features_of(SAMPLE / "river.gpkg"), facecolor="#c6d4e1", linewidth=0)
        paint(axes, features_of(SAMPLE / "roads.gpkg", window), fill=False, edgecolor="0.15",
              alpha=0.55, linewidth=min(0.5, 2000 / reach))
        axes.scatter([x], [y], s=40, color="white", edgecolor="black", zorder=3)
        left, bottom = window[0] + 0.06 * reach, window[1] + 0.06 * reach
        axes.plot([left, left + 1000], [bottom, bottom], color="black", linewidth=2)
        axes.text(left, bottom + 0.02 * reach, "1 km", fontsize=8)
        frame(axes, window, f"-profile {profile}")
    panels[-1].legend([Patch(color=colour) for colour in colours], ["5 min", "10 min", "15 min"],
                      loc="upper right", fontsize=9)
    save(figure, "isochrones.png")


if __name__ == "__main__":
    draw_cells()
    draw_oceans()
    draw_valley()
    draw_city()
    draw_isochrones()
