"""`nearest` for points and polygons, against GeoPandas; and -k on two very long lines."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from osgeo import ogr, osr

from .. import contenders, workloads
from ..folders import CACHE, staged
from ..report import Report, costs
from ..timing import Contender, Pace, Result, Timer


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


def points_layer(name: str, points: np.ndarray, crs: osr.SpatialReference) -> Path:
    return layer_of(name, (f"POINT({x!r} {y!r})" for x, y in points.tolist()), crs)


def nearest(source: Path, queries: Path, *flags: str, to: str = "near.gpkg") -> Contender:
    return contenders.ogrsvd("nearest", to, workloads.from_file(source.stem, source),
                             "-points", queries, *flags)


def distance_sum(timer: Timer, source: Path, queries: Path) -> Result:
    with tempfile.TemporaryDirectory(prefix="svd-bench-") as folder:
        timer.make_input(nearest(source, queries, to=f"{folder}/near.gpkg"))
        result = ogr.Open(f"{folder}/near.gpkg")
        return Result(distance_sum=sum(row["near_dist"] for row in result.GetLayer(0)))


def run(timer: Timer, report: Report) -> None:
    roads = workloads.real("porto")
    source = contenders.file_of(roads)
    dataset = ogr.Open(str(source))
    crs = dataset.GetLayer(0).GetSpatialRef()
    random = np.random.default_rng(1)

    near = workloads.near_queries(roads, 100_000).array()
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])
    rectangles = layer_of(f"rectangles_by_{source.stem}", (
        f"POLYGON(({pairs_text(point + corners * random.uniform(5, 30, 2))}))"
        for point in near), crs)
    table = report.cost_table(f"The nearest road of {roads.label}, from GeoPackage to GeoPackage.")
    for label, queries in (("100,000 points", points_layer(f"points_by_{source.stem}", near, crs)),
                           ("100,000 rectangles of 5 to 30 m", rectangles)):
        geopandas = contenders.conda_peer("geopandas", "geopandas_nearest.py", "near.gpkg", source,
                                          queries, pace=Pace.SLOW)
        ours, peer = timer.compare(nearest(source, queries), geopandas)
        if peer:
            contenders.require_agreement(label, "distance_sum", peer,
                                         distance_sum(timer, source, queries), tolerance=1e-9)
        table.add(label, "`ogrsvd nearest`", *costs(ours))
        table.add("", f"{geopandas.label}, `sjoin_nearest`", *costs(peer))
        report.at_least(f"{label}: speed over GeoPandas's", peer.seconds / ours.seconds, 2)

    along = np.linspace(0, 50_000, 50_000)
    waves = layer_of("two_wavy_lines", (
        f"LINESTRING({pairs_text(np.column_stack([500_000 + along, y + 50 * np.sin(along / 40)]))})"
        for y in (4_000_000, 4_020_000)), crs)
    beside = random.uniform((500_000, 3_999_500), (550_000, 4_000_500), (100_000, 2))
    points = points_layer("beside_a_wavy_line", beside, crs)
    plain, second = timer.compare(nearest(waves, points), nearest(waves, points, "-k", "2"))
    report.at_most("Two lines of 50,000 vertices: time with `-k 2` over time without",
                   second.seconds / plain.seconds, 5)
