"""A program that takes libsvd by FetchContent from a git URL."""

import re
import shutil

import pytest

from example_programs import NEAREST_ROAD, ROADS, ROOT, WITHOUT_GDAL, check_road_cells, output_of


def make_repository(folder):
    """Commits the library as it is now, whether or not the checkout is a git repository."""
    for name in ("cmake", "libsvd"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "CMakeLists.txt", folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.invalid",
           "-c", "commit.gpgsign=false"]
    output_of(*git, "init", "--initial-branch=main")
    output_of(*git, "add", ".")
    output_of(*git, "commit", "--message=Snapshot")
    return folder.as_uri()


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    return make_repository(tmp_path_factory.mktemp("repository"))


def configure(url, build, *flags):
    output_of("cmake", "-S", ROOT / "examples/fetch_content", "-B", build, "-GNinja",
              f"-DLIBSVD_URL={url}", *flags)


def configure_and_build(url, build, *flags):
    configure(url, build, "-DCMAKE_UNITY_BUILD=ON", *flags)
    output_of("cmake", "--build", build)


def test_the_core_builds_without_gdal(url, tmp_path):
    configure_and_build(url, tmp_path, WITHOUT_GDAL)
    assert output_of(tmp_path / "nearest_road") == NEAREST_ROAD
    assert not (tmp_path / "road_cells").exists()


def test_gis_comes_where_gdal_is_and_nothing_else_does(url, tmp_path):
    configure(url, tmp_path)
    commands = output_of("ninja", "-C", tmp_path, "-t", "commands", "all")
    assert set(re.findall(r"CMakeFiles/(\w+)\.dir", commands)) == {
        "svd_core", "svd_gis", "nearest_road", "road_cells"}


def test_gis_makes_cells(url, tmp_path):
    configure_and_build(url, tmp_path)
    check_road_cells(output_of(tmp_path / "road_cells", ROADS))
