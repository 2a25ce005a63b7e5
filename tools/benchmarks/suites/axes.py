"""`medial-axis` against copying its result, and `centerline` against pygeoops and SFCGAL."""

from .. import contenders, streets, workloads
from ..folders import CACHE, staged
from ..report import Report, costs
from ..timing import Contender, Pace, Timer
from ..workloads import Workload


def centerline(polygons: Workload) -> Contender:
    return contenders.ogrsvd("centerline", "lines.gpkg", polygons)


def pygeoops(polygons: Workload) -> Contender:
    source = contenders.file_of(polygons)
    areas = CACHE / "workloads" / f"{source.stem}.wkb"
    if not areas.exists():
        with staged(areas) as draft:
            draft.write_bytes(streets.areas_as_wkb(source))
    return contenders.conda_peer("pygeoops", "pygeoops_lines.py", "lines.geojson", areas,
                                 pace=Pace.SLOW)


def run(timer: Timer, report: Report) -> None:
    table = report.cost_table("From file to file.")
    shore = workloads.real("shore")
    axis, copy = contenders.beside_copying(timer, "medial-axis", shore)
    table.add(shore.label, "`ogrsvd medial-axis`", *costs(axis))
    table.add("", contenders.COPYING, *costs(copy))

    city, path = next(iter(streets.cities().items()))
    road_areas = workloads.from_file(f"Road areas of {city}", streets.road_areas(path))
    lake = workloads.real("lake")
    for polygons, peers in ((road_areas, [pygeoops(road_areas)]),
                            (lake, [pygeoops(lake), contenders.sfcgal(lake)])):
        ours, *others = timer.compare(centerline(polygons), *peers)
        table.add(polygons.label, "`ogrsvd centerline`", *costs(ours))
        for peer, result in zip(peers, others):
            table.add("", peer.label, *costs(result))
    report.at_most("`centerline`: time over SFCGAL's", ours.seconds / others[-1].seconds, 0.1)
