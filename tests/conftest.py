"""What every folder of tests shares."""

import importlib
import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def pytest_runtest_setup(item):
    """Tests marked `slow` repeat on a larger scale what others show, and run only on request."""
    if item.get_closest_marker("slow") and "SVD_SLOW_TESTS" not in os.environ:
        pytest.skip("slow; set SVD_SLOW_TESTS=1")


@pytest.fixture(scope="session")
def sample():
    """The folder sample_data."""
    return ROOT / "sample_data"


@pytest.fixture(scope="session")
def build():
    return Path(os.environ.get("SVD_BUILD_DIR", ROOT / "build")).resolve()


@pytest.fixture(scope="session")
def svd(build):
    """The built Python module. For many small runs, it spares the time to start a program."""
    sys.path.insert(0, str(build / "python"))
    return importlib.import_module("svd")
