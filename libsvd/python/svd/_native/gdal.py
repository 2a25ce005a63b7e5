"""The private library over svd::gis, which is loaded when first needed. See gdal_run.cpp."""

import functools
import json
from collections.abc import Callable, Sequence
from ctypes import (CFUNCTYPE, POINTER, Structure, byref, c_char_p, c_double, c_int, c_size_t,
                    c_void_p)
from dataclasses import dataclass
from typing import Any, NamedTuple, Optional

from .._errors import Error, UsageError
from .._features import Features
from . import structures
from .callbacks import Watch
from .job import rows_of
from .library import ADDRESS, ERROR, Library
from .values import decode, encode, text_list

_StageFunction = CFUNCTYPE(c_int, c_char_p, c_char_p, POINTER(c_size_t), c_size_t, c_size_t,
                           ADDRESS)

_PROTOTYPES = {
    "gdal_version": (c_char_p,),
    "gdal_run": (ERROR, ADDRESS, ADDRESS, ADDRESS, ADDRESS),
    "gdal_tell_progress": (ERROR, ADDRESS, c_double),
    "gdal_worker_new": (ERROR, ADDRESS, c_char_p, ADDRESS),
    "gdal_worker_run": (ERROR, ADDRESS, c_char_p, c_size_t),
    "gdal_worker_free": (None, ADDRESS),
    "gdal_layer_new": (ERROR, ADDRESS, c_char_p, ADDRESS, ADDRESS, ADDRESS, ADDRESS),
    "gdal_dataset_free": (None, ADDRESS),
}


class _GdalRequest(Structure):
    _fields_ = [("operation", c_char_p), ("destination", c_char_p), ("source", c_char_p),
                ("layers", POINTER(c_char_p)), ("options", POINTER(c_char_p)),
                ("destination_dataset", c_void_p), ("source_layer", c_void_p),
                ("layer_options", POINTER(c_char_p)), ("option_layers", POINTER(c_void_p))]


class _GdalScheduler(Structure):
    _fields_ = [("folder", c_char_p), ("settings", c_char_p), ("wants_parts", c_int),
                ("run", _StageFunction)]


@dataclass(frozen=True)
class Request:
    """A run through GDAL. Open layers and datasets are as `address_of` and MemoryLayer give."""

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
        destination, source = map(_library().without_secrets, (self.destination, self.source))
        return f"Request({self.operation!r}, {destination!r}, {source!r})"


class Scheduler(NamedTuple):
    """What svd.dask gives. `run_stage` takes a subfolder, a stage, tasks, a count and progress."""

    folder: bytes
    settings: str
    wants_parts: bool
    run_stage: Callable[[bytes, str, Sequence[int], int, Callable[[float], None]], None]


@functools.cache
def _loaded() -> tuple[Optional[Library], str]:
    try:
        return Library("libsvd_gdal", _PROTOTYPES), ""
    except OSError as error:
        return None, str(error)


def is_available() -> bool:
    return _loaded()[0] is not None


def why_unavailable() -> str:
    reason = _loaded()[1]
    is_absent = "libsvd_gdal" in reason.partition(": ")[0] or "libsvd_gdal.dll" in reason
    return "this svd was built without GDAL" if is_absent else f"GDAL cannot be loaded ({reason})"


def _library() -> Library:
    library = _loaded()[0]
    if library is None:
        raise Error(f"this needs GDAL, and {why_unavailable()}")
    return library


def address_of(value: Any, *class_names: str) -> int:
    """Return the address of an object of GDAL's Python bindings, or 0 for any other value."""
    kind = type(value)
    if not kind.__module__.startswith("osgeo.") or kind.__name__ not in class_names:
        return 0
    from osgeo import gdal

    if gdal.VersionInfo("VERSION_NUM") != decode(_library().functions["gdal_version"]()):
        raise UsageError("osgeo and svd use different builds of GDAL; give a path instead")
    return int(value.this)


class MemoryLayer(int):
    """The address of an OGR layer with a copy of some features, which lives as long as this."""

    dataset: Any

    def __new__(cls, features: Features, crs: str) -> "MemoryLayer":
        columns = [features.column(name) for name in features.columns]
        description = structures.Dataset(
            encode(features.name), None, text_list(map(encode, features.columns)), len(columns))
        dataset, address = _library().handle("gdal_dataset"), c_void_p()
        _library().call("gdal_layer_new", byref(description), encode(crs),
                        text_list(encode(column.kind) for column in columns),
                        byref(rows_of(features, columns)), dataset.slot, byref(address))
        layer = super().__new__(cls, address.value or 0)
        layer.dataset = dataset
        return layer


def _structure_of(request: Request) -> _GdalRequest:
    layers = request.option_layers
    return _GdalRequest(
        encode(request.operation), request.destination, request.source, text_list(request.layers),
        text_list(text for name, value in request.options for text in (encode(name), value)),
        request.destination_dataset, request.source_layer, text_list(map(encode, layers)),
        (c_void_p * len(layers))(*layers.values()))


def run(request: Request, watch: Watch,
        scheduler: Optional[Scheduler]) -> tuple[int, str, list[str]]:
    """Return the count of rows, the report and the notes."""
    library = _library()

    def run_stage(subfolder: bytes, stage: bytes, tasks: Any, task_count: int, count: int,
                  progress: int) -> int:
        assert scheduler is not None
        scheduler.run_stage(subfolder, decode(stage), tasks[:task_count], count,
                            functools.partial(library.call, "gdal_tell_progress", progress))
        return True

    scheduling = scheduler and byref(_GdalScheduler(
        scheduler.folder, encode(scheduler.settings), scheduler.wants_parts,
        watch.guard(_StageFunction, run_stage)))
    text = library.text_from("gdal_run", byref(_structure_of(request)), byref(watch.callbacks),
                             scheduling, watch=watch)
    rows, report, notes = json.loads(text or "")
    return rows, report, notes


class TileWorker:
    """Does the tasks of one job, on any thread."""

    def __init__(self, request: Request, subfolder: bytes) -> None:
        self._handle = _library().handle("gdal_worker")
        _library().call("gdal_worker_new", byref(_structure_of(request)), subfolder,
                        self._handle.slot)

    def run(self, stage: str, task: int) -> None:
        _library().call("gdal_worker_run", self._handle, encode(stage), task)
