"""Fixtures for tests of the plugin in real QGIS, with a scratch profile and no network."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from osgeo import gdal
from qgis.core import QgsApplication, QgsProject

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def qgis_environment(build, tmp_path_factory):
    return {"QGIS_PLUGINPATH": str(ROOT / "qgis_plugin"),
            "QGIS_CUSTOM_CONFIG_PATH": str(tmp_path_factory.mktemp("profile")),
            "XDG_RUNTIME_DIR": str(tmp_path_factory.mktemp("runtime")),
            "PYTHONPATH": str(build / "python")}


@pytest.fixture(scope="session")
def ogrsvd(build):
    return lambda *words: subprocess.run([build / "bin" / "ogrsvd", *map(str, words), "-q"],
                                         check=True, timeout=300)


@pytest.fixture(scope="session")
def qgis_process():
    """The first on the path. Debian's is a broken wrapper, beside the program itself."""
    found = shutil.which("qgis_process")
    return shutil.which(f"{found}.bin") or found


@pytest.fixture(scope="session")
def run(qgis_environment):
    os.environ.update(qgis_environment, QT_QPA_PLATFORM="offscreen")
    import qgis.testing
    qgis.testing.start_app()
    sys.path[:0] = [qgis_environment["QGIS_PLUGINPATH"], qgis_environment["PYTHONPATH"],
                    os.path.join(QgsApplication.pkgDataPath(), "python", "plugins")]
    import processing
    import svd_qgis
    from qgis.analysis import QgsNativeAlgorithms
    native = QgsNativeAlgorithms()
    QgsApplication.processingRegistry().addProvider(native)
    plugin = svd_qgis.classFactory(None)
    plugin.initProcessing()
    yield lambda name, feedback=None, **values: processing.run(
        f"svd:{name}", {"OUTPUT": "memory:", **values}, feedback=feedback)
    QgsProject.instance().clear()
    plugin.unload()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def data(sample, tmp_path_factory):
    """The middle of Vaduz."""
    folder = tmp_path_factory.mktemp("data")
    x, y = 539_500, 5_221_050
    for name in "roads", "places":
        gdal.VectorTranslate(str(folder / f"{name}.gpkg"), str(sample / f"{name}.gpkg"),
                             options=f"-preserve_fid -spat {x - 700} {y - 700} {x + 700} {y + 700}")
    gdal.VectorTranslate(str(folder / "buildings.gpkg"), str(sample / "buildings.gpkg"), limit=20)
    gdal.VectorTranslate(str(folder / "lonlat.geojson"), str(folder / "roads.gpkg"),
                         dstSRS="EPSG:4326")
    gdal.VectorTranslate(str(folder / "roads.shp"), str(folder / "roads.gpkg"),
                         layerCreationOptions=["ENCODING=UTF-8"])
    gdal.VectorTranslate(str(folder / "mercator.gpkg"), str(folder / "roads.gpkg"),
                         dstSRS="EPSG:3857", limit=40)
    return folder
