"""What lon/lat costs: a city against itself in UTM, and the globe against that city."""

from osgeo import gdal

from .. import contenders, workloads
from ..report import Report, figure, seconds
from ..timing import Timer
from ..workloads import Workload


def in_lon_lat(source: Workload) -> Workload:
    path = contenders.file_of(source)
    copy = workloads.CACHE / f"{path.stem}-lon-lat.gpkg"
    if not copy.exists():
        copy.parent.mkdir(parents=True, exist_ok=True)
        gdal.VectorTranslate(str(copy), str(path), dstSRS="EPSG:4326")
    return Workload(f"{source.label} in lon/lat", lambda _: workloads.read_segments(copy),
                    dataset=copy)


def run(timer: Timer, report: Report) -> None:
    porto = workloads.real("porto")
    path = workloads.SAMPLES / "countries.gpkg"
    countries = Workload("177 countries, over the globe", lambda _: workloads.read_segments(path),
                         dataset=path.resolve())
    sources = [porto, in_lon_lat(porto), countries]
    results = timer.compare(*(contenders.ogrsvd("cells", "cells.gpkg", source, "-threads", "2")
                              for source in sources))

    table = report.table("`cells` from GeoPackage to GeoPackage, on two threads.",
                         "Source", "Time", "Memory")
    for source, result in zip(sources, results):
        table.add(source.label, seconds(result.seconds), figure(result["peak_mib"], "MiB"))
    projected, lon_lat, globe = (result.seconds for result in results)
    report.at_most("Lon/lat: time over UTM's", lon_lat / projected, 1.3)
    report.at_most("The globe: time over the city's", globe / projected, 1)
