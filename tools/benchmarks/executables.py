"""Builds the programs that are timed, each when it is first asked for."""

import functools
import hashlib
import subprocess
import sys
from pathlib import Path

from .folders import BUILD, CACHE, ROOT, install, staged

SOURCES = Path(__file__).parent
PEER_FLAGS = ["-std=c++20", "-O3", "-march=native", "-DNDEBUG"]
CGAL = (["libcgal-dev"], ["-frounding-math", "-lmpfr", "-lgmp"])

# The Debian packages and the further compiler flags of each.
PEERS: dict[str, tuple[list[str], list[str]]] = {
    "boost_rtree": (["libboost-dev"], []),
    "boost_voronoi": (["libboost-dev"], []),
    "cgal_segments": CGAL,
    "point_floor": CGAL,
    "snap_round": (["libgeos-dev"], ["-lgeos_c"]),
}


@functools.cache
def build(target: str) -> None:
    """Brings a CMake target of the project up to date."""
    subprocess.run([ROOT / "tools/build", target], stdout=sys.stderr, check=True)


def our_program(target: str) -> Path:
    build(target)
    return BUILD / "bin" / target


def peer_program(name: str) -> Path:
    source = SOURCES / "peers" / f"{name}.cpp"
    packages, flags = PEERS[name]
    recipe = source.read_text() + (SOURCES / "programs/site_list.hpp").read_text()
    digest = hashlib.sha256(" ".join([recipe, *PEER_FLAGS, *flags]).encode()).hexdigest()
    program = CACHE / "peers" / f"{name}-{digest[:8]}"
    if not program.exists():
        install("g++", *packages)
        print(f"compiling {name}", file=sys.stderr)
        with staged(program) as draft:
            subprocess.run(["g++", *PEER_FLAGS, "-I", ROOT / "libsvd/include", source, "-o", draft,
                            *flags], check=True)
    return program
