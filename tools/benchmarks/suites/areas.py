"""Whole cells and service-area commands, against Boost's bare diagram and the usual workaround."""

from .. import contenders, workloads
from ..report import Report, figure, seconds
from ..timing import Timer


def run(timer: Timer, report: Report) -> None:
    porto, city = workloads.real("porto"), workloads.real("gothenburg")
    places = contenders.file_of(workloads.real("porto_places"))
    cells, service, boost = timer.compare(
        contenders.ogrsvd("cells", "cells.gpkg", porto, "-threads", "2"),
        contenders.ogrsvd("service-area", "areas.gpkg", porto, "-threads", "2",
                          "-facilities", places, "-breaks", "500,1000,2000"),
        contenders.boost(porto))
    city_cells, sampled = timer.compare(
        contenders.ogrsvd("cells", "cells.gpkg", city, "-threads", "2"),
        contenders.sampled_cells(city, spacing=5))

    table = report.table("From GeoPackage to GeoPackage, on two threads.",
                         "Command", "Time", "Memory", "Peer", "Its time")
    for label, result, name, peer in (
            (f"`cells`, {porto.label}", cells, "Boost's bare diagram", boost),
            (f"`service-area`, {porto.label}, 3 breaks", service, "Boost's bare diagram", boost),
            (f"`cells`, {city.label}", city_cells, "Points every 5 m, dissolved", sampled)):
        table.add(label, seconds(result.seconds), figure(result["peak_mib"], "MiB"), name,
                  seconds(peer.seconds))
    report.at_most("`cells`: time over Boost's", cells.seconds / boost.seconds, 0.5)
    report.at_most("`service-area`: time over Boost's", service.seconds / boost.seconds, 1)
    report.at_least("`cells`: speed over the sampled points'", sampled.seconds / city_cells.seconds,
                    15)
