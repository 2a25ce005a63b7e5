"""Where the benchmarks find things and keep things."""

import contextlib
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "sample_data"
FULL_DATA = Path(os.environ.get("SVD_BENCH_DATA", ROOT / ".." / "shared" / "data"))
BUILD = Path(os.environ.get("SVD_BUILD_DIR", ROOT / "build"))
CACHE = Path(os.environ.get("SVD_BENCH_CACHE", BUILD / "bench")).absolute()


def install(*packages: str) -> None:
    subprocess.run([ROOT / "tools/support/install-packages", *packages], check=True)


def conda_python(package: str) -> Path:
    """The interpreter of an environment with conda-forge's current release of a peer."""
    python = CACHE / "conda" / package / "bin" / "python"
    if not python.exists():
        subprocess.run([ROOT / "tools/support/conda-env", package, package], check=True,
                       env={**os.environ, "SVD_ENVS_DIR": str(CACHE / "conda")},
                       stdout=subprocess.DEVNULL)
    return python


def conda_version(package: str) -> str:
    records = conda_python(package).parents[1] / "conda-meta"
    return next(records.glob(f"{package}-[0-9]*.json")).name.split("-")[1]


@contextlib.contextmanager
def staged(path: Path) -> Iterator[Path]:
    """A name to write to, which becomes `path` once whole: the cache never holds half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"draft-{os.getpid()}-{path.name}")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
