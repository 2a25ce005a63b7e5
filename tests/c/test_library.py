"""The C library as a C program meets it. tests/python tries the rest."""

import math
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SVD_BUILD_DIR", ROOT / "build")).resolve()
LIBRARY = BUILD / "lib" / "libsvd.so"
HEADER = ROOT / "libsvd/include/svd/svd.h"


def output_of(*command):
    process = subprocess.run([*map(str, command)], capture_output=True, text=True)
    assert (process.returncode, process.stderr) == (0, ""), process.stdout
    return process.stdout


def compile_c(source, folder, *flags):
    program = folder / source.stem
    output_of("cc", "-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror", source, "-o", program,
              "-I", HEADER.parents[1], LIBRARY, "-lm", f"-Wl,-rpath,{LIBRARY.parent}", *flags)
    return program


def test_it_exports_the_header_and_nothing_else():
    declared = {line.partition("(")[0].split()[-1] for line in HEADER.read_text().splitlines()
                if line.startswith("SVD_API ")}
    symbols = output_of("nm", "--dynamic", "--defined-only", LIBRARY)
    assert {line.split()[-1] for line in symbols.splitlines()} == declared
    assert declared and all(name.startswith("svd_") for name in declared)


def test_it_does_not_load_gdal():
    loaded = output_of("ldd", LIBRARY)
    assert "libgeos" in loaded and "libgdal" not in loaded


def test_a_c_program_runs_every_vector_operation(tmp_path):
    layers = {}
    for line in output_of(compile_c(ROOT / "examples/every_operation.c", tmp_path)).splitlines():
        layer, *values = line.split("\t")
        layers.setdefault(layer, []).append(dict(value.split("=") for value in values))

    def columns(layer, *names):
        return [tuple(row[name] for name in names) for row in layers[layer]]

    # The roads, 100 long and 40 apart, halve a box that is 5 larger on every side.
    assert columns("cells", "name", "size") == [("South Road", "2750"), ("North Road", "2750")]
    assert columns("edges", "size", "dist_min", "dist_max") == [
        ("110", "20", f"{math.hypot(5, 20):g}")]
    assert columns("nearest", "name", "near_name", "near_dist", "near_along", "near_side") == [
        ("Fire station", "North Road", "3", "50", "right")]
    # The canal is 100 by 10.
    assert sorted(float(size) for size, in columns("medial_axis", "size")) == pytest.approx(
        [math.hypot(5, 5)] * 4 + [90], rel=1e-5)
    assert columns("centerline", "name", "size", "width_mean") == [("Canal", "100", "10")]
    # 23 each way along the north road; 20 to the south of it, and the default 100 to the north.
    assert columns("service_area", "name", "size") == [("Fire station", str(46 * 120))]


def test_slips_give_errors_and_floating_point_modes_change_nothing(tmp_path):
    # Linking with -ffast-math makes the program start with flush to zero.
    program = tmp_path / "caller"
    source = Path(__file__).with_name("caller.c")
    compiled = compile_c(source, tmp_path)
    assert output_of(compiled) == "ok\n"
    output_of("cc", "-c", source, "-I", HEADER.parents[1], "-o", f"{program}.o")
    output_of("cc", "-ffast-math", f"{program}.o", "-o", program, LIBRARY, "-lm",
              f"-Wl,-rpath,{LIBRARY.parent}")
    assert output_of(program, "flushes") == "ok\n"


def test_it_refuses_to_work_with_a_faulty_fma(tmp_path):
    faulty = tmp_path / "fma.c"
    faulty.write_text("double fma(double a, double b, double c) { return (long double)a * b + c; }")
    program = compile_c(ROOT / "examples/every_operation.c", tmp_path, faulty, "-rdynamic")
    process = subprocess.run([program], capture_output=True, text=True)
    assert (process.returncode, process.stdout) == (1, "")
    assert "fma function rounds wrongly" in process.stderr
