"""The raster preview."""

from collections.abc import Sequence
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import InputError
from ._items import Floats, Indices, to_items
from ._run import Progress

_NO_FEATURE = 2**32 - 1


class Renderer:
    """Keeps sites loaded, and draws any window of their diagram with OpenGL.

    `segments` is what Diagram takes. `features` gives each item a feature number in place of its
    index. `areas` lists the features that are closed rings and own their inside; by default, the
    geometries that are polygons. With `exact`, or with no usable OpenGL, the exact diagram is
    built and used instead.

    Every method releases the GIL, and may be called from any thread.
    """

    def __init__(
        self,
        segments: Any,
        features: Optional[ArrayLike] = None,
        areas: Optional[ArrayLike] = None,
        exact: bool = False,
        *,
        threads: int = 0,
        progress: Progress = None,
    ) -> None:
        items = to_items(segments)
        numbers = np.arange(items.total) if features is None else _feature_numbers(features)
        if len(numbers) != items.total:
            raise InputError(f"there are {items.total} items, but {len(numbers)} features")
        rings = numbers[items.areas] if areas is None else _feature_numbers(areas)
        self._native = _native.Renderer(
            items.rows, numbers[items.owners], rings, exact, threads, progress
        )

    @property
    def device(self) -> str:
        """OpenGL's name for the device, or "exact diagram"."""
        return self._native.device()

    @property
    def fallback_reason(self) -> str:
        """Why OpenGL could not be used; otherwise empty."""
        return self._native.fallback_reason()

    def draw(
        self,
        extent: Sequence[float],
        width: int,
        height: int,
        maxdist: Optional[float] = None,
        progress: Progress = None,
    ) -> tuple[Indices, Floats]:
        """Return height x width arrays of each pixel's nearest feature, and the distance to it.

        `extent` is xmin, ymin, xmax, ymax, and row 0 is at the top. Past `maxdist` the feature
        is -1 and the distance infinite.
        """
        return self._native.draw(extent, width, height, maxdist, progress)

    def paint(
        self,
        extent: Sequence[float],
        width: int,
        height: int,
        maxdist: Optional[float] = None,
        progress: Progress = None,
    ) -> NDArray[np.uint8]:
        """Return a height x width x 4 RGBA picture, with neighbours in different colours."""
        return self._native.paint(extent, width, height, maxdist, progress)


def _feature_numbers(values: ArrayLike) -> Indices:
    numbers = np.asarray(values, dtype=np.int64).ravel()
    if np.any((numbers < 0) | (numbers >= _NO_FEATURE)):
        raise InputError(f"feature numbers must be from 0 to {_NO_FEATURE - 1}")
    return numbers
