"""`service-area` on an OpenStreetMap file, against converting it with ogr2ogr; and on a layer."""

from pathlib import Path

import numpy as np
from osgeo import gdal

from .. import contenders, workloads
from ..executables import our_program
from ..folders import CACHE, install, staged
from ..report import Report, costs
from ..timing import Contender, Timer


def addresses_round(label: str, centre: tuple[float, float]) -> Path:
    path = CACHE / "workloads" / f"addresses-{label}.gpkg"
    if not path.exists():
        points = np.random.default_rng(1).normal(centre, 0.03, (100_000, 2))
        table = "x,y,people\n" + "".join(f"{x},{y},2\n" for x, y in points.tolist())
        gdal.FileFromMemBuffer("/vsimem/addresses.csv", table)
        source = gdal.OpenEx("/vsimem/addresses.csv", gdal.OF_VECTOR, open_options=[
            "X_POSSIBLE_NAMES=x", "Y_POSSIBLE_NAMES=y", "KEEP_GEOM_COLUMNS=NO",
            "AUTODETECT_TYPE=YES"])
        with staged(path) as draft:
            gdal.VectorTranslate(str(draft), source, options="-a_srs EPSG:4326")
    return path


def run(timer: Timer, report: Report) -> None:
    install("gdal-bin")
    label, extract, centre = workloads.extracts()[-1]

    def isochrones(name: str, *flags: str | Path) -> Contender:
        return Contender(name, [our_program("ogrsvd"), "service-area", "areas.gpkg", extract, "-q",
                                "-at", f"{centre[0]},{centre[1]}", "-breaks", "5,10,15",
                                "-threads", "2", *flags])

    rows = [isochrones("`ogrsvd service-area`, by car", "-profile", "car"),
            isochrones("The same on foot", "-profile", "foot"),
            isochrones("By car, counting 100,000 addresses", "-profile", "car",
                       "-demand", addresses_round(label, centre), "-sum", "people"),
            Contender("`ogr2ogr`, only converting the file", ["ogr2ogr", "all.gpkg", extract])]
    car, foot, demand, conversion = results = timer.compare(*rows)
    table = report.cost_table("From file to GeoPackage.")
    for row, result in zip(rows, results):
        table.add(f"{label}, `.osm.pbf`" if result is car else "", row.label, *costs(result))
    report.at_most("By car: time over ogr2ogr's", car.seconds / conversion.seconds, 1)
    report.at_most("On foot: time over ogr2ogr's", foot.seconds / conversion.seconds, 1)
    report.at_most("Time with addresses over time without", demand.seconds / car.seconds, 2)

    roads, places = workloads.real("porto"), contenders.file_of(workloads.real("porto_places"))
    areas, = timer.compare(contenders.ogrsvd("service-area", "areas.gpkg", roads,
                                             "-facilities", places, "-breaks", "500,1000,2000"))
    table.add(f"{roads.label}, GeoPackage", "`ogrsvd service-area`, many facilities", *costs(areas))
