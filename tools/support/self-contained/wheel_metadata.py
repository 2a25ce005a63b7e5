"""Write a wheel's METADATA and WHEEL files, from pyproject.toml and the build settings.

usage: wheel_metadata.py DIST_INFO_FOLDER VERSION TAG
"""

import os
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]
ADDRESSES = {"Homepage": "SVD_HOMEPAGE", "Repository": "SVD_REPOSITORY", "Issues": "SVD_TRACKER"}


def header_lines(project: dict[str, Any], version: str) -> Iterator[str]:
    yield "Metadata-Version: 2.1"
    yield f"Name: {project['name']}"
    yield f"Version: {version}"
    yield f"Summary: {project['description']}"
    yield "License: MIT. The C library holds LGPL and other parts: see licenses/README.txt"
    if contact := os.environ.get("SVD_CONTACT"):
        yield f"Maintainer-email: {contact}"
    for label, setting in ADDRESSES.items():
        if address := os.environ.get(setting):
            yield f"Project-URL: {label}, {address}"
    yield f"Requires-Python: {project['requires-python']}"
    yield from (f"Requires-Dist: {each}" for each in project["dependencies"])
    for extra, needs in project["optional-dependencies"].items():
        yield f"Provides-Extra: {extra}"
        yield from (f'Requires-Dist: {each}; extra == "{extra}"' for each in needs)
    yield "Description-Content-Type: text/markdown"


def write(folder: Path, version: str, tag: str) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    readme = (ROOT / project["readme"]).read_text("utf-8")
    (folder / "METADATA").write_text("\n".join([*header_lines(project, version), "", readme]),
                                     "utf-8")
    (folder / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: libsvd\nRoot-Is-Purelib: false\nTag: {tag}\n")


if __name__ == "__main__":
    write(Path(sys.argv[1]), *sys.argv[2:])
