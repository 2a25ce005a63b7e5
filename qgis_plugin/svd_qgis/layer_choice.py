"""Which layers the user most likely means, and how they are to be read."""

from typing import Any

from qgis.core import QgsProcessing, QgsProcessingUtils, QgsProject

_SOURCE = "svd/source_layer"
_POINTS = QgsProcessing.SourceType.TypeVectorPoint
_LINES = QgsProcessing.SourceType.TypeVectorLine
_MAIN_POINTS = ("POINTS", "FACILITIES")  # Any other layer changes the result, so is never guessed.


def note_source(result: Any, source_id: str) -> None:
    result.setCustomProperty(_SOURCE, source_id)


def meant_by(active: Any) -> Any:
    """QGIS makes a result the active layer, but whoever made cells of roads still means those."""
    source_id = "" if active is None else active.customProperty(_SOURCE, "")
    source = QgsProject.instance().mapLayer(source_id)
    return active if source is None else source


def _layers_of(types: list[int]) -> list[Any]:
    return list(QgsProcessingUtils.compatibleVectorLayers(QgsProject.instance(), types))


def has_all_openstreetmap_lines(fields: Any) -> bool:
    """Whether these are the fields of an extract's `lines`, which holds rivers and railways too."""
    return {"highway", "waterway", "other_tags"} <= set(fields.names())


def likely_values(algorithm: Any, active: Any) -> dict[str, str]:
    """Values for a new dialog. QGIS itself would offer the active layer for each, or nothing."""
    def choose(candidates: list[Any]) -> Any:
        liked = [each for each in (meant_by(active), active) if each in candidates]
        return next(iter(liked or candidates), None)

    chosen = {each.name(): choose(_layers_of([_POINTS]))
              for each in algorithm.parameterDefinitions()
              if each.name() in _MAIN_POINTS}
    # Types after the first need a flag to be ticked, as lines need `banks`.
    types = algorithm.parameterDefinition("INPUT").dataTypes()
    others = [each for each in _layers_of(types[:1]) or _layers_of(types)
              if each not in chosen.values()]
    lines = _layers_of([_LINES])
    chosen["INPUT"] = choose(sorted(others, key=lambda each: each not in lines))
    values = {name: layer.id() for name, layer in chosen.items() if layer is not None}
    if (algorithm.parameterDefinition("PROFILE") and "INPUT" in values
            and has_all_openstreetmap_lines(chosen["INPUT"].fields())):
        values["PROFILE"] = "car"
    return values
