"""Checks of the self-contained packages. They are slow, so only .ci/release runs them."""

import pytest


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A user's folder, with spaces and letters that no one Windows code page has."""
    folder = tmp_path_factory.mktemp("home") / "Łódź 道路 & Søn"
    folder.mkdir()
    return folder
