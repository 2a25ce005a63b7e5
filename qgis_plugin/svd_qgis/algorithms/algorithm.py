"""One operation of libsvd as a Processing algorithm."""

import html
from functools import partial
from typing import Any

import svd
from qgis.core import (QgsProcessingAlgorithm, QgsProcessingException,
                       QgsProcessingMultiStepFeedback, QgsProcessingOutputMultipleLayers,
                       QgsProcessingParameterFeatureSink, QgsProcessingParameterFeatureSource,
                       QgsProcessingParameterRasterDestination, QgsProcessingUtils)
from qgis.PyQt.QtGui import QIcon

from ..resources import icon, icon_path
from . import results, styles
from .background import run_until_cancelled
from .inputs import Input
from .parameters import LAYER_TYPES, Parameters, in_qgis_terms, spelled_in_qgis


def offered_operations() -> list[svd.Operation]:
    return [operation for operation in svd.operations() if operation.output != "report"]


def algorithm_name(operation: svd.Operation) -> str:
    return operation.name.replace("-", "")


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, operation: svd.Operation) -> None:
        super().__init__()
        self._operation = operation
        self._parameters = Parameters(operation)
        self._inputs: dict[str, Input] = {}
        self._keywords: dict[str, Any] = {}
        self._scratch_path = ""

    def createInstance(self) -> "Algorithm":
        return Algorithm(self._operation)

    def name(self) -> str:
        return algorithm_name(self._operation)

    def displayName(self) -> str:
        return self._operation.title

    def icon(self) -> QIcon:
        return icon(self.name())

    def svgIconPath(self) -> str:
        return icon_path(self.name())

    def tags(self) -> list[str]:
        return ["voronoi", "thiessen", *self._operation.summary.lower().replace(",", "").split()]

    def shortDescription(self) -> str:
        return self._operation.summary

    def shortHelpString(self) -> str:
        operation = self._operation

        def text(words: str) -> str:
            return html.escape(in_qgis_terms(operation, words))

        paragraphs = [f"{operation.summary}.", *operation.help.split("\n\n")]
        fields = [f"<li><b>{name}</b>: {text(use)}</li>" for name, use in operation.fields.items()
                  if name != "src_layer"]  # There is only ever one here.
        heading = "Bands" if operation.output == "raster" else "Fields added"
        # QGIS makes a paragraph of each line.
        return "\n".join([*map(text, paragraphs), f"<h3>{heading}</h3><ul>{''.join(fields)}</ul>"])

    def initAlgorithm(self, config: Any = None) -> None:
        operation = self._operation
        takes = "polygons" if operation.source == "polygons" else "any"
        label = "Input polygons" if takes == "polygons" else "Input layer (roads or other features)"
        self.addParameter(QgsProcessingParameterFeatureSource("INPUT", label, [LAYER_TYPES[takes]]))
        if operation.output == "raster":
            self.addParameter(QgsProcessingParameterRasterDestination("OUTPUT", operation.title))
        else:
            self.addParameter(QgsProcessingParameterFeatureSink(
                "OUTPUT", operation.title, LAYER_TYPES[operation.output_geometry]))
            self.addOutput(QgsProcessingOutputMultipleLayers("MORE_LAYERS", "Further layers"))
        # A dialog shows outputs last, in this order, so OUTPUT stays above the rarer ones.
        for definition in self._parameters.definitions():
            self.addParameter(definition)

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> Any:
        return super().checkParameterValues(self._parameters.checkable(parameters), context)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """Runs on the main thread, the only one that may touch the project's layers."""
        self._inputs = {
            name: Input(self, name, parameters, context,
                        self._parameters.named_fields(self, parameters, context, name))
            for name in ("INPUT", *self._parameters.given_datasets(parameters))}
        self._keywords = self._parameters.keywords(
            self, parameters, context, self._inputs["INPUT"].crs())
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: Any,
                         feedback: Any) -> dict[str, Any]:
        try:
            return self._process(parameters, context, feedback)
        except svd.Cancelled:
            return {}
        except svd.Error as error:
            raise QgsProcessingException(self._explained(str(error))) from None
        finally:
            for each in self._inputs.values():
                each.close()

    def _process(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        steps = QgsProcessingMultiStepFeedback(3, feedback)
        for each in self._inputs.values():
            each.export(context, steps)
        steps.setCurrentStep(1)
        outputs = self._parameters.destinations(self._keywords)
        source_id = self._inputs["INPUT"].layer_id
        if self._operation.output == "raster":
            path = self.parameterAsOutputLayer(parameters, "OUTPUT", context)
            self._run(path, steps)
            styles.apply_on_loading(context, path, source_id)
            return {**outputs, "OUTPUT": path}

        path = QgsProcessingUtils.generateTempFilename(f"{self.name()}.gpkg")
        self._scratch_path = path
        self._run(path, steps, lco={"SPATIAL_INDEX": "NO"})  # It is only read through.
        steps.setCurrentStep(2)
        return {**outputs, **results.deliver(self, path, source_id, parameters, context, steps)}

    def _run(self, destination: str, feedback: Any, **keywords: Any) -> None:
        keywords.update(self._keywords)
        for name, each in self._inputs.items():
            if name != "INPUT":
                keywords.update({name.lower(): each.path, f"{name.lower()}_layer": each.layer_name})
        source = self._inputs["INPUT"]
        # QGIS has asked the user already before it gives a path that exists.
        run = partial(svd.run, self._operation.name, destination, source.path, source.layer_name,
                      overwrite=True, spell_option=partial(spelled_in_qgis, self._operation),
                      **keywords)
        outcome = run_until_cancelled(
            run, feedback, lambda text: feedback.pushWarning(self._explained(text)))
        for note in outcome.notes:
            feedback.pushInfo(note)

    def _explained(self, message: str) -> str:
        for each in self._inputs.values():
            message = each.renamed_in(message)
        if self._scratch_path:
            message = message.replace(self._scratch_path, "the result")
        return message
