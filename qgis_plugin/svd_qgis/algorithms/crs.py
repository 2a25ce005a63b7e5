"""Describes QGIS's coordinate reference systems to libsvd, which then transforms through QGIS."""

import math
import re
import struct
from collections.abc import Sequence
from functools import partial
from typing import Any, Optional

import numpy as np
from osgeo import osr
from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException,
                       QgsGeometry)

from ..library import svd

_LINE_HEADER = struct.Struct("<BII")


def known_or_none(crs: Any) -> Any:
    """A GeoPackage has a stand-in for "no CRS", which QGIS takes for one in degrees."""
    is_stand_in = re.match(r'\w+\["undefined \w+ srs"', crs.toWkt(), re.IGNORECASE)
    return QgsCoordinateReferenceSystem() if is_stand_in else crs


def wkt_of(crs: Any) -> str:
    return str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED))


def _moved(points: Any, transform: QgsCoordinateTransform) -> Any:
    """As one line, so that QGIS moves them in one call. A point with no image gets infinity."""
    line = QgsGeometry()
    line.fromWkb(_LINE_HEADER.pack(1, 2, len(points)) + points.tobytes())
    try:
        line.transform(transform)
    except QgsCsException:
        if len(points) == 1:
            return np.full((1, 2), np.inf)
        return np.concatenate([_moved(half, transform) for half in np.array_split(points, 2)])
    return np.ndarray(points.shape, "<f8", line.asWkb().data(), _LINE_HEADER.size)


def _transform(steps: Sequence[QgsCoordinateTransform], before: float, after: float,
               x: Any, y: Any) -> tuple[Any, Any]:
    points = np.empty((len(x), 2), "<f8")
    points[:, 0], points[:, 1] = x, y
    if before != 1:
        points /= before
    for step in steps:
        points = _moved(points, step)
    if after != 1:
        points = points * after
    return points[:, 0], points[:, 1]


def _unit_of(facts: Any) -> float:
    if facts.IsGeographic():  # WKT gives the degree in radians to fewer digits than a double has.
        return round(math.degrees(facts.GetAngularUnits()), 9)
    return float(facts.GetLinearUnits())


class CrsDescriber:
    """For one run. Equal systems get one description, by which libsvd knows them as equal."""

    def __init__(self, source_crs: Any, transform_context: Any) -> None:
        self._source_crs, self._context = source_crs, transform_context
        self._known: list[tuple[Any, svd.Crs]] = []
        self._lon_lat: Any = None
        self._degrees = 1.0
        self.describe(source_crs)  # The first gives the datum.

    def describe(self, crs: Any) -> Optional[svd.Crs]:
        if not crs.isValid():
            return None
        for other, description in self._known:
            if other == crs:
                return description
        self._known.append((crs, self._description_of(crs)))
        return self._known[-1][1]

    def _description_of(self, crs: Any) -> svd.Crs:
        facts = osr.SpatialReference(wkt_of(crs))
        name = crs.description() or facts.GetName() or "custom CRS"
        if not (facts.IsGeographic() or facts.IsProjected()):
            return svd.Crs(name, "local", _unit_of(facts))
        if self._lon_lat is None:
            datum = facts.CloneGeogCS()
            self._degrees = _unit_of(datum)
            self._lon_lat = crs if facts.IsGeographic() else QgsCoordinateReferenceSystem.fromWkt(
                datum.ExportToWkt(["FORMAT=WKT2_2018"]))
        inverse = facts.GetInvFlattening()
        return svd.Crs(name, "geographic" if facts.IsGeographic() else "projected", _unit_of(facts),
                       facts.GetSemiMajor(), 1 / inverse if inverse else 0.0, *self._functions(crs))

    def _functions(self, crs: Any) -> tuple[Any, Any]:
        if crs == self._lon_lat:
            return None, None
        route = [crs, self._lon_lat]
        if self._context.hasTransform(crs, self._source_crs):  # The user chose a datum shift.
            route.insert(1, self._source_crs)
        there, back = ([QgsCoordinateTransform(one, other, self._context)
                        for one, other in zip(stops, stops[1:])] for stops in (route, route[::-1]))
        if not all(step.isValid() for step in there + back):
            if crs.isGeographic():
                raise svd.InputError(f"there is no transformation from '{crs.description()}' to "
                                     f"'{self._lon_lat.description()}'")
            return None, None  # A projection that cannot be undone is worked on as it is.
        return (partial(_transform, there, 1.0, self._degrees),
                partial(_transform, back, self._degrees, 1.0))
