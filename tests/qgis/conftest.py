"""Fixtures for tests of the plugin in real QGIS, with a scratch profile and no network."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SVD_BUILD_DIR", ROOT / "build")).resolve()


@pytest.fixture(scope="session")
def sample():
    return ROOT / "sample_data"


@pytest.fixture(scope="session")
def qgis_environment(tmp_path_factory):
    return {"QGIS_PLUGINPATH": str(ROOT / "qgis_plugin"),
            "QGIS_CUSTOM_CONFIG_PATH": str(tmp_path_factory.mktemp("profile")),
            "XDG_RUNTIME_DIR": str(tmp_path_factory.mktemp("runtime")),
            "PYTHONPATH": str(BUILD / "python")}


@pytest.fixture(scope="session")
def ogrsvd():
    return lambda *words: subprocess.run([BUILD / "bin" / "ogrsvd", *map(str, words), "-q"],
                                         check=True, timeout=300)
