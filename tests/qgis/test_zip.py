"""The plugin's zip, unpacked as QGIS would, with no other svd to be found."""

import configparser
import os
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import qgis

from made_layers import rows_of

ROOT = Path(__file__).resolve().parents[2]
TRACKER = "https://example.org/issues?q=a%20b"


@pytest.fixture(scope="module")
def plugins(tmp_path_factory, qgis_environment):
    folder = tmp_path_factory.mktemp("plugins")
    environment = {"PATH": os.environ["PATH"], "SVD_TRACKER": TRACKER,
                   "SVD_BUILD_DIR": str(Path(qgis_environment["PYTHONPATH"]).parent)}
    path = subprocess.check_output([ROOT / "tools/support/make-packages", folder, "plugin"],
                                   env=environment, text=True).strip()
    zipfile.ZipFile(path).extractall(folder)
    return folder


def test_metadata_has_only_the_addresses_that_were_set(plugins):
    metadata = configparser.ConfigParser()
    metadata.read(plugins / "svd_qgis/metadata.txt")
    assert metadata["general"]["tracker"] == TRACKER
    assert not {"homepage", "repository", "email"} & set(metadata["general"])


def test_it_runs_with_its_own_library(plugins, ogrsvd, data, qgis_environment, qgis_process,
                                      tmp_path):
    environment = {**os.environ, **qgis_environment, "QT_QPA_PLATFORM": "offscreen",
                   "QGIS_PLUGINPATH": str(plugins), "PYTHONPATH": "",
                   "QGIS_CUSTOM_CONFIG_PATH": str(tmp_path)}
    for words in (["plugins", "enable", "svd_qgis"],
                  ["run", "svd:cells", "--", f"INPUT={data}/lonlat.geojson", "MAXDIST=20",
                   f"OUTPUT={tmp_path}/qgis.gpkg"]):
        answer = subprocess.run([qgis_process, *words], env=environment, capture_output=True,
                                timeout=99)
        assert answer.returncode == 0, answer.stdout + answer.stderr
    ogrsvd("cells", "cli.gpkg", data / "lonlat.geojson", "-maxdist", 20)
    assert rows_of("qgis.gpkg") == rows_of("cli.gpkg") != []


def test_an_installed_library_serves_only_if_its_own_does_not_load(plugins, qgis_environment):
    folders = ["copy", qgis_environment["PYTHONPATH"], str(Path(qgis.__file__).parents[1])]

    def chosen():
        return subprocess.check_output(
            [sys.executable, "-c", "from svd_qgis.library import svd; print(svd.__name__)"],
            env={"PYTHONPATH": os.pathsep.join(folders)}, text=True).strip()

    shutil.copytree(plugins, "copy")
    assert chosen() == "svd_qgis.bundled.svd"
    Path("copy/svd_qgis/bundled/svd/_native/libsvd.so").write_text("for another machine")
    assert chosen() == "svd"


def test_the_working_copy_follows_the_plugin_and_mends_itself():
    working_copy = runpy.run_path(ROOT / "qgis_plugin/svd_qgis/working_copy.py")["working_copy"]
    bundled, profile = Path("bundled"), Path("profile")
    bundled.mkdir()
    (bundled / "libsvd.so").write_text("old")
    old = working_copy(bundled, profile)
    (old / "libsvd.so").unlink()
    assert working_copy(bundled, profile) == old and (old / "libsvd.so").read_text() == "old"

    (profile / "notes").mkdir()
    (bundled / "libsvd.so").write_text("new")
    new = working_copy(bundled, profile)
    assert new != old and (new / "libsvd.so").read_text() == "new"
    assert set(profile.iterdir()) == {new, profile / "notes"}
