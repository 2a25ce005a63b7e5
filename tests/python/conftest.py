"""The parts of the Python package that need no GDAL, so that these tests run under any Python."""

import importlib
import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SVD_BUILD_DIR", ROOT / "build")).resolve()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def svd():
    """The package that is installed if SVD_INSTALLED is set, and otherwise the built one."""
    if "SVD_INSTALLED" not in os.environ:
        sys.path.insert(0, str(BUILD / "python"))
    return importlib.import_module("svd")


@pytest.fixture(scope="session")
def sample():
    return ROOT / "sample_data"


@pytest.fixture(scope="session")
def ogrsvd():
    return BUILD / "bin" / "ogrsvd"
