"""One operation on features in memory: svd_job and svd_result."""

import ctypes
import itertools
from collections.abc import Callable, Mapping, Sequence
from ctypes import byref
from typing import Any, Optional

import numpy as np

from .._crs import Crs, Transform
from .._errors import UsageError
from .._features import Features
from .._results import Layer, Raster, Result
from . import structures
from .callbacks import Watch, keep_thread_state
from .library import Handle, library
from .values import (array_of_values, bytes_of_values, copy_array, decode, encode, text_list,
                     values_of_bytes, values_of_column, view_array)


def rows_of(features: Features, columns: Sequence[Any]) -> structures.Rows:
    """`columns` has a Column, or None, for each of the features'."""
    geometries = values_of_bytes(features.geometries)
    fields = [structures.Values() if each is None else values_of_column(each) for each in columns]
    rows = structures.Rows(len(features.geometries), geometries, None,
                           (structures.Values * len(fields))(*fields))
    if features.ids is not None:
        rows.ids = features.ids.ctypes.data
    rows.owners = geometries, fields, features
    return rows


class Job:
    """Features must have been through `checked`, and have a Crs or none."""

    def __init__(self, operation: str, watch: Watch) -> None:
        self._watch = watch
        self._datasets: dict[str, Features] = {}
        self._systems: dict[Crs, Any] = {}
        self._filters: list[Any] = []
        self._handle = library.handle("job")
        library.call("job_new", encode(operation), self._handle.slot)

    def set_option(self, name: str, value: bytes) -> None:
        self._call("job_set_option", encode(name), value)

    def set_output_crs(self, crs: Optional[Crs]) -> None:
        self._call("job_set_output_crs", self._pointer_to(crs))

    def add_dataset(self, option: str, features: Features, test: Callable[[str], Any]) -> None:
        """`test` gives a boolean for each row, from a condition."""

        def fill(_: Any, condition: bytes, passes: int, count: int) -> int:
            answer = np.ascontiguousarray(test(decode(condition)))
            if answer.shape != (count,) or (count > 0 and answer.dtype != np.bool_):
                raise UsageError(f"a condition on {features.name} must give True or False for "
                                 f"each of its {count} rows")
            ctypes.memmove(passes, answer.ctypes.data, count)
            return True

        self._filters.append(self._watch.guard(structures.Filter, fill))
        dataset = structures.Dataset(
            encode(features.name), self._pointer_to(features.crs),
            text_list(map(encode, features.columns)), len(features.columns), self._filters[-1])
        self._call("job_add_dataset", encode(option), byref(dataset))
        self._datasets[option] = features

    def run(self, warnings: Sequence[str]) -> Result:
        """`warnings` is where the watch puts them."""
        for option, features in self._datasets.items():
            is_needed = np.zeros(len(features.columns), np.bool_)
            self._call("job_needed_fields", encode(option), is_needed.ctypes.data)
            columns = [features.column(name) if needed else None
                       for name, needed in zip(features.columns, is_needed)]
            self._call("job_add_rows", encode(option), byref(rows_of(features, columns)))
        result = library.handle("result")
        self._call("job_run", byref(self._watch.callbacks), result.slot)
        layers = [_layer_of(each, self._datasets) for each in _all_of("result_layer", result)]
        return Result(
            layers={layer.name: layer for layer in layers},
            rejects=_layer_of(library.functions["result_rejects"](result), self._datasets),
            raster=_raster_of(library.functions["result_raster"](result)),
            report=decode(library.functions["result_report"](result)),
            warnings=tuple(warnings),
            notes=tuple(map(decode, _all_of("result_note", result))),
        )

    def _call(self, name: str, *arguments: Any) -> None:
        library.call(name, self._handle, *arguments, watch=self._watch)

    def _pointer_to(self, crs: Optional[Crs]) -> Any:
        """Equal systems get the same callbacks, by which the library knows that they are equal."""
        if crs is not None and crs not in self._systems:
            self._systems[crs] = ctypes.pointer(structures.Crs(
                encode(crs.name), structures.CRS_KINDS.index(crs.kind), crs.unit,
                crs.semi_major_axis, crs.flattening, _transform(crs.to_lon_lat, self._watch),
                _transform(crs.from_lon_lat, self._watch)))
        return None if crs is None else self._systems[crs]


def _transform(given: Optional[Transform], watch: Watch) -> Any:
    if given is None:
        return structures.Transform(0)
    function = given

    def move(_: Any, address: int, count: int) -> int:
        # It is called for every ring, so nothing here lets go of the GIL, as memmove would.
        keep_thread_state()
        points = view_array(address, 2 * count, np.float64)
        x, y = points[0::2], points[1::2]
        x[:], y[:] = function(x.copy(), y.copy())
        return True

    return watch.guard(structures.Transform, move)


def _all_of(function: str, result: Handle) -> list[Any]:
    items = (library.functions[function](result, index) for index in itertools.count())
    return list(itertools.takewhile(bool, items))


def _layer_of(pointer: Any, datasets: Mapping[str, Features]) -> Layer:
    layer = pointer.contents
    count = layer.row_count
    contents: dict[str, Any] = {}
    for column in layer.columns[:layer.column_count]:
        if column.join:
            option = decode(column.join.contents.dataset)
            contents[decode(column.name)] = option, list(datasets[option].columns)[column.field]
        else:
            contents[decode(column.name)] = array_of_values(column.values, count)
    return Layer(
        name=decode(layer.name),
        geometry_type=structures.GEOMETRY_TYPES[layer.geometry_type],
        has_measures=bool(layer.has_measures),
        geometries=bytes_of_values(layer.geometries, count),
        joins={decode(join.dataset): copy_array(join.rows, count, np.int64)
               for join in layer.joins[:layer.join_count]},
        contents=contents,
        inputs={option: features.columns for option, features in datasets.items()},
    )


def _raster_of(pointer: Any) -> Optional[Raster]:
    if not pointer:
        return None
    raster = pointer.contents
    box, shape = raster.extent, (raster.height, raster.width)
    return Raster(
        (box.xmin, box.ymin, box.xmax, box.ymax),
        copy_array(raster.ids, shape, np.int64) if raster.ids else None,
        copy_array(raster.distances, shape, np.float64) if raster.distances else None,
        copy_array(raster.rgba, (*shape, 4), np.uint8) if raster.rgba else None,
    )
