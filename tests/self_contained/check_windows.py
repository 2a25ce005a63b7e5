"""The Windows wheel and the zip's DLL, in Windows Python under Wine, against the Linux wheel."""

import os
import pickle
import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr

from packages import HERE, ROOT, SAMPLE, output_of, package

TOOLS = ROOT / "tools/support/self-contained"
PROGRAMS = HERE / "programs"
MILLIMETRE = 1e-3
METRES_PER_DEGREE = 111_700  # The most, anywhere.


def on_drive(path):
    return "Z:" + str(path).replace("/", "\\")


def exported(name, **options):
    dataset = gdal.VectorTranslate("", str(SAMPLE / f"{name}.gpkg"), format="Memory", **options)
    rows = list(dataset.GetLayer(0))
    return ([bytes(row.geometry().ExportToWkb()) for row in rows],
            {field: [row[field] for row in rows] for field in rows[0].keys()})


def take_results(home):
    results = pickle.loads((home / "results").read_bytes())
    (home / "results").unlink()
    return results


@pytest.fixture(scope="module")
def on_linux(home):
    samples = {name: exported(name)
               for name in ("roads", "buildings", "places", "river", "fire_stations")}
    samples |= {f"lon_lat_{name}": exported(name, dstSRS="EPSG:4326")
                for name in ("roads", "places", "countries")}
    (home / "samples").write_bytes(pickle.dumps(samples, protocol=4))
    profile = (ROOT / "profiles/foot.ini").read_text()
    (home / "on foot.ini").write_text(profile, "utf-8-sig", newline="\r\n")  # As Notepad may.
    zipfile.ZipFile(package("*manylinux*.whl")).extractall(home / "linux")
    output_of(sys.executable, PROGRAMS / "every_operation.py", "samples", "results", cwd=home,
              env={"PYTHONPATH": str(home / "linux")})
    return take_results(home)


@pytest.fixture(scope="module", params=[("3.13", "2"), ("3.9", "1")], ids="-numpy".join)
def python(request, home):
    """Runs a Windows Python in which pip has installed the wheel."""
    folder = output_of(TOOLS / "windows-python", *request.param).strip()
    installed = home / f"python {request.param[0]}"

    def run(*words, **settings):
        return output_of(TOOLS / "wine", f"{folder}/python.exe", *words, cwd=home, timeout=900,
                         env={**os.environ, "PYTHONPATH": on_drive(installed), **settings,
                              "WINEPATH": on_drive(f"{folder}/Library/bin")})

    [pip] = Path(folder).glob("Lib/ensurepip/_bundled/pip-*.whl")
    run(on_drive(pip / "pip"), "install", "--no-index", "--no-deps", "--disable-pip-version-check",
        "--target", on_drive(installed), on_drive(package("*win_amd64.whl")))
    return run


def take_apart(geometry, points):
    """Return the type and the size of every part and ring, and add the points to the list."""
    own = geometry.GetPoints() if geometry.GetPointCount() > 0 else []
    points += (point[:2] for point in own)
    return geometry.GetGeometryType(), len(own), [take_apart(part, points) for part in geometry]


def distance_between(ours, theirs):
    points = [], []
    shapes = [[wkb and take_apart(ogr.CreateGeometryFromWkb(wkb), found) for wkb in rows]
              for rows, found in zip((ours, theirs), points)]
    differing = [row for row, (a, b) in enumerate(zip(*shapes, strict=True)) if a != b]
    assert not differing, "these rows have other parts, rings or numbers of vertices"
    return np.hypot(*np.subtract(*points).T).max()


def test_every_operation_gives_what_it_does_on_linux(python, on_linux, home):
    python(on_drive(PROGRAMS / "every_operation.py"), "samples", "results", "de-DE")
    on_windows = take_results(home)
    assert list(on_windows) == list(on_linux)
    for case, layers in on_linux.items():
        assert list(on_windows[case]) == list(layers) and len(layers) > 1
        for name, columns in layers.items():
            ours = on_windows[case][name]
            assert list(ours) == list(columns)
            for column, values in columns.items():
                if column == "geometries":
                    metres = distance_between(ours[column], values) * (
                        METRES_PER_DEGREE if "lon/lat" in case else 1)
                    print(f"{case}, {name}: {len(values)} rows, at most {metres:.1e} m apart")
                    assert metres <= MILLIMETRE
                else:
                    expected = pytest.approx(values, rel=1e-9, abs=1e-6, nan_ok=True)
                    assert ours[column] == expected, (case, name, column)


def test_threads_may_come_and_go(python):
    # Wine then overwrites what is freed, so a thread that used its variables too late would fail.
    assert "leaving" in python(on_drive(PROGRAMS / "threads.py"), WINEDEBUG="-all,warn+heap")


def test_the_callers_rounding_changes_nothing(python):
    assert "the same" in python(on_drive(PROGRAMS / "rounding.py"))


def test_the_plugin_can_be_upgraded_while_its_library_is_loaded(python, home):
    shutil.rmtree(home / "profile", ignore_errors=True)
    assert "upgraded and removed" in python(
        on_drive(PROGRAMS / "upgrade.py"), on_drive(package("svd_qgis-*.zip")), "profile",
        PYTHONPATH="")
