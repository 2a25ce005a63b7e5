"""Running an operation on paths."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Optional, Union

from . import _pyogrio
from ._crs import crs_text
from ._descriptions import Operation, find_operation
from ._features import checked, is_in_memory
from ._native import gdal
from ._native.callbacks import OnWarning, Progress, Spelling, Watch
from ._native.gdal import Request
from ._native.values import encode
from ._options import texts_of
from ._warnings import Warnings

Layers = Union[str, Sequence[str], None]


@dataclass(frozen=True)
class Outcome:
    """The features written, the text of a report such as info's, and the warnings given.

    `notes` tell how the work was done, such as the device that drew a raster.
    """

    rows: int
    report: str
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def run(
    operation: str,
    destination: Any,
    source: Any,
    layer: Layers = None,
    *,
    progress: Progress = None,
    on_warning: OnWarning = None,
    spell_option: Spelling = None,
    **options: Any,
) -> Outcome:
    """Run an operation by name. The GIL is released meanwhile.

    `source`, and any option that takes a dataset, is a path, an `osgeo.ogr.Layer`, or features in
    memory, such as a GeoDataFrame. A CRS is text, an EPSG code, or one of pyproj or OSR.
    `destination` is a path, an open OGR dataset, or None for a report. `layer` names one layer of
    the source, or several. An option that is None counts as not given.

    `progress` is told the share done, from 0 to 1, and cancels by returning False. `on_warning`
    is told each warning as it arises; without it, they are issued as DataWarning at the end.
    Messages name options as keywords, unless `spell_option` makes words of a name and a value.
    """
    description = find_operation(operation)
    if gdal.is_available():
        request = make_request(description, destination, source, layer, options)
        return execute(request, progress, on_warning, spell_option)
    with Warnings(on_warning) as warnings:
        result = _pyogrio.run(description, destination, source, _names_of(layer), options,
                              progress=progress, on_warning=warnings.add, spell_option=spell_option)
    rows = len(result.geometries) if result.layers else 0
    return Outcome(rows, result.report, tuple(warnings), result.notes)


def make_request(
    description: Operation, destination: Any, source: Any, layer: Layers, options: Mapping[str, Any]
) -> Request:
    texts: list[tuple[str, bytes]] = []
    option_layers = {}
    for keyword, value in options.items():
        option = description.option(keyword)
        if option.kind == "dataset" and (address := _layer_for(value, option.name)):
            option_layers[option.name] = address
        elif value is not None:
            texts += [(option.name, encode(text)) for text in texts_of(option, value)]
    source_layer = _layer_for(source, "source")
    dataset = gdal.address_of(destination, "DataSource", "Dataset")
    return Request(
        description.name,
        b"" if dataset or destination is None else encode(os.fsdecode(destination)),
        b"" if source_layer else encode(os.fsdecode(source)),
        [encode(name) for name in _names_of(layer)],
        texts,
        dataset,
        source_layer,
        option_layers,
    )


def execute(
    request: Request, progress: Progress, on_warning: OnWarning, spell_option: Spelling = None,
    scheduler: Optional[gdal.Scheduler] = None,
) -> Outcome:
    with Warnings(on_warning) as warnings:
        watch = Watch(progress, warnings.add, spell_option)
        rows, report, notes = gdal.run(request, watch, scheduler)
    return Outcome(rows, report, tuple(warnings), tuple(notes))


def _names_of(layer: Layers) -> list[str]:
    return [layer] if isinstance(layer, str) else list(layer or [])


def _layer_for(value: Any, name: str) -> int:
    """Return the address of an OGR layer, or 0 for a path."""
    if not is_in_memory(value):
        return gdal.address_of(value, "Layer")
    features = checked(value, name)
    return gdal.MemoryLayer(features, "" if features.crs is None else crs_text(features.crs))
