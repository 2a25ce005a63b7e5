"""Runs clang-tidy on C++ files, a folder at a time.

Nearly all of clang-tidy's time goes into the headers of GDAL, GoogleTest and the standard library.
Including a folder's files in one unit pays that once, and findings still name their own file.

usage: tidy.py BUILD_DIR JOBS FILE...
"""

import collections
import json
import re
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ENTRY_POINT = re.compile(r"^(int main|extern \"C\" int LLVMFuzzerTestOneInput)\(", re.MULTILINE)


def common_flags(build_dir: Path) -> list[str]:
    """Every include path, definition and warning of the build, to suit files outside it too."""
    flags = dict.fromkeys(["-std=c++20"])
    for entry in json.loads((build_dir / "compile_commands.json").read_text()):
        for word in shlex.split(entry["command"].replace("-isystem ", "-isystem")):
            if word.startswith(("-I", "-isystem", "-D", "-W")) and word != "-DNDEBUG":
                flags[word] = None
    return list(flags)


def units_of(files: list[Path]) -> list[list[Path]]:
    """The files of each folder, except that each program stands alone. The largest come first."""
    units = collections.defaultdict(list)
    for file in files:
        units[file if ENTRY_POINT.search(file.read_text()) else file.parent].append(file)
    return sorted(units.values(), key=len, reverse=True)


def settings_for(file: Path) -> Path:
    """The nearest .clang-tidy, which clang-tidy would not find from a unit in another folder."""
    return next(path for folder in file.parents if (path := folder / ".clang-tidy").exists())


def run_tidy(files: list[Path], flags: list[str]) -> subprocess.CompletedProcess[str]:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        unit.writelines(f'#include "{file.resolve()}"\n' for file in files)
        unit.flush()
        settings = f"--config-file={settings_for(files[0])}"
        command = ["clang-tidy-16", "--quiet", settings, unit.name, "--", *flags]
        return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def is_clean(files: list[Path], flags: list[str]) -> bool:
    start = time.monotonic()
    name = files[0] if len(files) == 1 else files[0].parent
    runs = [run_tidy(files, flags)]
    clash = re.search(r".*\[clang-diagnostic-(error|shadow)\b.*", runs[0].stdout)
    if clash and len(files) > 1:
        # Files that are right alone may clash over a local name. That is slow, but no fault.
        print(f"{name} is checked file by file, since as one unit it gives\n  {clash[0]}")
        runs = [run_tidy([file], flags) for file in files]

    findings = "".join(run.stdout for run in runs if run.returncode != 0)
    print(f"{findings}{name}: {time.monotonic() - start:.0f} s", flush=True)
    return all(run.returncode == 0 for run in runs)


def main(build_dir: str, jobs: str, *files: str) -> int:
    flags = common_flags(Path(build_dir))
    with ThreadPoolExecutor(int(jobs)) as pool:
        verdicts = list(pool.map(lambda unit: is_clean(unit, flags), units_of([*map(Path, files)])))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
