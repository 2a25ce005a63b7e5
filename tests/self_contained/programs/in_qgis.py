"""Runs in the QGIS desktop: installs the zip, runs the jobs, and upgrades. See check_plugin.py."""

import importlib.util
import json
import os
import sys
import traceback
from pathlib import Path

from qgis.core import Qgis, QgsApplication
from qgis.PyQt.QtCore import QTimer


def install(name):
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(os.path.abspath(name))
    return "VORONOI" in repr(sys.modules["svd_qgis.library"].svd.operations())


def use_the_plugin():
    import processing

    assert importlib.util.find_spec("svd") is None, "libsvd is installed on this machine"
    assert importlib.util.find_spec("svd_qgis") is None, "the plugin is installed on this machine"
    before = install("plugin.zip")
    jobs = json.loads(Path("jobs.json").read_text())
    for algorithm, values in jobs:
        processing.run(algorithm, values)

    after = install("upgrade.zip")
    algorithm, values = jobs[0]
    processing.run(algorithm, {**values, "OUTPUT": os.path.abspath("upgraded.gpkg")})
    provider = QgsApplication.processingRegistry().providerById("svd")
    return {"qgis": Qgis.QGIS_VERSION, "is_upgraded": [before, after],
            "algorithms": [each.id() for each in provider.algorithms()]}


def main():
    try:
        outcome = use_the_plugin()
    except Exception:
        outcome = {"failure": traceback.format_exc()}
    Path("outcome.json").write_text(json.dumps(outcome))
    os._exit(0)


QTimer.singleShot(0, main)
