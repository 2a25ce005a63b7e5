"""The zip alone, put in by QGIS's own Install from ZIP, against the command line."""

import json
import shutil
import zipfile

import pytest
from osgeo import gdal, ogr

from packages import BUILD, HERE, SAMPLE, as_user, conda_environment, output_of, package

# An operation, its source, and its options, by the name of the result.
JOBS = {
    "cells.gpkg": ("cells", "roads.gpkg", {"maxdist": 200}),
    "lon_lat.gpkg": ("cells", "lon_lat_roads.gpkg", {"breaks": "20,50", "by": "highway"}),
    "edges.gpkg": ("edges", "roads.gpkg", {"maxdist": 100}),
    "nearest.gpkg": ("nearest", "roads.gpkg", {"points": "places.gpkg", "k": 2}),
    "axes.gpkg": ("medial-axis", "buildings.gpkg", {"prune": 2}),
    "centerline.gpkg": ("centerline", "river.gpkg", {"main": True}),
    "areas.gpkg": ("service-area", "roads.gpkg",
                   {"facilities": "fire_stations.gpkg", "profile": "car", "breaks": "2,4"}),
    "exact.tif": ("raster", "roads.gpkg", {"ts": "200,0", "exact": True}),
}

SETTINGS = r"""[PythonPlugins]
processing=true

[core]
NewsFeed\httpsfeedqgisorg\disabled=true
"""
LIBRARY = "svd_qgis/bundled/svd/_native/libsvd"


def contents(path):
    if path.suffix == ".tif":
        raster = gdal.Open(str(path))
        return [raster.GetGeoTransform(), raster.ReadRaster()]
    dataset = ogr.Open(str(path))
    # QGIS shows a GeoPackage's key as a field, which svd:nearest carries over like any other.
    return [({name: value for name, value in row.items().items() if name != "fid"},
             row.geometry() and not row.geometry().IsEmpty()
             and bytes(row.geometry().ExportToWkb()) or None) for row in dataset.GetLayer(0)]


@pytest.fixture(scope="module")
def data(home):
    """The sample data, and the command line's results in expected/."""
    folder = shutil.copytree(SAMPLE, home / "data")
    gdal.VectorTranslate(str(folder / "lon_lat_roads.gpkg"), str(folder / "roads.gpkg"),
                         dstSRS="EPSG:4326")
    (folder / "expected").mkdir()
    for name, (operation, source, options) in JOBS.items():
        words = [word for key, value in options.items() for word in (
            [f"-{key}"] if value is True else
            [f"-{key}", *value.split(",")] if key == "ts" else [f"-{key}", value])]
        output_of(BUILD / "bin/ogrsvd", operation, f"expected/{name}", source, *words, cwd=folder)
    return folder


def write_upgrade(path):
    """Write the same zip, but with a library whose help texts can be told from the old one's."""
    old = zipfile.ZipFile(package("svd_qgis-*.zip"))
    with zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, content.replace(b"Voronoi", b"VORONOI")
                         if name.startswith(LIBRARY) else content)


@pytest.fixture(scope="module", params=["3.22", "3.44"])
def session(request, home, data):
    folder = home / f"QGIS {request.param}"
    settings = folder / "profiles/default/QGIS/QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(SETTINGS)
    shutil.copy(package("svd_qgis-*.zip"), folder / "plugin.zip")
    shutil.copy(HERE / "programs/in_qgis.py", folder)
    write_upgrade(folder / "upgrade.zip")
    (folder / "jobs.json").write_text(json.dumps([
        ["svd:" + operation.replace("-", ""),
         {key.upper(): str(data / value) if str(value).endswith(".gpkg") else value
          for key, value in {"input": source, **options}.items()} | {"OUTPUT": str(folder / name)}]
        for name, (operation, source, options) in JOBS.items()]))

    as_user(folder, "xvfb-run", "-a", "-s", "-screen 0 1280x900x24 -dpi 96", "timeout", 500,
            "qgis", "--nologo", "--noversioncheck", "--profiles-path", folder, "--code",
            "in_qgis.py",
            environment=conda_environment("qgis344") if request.param == "3.44" else None)
    outcome = json.loads((folder / "outcome.json").read_text())
    assert "failure" not in outcome, outcome["failure"]
    assert outcome["qgis"].startswith(request.param)
    return folder, outcome


def test_the_zip_is_small_and_has_both_libraries_and_every_licence():
    assert package("svd_qgis-*.zip").stat().st_size < 25e6
    names = set(zipfile.ZipFile(package("svd_qgis-*.zip")).namelist())
    assert {LIBRARY + ".so", LIBRARY + ".dll", "svd_qgis/LICENSE"} <= names
    assert {f"svd_qgis/bundled/licences/{name}" for name in (
        "README.txt", "libsvd/LICENSE", "gmp/COPYING.LESSERv3", "gmp/COPYINGv3", "geos/COPYING",
        "onetbb/LICENSE.txt", "proj/COPYING", "proj/geodesic.txt",
        "gcc/RUNTIME.LIBRARY.EXCEPTION", "mingw-w64/copyright")} <= names


def test_every_algorithm_is_tried(session):
    assert set(session[1]["algorithms"]) == {
        "svd:" + operation.replace("-", "") for operation, _, _ in JOBS.values()}


@pytest.mark.parametrize("name", JOBS)
def test_the_result_is_the_command_lines(session, data, name):
    ours, expected = contents(session[0] / name), contents(data / "expected" / name)
    assert len(ours) == len(expected) > 0
    assert [row for row, (a, b) in enumerate(zip(ours, expected)) if a != b] == []


def test_an_upgrade_takes_effect_without_a_restart(session):
    folder, outcome = session
    assert outcome["is_upgraded"] == [False, True]
    assert len(list(folder.glob("profiles/default/svd_qgis_library/*"))) == 1
    assert contents(folder / "upgraded.gpkg") == contents(folder / "cells.gpkg")
