"""Hands a result from libsvd's GeoPackage to wherever the user asked QGIS to put it."""

import contextlib
import os
import re
from typing import Any

import svd
from qgis.core import (QgsCoordinateReferenceSystem, QgsFeatureSink, QgsFields,
                       QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException,
                       QgsVectorFileWriter, QgsVectorLayer)

from . import styles
from .colouring import colour_apart
from .inputs import key_columns


def _layer_names(path: str) -> list[str]:
    from osgeo import ogr

    return [layer.GetName() for layer in ogr.Open(path) or []]


def _open(path: str, name: str) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
    options.skipCrsValidation = True
    layer = QgsVectorLayer(f"{path}|layername={name}", name, "ogr", options)
    # A GeoPackage has a stand-in for "no CRS", which QGIS would pass on as one in degrees.
    if re.match(r'\w+\["undefined \w+ srs"', layer.crs().toWkt(), re.IGNORECASE):
        layer.setCrs(QgsCoordinateReferenceSystem())
    return layer


def deliver(algorithm: QgsProcessingAlgorithm, path: str, source_id: str, values: dict[str, Any],
            context: Any, feedback: Any) -> dict[str, Any]:
    """The first layer goes to OUTPUT. Others join it in a GeoPackage, or else stay put."""
    first, *others = _layer_names(path)
    destination, colours = _fill_sink(algorithm, _open(path, first), values, context, feedback)
    styles.apply_on_loading(context, destination, source_id, colours)
    more = []
    for name in others:
        home = path
        if destination.lower().endswith(".gpkg") and os.path.exists(destination):
            _add_to_geopackage(_open(path, name), destination, context)
            home = destination
        more.append(f"{home}|layername={name}")
        feedback.pushInfo(f"The layer {name} is in {home}")
        if context.willLoadLayerOnCompletion(destination):
            title = name.replace("_", " ").capitalize()
            context.addLayerToLoadOnCompletion(
                more[-1], QgsProcessingContext.LayerDetails(title, context.project()))
            styles.apply_on_loading(context, more[-1], source_id)
    if not others:
        with contextlib.suppress(OSError):
            os.remove(path)
    return {"OUTPUT": destination, "MORE_LAYERS": more}


def _fill_sink(algorithm: QgsProcessingAlgorithm, layer: QgsVectorLayer, values: dict[str, Any],
               context: Any, feedback: Any) -> tuple[str, list[int]]:
    """Return where the rows went, and their colours if they are to be shown as a mosaic."""
    columns = [i for i in layer.attributeList() if i not in key_columns(layer)]
    fields = QgsFields()
    for column in columns:
        fields.append(layer.fields().at(column))
    sink, destination = algorithm.parameterAsSink(
        values, "OUTPUT", context, fields, layer.wkbType(), layer.crs(),
        QgsFeatureSink.SinkFlag.RegeneratePrimaryKey)
    if sink is None:
        raise QgsProcessingException(algorithm.invalidSinkError(values, "OUTPUT"))

    wants_colours = context.willLoadLayerOnCompletion(destination) and styles.is_mosaic(layer)
    polygons, total = [], max(layer.featureCount(), 1)
    for done, feature in enumerate(layer.getFeatures()):
        if feedback.isCanceled():
            raise svd.Cancelled()
        attributes = feature.attributes()
        feature.setFields(fields)
        feature.setAttributes([attributes[i] for i in columns])
        if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
            raise QgsProcessingException(algorithm.writeFeatureError(sink, values, "OUTPUT"))
        if wants_colours:
            polygons.append(bytes(feature.geometry().asWkb()))
        feedback.setProgress(100 * done / total)
    sink.flushBuffer()
    return str(destination), colour_apart(polygons, len(styles.CELL_COLOURS), feedback.isCanceled)


def _add_to_geopackage(layer: QgsVectorLayer, path: str, context: Any) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.fileEncoding = "GPKG", layer.name(), "UTF-8"
    options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    error, message, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, path, context.transformContext(), options)
    if error != QgsVectorFileWriter.WriterError.NoError:
        raise QgsProcessingException(f"cannot add {layer.name()} to {path}: {message}")
