import pytest

from example_programs import BUILD, output_of


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """An installation that was moved afterwards, so that no absolute path can work."""
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")
