"""The parts of the Python package that need no GDAL, so that these tests run under any Python."""

import pytest


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def ogrsvd(build):
    return build / "bin" / "ogrsvd"
