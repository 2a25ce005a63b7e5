"""Gives libsvd just the features that QGIS shows: with the selection, filter and unsaved edits."""

import contextlib
import os
from collections.abc import Collection
from typing import Any, Optional

import svd
from qgis.core import (QgsFeature, QgsFeatureRequest, QgsField, QgsFields,
                       QgsProcessingAlgorithm, QgsProcessingException,
                       QgsProcessingFeatureSource, QgsProcessingFeatureSourceDefinition,
                       QgsProcessingUtils, QgsProviderRegistry, QgsVectorFileWriter)
from qgis.PyQt.QtCore import QVariant

# Holds each feature's id in QGIS, so that src_fid and near_fid refer to the user's own layer.
_ID_COLUMN = "svd_feature_id"


def key_columns(layer: Any) -> list[int]:
    """QGIS shows a GeoPackage's feature id as a field, where GDAL does not."""
    is_geopackage = layer is not None and layer.storageType() == "GPKG"
    return layer.primaryKeyAttributes() if is_geopackage else []


def _file_of(layer: Any, value: Any) -> Optional[tuple[str, str]]:
    """The path and the layer's name, if reading the file is sure to give what QGIS shows."""
    if layer is None or layer.providerType() != "ogr" or layer.storageType() != "GPKG":
        return None
    if isinstance(value, QgsProcessingFeatureSourceDefinition) and (
            value.selectedFeaturesOnly or value.featureLimit >= 0
            or getattr(value, "filterExpression", "")):
        return None
    provider = layer.dataProvider()
    if layer.isEditable() or layer.subsetString() or layer.crs() != provider.crs():
        return None
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    given = {key for key, part in parts.items() if part}
    if layer.fields().names() != provider.fields().names() or given - {"path", "layerName"}:
        return None
    if "layerName" not in given and len(provider.subLayers()) != 1:
        return None
    return parts["path"], parts.get("layerName") or ""


class Input:
    """A layer parameter. Make it on the main thread; `export` then gives it a `path`.

    `named_fields` are those that other parameters refer to.
    """

    def __init__(self, algorithm: QgsProcessingAlgorithm, name: str, values: dict[str, Any],
                 context: Any, named_fields: Collection[str]) -> None:
        self._source = algorithm.parameterAsSource(values, name, context)
        if self._source is None:
            raise QgsProcessingException(algorithm.invalidSourceError(values, name))
        value: Any = values.get(name)
        is_wrapped = isinstance(value, QgsProcessingFeatureSourceDefinition)
        layer = algorithm.parameterAsVectorLayer(
            {name: value.source if is_wrapped else value}, name, context)
        keys, names = key_columns(layer), self._source.fields().names()
        needs_key = any(names[i] in named_fields for i in keys)  # Only a copy has it as a field.
        self._columns = [i for i in range(len(names)) if needs_key or i not in keys]
        self.layer_id = layer.id() if layer is not None else ""
        self._title = self._source.sourceName()
        self._is_copy = False
        self.path, layer_name = (None if needs_key else _file_of(layer, value)) or ("", "")
        self.layer_name = layer_name or None

    def crs(self) -> Any:
        return self._source.sourceCrs()

    def renamed_in(self, message: str) -> str:
        return message.replace(self.path, self._title) if self._is_copy else message

    def export(self, context: Any, feedback: Any) -> None:
        if self.path:
            return
        self.path, self._is_copy = QgsProcessingUtils.generateTempFilename("input.gpkg"), True
        fields = QgsFields()
        fields.append(QgsField(_ID_COLUMN, QVariant.LongLong))
        for column in self._columns:
            fields.append(self._source.fields().at(column))
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding = "GPKG", "UTF-8"
        options.layerOptions = [f"FID={_ID_COLUMN}", "GEOMETRY_NAME=svd_geometry",
                                "SPATIAL_INDEX=NO"]
        writer = QgsVectorFileWriter.create(self.path, fields, self._source.wkbType(), self.crs(),
                                            context.transformContext(), options)
        try:
            self._copy_features(writer, fields, feedback)
        finally:
            del writer  # Closes the file.

    def _copy_features(self, writer: Any, fields: QgsFields, feedback: Any) -> None:
        if writer.hasError():
            raise QgsProcessingException(f"cannot copy {self._title}: {writer.errorMessage()}")
        total = max(self._source.featureCount(), 1)
        copy = QgsFeature(fields)
        # libsvd deals with invalid geometries itself.
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        for done, feature in enumerate(self._source.getFeatures(QgsFeatureRequest(), unchecked)):
            if feedback.isCanceled():
                raise svd.Cancelled()
            attributes = feature.attributes()
            copy.setAttributes([feature.id(), *(attributes[i] for i in self._columns)])
            copy.setGeometry(feature.geometry())
            if not writer.addFeature(copy):
                raise QgsProcessingException(
                    f"cannot copy feature {feature.id()} of {self._title}: {writer.errorMessage()}")
            feedback.setProgress(100 * done / total)

    def close(self) -> None:
        self._source = None
        if self._is_copy:
            with contextlib.suppress(OSError):
                os.remove(self.path)
