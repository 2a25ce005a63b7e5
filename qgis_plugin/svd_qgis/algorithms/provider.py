"""The Processing provider `svd`. It loads, with no algorithms, even without the native module."""

import weakref
from typing import Any

from qgis.core import QgsProcessingProvider
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon

from ..resources import TITLE, find_install_problem, icon, icon_path

# QGIS leaves these out, since GDAL can write them only as a copy of a whole raster.
_COPIED_FORMATS = {"png": "PNG", "jpg": "JPEG", "asc": "AAIGrid"}


class Provider(QgsProcessingProvider):
    def __init__(self) -> None:
        super().__init__()
        self._instances: weakref.WeakSet[Any] = weakref.WeakSet()

    def release_algorithms(self) -> None:
        """Copies in open models and running tasks outlive this, and must not point to it."""
        for algorithm in list(self._instances):
            if not sip.isdeleted(algorithm):
                algorithm.setProvider(None)

    def id(self) -> str:
        return "svd"

    def name(self) -> str:
        return TITLE

    def icon(self) -> QIcon:
        return icon("cells")

    def svgIconPath(self) -> str:
        return icon_path("cells")

    def warningMessage(self) -> str:
        return find_install_problem() or ""

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        usual = super().supportedOutputRasterLayerExtensions()
        return [*usual, *(each for each in _COPIED_FORMATS if each not in usual)]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """QGIS 4 asks this instead."""
        usual = super().supportedOutputRasterLayerFormatAndExtensions()
        known = {extension for _, extension in usual}
        return [*usual, *((driver, extension) for extension, driver in _COPIED_FORMATS.items()
                          if extension not in known)]

    def loadAlgorithms(self) -> None:
        if find_install_problem() is not None:
            return
        from .algorithm import Algorithm, offered_operations

        for operation in offered_operations():
            self.addAlgorithm(Algorithm(operation, self._instances.add))
