"""Fail unless a library exports just the functions of svd.h, and needs only what every system has.

usage: check_library.py OBJDUMP LIBRARY
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

HEADER = Path(__file__).resolve().parents[3] / "libsvd/include/svd/svd.h"
NEWEST_GLIBC = (2, 28)
SYSTEM_LIBRARY = re.compile(r"lib(c|m|dl|rt|pthread)\.so\.\d|ld-linux-x86-64\.so\.2"
                            r"|kernel32\.dll|api-ms-win-crt-[a-z]+-l1-1-0\.dll", re.IGNORECASE)


def exports_of(listing: str, is_dll: bool) -> set[str]:
    if is_dll:
        table = listing.partition("[Ordinal/Name Pointer] Table")[2].partition("\n\n")[0]
        return {line.split()[-1] for line in table.splitlines() if "[" in line}
    return {line.split()[-1] for line in listing.partition("DYNAMIC SYMBOL TABLE:")[2].splitlines()
            if line and "*UND*" not in line}


def faults_of(objdump: str, library: str) -> Iterator[str]:
    is_dll = library.endswith(".dll")
    listing = subprocess.check_output([objdump, "-p" if is_dll else "-pT", library], text=True)

    declared = set(re.findall(r"^SVD_API [^(]*\b(svd_\w+)\(", HEADER.read_text(), re.MULTILINE))
    exported = exports_of(listing, is_dll)
    yield from (f"exports {name}" for name in sorted(exported - declared))
    yield from (f"does not export {name}" for name in sorted(declared - exported))

    needed = re.findall(r"^\s*(?:NEEDED|DLL Name:|RPATH|RUNPATH)\s+(\S+)", listing, re.MULTILINE)
    yield from (f"needs {name}" for name in needed if not SYSTEM_LIBRARY.fullmatch(name))
    if not needed:
        yield "shows no system library, so objdump's listing was misread"

    for version in sorted(set(re.findall(r"\bGLIBC_([\w.]+)", listing))):
        if not version[0].isdigit() or tuple(map(int, version.split(".")))[:2] > NEWEST_GLIBC:
            yield f"needs glibc {version}"


if __name__ == "__main__":
    faults = [f"{sys.argv[2]} {fault}" for fault in faults_of(*sys.argv[1:])]
    sys.exit("\n".join(faults[:20]) or None)
