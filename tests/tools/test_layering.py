"""The check of the layering passes a sound tree, and names each kind of fault."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "tools/support/layering.py"
SOUND = {
    "include/svd/point.hpp": [],
    "base/box.hpp": ['"svd/point.hpp"', "<vector>"],
    "shapes/polygon/ring.hpp": ['"base/box.hpp"', "<geos_c.h>"],
    "shapes/network/road.hpp": ['"shapes/polygon/ring.hpp"'],
    "gis/read/layer.hpp": ["<ogrsf_frmts.h>", '"shapes/network/road.hpp"'],
    **{f"job/unit{i}.{suffix}": [] for i in range(16) for suffix in ("cpp", "hpp")},
}


def check(root, files):
    for name, includes in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("".join(f"#include {include}\n" for include in includes))
    process = subprocess.run([sys.executable, SCRIPT, root], capture_output=True, text=True)
    return process.returncode, process.stdout + process.stderr


def test_a_sound_tree_passes(tmp_path):
    assert check(tmp_path, SOUND) == (0, "")


@pytest.mark.parametrize("name, includes, words", [
    ("base/box.cpp", ['"job/unit0.hpp"'], "later layer"),
    ("base/box.cpp", ['"../job/unit0.hpp"'], "later layer"),
    ("include/svd/line.hpp", ['"base/box.hpp"'], "later layer"),
    ("shapes/polygon/ring.cpp", ['"shapes/network/road.hpp"'], "cycle"),
    ("job/unit0.cpp", ["<gdal_priv.h>"], "must not use GDAL"),
    ("c/host.cpp", ["<cpl_error.h>"], "must not use GDAL"),
    ("c/host.cpp", ['"gis/read/layer.hpp"'], "must not use the GDAL host"),
    ("job/unit16.hpp", [], "job has 17 units"),
    ("misc/things.hpp", [], "misc is not among"),
])
def test_a_fault_is_named(tmp_path, name, includes, words):
    status, output = check(tmp_path, SOUND | {name: includes})
    assert status == 1 and words in output and len(output.splitlines()) == 1
