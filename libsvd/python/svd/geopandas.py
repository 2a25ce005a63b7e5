"""Every vector operation, with GeoDataFrames in and out. It needs no GDAL.

    cells = svd.geopandas.cells(roads, maxdist=200)
    near = svd.geopandas.nearest(roads, points=addresses)

The source, and each keyword that takes a dataset, is a GeoDataFrame, a GeoSeries, or Shapely
geometries, whose CRS is `crs`. Ids such as `src_fid` and `near_fid` are positions, for `iloc`.
A row has the index and the columns of the feature that it stands for, with their types.
"""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Optional

import numpy as np

try:
    import geopandas
    import pandas
except ImportError as error:
    raise ImportError("svd.geopandas needs GeoPandas; svd.run_wkb needs only NumPy") from error

from . import _functions
from ._crs import to_pyproj
from ._descriptions import Operation, find_operation, operations
from ._errors import UsageError
from ._features import is_geopandas
from ._options import is_condition, is_crs
from ._results import Layer
from ._wkb import run_wkb

__all__ = ["layers"]


def layers(operation: str, source: Any, *, crs: Any = None,
           **options: Any) -> dict[str, geopandas.GeoDataFrame]:
    """Run an operation by name, and return each of its layers, and "rejects", by name.

    A condition such as `where` is SQL, or a boolean for each row. `progress` and `on_warning` are
    as in svd.run.
    """
    description = find_operation(operation)
    if description.output != "vector":
        raise UsageError(f"{description.name} gives no layer; use svd.run_wkb")
    callbacks = {name: options.pop(name, None) for name in ("progress", "on_warning")}
    given = {description.option(keyword).name: value for keyword, value in options.items()}
    inputs = {"": source} | {name: value for name, value in given.items() if is_geopandas(value)}
    for name, value in given.items():
        option = description.option(name)
        if is_condition(option) and isinstance(value, pandas.Series):
            given[name] = _aligned(value, inputs.get(option.parent), option.keyword)

    result = run_wkb(description.name, source, crs=crs, **callbacks, **given)
    source_crs = _first_of(given.get("s_srs"), crs, getattr(source, "crs", None))
    output_crs = _first_of(given.get("t_srs"), source_crs)
    frames = {name: _frame_of(layer, inputs, output_crs) for name, layer in result.layers.items()}
    return frames | {"rejects": _frame_of(result.rejects, {}, source_crs)}


def _first_of(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)


def _aligned(mask: pandas.Series, frame: Any, keyword: str) -> Any:
    if is_geopandas(frame) and not mask.index.equals(frame.index):
        raise UsageError(f"`{keyword}` must have the same index as the features that it chooses")
    return mask.to_numpy(bool, na_value=False) if mask.dtype.kind == "b" else mask.to_numpy()


def _frame_of(layer: Layer, inputs: Mapping[str, Any], crs: Any) -> geopandas.GeoDataFrame:
    columns = {}
    for name, content in layer.contents.items():
        values = layer.inputs[content[0]][content[1]] if isinstance(content, tuple) else None
        if isinstance(values, pandas.Series):
            is_renamed = name != str(values.name)
            columns[name if is_renamed else values.name] = _take(values, layer.joins[content[0]])
        else:
            columns[name] = _nullable(content if values is None else layer.columns[name])

    option, rows = next(iter(layer.joins.items()), ("", None))
    leader: Any = inputs.get(option)
    geometry = leader.geometry.name if is_geopandas(leader, "GeoDataFrame") else "geometry"
    while geometry in columns:
        geometry = f"{geometry}_1"
    columns[geometry] = geopandas.array.from_wkb(layer.geometries, crs=to_pyproj(crs))
    frame = geopandas.GeoDataFrame(columns, geometry=geometry)
    if rows is not None and is_geopandas(leader) and (rows >= 0).all():
        frame.index = leader.index.take(rows)
    return frame


def _take(column: pandas.Series, rows: Any) -> pandas.Series:
    """Whole numbers and booleans stay so, even where a row of -1 makes them null."""
    values = column.array
    if (rows < 0).any() and isinstance(column.dtype, np.dtype) and column.dtype.kind in "biu":
        values = pandas.array(column.to_numpy())
    taken = values.take(rows, allow_fill=bool((rows < 0).any()))
    return pandas.Series(taken, dtype=object if column.dtype == object else None)


def _nullable(values: Any) -> Any:
    if not np.ma.is_masked(values):
        return values
    array = pandas.array(values.data)
    array[values.mask] = None
    return array


def _function_for(operation: Operation) -> Callable[..., geopandas.GeoDataFrame]:
    def run(source: Any, *, output: Optional[str] = None, **options: Any) -> geopandas.GeoDataFrame:
        frames = layers(operation.name, source, **options)
        first = next(iter(frames))
        for name in (first,) if output is None else (output, f"{first}_{output}"):
            if name in frames:
                return frames[name]
        raise UsageError(f"there is no output {output!r}; these options give {', '.join(frames)}")

    options = [option for option in operation.options if is_crs(option) or not option.needs_gdal]
    leading = [_functions.parameter("source", "Any", True), _functions.parameter("crs", "Any"),
               _functions.parameter("output", "str | None")]
    function: Any = run
    function.__name__ = function.__qualname__ = operation.function_name
    function.__signature__ = _functions.signature_of(leading, options, "GeoDataFrame")
    function.__doc__ = _functions.docstring_of(
        operation, options,
        'Returns the first layer, or the one that `output` names, such as "rejects".\n'
        "svd.geopandas.layers returns them all.")
    return function


for _operation in operations():
    if _operation.output == "vector":
        globals()[_operation.function_name] = _function_for(_operation)
        __all__.append(_operation.function_name)

if TYPE_CHECKING:
    def __getattr__(name: str) -> Callable[..., geopandas.GeoDataFrame]: ...
