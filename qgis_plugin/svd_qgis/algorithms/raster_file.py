"""Writes a raster result, with the GDAL that QGIS itself uses."""

import os
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsRasterFileWriter

from ..library import svd
from .background import Stage
from .crs import wkt_of

_NO_DATA = -1
_ONLY_BYTES = ("PNG", "JPEG", "WEBP", "BMP", "PNM", "PDF", "MBTiles")
_OPAQUE = ("JPEG", "BMP", "PNM")
_METRES_IN_DEGREE = 111_320


class RasterFile:
    """Checks the destination when it is made, before the work is done."""

    def __init__(self, path: str) -> None:
        self.path = path
        extension = os.path.splitext(path)[1].lower()
        self._format = {"": "GTiff", ".nc": "netCDF"}.get(
            extension) or QgsRasterFileWriter.driverForExtension(extension)
        if self._format in ("", "VRT"):
            raise QgsProcessingException(
                f"the name {path} does not show a raster format. End it in .tif or .png")
        if self._format == "GPKG" and os.path.exists(path) and self._holds_other_layers():
            raise QgsProcessingException(f"{path} holds other layers, which would be lost. "
                                         "Write the raster to a file of its own")
        self.is_picture = self._format in _ONLY_BYTES

    def write(self, raster: svd.Raster, crs: Any, unit: str, options: list[str],
              stage: Stage) -> None:
        image = self._picture(raster) if raster.rgba is not None else _values(raster, crs, unit)
        west, south, east, north = raster.extent
        image.SetGeoTransform([west, (east - west) / image.RasterXSize, 0,
                               north, 0, (south - north) / image.RasterYSize])
        if crs.isValid():
            image.SetProjection(wkt_of(crs))
        if self._format == "GTiff" and not any("BIGTIFF" in each.upper() for each in options):
            options = [*options, "BIGTIFF=IF_SAFER"]

        def progress(done: float, *_: Any) -> bool:
            stage.tell(0.9 * done)
            return not stage.is_cancelled()

        try:  # Strictly, so that a format refuses values that it would have to round.
            is_written = gdal.GetDriverByName(self._format).CreateCopy(
                self.path, image, 1, options, progress) is not None
        except RuntimeError:  # Another plugin may have turned GDAL's exceptions on.
            is_written = False
        stage.check()
        if not is_written:
            raise QgsProcessingException(f"cannot write {self.path}: {gdal.GetLastErrorMsg()}")

    def _holds_other_layers(self) -> bool:
        try:
            old = gdal.OpenEx(self.path)
        except RuntimeError:
            return False
        return old is not None and bool(old.GetLayerCount() or old.GetSubDatasets())

    def _picture(self, raster: Any) -> Any:
        pixels = raster.rgba
        if self._format in _OPAQUE:
            pixels = np.where(pixels[..., 3:] == 0, np.uint8(255), pixels[..., :3])
        image = _in_memory(list(np.moveaxis(pixels, 2, 0)), np.uint8, gdal.GDT_Byte)
        for i in range(image.RasterCount):
            image.GetRasterBand(i + 1).SetColorInterpretation(gdal.GCI_RedBand + i)
        return image


def _in_memory(bands: list[Any], dtype: Any, gdal_type: int) -> Any:
    height, width = bands[0].shape
    image = gdal.GetDriverByName("MEM").Create("", width, height, len(bands), gdal_type)
    for number, values in enumerate(bands, 1):
        image.GetRasterBand(number).WriteRaster(
            0, 0, width, height, values.astype(dtype).tobytes())
    return image


def _values(raster: svd.Raster, crs: Any, unit: str) -> Any:
    """Float32 if that holds each id exactly, and each distance to a thousandth of a pixel."""
    bands, fits = {}, True
    if raster.ids is not None:
        bands["near_fid"], largest = raster.ids, int(np.abs(raster.ids).max())
        if largest > 2**53:
            raise QgsProcessingException(f"the id {largest} is too large for a raster band")
        fits = largest <= 2**24
    if raster.distances is not None:
        bands["near_dist"] = np.where(np.isfinite(raster.distances), raster.distances, _NO_DATA)
        pixel = (raster.extent[3] - raster.extent[1]) / len(raster.distances)
        pixel *= _METRES_IN_DEGREE if crs.isGeographic() and unit == "m" else 1
        fits = fits and 1e-30 < pixel < 1e30 and bands["near_dist"].max() <= 2**14 * pixel
    types = (np.float32, gdal.GDT_Float32) if fits else (np.float64, gdal.GDT_Float64)
    image = _in_memory(list(bands.values()), *types)
    for number, name in enumerate(bands, 1):
        band = image.GetRasterBand(number)
        band.SetDescription(name)
        band.SetNoDataValue(_NO_DATA)
        band.SetUnitType(unit if name == "near_dist" else "")
    return image
