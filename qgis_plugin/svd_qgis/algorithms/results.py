"""Writes each layer of a result to wherever the user asked QGIS to put it."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from qgis.core import (QgsFeatureRequest, QgsFeatureSink, QgsProcessingAlgorithm,
                       QgsProcessingContext, QgsProcessingException, QgsProcessingParameters,
                       QgsProcessingUtils, QgsVectorFileWriter)

from ..library import svd
from . import styles
from .background import Stage
from .colouring import colour_apart
from .inputs import Input
from .rows import Rows


class ExtraLayer(NamedTuple):
    """A layer beside the main one. Its name ends in that of the option that asks for it."""

    option: str
    title: str
    geometry: str

    @property
    def output(self) -> str:
        return f"OUTPUT_{self.option.upper()}"


_EXTRA_LAYERS = (ExtraLayer("lines", "Roads reached", "lines"),
                 ExtraLayer("demand", "Addresses or zones served", "any"),
                 ExtraLayer("transects", "Cross-sections", "lines"))


def extra_layers(operation: svd.Operation) -> list[ExtraLayer]:
    names = {option.name for option in operation.options}
    return [each for each in _EXTRA_LAYERS if each.option in names]


def _is_geopackage(path: str) -> bool:
    return path.lower().endswith(".gpkg")


def _fill(sink: Any, rows: Rows, destination: str, stage: Stage) -> None:
    fast = QgsFeatureSink.Flag.FastInsert
    if not (all(sink.addFeatures(each, fast) for each in stage.batches(rows, len(rows)))
            and sink.flushBuffer()):
        causes = dict.fromkeys(sink.lastError().splitlines())  # There is a line for each row.
        raise QgsProcessingException(f"cannot write to {destination}: {' '.join(causes)}")


@dataclass
class Delivery:
    algorithm: QgsProcessingAlgorithm
    values: dict[str, Any]
    context: Any
    inputs: Mapping[str, Input]
    crs: Any
    legend: styles.Legend

    def write_layers(self, result: svd.Result, extras: list[ExtraLayer],
                     stage: Stage) -> dict[str, Any]:
        """A layer with no destination of its own joins OUTPUT's GeoPackage, or a temporary one."""
        first, *others = result.layers.values()
        is_alone = not others and not self.values.get("REJECTS")
        main = self._to_sink(Rows(first, self.inputs, is_last_use=is_alone), "OUTPUT",
                             stage.part(0, 1 / len(result.layers)))
        outputs: dict[str, Any] = {"OUTPUT": main, "MORE_LAYERS": []}
        for number, layer in enumerate(others, 1):
            part = stage.part(number / len(result.layers), (number + 1) / len(result.layers))
            extra = next((each for each in extras if layer.name.endswith(f"_{each.option}")), None)
            if extra is not None and self.values.get(extra.output):
                destination = self._to_sink(Rows(layer, self.inputs), extra.output, part)
            else:
                destination = self._beside(main, layer, extra.title if extra else layer.name, part)
            outputs["MORE_LAYERS"].append(destination)
            if extra is not None:
                outputs[extra.output] = destination
        return outputs

    def write_rejects(self, result: svd.Result, stage: Stage) -> dict[str, Any]:
        if not self.values.get("REJECTS"):
            return {}
        path = self.algorithm.parameterAsOutputLayer(self.values, "REJECTS", self.context)
        if path:
            self._to_file(result.rejects, path, self.inputs[""].crs, stage)
        return {"REJECTS": path}

    def _to_sink(self, rows: Rows, output: str, stage: Stage) -> str:
        value = self.values.get(output)
        target = QgsProcessingParameters.parameterAsString(
            self.algorithm.parameterDefinition(output), getattr(value, "sink", value), self.context)
        is_table = target.startswith("ogr:") and ".gpkg" in target.lower()
        options = rows.geopackage_options() if is_table or _is_geopackage(target) else []
        # QGIS looks for them in one place for a whole file, and in another for a table in one.
        sink, destination = self.algorithm.parameterAsSink(
            self.values, output, self.context, rows.fields, rows.wkb_type, self.crs,
            QgsFeatureSink.SinkFlags(), {"layerOptions": options} if is_table else {}, [], options)
        if sink is None:
            raise QgsProcessingException(self.algorithm.invalidSinkError(self.values, output))
        is_shown = self.context.willLoadLayerOnCompletion(destination)
        is_mosaic = is_shown and styles.is_mosaic(rows.layer)
        # Some of the bar is left for closing the file, which builds its spatial index.
        _fill(sink, rows, destination, stage.part(0, 0.55 if is_mosaic else 0.8))
        del sink
        if re.match(r"(?!memory:)\w{3,}:", target):
            self._check_table(destination, len(rows))
        colours = []
        if is_mosaic:
            stage.part(0.7, 1).tell(0)
            colours = colour_apart([each or b"" for each in rows.layer.geometries],
                                   len(styles.CELL_COLOURS), stage.is_cancelled)
        styles.apply_on_loading(self.context, destination, self.legend.of(rows.layer), colours)
        return str(destination)

    def _check_table(self, destination: str, count: int) -> None:
        """A database gets its last rows as the sink closes, where QGIS reports no failure."""
        table = QgsProcessingUtils.mapLayerFromString(destination, self.context)
        request = QgsFeatureRequest().setNoAttributes().setLimit(count)
        request.setFlags(QgsFeatureRequest.Flag.NoGeometry)
        found = count if table is None else sum(1 for _ in table.getFeatures(request))
        if found < count:
            raise QgsProcessingException(
                f"cannot write to {table.name()}: it took {found} of {count} rows")

    def _beside(self, main: str, layer: svd.Layer, title: str, stage: Stage) -> str:
        path = main
        if not (_is_geopackage(main) and os.path.exists(main)):
            path = QgsProcessingUtils.generateTempFilename(f"{layer.name}.gpkg")
        self._to_file(layer, path, self.crs, stage)
        stage.feedback.pushInfo(f"The layer {layer.name} is in {path}")
        destination = f"{path}|layername={layer.name}"
        if self.context.willLoadLayerOnCompletion(main):
            self.context.addLayerToLoadOnCompletion(
                destination, QgsProcessingContext.LayerDetails(title, self.context.project()))
            styles.apply_on_loading(self.context, destination, self.legend.of(layer))
        return destination

    def _to_file(self, layer: svd.Layer, path: str, crs: Any, stage: Stage) -> None:
        rows = Rows(layer, self.inputs)
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName = QgsVectorFileWriter.driverForExtension(os.path.splitext(path)[1])
        options.layerName, options.fileEncoding = layer.name, "UTF-8"
        if _is_geopackage(path):
            options.layerOptions = rows.geopackage_options()
            if os.path.exists(path):
                actions = QgsVectorFileWriter.ActionOnExistingFile
                options.actionOnExistingFile = actions.CreateOrOverwriteLayer
        writer = QgsVectorFileWriter.create(path, rows.fields, rows.wkb_type, crs,
                                            self.context.transformContext(), options)
        if writer.hasError():
            raise QgsProcessingException(f"cannot write to {path}: {writer.errorMessage()}")
        _fill(writer, rows, path, stage.part(0, 0.8))
