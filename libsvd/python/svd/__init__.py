"""Exact Voronoi diagrams of lines, points and polygons.

Each operation of ogrsvd is a function, with its flags as keywords:

    svd.cells("cells.gpkg", "roads.shp", maxdist=200)

svd.geopandas has them for GeoDataFrames, and svd.run_wkb for WKB and NumPy columns.

The diagram itself works on NumPy arrays and on geometries:

    diagram = svd.Diagram([[0, 0, 10, 10], [0, 10, 10, 0]])
    index, distance = diagram.nearest([[2, 1], [9, 3]])
"""

import importlib as _importlib
from typing import Any as _Any

from . import _functions
from ._crs import Crs
from ._descriptions import Operation, Option, operations
from ._diagram import Diagram
from ._errors import Cancelled, DataWarning, Error, InputError, UsageError
from ._features import Features
from ._items import segments
from ._native.library import library as _library
from ._renderer import Renderer
from ._results import Layer, Raster, Result
from ._run import Outcome, run
from ._wkb import run_wkb

__version__ = _library.functions["version"]().decode()

__all__ = [
    "Cancelled",
    "Crs",
    "DataWarning",
    "Diagram",
    "Error",
    "Features",
    "InputError",
    "Layer",
    "Operation",
    "Option",
    "Outcome",
    "Raster",
    "Renderer",
    "Result",
    "UsageError",
    "operations",
    "run",
    "run_wkb",
    "segments",
]

for _operation in operations():
    globals()[_operation.function_name] = _functions.function_for(_operation)
    __all__.append(_operation.function_name)


def __getattr__(name: str) -> _Any:
    """svd.geopandas is imported when first used, since GeoPandas is slow to load."""
    if name != "geopandas":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _importlib.import_module(".geopandas", __name__)
