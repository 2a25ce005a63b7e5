"""Runs service-area and cells in this process, and checks what every result must satisfy."""

import itertools
from collections import Counter
from pathlib import Path

import pytest
from osgeo import ogr

CASES = Path(__file__).resolve().parents[1] / "cases" / "network"


def near(value):
    return pytest.approx(value, rel=1e-4, abs=1e-6)


def box(west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return f"POLYGON (({', '.join(f'{x} {y}' for x, y in corners)}))"


def union_of(geometries):
    parts = ogr.Geometry(ogr.wkbMultiPolygon)
    for polygon in itertools.chain.from_iterable(geometries):
        parts.AddGeometry(polygon)
    return parts.UnionCascaded() if parts.GetGeometryCount() else parts


def assert_coverage(geometries):
    """They do not overlap, and the only sides that two do not share are the union's own."""
    rings = [ring for geometry in geometries for polygon in geometry for ring in polygon]
    sides = Counter(side for ring in rings for side in itertools.pairwise(ring.GetPoints()))
    assert set(sides.values()) <= {1}
    if not sides:
        return
    whole = union_of(geometries)
    assert sum(each.GetArea() for each in geometries) == pytest.approx(whole.GetArea(), rel=1e-9)
    unshared = sum(abs(complex(*a) - complex(*b)) for a, b in sides if (b, a) not in sides)
    assert unshared == pytest.approx(whole.Boundary().Length(), rel=1e-9)


class Result:
    def __init__(self, layers, warnings):
        self.rows = layers[0]
        self.lines = next((rows for rows in layers[1:] if rows and "src_fid" in rows[0]), [])
        self.demand = next((rows for rows in layers[1:] if rows and "demand_fid" in rows[0]), [])
        self.warnings = "\n".join(warnings)
        self.geometries = [row.geometry for row in self.rows]
        self.areas = [geometry.GetArea() for geometry in self.geometries]
        self.length = sum(row.geometry.Length() for row in self.lines)

    def column(self, name):
        return [row[name] for row in self.rows]

    def holders(self, x, y):
        point = ogr.CreateGeometryFromWkt(f"POINT ({x} {y})")
        return [row for row in self.rows if row.geometry.Intersects(point)]


def runner(svd, make_layer, read_layer):
    """A dataset is a path, the name of a file in tests/cases/network, or a list of features."""
    numbers = itertools.count()

    def run(source, operation="service_area", srs="EPSG:32632", **options):
        def path_of(value):
            if isinstance(value, list):
                return make_layer(f"in{next(numbers)}.gpkg", value, srs)
            return next(CASES.glob(f"{value}.*")) if isinstance(value, str) else value

        for name in ("facilities", "barriers", "clip", "within", "obstacles", "demand"):
            if name in options:
                options[name] = path_of(options[name])
        path, warnings = f"out{next(numbers)}.gpkg", []
        getattr(svd, operation)(path, path_of(source), on_warning=warnings.append, **options)
        count = ogr.Open(path).GetLayerCount()
        result = Result([read_layer(path, layer) for layer in range(count)], warnings)
        assert all(geometry.IsValid() for geometry in result.geometries)
        if not options.get("discs") and options.get("overlap") != "overlap":
            assert_coverage(result.geometries)
        return result

    return run
