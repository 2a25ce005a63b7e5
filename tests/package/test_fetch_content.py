"""A program that takes libsvd by FetchContent from a git URL."""

import re
import shutil

import pytest

from example_programs import NEAREST_ROAD, ROADS, ROOT, WITHOUT_GDAL, check_road_cells, output_of


def make_repository(folder):
    """Commits the library as it is now, whether or not the checkout is a git repository."""
    for name in ("cmake", "libsvd", "profiles"):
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


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """One folder for all the tests, so that the core is compiled once."""
    return tmp_path_factory.mktemp("build")


def configure(url, build, *flags):
    """Forgets what an earlier test chose, and returns the targets that would be built."""
    output_of("cmake", "-S", ROOT / "examples/fetch_content", "-B", build, "-GNinja",
              f"-DLIBSVD_URL={url}", "-DCMAKE_UNITY_BUILD=ON",
              "-USVD_WITH_GIS", "-UCMAKE_DISABLE_FIND_PACKAGE_GDAL", *flags)
    commands = output_of("ninja", "-C", build, "-t", "commands", "all")
    return set(re.findall(r"CMakeFiles/(\w+)\.dir", commands))


def test_the_core_builds_without_gdal(url, build):
    assert configure(url, build, WITHOUT_GDAL) == {"svd_core", "nearest_road"}
    output_of("cmake", "--build", build)
    assert output_of(build / "nearest_road") == NEAREST_ROAD


def test_gis_comes_where_gdal_is(url, build):
    assert configure(url, build) == {"svd_core", "svd_shapes", "svd_gis", "nearest_road",
                                     "road_cells"}


@pytest.mark.slow
def test_gis_makes_cells(url, build):
    configure(url, build)
    output_of("cmake", "--build", build)
    check_road_cells(output_of(build / "road_cells", ROADS))
