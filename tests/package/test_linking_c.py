"""A C program built against an installed libsvd, and a build with no GDAL."""

import os
import re
import shlex

from example_programs import FIRST_CELL, ROOT, WITHOUT_GDAL, output_of

EXAMPLE = ROOT / "examples/every_operation.c"


def test_find_package_needs_no_other_package(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\n"
        "project(user C)\n"
        "find_package(svd REQUIRED COMPONENTS c)\n"
        f'add_executable(program "{EXAMPLE}")\n'
        "target_link_libraries(program PRIVATE svd::c m)\n")
    output_of("cmake", "-S", tmp_path, "-B", tmp_path / "build", "-GNinja", WITHOUT_GDAL,
              f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_DISABLE_FIND_PACKAGE_TBB=ON")
    output_of("cmake", "--build", tmp_path / "build")
    assert output_of(tmp_path / "build/program").startswith(FIRST_CELL)


def test_pkg_config(prefix, tmp_path):
    path = next(prefix.rglob("svd-c.pc")).parent
    flags = output_of("pkg-config", "--cflags", "--libs", "svd-c",
                      env=os.environ | {"PKG_CONFIG_PATH": str(path)})
    output_of("cc", EXAMPLE, "-o", tmp_path / "program", *shlex.split(flags), "-lm",
              f"-Wl,-rpath,{path.parent}")
    assert output_of(tmp_path / "program").startswith(FIRST_CELL)


def test_a_build_without_gis_has_the_c_library_and_asks_nothing_of_gdal(tmp_path):
    """It is only configured: tests/c shows that the library, once compiled, loads no GDAL."""
    output_of("cmake", "-S", ROOT, "-B", tmp_path, "-GNinja", "-DSVD_WITH_GIS=OFF", WITHOUT_GDAL,
              "-DSVD_BUILD_TESTS=OFF")
    commands = output_of("ninja", "-C", tmp_path, "-t", "commands", "all")
    assert {"svd_core", "svd_shapes", "svd_c"} <= set(re.findall(r"(\w+)\.dir/", commands))
    assert "gdal" not in commands.replace(str(tmp_path), "").replace(str(ROOT), "").lower()
