"""Programs built against an installed libsvd, by find_package and by pkg-config."""

import os
import shlex
import subprocess

import pytest

from example_programs import (NEAREST_ROAD, ROADS, ROOT, WIDEST_GAP, WITHOUT_GDAL, check_road_cells,
                              output_of)

EXAMPLES = ROOT / "examples"
SHAPES_EXAMPLES = {
    # Roads at y = 0 and 40 split the field at 20, and the break is 5 from each.
    "voronoi_polygons": ["road 0, band 0: y from 0 to 5", "road 0, band 1: y from 5 to 20",
                         "road 1, band 0: y from 35 to 40", "road 1, band 1: y from 20 to 35"],
    # A rectangle's axis is its middle and a branch into each corner.
    "river_centerline": ["(0, 5) to (100, 5), 10 wide", "The medial axis has 5 branches"],
    # (60, 60) is 60 + 60 along the road, and (30, 60) is 30 + 10 along the park's boundary.
    "nearest_feature": ["feature 0 is 10 away, 120 from its start",
                        "feature 1 is 20 away, 40 from its start"],
    # 300 each way; but the second road is one-way, towards x = 1000.
    "service_areas": ["From 500: x from 200 to 800", "From 1500: x from 1200 to 1500"],
}


def configure_command(prefix, source, build, *flags):
    return ["cmake", "-S", source, "-B", build, "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}", *flags]


def test_find_package(prefix, tmp_path):
    output_of(*configure_command(prefix, EXAMPLES, tmp_path))
    output_of("cmake", "--build", tmp_path, "--target", "nearest_road", "widest_gap", "road_cells")
    assert output_of(tmp_path / "nearest_road") == NEAREST_ROAD
    assert output_of(tmp_path / "widest_gap") == WIDEST_GAP
    check_road_cells(output_of(tmp_path / "road_cells", ROADS))


def test_find_package_gives_core_and_shapes_without_gdal(prefix, tmp_path):
    output_of(*configure_command(prefix, EXAMPLES, tmp_path, WITHOUT_GDAL))
    output_of("cmake", "--build", tmp_path)
    assert output_of(tmp_path / "nearest_road") == NEAREST_ROAD
    for name, lines in SHAPES_EXAMPLES.items():
        assert output_of(tmp_path / name).splitlines() == lines
    assert "gdal" not in (tmp_path / "build.ninja").read_text().replace(str(tmp_path), "").lower()
    assert not (tmp_path / "road_cells").exists()


def test_find_package_says_what_gis_lacks(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text("cmake_minimum_required(VERSION 3.22)\n"
                                             "project(user CXX)\n"
                                             "find_package(svd REQUIRED COMPONENTS gis)\n")
    process = subprocess.run(configure_command(prefix, tmp_path, tmp_path / "build", WITHOUT_GDAL),
                             capture_output=True, text=True)
    assert process.returncode != 0
    assert "svd::gis needs the development files of: gdal" in process.stderr


def compile_with_pkg_config(prefix, module, name, folder):
    path = next(prefix.rglob(f"{module}.pc")).parent
    flags = output_of("pkg-config", "--cflags", "--libs", module,
                      env=os.environ | {"PKG_CONFIG_PATH": str(path)})
    output_of("g++", "-std=c++20", EXAMPLES / f"{name}.cpp", "-o", folder / name,
              *shlex.split(flags))
    return folder / name


def test_pkg_config_core(prefix, tmp_path):
    program = compile_with_pkg_config(prefix, "svd-core", "nearest_road", tmp_path)
    assert output_of(program) == NEAREST_ROAD


def test_pkg_config_shapes(prefix, tmp_path):
    program = compile_with_pkg_config(prefix, "svd-shapes", "river_centerline", tmp_path)
    assert output_of(program).splitlines() == SHAPES_EXAMPLES["river_centerline"]


def test_pkg_config_gis(prefix, tmp_path):
    program = compile_with_pkg_config(prefix, "svd-gis", "road_cells", tmp_path)
    check_road_cells(output_of(program, ROADS))


@pytest.mark.parametrize("name", sorted(os.listdir(ROOT / "libsvd/include/svd")))
def test_each_header_stands_alone(prefix, name):
    output_of("g++", "-std=c++20", "-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror",
              "-I", prefix / "include", "-x", "c++", "-", input=f"#include <svd/{name}>\n")
