"""The packages, as a user gets them: installed, with no checkout and no environment variable."""

import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from osgeo import ogr

from example_programs import (BUILD, FIRST_CELL, NEAREST_ROAD, ROAD_COUNT, ROADS, ROOT,
                              area_of_default_extent, check_road_cells, output_of)


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    deb, plugin = output_of(ROOT / "tools/support/make-packages", folder).splitlines()
    return {"deb": Path(deb), "zip": Path(plugin)}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    shutil.copy(ROADS, folder)
    return folder


@pytest.fixture(scope="module")
def as_user(packages, home, tmp_path_factory):
    """Runs a shell command in `home`, on a view of this machine that has the package installed."""
    if os.geteuid() != 0:
        pytest.skip("installing the package needs root: sudo tools/test package")
    command = ["unshare", "--mount", Path(__file__).with_name("private_install.sh"),
               packages["deb"], tmp_path_factory.mktemp("layers"), BUILD, ROOT]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                          cwd="/") as holder:
        if holder.stdout.readline() != "mounted\n":
            pytest.skip("this machine allows no private mounts to install the package in")
        assert holder.stdout.readline() == "ready\n", "dpkg refused the package"
        yield lambda script: output_of(
            "nsenter", "--mount", "--target", holder.pid, "env", "--ignore-environment",
            f"--chdir={home}", f"HOME={home}", "PATH=/usr/sbin:/usr/bin:/sbin:/bin",
            "bash", "-ec", script)


def check_cells(path):
    dataset = ogr.Open(str(path))
    areas = [row.GetGeometryRef().GetArea() if row.GetGeometryRef() else 0
             for row in dataset.GetLayer(0)]
    assert (len(areas), sum(areas)) == (ROAD_COUNT, area_of_default_extent())


def test_the_package_depends_on_what_it_loads(packages):
    depends = output_of("dpkg-deb", "--field", packages["deb"], "Depends")
    for name in ("libgdal", "libgeos-c", "libgmp", "libtbb", "libepoxy", "python3-numpy"):
        assert name in depends
    assert "-dev" not in depends and "qgis" not in depends


def test_the_zip_is_one_folder_with_the_c_library(packages):
    names = zipfile.ZipFile(packages["zip"]).namelist()
    assert {"svd_qgis/metadata.txt", "svd_qgis/__init__.py", "svd_qgis/LICENSE"} <= set(names)
    assert all(name.startswith("svd_qgis/") for name in names)
    assert [name for name in names if name.endswith((".so", ".pyc"))] == [
        "svd_qgis/bundled/svd/_native/libsvd.so"]


def test_the_checkout_is_out_of_reach(as_user):
    assert (ROOT / "CMakeLists.txt").exists()
    assert as_user(f"ls -A '{ROOT}'") == ""


def test_the_command(as_user, home):
    as_user("ogrsvd cells command.gpkg roads.gpkg")
    check_cells(home / "command.gpkg")


def test_the_man_page_and_completion(as_user):
    assert ".SH CELLS" in as_user("zcat /usr/share/man/man1/ogrsvd.1.gz")
    completion = "/usr/share/bash-completion/completions/ogrsvd"
    assert "-F" in as_user(f"source {completion}; complete -p ogrsvd")


def test_the_manual(as_user):
    names = sorted(str(path.relative_to(ROOT)) for path in (ROOT / "docs").rglob("*.*"))
    assert sorted(as_user("cd /usr/share/doc/libsvd; find README.md docs -type f").split()) == [
        "README.md", *names]


def test_the_driver(as_user, home):
    as_user("ogr2ogr driver.gpkg SVD:roads.gpkg cells")
    check_cells(home / "driver.gpkg")


def test_the_python_module(as_user, home):
    as_user("""python3 -c 'import svd; svd.cells("python.gpkg", "roads.gpkg")'""")
    check_cells(home / "python.gpkg")


def test_the_plugin(as_user, home):
    # Debian's qgis_process wrapper is broken, and there is no screen.
    qgis = "QT_QPA_PLATFORM=offscreen qgis_process.bin"
    as_user(f"{qgis} plugins enable svd_qgis")
    answer = as_user(f"{qgis} --json run svd:cells -- INPUT=roads.gpkg OUTPUT={home}/plugin.gpkg")
    check_cells(json.loads(answer)["results"]["OUTPUT"].partition("|")[0])


def test_a_find_package_program(as_user):
    as_user("cmake -S /usr/share/doc/libsvd/examples -B examples && cmake --build examples")
    assert as_user("examples/nearest_road") == NEAREST_ROAD
    assert as_user("examples/every_operation").startswith(FIRST_CELL)
    check_road_cells(as_user("examples/road_cells roads.gpkg"))


def test_pkg_config_finds_it(as_user):
    assert "-lsvd_gis -lsvd_shapes -lsvd_core" in as_user("pkg-config --libs svd-gis")


def test_removal_leaves_nothing(as_user, packages):
    folders = "/usr/include/svd /usr/lib/python3/dist-packages/svd /usr/share/qgis/*/*/svd_qgis"
    listing = f"ls -d {folders} 2>/dev/null || true"
    assert len(as_user(f"python3 -c 'import svd'; {listing}").split()) == 3
    try:
        assert as_user(f"dpkg --no-triggers --remove libsvd >&2; {listing}") == ""
    finally:
        as_user(f"dpkg --no-triggers --install --path-include='/usr/share/*' {packages['deb']}")
