"""The operations and their options, as data to build dialogs and documentation from."""

import functools
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass

from ._native.library import library
from ._native.values import encode


@dataclass(frozen=True)
class Option:
    """One flag of an operation.

    `kind` is flag, integer, number, distance, text, choice, field, dataset, layer, destination,
    extent or setting (NAME=VALUE). The value has `count` parts, or any number if `is_list`.
    A field or layer belongs to the dataset option `parent`, or to the source if that is empty;
    a field also takes the words in `choices`. A dataset should hold `geometry`: any, points,
    lines or polygons. `group` is own, work, reading or writing; the last two are ogr2ogr's flags.
    `default` is text, and empty if there is none. One that `needs_gdal` is for files.
    """

    name: str
    kind: str
    value_name: str
    label: str
    help: str
    default: str
    choices: tuple[str, ...]
    count: int
    is_list: bool
    minimum: float
    is_positive: bool
    is_required: bool
    is_advanced: bool
    parent: str
    geometry: str
    group: str
    alias: str
    needs_gdal: bool = False

    @property
    def keyword(self) -> str:
        """Its name in Python."""
        return self.name.replace("-", "_")


@dataclass(frozen=True)
class Operation:
    """One operation.

    `source` is polygons if it takes nothing else, and lines if it takes anything. `output` is
    vector, raster or report. `fields` tells what each field that it adds means.
    """

    name: str
    title: str
    summary: str
    help: str
    source: str
    output: str
    output_geometry: str
    options: tuple[Option, ...]
    fields: Mapping[str, str]
    can_be_tiled: bool = False

    @property
    def function_name(self) -> str:
        """Its name in Python."""
        return self.name.replace("-", "_")

    def option(self, name: str) -> Option:
        """Return an option by its flag or keyword, or raise UsageError."""
        found = library.constant_from("option_find", encode(self.name), encode(name))
        return next(option for option in self.options if option.name == found)


@functools.cache
def operations() -> tuple[Operation, ...]:
    """Return the description of every operation."""
    described = json.loads(library.constant_from("operations"))
    for each in described:
        for option in each["options"]:
            option["choices"] = tuple(option["choices"])
            option["minimum"] = -math.inf if option["minimum"] is None else float(option["minimum"])
        each["options"] = tuple(Option(**option) for option in each["options"])
    return tuple(Operation(**each) for each in described)


def find_operation(name: str) -> Operation:
    found = library.constant_from("operation_find", encode(name))
    return next(operation for operation in operations() if operation.name == found)
