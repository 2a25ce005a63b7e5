"""Checks that the folders of libsvd/ are layered as docs/architecture.md says.

usage: layering.py FOLDER
"""

import graphlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

# A folder may include only from its own row and those above. Among the subfolders of one row, any
# order will do that has no cycle. The GDAL host is one row, since tiles stand in the middle of it.
LAYERS = [["include"], ["numbers"], ["base"], ["predicates"], ["diagram"], ["shapes"], ["raster"],
          ["projection"], ["globe"], ["job"], ["operations"], ["gis", "tiles"], ["c"], ["cli"],
          ["python"]]
RANKS = {name: rank for rank, names in enumerate(LAYERS) for name in names}
WITH_GDAL = {"gis", "tiles", "cli", "python"}
MAX_UNITS = 16  # A header and its source file are one unit.

INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)
GDAL_HEADER = re.compile(r"(gdal/.*|(gdal|ogr|cpl_|vrtdataset|memdataset)\w*\.h)")


def target_of(root: Path, file: Path, name: str) -> PurePosixPath | None:
    """The library's file that an include names, if it names one."""
    for folder in (file.parent, root, root / "include"):
        if (path := (folder / name).resolve()).is_file() and path.is_relative_to(root):
            return PurePosixPath(path.relative_to(root))
    return None


def faults(root: Path) -> Iterator[str]:
    units: dict[PurePosixPath, set[str]] = defaultdict(set)
    uses: dict[PurePosixPath, dict[PurePosixPath, str]] = defaultdict(dict)
    for file in sorted(path for path in root.rglob("*") if path.suffix in (".cpp", ".hpp", ".h")):
        source = PurePosixPath(file.relative_to(root))
        top = source.parts[0]
        if top not in RANKS:
            yield f"{source}: {top} is not among the LAYERS of {Path(__file__).name}"
            continue
        units[source.parent].add(source.stem)
        for name in INCLUDE.findall(file.read_text()):
            target = target_of(root, file, name)
            if target is None:
                if GDAL_HEADER.fullmatch(name) and top not in WITH_GDAL:
                    yield f"{source} includes {name}, but {top} must not use GDAL"
            elif RANKS.get(target.parts[0], 0) > RANKS[top]:
                yield f"{source} includes {name}, which is in a later layer"
            elif target.parts[0] in WITH_GDAL and top not in WITH_GDAL:
                yield f"{source} includes {name}, but {top} must not use the GDAL host"
            elif target.parent != source.parent:
                uses[source.parent].setdefault(target.parent, f"{source} includes {name}")

    for folder, stems in units.items():
        if len(stems) > MAX_UNITS:
            yield f"{folder} has {len(stems)} units, and may have {MAX_UNITS}"
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1]
        steps = (uses[user][used] for used, user in zip(cycle, cycle[1:]))
        yield "folders form a cycle: " + "; ".join(steps)


def main(folder: str) -> int:
    root = Path(folder).resolve()
    found = list(faults(root)) if root.is_dir() else [f"{folder} is not a folder"]
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
