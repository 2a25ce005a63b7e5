"""`cells` against copying its result, GeoPandas and momepy; and what lon/lat costs."""

from osgeo import gdal

from .. import contenders, workloads
from ..executables import our_program
from ..folders import CACHE, FULL_DATA, SAMPLES, staged
from ..report import Report, Table, costs
from ..timing import Contender, Pace, Timer
from ..workloads import Workload


def in_lon_lat(source: Workload) -> Workload:
    path = contenders.file_of(source)
    copy = CACHE / "workloads" / f"{path.stem}-lon-lat.gpkg"
    if not copy.exists():
        with staged(copy) as draft:
            gdal.VectorTranslate(str(draft), str(path), dstSRS="EPSG:4326")
    return workloads.from_file(f"{source.label} in lon/lat", copy)


def cells_of(source: Workload) -> Contender:
    return contenders.ogrsvd("cells", "cells.gpkg", source)


def add_city(timer: Timer, report: Report, table: Table) -> None:
    porto = workloads.real("porto")
    cells, copy = contenders.beside_copying(timer, "cells", porto)
    table.add(porto.label, "`ogrsvd cells`", *costs(cells))
    table.add("", contenders.COPYING, *costs(copy))

    countries = workloads.from_file("177 countries, over the globe", SAMPLES / "countries.gpkg")
    sources = [in_lon_lat(porto), countries]
    lon_lat, globe = results = timer.compare(*map(cells_of, sources))
    for source, result in zip(sources, results):
        table.add(source.label, "`ogrsvd cells`", *costs(result))
    report.at_most("Lon/lat: time over UTM's", lon_lat.seconds / cells.seconds, 1.3)
    report.at_most("The globe: time over the city's", globe.seconds / cells.seconds, 1)


def add_sampling(timer: Timer, report: Report, table: Table) -> None:
    city = workloads.real("gothenburg")
    sampling = contenders.conda_peer("geopandas", "sampled_cells.py", "cells.gpkg",
                                     contenders.file_of(city), "5", pace=Pace.SLOW)
    ours, peer = timer.compare(cells_of(city), sampling)
    table.add(city.label, "`ogrsvd cells`", *costs(ours))
    table.add("", f"{sampling.label}, points every 5 m", *costs(peer))
    report.at_least("Speed over the sampled points'", peer.seconds / ours.seconds, 15)


def add_plots(timer: Timer, report: Report, table: Table) -> None:
    whole = (FULL_DATA / "open/liechtenstein.gpkg").resolve()
    label, buildings, roads = (
        ("Liechtenstein's buildings", whole, whole) if whole.exists()
        else ("Sample buildings", SAMPLES / "buildings.gpkg", SAMPLES / "roads.gpkg"))
    blocks = CACHE / "workloads" / f"{buildings.stem}-blocks.gpkg"
    if not blocks.exists():
        with staged(blocks) as draft:
            timer.make_input(contenders.conda_peer("momepy", "momepy_plots.py", "blocks", draft,
                                                   buildings, roads))
    momepy = contenders.conda_peer("momepy", "momepy_plots.py", "plots", blocks, buildings,
                                   pace=Pace.SLOW)
    ours, peer = timer.compare(
        Contender("-within", [our_program("ogrsvd"), "cells", "plots.gpkg", buildings, "buildings",
                              "-q", "-within", blocks, "-threads", "1"]), momepy)
    table.add(label, "`ogrsvd cells -within`, one thread", *costs(ours))
    table.add("", f"{momepy.label}, one thread", *costs(peer))
    report.at_least("`-within`: speed over momepy's", peer.seconds / ours.seconds, 15)


def run(timer: Timer, report: Report) -> None:
    table = report.cost_table("From GeoPackage to GeoPackage.")
    add_city(timer, report, table)
    add_sampling(timer, report, table)
    add_plots(timer, report, table)
