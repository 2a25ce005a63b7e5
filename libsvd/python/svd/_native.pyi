from collections.abc import Callable, Sequence
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Indices = NDArray[np.int64]
_Progress = Optional[Callable[[float], object]]


def version() -> str: ...
def without_secrets(text: bytes, /) -> bytes: ...
def gdal_version() -> str: ...
def operations() -> list[dict[str, Any]]: ...
def find_operation(name: str, /) -> str: ...
def find_option(operation: str, name: str, /) -> str: ...


def run(
    operation: str,
    destination: bytes,
    source: bytes,
    layers: list[bytes],
    options: list[tuple[str, bytes]],
    destination_dataset: int,
    source_layer: int,
    option_layers: dict[str, int],
    progress: _Progress,
    on_warning: Callable[[str], object],
    spell_option: Optional[Callable[[str, str], str]],
    hosting: Optional[tuple[bytes, str, bool, Callable[..., None]]],
    /,
) -> tuple[int, str, list[str]]: ...


class TileWorker:
    def __init__(
        self,
        operation: str,
        source: bytes,
        layers: list[bytes],
        options: list[tuple[str, bytes]],
        subfolder: bytes,
        /,
    ) -> None: ...

    def run(self, stage: str, task: int, /) -> None: ...


def segments(
    geometries: list[bytes], tolerance: Optional[float], /
) -> tuple[_Floats, _Indices, _Indices]: ...


class Diagram:
    def __init__(
        self,
        rows: _Floats,
        owners: _Indices,
        count: int,
        threads: int,
        rejects_crossings: bool,
        max_crossings: Optional[int],
        progress: _Progress,
        /,
    ) -> None: ...

    def insert(self, rows: _Floats, owners: _Indices, count: int, /) -> int: ...
    def nearest(self, points: _Floats, /) -> tuple[_Indices, _Floats, _Floats]: ...

    def ranked(
        self, x: float, y: float, count: int, reach: float, /
    ) -> tuple[_Indices, _Floats, _Floats]: ...

    def cell(
        self,
        items: list[int],
        extent: Optional[Sequence[float]],
        reach: Optional[float],
        tolerance: float,
        /,
    ) -> bytes: ...

    def counts(self) -> dict[str, int]: ...
    def find_fault(self) -> Optional[str]: ...


class Renderer:
    def __init__(
        self,
        rows: _Floats,
        features: _Indices,
        areas: _Indices,
        is_exact: bool,
        threads: int,
        progress: _Progress,
        /,
    ) -> None: ...

    def draw(
        self,
        extent: Sequence[float],
        width: int,
        height: int,
        reach: Optional[float],
        progress: _Progress,
        /,
    ) -> tuple[_Indices, _Floats]: ...

    def paint(
        self,
        extent: Sequence[float],
        width: int,
        height: int,
        reach: Optional[float],
        progress: _Progress,
        /,
    ) -> NDArray[np.uint8]: ...

    def device(self) -> str: ...
    def fallback_reason(self) -> str: ...
