"""Finds what tools/package made, and runs commands where the checkout cannot be seen."""

import os
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SAMPLE = ROOT / "sample_data"
BUILD = Path(os.environ.get("SVD_BUILD_DIR", ROOT / "build")).resolve()


def package(pattern):
    [path] = (BUILD / "packages").glob(pattern)
    return path


def output_of(*command, timeout=3600, **keywords):
    process = subprocess.run([*map(str, command)], capture_output=True, encoding="utf-8",
                             errors="replace", timeout=timeout, **keywords)
    assert process.returncode == 0, f"{command}\n{process.stdout}\n{process.stderr}"
    return process.stdout


def conda_environment(*arguments):
    return Path(output_of(ROOT / "tools/support/conda-env", *arguments).strip())


def as_user(home, *command, environment=None, timeout=600):
    """Run with no network, no checkout and no settings, in a conda environment or in none."""
    prefix = [] if environment is None else [
        output_of("which", "micromamba").strip(), "run", "--prefix", environment]
    return output_of(
        "unshare", "--mount", "--net", *([] if os.geteuid() == 0 else ["--map-root-user"]),
        HERE / "hide.sh", environment or "", BUILD, ROOT, "--", *prefix, *command, cwd=home,
        env={"HOME": str(home), "PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "LANG": "C.UTF-8"},
        timeout=timeout)
