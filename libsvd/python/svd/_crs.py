"""Coordinate reference systems (CRS), as the library takes them."""

import functools
import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Optional

from ._errors import InputError, UsageError

Transform = Callable[[Any, Any], tuple[Any, Any]]


@dataclass(frozen=True)
class Crs:
    """A CRS that is described without pyproj. x is east and y north.

    `kind` is projected, geographic or local. `unit` is in metres, or in degrees if it is
    geographic. The ellipsoid is WGS 84's by default. The two functions take and return arrays of x
    and y, with infinity for a point that has no image, and may be called on any thread. Their
    lon/lat is in degrees on the source's datum; a geographic CRS on that datum needs neither.
    """

    name: str
    kind: str
    unit: float = 1.0
    semi_major_axis: float = 6378137.0
    flattening: float = 1 / 298.257223563
    to_lon_lat: Optional[Transform] = None
    from_lon_lat: Optional[Transform] = None

    def __post_init__(self) -> None:
        if self.kind not in ("projected", "geographic", "local"):
            raise UsageError(f"a CRS is projected, geographic or local, not {self.kind!r}")


def crs_text(value: Any) -> str:
    """Return what GDAL and PROJ both take, from an EPSG code, text, or a CRS of pyproj or OSR."""
    if isinstance(value, Crs):
        raise UsageError("a file needs its CRS as a code, as WKT or from pyproj, not as an svd.Crs")
    if isinstance(value, numbers.Integral):
        return f"EPSG:{value}"
    for method in ("to_wkt", "ExportToWkt"):
        if hasattr(value, method):
            return getattr(value, method)()
    return str(value)


def to_pyproj(value: Any) -> Any:
    """Return None for none, and for the stand-ins that a GeoPackage has for none."""
    if value is None:
        return None
    try:
        import pyproj
    except ImportError as error:
        raise UsageError(f"the CRS {crs_text(value)[:40]} needs pyproj, which is not installed; "
                         "or describe it with svd.Crs") from error
    try:
        crs = value if isinstance(value, pyproj.CRS) else pyproj.CRS(crs_text(value))
    except pyproj.exceptions.CRSError as error:
        raise UsageError(f"{crs_text(value)[:60]!r} is not a CRS; give a code such as 32632 or "
                         '"EPSG:32632", WKT or a PROJ string') from error
    name = crs.name.lower()
    return None if name.startswith("undefined") and name.endswith("srs") else crs


def describe_all(systems: Mapping[str, Any]) -> dict[str, Optional[Crs]]:
    """Describe the CRS of each part of one job. The source's has the key "", and comes first."""
    given = [each for each in systems.values() if each is not None]
    if all(isinstance(each, Crs) for each in given):
        return dict(systems)
    if any(isinstance(each, Crs) for each in given):
        raise UsageError("give every CRS as an svd.Crs, or none of them")
    known: list[tuple[Any, Crs]] = []

    def described(crs: Any) -> Crs:
        for other, description in known:
            if crs.equals(other, ignore_axis_order=True):
                return description
        known.append((crs, _describe(crs, _lon_lat_of(known[0][0] if known else crs))))
        return known[-1][1]

    parsed = {key: to_pyproj(value) for key, value in systems.items()}
    return {key: None if crs is None else described(crs) for key, crs in parsed.items()}


def _lon_lat_of(crs: Any) -> Any:
    if crs.is_geographic:
        return crs
    return crs.geodetic_crs if crs.is_projected else None


def _unit_of(crs: Any) -> float:
    factor = crs.axis_info[0].unit_conversion_factor if crs.axis_info else 1.0
    # Files give the degree in radians to fewer digits than a double has.
    return round(math.degrees(factor), 9) if crs.is_geographic else factor


def _describe(crs: Any, lon_lat: Any) -> Crs:
    import pyproj

    if not (crs.is_geographic or crs.is_projected):
        return Crs(crs.name, "local", _unit_of(crs))
    inverse = crs.ellipsoid.inverse_flattening
    facts = (crs.name, "geographic" if crs.is_geographic else "projected", _unit_of(crs),
             crs.ellipsoid.semi_major_metre, 1 / inverse if inverse else 0.0)
    if lon_lat is None or crs.equals(lon_lat, ignore_axis_order=True):
        return Crs(*facts)
    try:
        forward = pyproj.Transformer.from_crs(crs, lon_lat, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        if crs.is_projected:
            return Crs(*facts)  # A projection that PROJ cannot undo is worked on as it is.
        raise InputError(
            f"there is no transformation from '{crs.name}' to '{lon_lat.name}'") from error
    backward = functools.cache(lambda: pyproj.Transformer.from_crs(lon_lat, crs, always_xy=True))
    degrees = _unit_of(lon_lat)

    def to_lon_lat(x: Any, y: Any) -> tuple[Any, Any]:
        x, y = _transformed(forward, x, y)
        return x * degrees, y * degrees

    return Crs(*facts, to_lon_lat, lambda x, y: _transformed(backward(), x / degrees, y / degrees))


def _transformed(transformer: Any, x: Any, y: Any) -> tuple[Any, Any]:
    if len(x) == 1:  # pyproj takes an array of one for a number, with a warning from NumPy.
        return transformer.transform(float(x[0]), float(y[0]))
    return transformer.transform(x, y)
