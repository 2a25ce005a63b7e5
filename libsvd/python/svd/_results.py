"""What an operation on features in memory gives."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from ._columns import take
from ._errors import UsageError


@dataclass(frozen=True, eq=False)
class Layer:
    """Rows of WKB, with None for a null geometry.

    `joins` gives, for each input that the rows carry fields from, the position of each row's input
    row, or -1. Its keys are options, with "" for the source. `contents` has each column in order:
    an array, or for a carried one, its input and its name there. `columns` has arrays for all.
    """

    name: str
    geometry_type: Optional[str]
    has_measures: bool
    geometries: NDArray[np.object_] = field(repr=False)
    joins: Mapping[str, NDArray[np.int64]] = field(repr=False)
    contents: Mapping[str, Any] = field(repr=False)
    inputs: Mapping[str, Mapping[str, Any]] = field(repr=False)

    @functools.cached_property
    def columns(self) -> dict[str, NDArray[Any]]:
        """A null is NaN among reals, None among objects, and masked among integers."""
        return {name: take(self.inputs[each[0]][each[1]], self.joins[each[0]])
                if isinstance(each, tuple) else each for name, each in self.contents.items()}

    def __len__(self) -> int:
        return len(self.geometries)


class Raster(NamedTuple):
    """Arrays of height x width, with row 0 at the top; None for those that were not asked for.

    Where no feature is within reach, the id is -1 and the distance infinite.
    """

    extent: tuple[float, float, float, float]
    ids: Optional[NDArray[np.int64]]
    distances: Optional[NDArray[np.float64]]
    rgba: Optional[NDArray[np.uint8]]


@dataclass(frozen=True, eq=False)
class Result:
    """The layers by name, or a raster, or a report. It unpacks as `geometries, columns`."""

    layers: Mapping[str, Layer]
    rejects: Layer
    raster: Optional[Raster]
    report: str
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def geometries(self) -> NDArray[np.object_]:
        """Those of the first layer."""
        return self._first_layer().geometries

    @property
    def columns(self) -> dict[str, NDArray[Any]]:
        """Those of the first layer."""
        return self._first_layer().columns

    def __iter__(self) -> Iterator[Any]:
        return iter((self.geometries, self.columns))

    def _first_layer(self) -> Layer:
        if not self.layers:
            raise UsageError("this result has no layer; see its raster or its report")
        return next(iter(self.layers.values()))
