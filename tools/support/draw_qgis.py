#!/usr/bin/python3
"""Take the manual's pictures of QGIS, the tutorial's among them, from the desktop tests.

It needs what `tools/test qgis` builds and installs, and Pillow. The pictures are of the QGIS that
is first on the path. For 3.44, as in the manual:

    micromamba run --prefix "$(tools/support/conda-env qgis344)" python tools/support/draw_qgis.py
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]


def main() -> None:
    pages = " ".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "pytest", "-q", "tests/qgis/test_desktop.py"],
                       cwd=ROOT, env={**os.environ, "SVD_SCREENSHOTS": folder}, check=True)
        for name in set(re.findall(r"images/(qgis-[\w-]+\.png)", pages)):
            picture = Image.open(Path(folder, name)).convert("RGB")
            picture.quantize(256, Image.Quantize.FASTOCTREE).save(
                ROOT / "docs/images" / name, optimize=True)


if __name__ == "__main__":
    main()
