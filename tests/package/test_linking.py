"""Programs built against an installed libsvd, by find_package and by pkg-config."""

import os
import shlex
import subprocess

import pytest

from example_programs import (NEAREST_ROAD, ROADS, ROOT, WIDEST_GAP, WITHOUT_GDAL, check_road_cells,
                              output_of)

EXAMPLES = ROOT / "examples"


def configure_command(prefix, source, build, *flags):
    return ["cmake", "-S", source, "-B", build, "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}", *flags]


def test_find_package(prefix, tmp_path):
    output_of(*configure_command(prefix, EXAMPLES, tmp_path))
    output_of("cmake", "--build", tmp_path)
    assert output_of(tmp_path / "nearest_road") == NEAREST_ROAD
    assert output_of(tmp_path / "widest_gap") == WIDEST_GAP
    check_road_cells(output_of(tmp_path / "road_cells", ROADS))


def test_find_package_gives_the_core_without_gdal(prefix, tmp_path):
    output_of(*configure_command(prefix, EXAMPLES, tmp_path, WITHOUT_GDAL))
    output_of("cmake", "--build", tmp_path)
    assert output_of(tmp_path / "nearest_road") == NEAREST_ROAD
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


def test_pkg_config_gis(prefix, tmp_path):
    program = compile_with_pkg_config(prefix, "svd-gis", "road_cells", tmp_path)
    check_road_cells(output_of(program, ROADS))


@pytest.mark.parametrize("name", sorted(os.listdir(ROOT / "libsvd/include/svd")))
def test_each_header_stands_alone(prefix, name):
    output_of("g++", "-std=c++20", "-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror",
              "-I", prefix / "include", "-x", "c++", "-", input=f"#include <svd/{name}>\n")
