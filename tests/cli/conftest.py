"""Fixtures for tests that drive the built programs.

    def test_two_roads(ogrsvd, make_layer, read_layer):
        roads = make_layer("roads.gpkg", ["LINESTRING (0 0, 9 0)", "LINESTRING (0 4, 9 4)"])
        ogrsvd("cells", "cells.gpkg", roads)
        assert [row["src_fid"] for row in read_layer("cells.gpkg")] == [1, 2]

Each test runs in an empty folder of its own, so relative paths are safe.
"""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from osgeo import gdal, ogr, osr
from service_area_support import runner

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
FORMATS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".geojson": "GeoJSON", ".fgb": "FlatGeobuf"}
FIELD_TYPES = {int: ogr.OFTInteger64, float: ogr.OFTReal, str: ogr.OFTString}

gdal.UseExceptions()
ogr.UseExceptions()

# A shell's background jobs ignore Ctrl-C, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


class Row(dict):
    """A feature's fields, with its `fid` and its OGR `geometry` (None if null)."""

    def __init__(self, feature):
        super().__init__(feature.items())
        self.fid = feature.GetFID()
        geometry = feature.GetGeometryRef()
        self.geometry = None if geometry is None else geometry.Clone()

    @property
    def wkb(self):
        return None if self.geometry is None else bytes(self.geometry.ExportToIsoWkb())


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def shared():
    """The folder of large data sets beside the checkout. Tests on them are extras."""
    if not SHARED.is_dir():
        pytest.skip(f"an extra, on the large data of {SHARED}")
    return SHARED


@pytest.fixture(scope="session")
def run(build):
    """Run a program, with the driver on GDAL's path, and assert its exit status."""

    def run_program(*words, status=0, timeout=300, env=None, **options):
        folders = [str(build / "gdalplugins"), os.environ.get("GDAL_DRIVER_PATH")]
        driver = {"GDAL_DRIVER_PATH": os.pathsep.join(filter(None, folders))}
        result = subprocess.run(
            [str(word) for word in words],
            capture_output=True,
            text=True,
            timeout=timeout,
            env={**os.environ, **driver, **(env or {})},
            **options,
        )
        assert status is None or result.returncode == status, result.stdout + result.stderr
        return result

    return run_program


@pytest.fixture(scope="session")
def ogrsvd(run, build):
    """Run ogrsvd. Pass `status=1` or `status=2` where it should fail, None for either."""
    return lambda *words, **options: run(build / "bin" / "ogrsvd", *words, **options)


@pytest.fixture(scope="session")
def check(run):
    """Run the brute-force checker, and assert that it finds no fault."""
    return lambda *words: run(sys.executable, ROOT / "tests" / "check" / "check.py", *words)


@pytest.fixture(scope="session")
def make_layer():
    """Write a layer, and return its path. A GeoPackage that exists gets one more layer.

    Each feature is WKT, None, or a pair of one of those and a dict of fields. `srs` may be None.
    """

    def make(path, features, srs="EPSG:32632", name=None):
        path = Path(path).resolve()
        rows = [row if isinstance(row, tuple) else (row, {}) for row in features]
        if path.exists():
            dataset = ogr.Open(str(path), update=True)
        else:
            dataset = ogr.GetDriverByName(FORMATS[path.suffix]).CreateDataSource(str(path))
        system = None
        if srs is not None:
            system = osr.SpatialReference()
            system.SetFromUserInput(srs)
            system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        layer = dataset.CreateLayer(name or path.stem, system)
        samples = {k: v for _, fields in rows for k, v in fields.items() if v is not None}
        for key, value in samples.items():
            layer.CreateField(ogr.FieldDefn(key, FIELD_TYPES[type(value)]))
        layer.StartTransaction()
        for wkt, fields in rows:
            feature = ogr.Feature(layer.GetLayerDefn())
            if wkt is not None:
                feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
            for key, value in fields.items():
                if value is not None:
                    feature[key] = value
            layer.CreateFeature(feature)
        layer.CommitTransaction()
        return path

    return make


@pytest.fixture(scope="session")
def read_layer():
    """Return the rows of a layer, by default the first."""

    def read(path, layer=0):
        dataset = ogr.Open(str(path))
        return [Row(feature) for feature in dataset.GetLayer(layer)]

    return read


@pytest.fixture
def compute(svd, make_layer, read_layer):
    """Run service-area or cells in this process, and assert that the result is a coverage."""
    return runner(svd, make_layer, read_layer)
