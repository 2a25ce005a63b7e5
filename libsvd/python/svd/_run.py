"""Running an operation: from Python's values to the text that the command line would give."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Optional, Union

import numpy as np

from . import _native
from ._descriptions import Operation, Option, find_operation
from ._errors import DataWarning, UsageError

Progress = Optional[Callable[[float], object]]
OnWarning = Optional[Callable[[str], object]]
Spelling = Optional[Callable[[str, str], str]]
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


@dataclass(frozen=True)
class Request:
    """A run as the native module takes it. Open layers and datasets are addresses, or 0."""

    operation: str
    destination: bytes
    source: bytes
    layers: list[bytes]
    options: list[tuple[str, bytes]]
    destination_dataset: int
    source_layer: int
    option_layers: dict[str, int]

    def __repr__(self) -> str:
        """Dask logs this when a task fails."""
        destination, source = map(_native.without_secrets, (self.destination, self.source))
        return f"Request({self.operation!r}, {destination!r}, {source!r})"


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

    `source`, and any option that takes a dataset, is a path or an `osgeo.ogr.Layer`.
    `destination` is a path, an open OGR dataset, or None for a report. `layer` names one layer of
    the source, or several. An option that is None counts as not given.

    `progress` is told the share done, from 0 to 1, and cancels by returning False. `on_warning`
    is told each warning as it arises; without it, they are issued as DataWarning at the end.
    Messages name options as keywords, unless `spell_option` makes words of a name and a value.
    """
    request = make_request(find_operation(operation), destination, source, layer, options)
    return execute(request, progress, on_warning, spell_option)


def make_request(
    description: Operation, destination: Any, source: Any, layer: Layers, options: Mapping[str, Any]
) -> Request:
    texts: list[tuple[str, bytes]] = []
    option_layers = {}
    for keyword, value in options.items():
        option = description.option(keyword)
        if option.kind == "dataset" and (address := _address_of(value, "Layer")):
            option_layers[option.name] = address
        elif value is not None:
            texts += [(option.name, _encode(text)) for text in _texts_of(option, value)]
    source_layer = _address_of(source, "Layer")
    dataset = _address_of(destination, "DataSource", "Dataset")
    return Request(
        description.name,
        b"" if dataset or destination is None else _encode(os.fsdecode(destination)),
        b"" if source_layer else _encode(os.fsdecode(source)),
        [_encode(name) for name in ([layer] if isinstance(layer, str) else layer or [])],
        texts,
        dataset,
        source_layer,
        option_layers,
    )


def execute(
    request: Request, progress: Progress, on_warning: OnWarning, spell_option: Spelling = None,
    hosting: Any = None,
) -> Outcome:
    messages: list[str] = []

    def warn(message: str) -> None:
        messages.append(message)
        if on_warning is not None:
            on_warning(message)

    try:
        rows, report, notes = _native.run(
            request.operation,
            request.destination,
            request.source,
            request.layers,
            request.options,
            request.destination_dataset,
            request.source_layer,
            request.option_layers,
            progress,
            warn,
            spell_option,
            hosting,
        )
    finally:
        if on_warning is None:
            for message in messages:
                warnings.warn(message, DataWarning, stacklevel=_depth_of_caller())
    return Outcome(rows, report, tuple(messages), tuple(notes))


def _encode(text: str) -> bytes:
    if "\0" in text:
        raise UsageError(f"{text!r} holds a null character")
    return text.encode("utf-8", "surrogateescape")


def _text_of(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "YES" if value else "NO"
    if isinstance(value, (float, np.floating)):
        return repr(float(value)).removesuffix(".0")
    return os.fsdecode(value) if isinstance(value, (bytes, os.PathLike)) else str(value)


def _texts_of(option: Option, value: Any) -> list[str]:
    """Return a text for each time that the flag would be given."""
    if isinstance(value, (str, bytes)) or not isinstance(value, Iterable):
        return [_text_of(value)]
    if option.kind == "setting" and isinstance(value, Mapping):
        return [f"{name}={_text_of(each)}" for name, each in value.items()]
    if option.kind == "setting":
        return [_text_of(each) for each in value]
    if not option.is_list and option.count == 1:
        raise UsageError(f"{option.keyword} takes one value, not a {type(value).__name__}")
    return [", ".join(_text_of(each) for each in value)]


def _address_of(value: Any, *class_names: str) -> int:
    """Return the address of an object of GDAL's Python bindings, or 0 for any other value."""
    kind = type(value)
    if not kind.__module__.startswith("osgeo.") or kind.__name__ not in class_names:
        return 0
    from osgeo import gdal

    if gdal.VersionInfo("VERSION_NUM") != _native.gdal_version():
        raise UsageError("osgeo and svd use different builds of GDAL; give a path instead")
    return int(value.this)


def _depth_of_caller() -> int:
    """Return the stack level at which a warning points to the user's own line."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    return depth
