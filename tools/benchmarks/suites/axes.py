"""Whole medial-axis and centerline commands, against Boost's bare diagram and SFCGAL."""

from .. import contenders, workloads
from ..report import Report, figure, seconds
from ..timing import Timer


def run(timer: Timer, report: Report) -> None:
    shore, lake = workloads.real("shore"), workloads.real("lake")
    table = report.table("From GeoPackage to GeoPackage, on two threads.",
                         "Command", "Time", "Memory", "Peer", "Its time")
    for operation, polygons, name, contender, target in (
            ("medial-axis", shore, "Boost's bare diagram", contenders.boost(shore), 1),
            ("centerline", lake, "SFCGAL's bare axis", contenders.sfcgal(lake), 0.1)):
        libsvd, peer = timer.compare(
            contenders.ogrsvd(operation, "axes.gpkg", polygons, "-threads", "2"), contender)
        table.add(f"`{operation}`, {polygons.label}", seconds(libsvd.seconds),
                  figure(libsvd["peak_mib"], "MiB"), name, seconds(peer.seconds))
        report.at_most(f"`{operation}`: time over {name}", libsvd.seconds / peer.seconds, target)
