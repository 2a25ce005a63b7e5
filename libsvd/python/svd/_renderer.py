"""The raster preview."""

import math
from collections.abc import Sequence
from ctypes import byref
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, UsageError
from ._items import Floats, Indices, to_items
from ._native import structures
from ._native.callbacks import Progress, Watch
from ._native.library import library
from ._native.values import to_box, to_int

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
        sites = items._replace(owners=numbers[items.owners], areas=rings)
        watch = Watch(progress)
        self._handle = library.handle("renderer")
        library.call("renderer_new", sites.pointer(), bool(exact), to_int(threads, "threads"),
                     byref(watch.callbacks), self._handle.slot, watch=watch)

    @property
    def device(self) -> str:
        """OpenGL's name for the device, or "exact diagram"."""
        return library.text_from("renderer_device", self._handle) or ""

    @property
    def fallback_reason(self) -> str:
        """Why OpenGL could not be used; otherwise empty."""
        return library.text_from("renderer_fallback_reason", self._handle) or ""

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
        window = _window_of(extent, width, height, maxdist)
        features, distances = np.empty((height, width), np.int64), np.empty((height, width))
        self._fill("renderer_draw", window, progress, features, distances)
        return features, distances

    def paint(
        self,
        extent: Sequence[float],
        width: int,
        height: int,
        maxdist: Optional[float] = None,
        progress: Progress = None,
    ) -> NDArray[np.uint8]:
        """Return a height x width x 4 RGBA picture, with neighbours in different colours."""
        window = _window_of(extent, width, height, maxdist)
        rgba = np.empty((height, width, 4), np.uint8)
        self._fill("renderer_paint", window, progress, rgba)
        return rgba

    def _fill(self, function: str, window: structures.Window, progress: Progress,
              *arrays: NDArray[Any]) -> None:
        watch = Watch(progress)
        library.call(function, self._handle, byref(window), byref(watch.callbacks),
                     *(array.ctypes.data for array in arrays), watch=watch)


def _window_of(extent: Sequence[float], width: int, height: int,
               maxdist: Optional[float]) -> structures.Window:
    if min(width, height) < 1:
        raise UsageError("a window needs a width and a height of at least one pixel")
    return structures.Window(to_box(extent), to_int(width, "width"), to_int(height, "height"),
                             math.inf if maxdist is None else maxdist)


def _feature_numbers(values: ArrayLike) -> Indices:
    numbers = np.asarray(values, dtype=np.int64).ravel()
    if np.any((numbers < 0) | (numbers >= _NO_FEATURE)):
        raise InputError(f"feature numbers must be from 0 to {_NO_FEATURE - 1}")
    return numbers
