"""One operation of libsvd as a Processing algorithm."""

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.core import (QgsProcessingAlgorithm, QgsProcessingException,
                       QgsProcessingOutputMultipleLayers, QgsProcessingParameterFeatureSink,
                       QgsProcessingParameterFeatureSource,
                       QgsProcessingParameterRasterDestination)
from qgis.PyQt.QtGui import QIcon

from .. import units
from ..layer_choice import has_all_openstreetmap_lines
from ..library import svd
from ..resources import icon, icon_path
from . import empty, styles, wording
from .background import Stage, run_until_cancelled
from .crs import CrsDescriber
from .inputs import Input
from .parameters import LAYER_TYPES, Parameters, is_condition
from .raster_file import RasterFile
from .results import Delivery, extra_layers

# Where the progress bar stands once the layers are read, and once the result is computed.
_READ, _COMPUTED = 10, 75


def offered_operations() -> list[svd.Operation]:
    return [operation for operation in svd.operations() if operation.output != "report"]


def algorithm_name(operation: svd.Operation) -> str:
    return operation.name.replace("-", "")


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, operation: svd.Operation,
                 on_created: Callable[["Algorithm"], None] = lambda _: None) -> None:
        super().__init__()
        self._operation, self._on_created = operation, on_created
        self._parameters = Parameters(operation)
        self._inputs: dict[str, Input] = {}  # By option, with "" for the source.
        self._keywords: dict[str, Any] = {}
        self._expressions: dict[str, str] = {}
        self._legend = styles.Legend("", "", "")
        on_created(self)

    def createInstance(self) -> "Algorithm":
        return Algorithm(self._operation, self._on_created)

    def name(self) -> str:
        return algorithm_name(self._operation)

    def displayName(self) -> str:
        return self._operation.title

    def icon(self) -> QIcon:
        return icon(self.name())

    def svgIconPath(self) -> str:
        return icon_path(self.name())

    def tags(self) -> list[str]:
        return wording.tags_of(self._operation)

    def shortDescription(self) -> str:
        return self._operation.summary

    def shortHelpString(self) -> str:
        return "\n".join(wording.short_help(self._operation))  # QGIS makes each line a paragraph.

    def helpUrl(self) -> str:
        return wording.help_page(self, self._operation)

    def initAlgorithm(self, config: Any = None) -> None:
        operation = self._operation
        takes = "polygons" if operation.source == "polygons" else "any"
        label = "Input polygons" if takes == "polygons" else "Input layer (roads or other features)"
        # A flag with a geometry, such as `banks`, lets the source hold that too.
        types = [LAYER_TYPES[takes], *(LAYER_TYPES[option.geometry] for option in operation.options
                                       if option.kind == "flag" and option.geometry != "any")]
        self.addParameter(QgsProcessingParameterFeatureSource("INPUT", label, types))
        if operation.output == "raster":
            self.addParameter(QgsProcessingParameterRasterDestination("OUTPUT", operation.title))
        else:
            self.addParameter(QgsProcessingParameterFeatureSink(
                "OUTPUT", operation.title, LAYER_TYPES[operation.output_geometry]))
        for extra in extra_layers(operation):
            sink = QgsProcessingParameterFeatureSink(
                extra.output, extra.title, LAYER_TYPES[extra.geometry], None, True, False)
            sink.setHelp(f"Where the layer from “{operation.option(extra.option).label}” goes.")
            self.addParameter(sink)
        if operation.output != "raster":  # A script gets each layer from the first output with it.
            self.addOutput(QgsProcessingOutputMultipleLayers("MORE_LAYERS", "Further layers"))
        # A dialog shows outputs last, in this order, so OUTPUT stays above the rarer ones.
        for definition in self._parameters.definitions():
            self.addParameter(definition)

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> Any:
        for extra in extra_layers(self._operation):
            option = self._operation.option(extra.option)
            is_asked_for = option.kind == "flag" or parameters.get(wording.parameter_name(option))
            if parameters.get(extra.output) and not is_asked_for:
                return False, f"“{extra.title}” needs “{option.label}” too"
        try:
            self._parameters.expressions(self, parameters, context)
        except QgsProcessingException as error:
            return False, str(error)
        return super().checkParameterValues(self._parameters.checkable(parameters), context)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """Runs on the main thread, the only one that may touch the project's layers."""
        self._expressions = self._parameters.expressions(self, parameters, context)
        self._inputs = {}
        for option, name in {"": "INPUT", **self._parameters.given_datasets(parameters)}.items():
            named = self._parameters.named_fields(self, parameters, context, name)
            if option == "points":  # Each row is one of these, so it keeps their key.
                named.append("fid")
            self._inputs[option] = Input(self, name, parameters, context, named)
        source = self._inputs[""]
        self._keywords = self._parameters.keywords(self, parameters, context, source.crs)
        for key in {each.keyword for each in self._operation.options if is_condition(each)}:
            if key in self._keywords:
                self._keywords[key] = source.as_sqlite_reads(self._keywords[key], feedback)
        for extra in extra_layers(self._operation):
            if parameters.get(extra.output) and self._operation.option(extra.option).kind == "flag":
                self._keywords[extra.option] = True
        if "profile" in self._keywords and has_all_openstreetmap_lines(source.fields):
            feedback.pushInfo("Gates and turn restrictions are not obeyed, since they are not in "
                              f"the layer {source.title}")
        unit = units.length_unit(source.crs, source.middle, "planar" in self._keywords)
        self._legend = styles.Legend(source.layer_id, unit, units.cost_unit(self._keywords, unit))
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: Any,
                         feedback: Any) -> dict[str, Any]:
        try:
            outputs = self._process(parameters, context, feedback)
            feedback.setProgress(100)
            return outputs
        except svd.Cancelled:
            return {}
        except svd.Error as error:
            raise QgsProcessingException(str(error)) from None
        finally:
            for each in self._inputs.values():
                each.close()

    def _process(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        keywords, source = dict(self._keywords), self._inputs[""]
        describer = CrsDescriber(source.crs, context.transformContext())
        crs = self.parameterAsCrs(parameters, "T_SRS", context)
        if crs.isValid():
            keywords["t_srs"] = describer.describe(crs)
        else:
            crs = source.crs
        raster, creation_options = None, keywords.pop("co", [])
        if self._operation.output == "raster":
            raster = RasterFile(self.parameterAsOutputLayer(parameters, "OUTPUT", context))
            if raster.is_picture:
                keywords["picture"] = True

        datasets, share = {}, _READ / len(self._inputs)
        for number, (option, each) in enumerate(self._inputs.items()):
            stage = Stage(feedback, number * share, (number + 1) * share)
            keywords.update(each.read({} if option else self._expressions, stage))
            datasets[option] = each.features(describer.describe(each.crs))
        result = self._compute(datasets, keywords, Stage(feedback, _READ, _COMPUTED))

        delivery = Delivery(self, parameters, context, self._inputs, crs, self._legend)
        writing = Stage(feedback, _COMPUTED, 100)
        if raster is not None and result.raster is not None:
            raster.write(result.raster, crs, self._legend.length_unit, creation_options, writing)
            styles.apply_on_loading(context, raster.path, self._legend)
            outputs = {"OUTPUT": raster.path}
        else:
            outputs = delivery.write_layers(result, extra_layers(self._operation), writing)
        return {**outputs, **delivery.write_rejects(result, writing.part(0.9, 0.9))}

    def _compute(self, datasets: dict[str, svd.Features], keywords: dict[str, Any],
                 stage: Stage) -> svd.Result:
        operation = self._operation
        others: dict[str, Any] = {name: each for name, each in datasets.items() if name}
        run = partial(svd.run_wkb, operation.name, datasets[""], **others, **keywords,
                      spell_option=partial(wording.spelled_in_qgis, operation))
        try:
            result = run_until_cancelled(run, stage)
        except svd.InputError as error:
            if operation.output == "raster" or not empty.is_for_lack_of_features(error, datasets):
                raise
            try:
                result = empty.empty_result(operation, datasets, keywords)
            except svd.Error:
                raise error from None
            stage.feedback.pushWarning(f"{error}, so the result is empty too")
        for note in result.notes:
            stage.feedback.pushInfo(note)
        return result
