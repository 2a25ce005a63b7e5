"""The processor time of svd:cells in QGIS against the command line's, each to a GeoPackage.

    tools/benchmarks/qgis_cells.py BUILD ROADS [T_SRS]

It gives the least of three runs, without the start of QGIS, and the progress bar's longest rest.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path


def processor_seconds(work: Callable[[], object]) -> float:
    before = sum(os.times()[:4])
    work()
    return sum(os.times()[:4]) - before


def main(build: Path, folder: str, roads: str, crs: str = "") -> None:
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=folder)
    from qgis.core import QgsApplication, QgsProcessingFeedback

    application = QgsApplication([], False)
    application.initQgis()
    sys.path[:0] = [str(Path(__file__).resolve().parents[2] / "qgis_plugin"), str(build / "python"),
                    os.path.join(QgsApplication.pkgDataPath(), "python", "plugins")]
    import processing
    import svd_qgis

    plugin = svd_qgis.classFactory(None)
    plugin.initProcessing()
    ours, theirs = [], []
    for run in range(3):
        feedback, moves = QgsProcessingFeedback(), []
        feedback.progressChanged.connect(lambda done: moves.append((time.monotonic(), done)))
        values = {"INPUT": roads, "OUTPUT": f"{folder}/qgis{run}.gpkg", "T_SRS": crs or None}
        ours.append(processor_seconds(lambda: processing.run("svd:cells", values, None, feedback)))
        moves.append((time.monotonic(), 100))
        theirs.append(processor_seconds(lambda: subprocess.check_call(
            [build / "bin/ogrsvd", "cells", f"{folder}/cli{run}.gpkg", roads, "-q",
             *(["-t_srs", crs] if crs else [])])))
    rest, done = max((b[0] - a[0], a[1]) for a, b in zip(moves, moves[1:]))
    print(f"QGIS {min(ours):.2f} s, ogrsvd {min(theirs):.2f} s: x{min(ours) / min(theirs):.2f}")
    print(f"longest rest {rest:.2f} s at {done:.0f}%, of {moves[-1][0] - moves[0][0]:.1f} s")
    plugin.unload()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]).resolve(), scratch, *sys.argv[2:])
