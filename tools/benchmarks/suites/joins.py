"""`nearest` with polygons as queries, against GeoPandas; and -k on two very long lines."""

import json
import subprocess
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from osgeo import ogr, osr

from .. import contenders, workloads
from ..executables import SOURCES
from ..folders import CACHE, conda_python, staged
from ..report import Report, seconds
from ..timing import Contender, Result, Timer


def layer_of(name: str, texts: Iterable[str], crs: osr.SpatialReference) -> Path:
    path = CACHE / "workloads" / f"{name}.gpkg"
    if path.exists():
        return path
    with staged(path) as draft:
        shapes = list(map(ogr.CreateGeometryFromWkt, texts))
        dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(draft))
        layer = dataset.CreateLayer(name, crs, shapes[0].GetGeometryType())
        layer.StartTransaction()
        for shape in shapes:
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetGeometry(shape)
            layer.CreateFeature(feature)
        layer.CommitTransaction()
        del layer, dataset
    return path


def pairs_text(points: np.ndarray) -> str:
    return ",".join(f"{x!r} {y!r}" for x, y in points.tolist())


def nearest(source: Path, queries: Path, *flags: str, to: str | Path = "near.gpkg") -> Contender:
    workload = workloads.Workload(source.stem, lambda _: np.empty(0), dataset=source)
    return contenders.ogrsvd("nearest", str(to), workload, "-points", queries, *flags)


def distance_sum(source: Path, queries: Path) -> Result:
    path = CACHE / "near.geojson"
    subprocess.run(nearest(source, queries, "-overwrite", "-select", "", to=path).words(),
                   check=True)
    features = json.loads(path.read_text())["features"]
    path.unlink()
    return Result(distance_sum=sum(each["properties"]["near_dist"] for each in features))


def run(timer: Timer, report: Report) -> None:
    roads = workloads.real("porto")
    source = contenders.file_of(roads)
    dataset = ogr.Open(str(source))
    crs = dataset.GetLayer(0).GetSpatialRef()
    random = np.random.default_rng(1)

    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])
    rectangles = layer_of(f"rectangles_by_{source.stem}", (
        f"POLYGON(({pairs_text(point + corners * random.uniform(5, 30, 2))}))"
        for point in workloads.near_queries(roads, 100_000).array()), crs)
    geopandas = [conda_python("geopandas"), SOURCES / "peers/geopandas_nearest.py"]
    libsvd, peer = timer.compare(nearest(source, rectangles),
                                 Contender("sjoin_nearest", [*geopandas, source, rectangles]))
    contenders.require_agreement("rectangles", "distance_sum", distance_sum(source, rectangles),
                                 peer, tolerance=1e-9)

    along = np.linspace(0, 50_000, 50_000)
    waves = layer_of("two_wavy_lines", (
        f"LINESTRING({pairs_text(np.column_stack([500_000 + along, y + 50 * np.sin(along / 40)]))})"
        for y in (4_000_000, 4_020_000)), crs)
    beside = random.uniform((500_000, 3_999_500), (550_000, 4_000_500), (100_000, 2))
    points = layer_of("beside_a_wavy_line",
                      (f"POINT({x!r} {y!r})" for x, y in beside.tolist()), crs)
    plain, second = timer.compare(nearest(waves, points), nearest(waves, points, "-k", "2"))

    table = report.table("100,000 queries. libsvd goes from GeoPackage to GeoPackage.",
                         "Work", "Time", "Compared with", "Its time")
    table.add(f"Rectangles of 5 to 30 m, {roads.label}", seconds(libsvd.seconds),
              "`geopandas.sjoin_nearest`, in memory", seconds(peer.seconds))
    table.add("`-k 2`, two lines of 50,000 vertices, 20 km apart", seconds(second.seconds),
              "The same without `-k`", seconds(plain.seconds))
    report.at_least("Polygon queries: speed over GeoPandas's", peer.seconds / libsvd.seconds, 2)
    report.at_most("`-k 2`: time over a plain look-up", second.seconds / plain.seconds, 5)
