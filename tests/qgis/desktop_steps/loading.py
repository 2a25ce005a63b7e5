"""Steps that unload the plugin, and load it without its library."""

import sys
import threading

import qgis.utils
from qgis import core
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QMessageBox, QPushButton, QToolBar
from qgis.utils import iface

from desktop_steps.dialogs import open_dialog
from desktop_steps.helpers import (action, colour_on_screen, has_border_at, messages, screenshot,
                                   two_roads, wait_until, window)


def step_unloading_leaves_nothing_behind():
    two_roads()
    action("preview").trigger()
    action("tool").trigger()
    wait_until(lambda: has_border_at(50))
    import processing
    dialogs = [open_dialog("cells"), processing.createAlgorithmDialog("svd:edges")]
    dialogs[1].show()
    kept = core.QgsApplication.processingRegistry().createAlgorithmById("svd:cells")
    assert qgis.utils.unloadPlugin("svd_qgis")
    assert not any(each.isVisible() for each in dialogs) and kept.provider() is None
    wait_until(lambda: action("cells") is None and window.findChild(QToolBar, "svdToolbar") is None)
    assert colour_on_screen(60) == QColor("white")
    assert core.QgsApplication.processingRegistry().providerById("svd") is None
    assert not [each for each in threading.enumerate() if each.name.startswith("svd")]


def step_without_the_native_module_it_says_how_to_install_it():
    sys.modules["svd"] = None
    assert qgis.utils.loadPlugin("svd_qgis") and qgis.utils.startPlugin("svd_qgis")
    assert core.QgsApplication.processingRegistry().providerById("svd").algorithms() == []
    assert "not installed" in messages()
    next(each for each in iface.messageBar().currentItem().findChildren(QPushButton)).click()
    box = wait_until(lambda: window.findChild(QMessageBox))
    assert "libsvd_*.deb" in box.text()
    screenshot("install", box)
