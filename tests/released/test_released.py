"""Programs, scripts and commands written against release 0.1 still work.

The other files of this folder stand for users' code: mend the library, not them.
"""

import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = Path(os.environ.get("SVD_BUILD_DIR", ROOT / "build")).resolve()


def run(*command, **environment):
    process = subprocess.run([*map(str, command)], cwd=ROOT, env=os.environ | environment,
                             capture_output=True, text=True)
    assert process.returncode == 0, process.stdout + process.stderr


def test_the_cpp_program(tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path / "prefix")
    run("cmake", "-S", HERE, "-B", tmp_path / "build", "-GNinja",
        f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}")
    run("cmake", "--build", tmp_path / "build")
    run(tmp_path / "build/program")


def test_the_scripts_and_commands():
    run(sys.executable, "-B", HERE / "program.py", BUILD / "bin/ogrsvd",
        PYTHONPATH=str(BUILD / "python"), GDAL_DRIVER_PATH=str(BUILD / "gdalplugins"))
