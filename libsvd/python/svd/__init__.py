"""Exact Voronoi diagrams of lines, points and polygons.

Each operation of ogrsvd is a function, with its flags as keywords:

    svd.cells("cells.gpkg", "roads.shp", maxdist=200)

The diagram itself works on NumPy arrays and on geometries:

    diagram = svd.Diagram([[0, 0, 10, 10], [0, 10, 10, 0]])
    index, distance = diagram.nearest([[2, 1], [9, 3]])
"""

from . import _functions, _native
from ._descriptions import Operation, Option, operations
from ._diagram import Diagram
from ._errors import Cancelled, DataWarning, Error, InputError, UsageError
from ._items import segments
from ._renderer import Renderer
from ._run import Outcome, run

__version__ = _native.version()

__all__ = [
    "Cancelled",
    "DataWarning",
    "Diagram",
    "Error",
    "InputError",
    "Operation",
    "Option",
    "Outcome",
    "Renderer",
    "UsageError",
    "operations",
    "run",
    "segments",
]

for _operation in operations():
    globals()[_operation.function_name] = _functions.function_for(_operation)
    __all__.append(_operation.function_name)
