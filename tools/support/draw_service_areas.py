#!/usr/bin/python3
"""Draw the pictures of docs/service-areas.md from sample_data/, with build/bin/ogrsvd."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from osgeo import ogr
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = ROOT / "sample_data"
HUES = ["Blues", "Oranges", "Greens", "Purples", "Reds"]


class Scene(NamedTuple):
    roads: Path
    facilities: Path
    window: tuple[float, float, float, float]  # West, east, south, north.


def features_of(path: Path) -> list[Any]:
    dataset = ogr.Open(str(path))
    return list(dataset.GetLayer(0))


def service_areas(scene: Scene, flags: list[str]) -> list[Any]:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "areas.gpkg"
        subprocess.run([ROOT / "build/bin/ogrsvd", "service-area", result, scene.roads, "-q",
                        "-facilities", scene.facilities, *flags], check=True)
        return features_of(result)


def draw(axes: Any, scene: Scene, title: str, *flags: str) -> None:
    facilities = features_of(scene.facilities)
    ids = [facility.GetFID() for facility in facilities]
    areas = service_areas(scene, list(flags))
    starts = sorted({area["cost_from"] for area in areas})
    for area in areas:
        rings = [Outline(ring.GetPoints(), closed=True)
                 for polygon in area.GetGeometryRef() for ring in polygon]
        if not rings:
            continue
        hue = "Greys" if area["fac_fid"] is None else HUES[ids.index(area["fac_fid"]) % len(HUES)]
        depth = 0.7 - 0.6 * (starts.index(area["cost_from"]) + 0.3) / len(starts)
        axes.add_patch(PathPatch(Outline.make_compound_path(*rings), linewidth=0,
                                 facecolor=plt.get_cmap(hue)(depth),
                                 alpha=0.6 if "overlap" in flags else 1))
    lines = [road.GetGeometryRef().GetPoints() for road in features_of(scene.roads)]
    axes.add_collection(LineCollection(lines, colors="0.2", linewidths=0.3))
    places = [facility.GetGeometryRef().GetPoint_2D() for facility in facilities]
    axes.scatter(*zip(*places), s=40, color="white", edgecolor="black", zorder=3)
    axes.set(xlim=scene.window[:2], ylim=scene.window[2:], aspect=1, xticks=[], yticks=[])
    axes.set_title(title, fontfamily="monospace", fontsize=9)


def save(figure: Any, name: str) -> None:
    path = ROOT / "docs/images" / name
    figure.supxlabel("Roads © OpenStreetMap contributors", x=0.99, ha="right", fontsize=7)
    figure.savefig(path, dpi=100)
    Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)


def draw_valley() -> None:
    scene = Scene(SAMPLE / "roads.gpkg", SAMPLE / "fire_stations.gpkg",
                  (537400, 543400, 5215500, 5220100))
    figure, axes = plt.subplots(figsize=(10, 8), layout="constrained")
    draw(axes, scene, "-breaks 1km,2km,3km", "-breaks", "1km,2km,3km")
    save(figure, "service-areas.png")

    figure, panels = plt.subplots(2, 2, figsize=(10, 8), layout="constrained")
    draw(panels[0, 0], scene, "no breaks")
    for axes, overlap in zip(panels.flat[1:], ("split", "dissolve", "overlap")):
        flags = ["-breaks", "4km", "-overlap", overlap]
        draw(axes, scene, " ".join(flags), *flags)
    save(figure, "service-areas-overlap.png")


def draw_city() -> None:
    drive = ["-cost", "time", "-speed", "maxspeed", "-default-speed", "30", "-breaks", "1,2,3,4",
             "-oneway", "oneway", "-access", "tunnel IS NULL AND highway NOT LIKE 'motorway%'",
             "-where", "highway NOT IN ('footway', 'cycleway', 'path', 'steps', 'platform')"]
    with tempfile.TemporaryDirectory() as folder:
        depot = Path(folder) / "depot.csv"
        depot.write_text('id,WKT\n1,"POINT (677300 6400000)"\n')
        scene = Scene(SAMPLE / "city.gpkg", depot, (675300, 679300, 6398000, 6402000))
        figure, panels = plt.subplots(1, 2, figsize=(10, 5.4), layout="constrained")
        draw(panels[0], scene, "1 to 4 minutes from the depot", *drive)
        draw(panels[1], scene, "and to it, with -toward", *drive, "-toward")
    save(figure, "service-areas-drive.png")


if __name__ == "__main__":
    draw_valley()
    draw_city()
