"""The units in which libsvd measures on a layer."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from qgis.core import QgsCsException, QgsDistanceArea, QgsPointXY, QgsProject, QgsUnitTypes


def is_true_to_scale(crs: Any, point: QgsPointXY) -> bool:
    ellipsoid = QgsDistanceArea()
    ellipsoid.setSourceCrs(crs, QgsProject.instance().transformContext())
    ellipsoid.setEllipsoid("WGS84")
    flat = QgsDistanceArea()
    flat.setSourceCrs(crs, QgsProject.instance().transformContext())
    unit = flat.convertLengthMeasurement(1, ellipsoid.lengthUnits())
    steps = (QgsPointXY(point.x() + 1, point.y()), QgsPointXY(point.x(), point.y() + 1))
    return all(abs(ellipsoid.measureLine(point, step) / unit - 1) <= 0.01 for step in steps)


def length_unit(crs: Any, middle: Callable[[], QgsPointXY], is_planar: bool) -> str:
    """The short name of the unit of a result's distances, or nothing if that is not known."""
    units = QgsUnitTypes.DistanceUnit
    if not crs.isValid() or crs.mapUnits() == units.DistanceUnknownUnit:
        return ""
    if crs.mapUnits() == units.DistanceMeters:  # Before the middle, which may be slow to find.
        return "m"
    try:
        is_own = is_planar or (not crs.isGeographic() and is_true_to_scale(crs, middle()))
    except QgsCsException:
        is_own = True
    return str(QgsUnitTypes.toAbbreviatedString(crs.mapUnits())) if is_own else "m"


def cost_unit(keywords: Mapping[str, Any], length: str) -> str:
    """Likewise for a service area's costs. Those from a field have none."""
    breaks = str(keywords.get("breaks", "")).lower()
    if "cost" in keywords:
        return {"time": "min", "length": length}.get(keywords["cost"], "")
    has_times = re.search(r"[\d.]\s*(min|s|h)", breaks)
    has_lengths = re.search(r"[\d.]\s*[a-df-z]", breaks) and not has_times
    return "min" if has_times or ("profile" in keywords and not has_lengths) else length
