"""Roads and points, and what brute force says of them, for the tests of reading."""

import random
from pathlib import Path

import pytest
from osgeo import gdal, ogr, osr

CASES = Path(__file__).resolve().parents[1] / "cases" / "tables"
UTM = "EPSG:32632"
EAST, NORTH = 500000, 5200000  # On the central meridian, where the scale is 0.9996.
NAMES = ["Äulestrasse", "Rue de l'Église", "Größe, \"alt\"; €", "Mühleweg", "Straße 5", "Ñu"]


def make_roads():
    chance = random.Random(7)
    spot = lambda: (EAST + chance.uniform(0, 900), NORTH + chance.uniform(0, 900))  # noqa: E731
    return {name: [spot() for _ in range(3)] for name in NAMES}, [spot() for _ in range(25)]


ROADS, PLACES = make_roads()


def line(points):
    return "LINESTRING (" + ", ".join(f"{x!r} {y!r}" for x, y in points) + ")"


def brute_force():
    shapes = {name: ogr.CreateGeometryFromWkt(line(points)) for name, points in ROADS.items()}
    spots = [ogr.CreateGeometryFromWkt(f"POINT ({x!r} {y!r})") for x, y in PLACES]
    return [min((shape.Distance(spot), name) for name, shape in shapes.items()) for spot in spots]


EXPECTED = brute_force()


def lon_lat(points):
    systems = [osr.SpatialReference(), osr.SpatialReference()]
    for system, code in zip(systems, (32632, 4326)):
        system.ImportFromEPSG(code)
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return [p[:2] for p in osr.CoordinateTransformation(*systems).TransformPoints(points)]


@pytest.fixture
def roads(make_layer):
    return make_layer("roads.gpkg", [(line(p), {"name": name}) for name, p in ROADS.items()])


@pytest.fixture
def places(make_layer):
    return make_layer("places.gpkg", [f"POINT ({x!r} {y!r})" for x, y in PLACES])


@pytest.fixture
def agrees(ogrsvd, read_layer):
    """Assert that `nearest` on these finds what brute force does, and return its messages."""

    def compare(source, points, *flags, field="name", scale=1.0):
        result = ogrsvd("nearest", "out.gpkg", source, "-points", points, "-overwrite", *flags)
        rows = read_layer("out.gpkg")
        assert [row[field] for row in rows] == [name for _, name in EXPECTED]
        distances = [distance / scale for distance, _ in EXPECTED]
        assert [row["near_dist"] for row in rows] == pytest.approx(distances, abs=1e-3)
        return result.stderr

    return compare


def convert(path, source, options=""):
    assert gdal.VectorTranslate(str(path), str(source), options=options) is not None
    return path
