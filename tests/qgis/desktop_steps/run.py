"""Runs inside the QGIS desktop, and uses the plugin as a user would. See test_desktop.py."""

import json
import os
import sys
import traceback
import warnings
from pathlib import Path

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QDockWidget, QToolBar
from qgis.utils import iface

from desktop_steps import dialogs, loading, map_tools, styles, tutorial
from desktop_steps.helpers import action, canvas, project, screenshot, uncaught, window


def steps():
    # Those of `loading` come last, since they take the plugin away.
    return [(name, step) for module in (dialogs, styles, map_tools, tutorial, loading)
            for name, step in vars(module).items() if name.startswith("step_")]


def start_afresh():
    uncaught.clear()
    if action("preview") is not None:
        action("preview").setChecked(False)
    iface.actionPan().trigger()
    for layer in project.mapLayers().values():
        if isinstance(layer, QgsVectorLayer):
            layer.rollBack()
    project.removeAllMapLayers()
    canvas.setRotation(0)
    canvas.setRenderFlag(True)
    iface.messageBar().clearWidgets()


def run_steps():
    sys.excepthook = lambda *error: uncaught.append("".join(traceback.format_exception(*error)))
    warnings.filterwarnings("error", module=r"svd(_qgis)?(\.|$)")
    outcomes = {}
    try:
        iface.newProject()
        window.statusBar().hide()
        window.setGeometry(0, 0, 1000, 600)
        for dock in window.findChildren(QDockWidget):
            dock.setVisible(dock.objectName() == "Layers")
        for bar in window.findChildren(QToolBar, options=Qt.FindDirectChildrenOnly):
            bar.setVisible(bar.objectName() in ("svdToolbar", "mMapNavToolBar"))
        for name, step in steps():
            try:
                start_afresh()
                step()
                outcomes[name.removeprefix("step_")] = "passed"
            except Exception:
                outcomes[name.removeprefix("step_")] = traceback.format_exc()
                uncaught.clear()
                screenshot(f"failed-{name}")
            Path(os.environ["SVD_OUTCOMES"]).write_text(json.dumps(outcomes))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


QTimer.singleShot(0, run_steps)
