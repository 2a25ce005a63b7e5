"""The folder in which a job on Dask keeps its files, and the VRT that lists its GeoPackages."""

import contextlib
import hashlib
import os
import shutil
import sqlite3
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Optional
from xml.etree import ElementTree

from ._errors import Error, UsageError, without_secrets

_JOB_PATTERN = "job-" + "[0-9a-f]" * 16
_PART_PATTERN = "part-*.gpkg"


@contextlib.contextmanager
def folder_for(destination: str, parent: Any) -> Iterator[Path]:
    """Make the folder, which is this destination's alone. Afterwards remove it if it is empty."""
    target = Path(destination).absolute()
    if parent is not None:
        name = Path(without_secrets(destination)).absolute()  # Or guesses could be tried on it.
        digest = hashlib.sha256(os.fsencode(name)).hexdigest()[:16]
        folder = Path(parent).absolute() / f"svd-{digest}.parts"
    elif not target.parent.is_dir() or (
            ":" in Path(destination).parts[0] and not Path(destination).drive):
        raise UsageError(f"{destination} is not in a folder that exists; if that is meant, give "
                         "a place for the parts with folder=")
    else:
        folder = target.with_name(target.name + ".parts")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Error(f"cannot make the folder {folder}: {error.strerror}") from error
    try:
        yield folder
    finally:
        with contextlib.suppress(OSError):
            folder.rmdir()


def check_listing(destination: str, options: Mapping[str, Any]) -> None:
    for keyword in ("append", "update", "f", "of"):
        if options.get(keyword):
            raise UsageError(f"a .vrt lists new GeoPackages, so it cannot go with {keyword}")
    if not Path(destination).absolute().parent.is_dir():
        raise Error(f"cannot write {destination}: its folder does not exist")
    if os.path.lexists(destination) and not options.get("overwrite"):
        raise Error(f"{destination} exists already. Add overwrite=True to replace it")


def write_listing(destination: str, job: Path) -> int:
    """Write a VRT whose one layer is the union of the parts. Return the number of rows."""
    target = Path(destination).absolute()
    root = ElementTree.Element("OGRVRTDataSource")
    union = ElementTree.SubElement(root, "OGRVRTUnionLayer")
    rows = 0
    for part in sorted(job.glob(_PART_PATTERN)):
        name, count = _describe(part)
        rows += count
        union.set("name", name)
        member = ElementTree.SubElement(union, "OGRVRTLayer", name=part.stem)
        path = ElementTree.SubElement(member, "SrcDataSource", relativeToVRT="1")
        path.text = os.path.relpath(part.resolve(), target.parent.resolve())
        ElementTree.SubElement(member, "SrcLayer").text = name
    ElementTree.SubElement(union, "FieldStrategy").text = "FirstLayer"
    ElementTree.indent(root)
    draft = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        draft.write_text(ElementTree.tostring(root, encoding="unicode") + "\n", encoding="utf-8")
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    return rows


def _describe(part: Path) -> tuple[str, int]:
    with contextlib.closing(sqlite3.connect(part.as_uri() + "?mode=ro", uri=True)) as database:
        [name] = database.execute("SELECT table_name FROM gpkg_contents").fetchone()
        quoted = '"' + name.replace('"', '""') + '"'
        [count] = database.execute(f"SELECT max(_rowid_) FROM {quoted}").fetchone()
    return name, count or 0


def tidy(folder: Path, keep: Optional[Path]) -> None:
    """Remove the files of every job, except the GeoPackages of one."""
    for job in folder.glob(_JOB_PATTERN):
        for entry in job.iterdir() if job == keep else [job]:
            if entry.is_dir():
                shutil.rmtree(entry, ignore_errors=True)
            elif not entry.match(_PART_PATTERN):
                entry.unlink(missing_ok=True)
