"""Write the type stub of the built package svd, whose functions are made when it is imported."""

import importlib
import inspect
import sys
import textwrap
from pathlib import Path

IMPORTS = """\
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal
"""


def stub_text() -> str:
    svd = importlib.import_module("svd")
    made = [operation.function_name for operation in svd.operations()]
    lines = [IMPORTS, "from svd import geopandas as geopandas"]
    for name in svd.__all__:
        if name not in made:
            lines.append(f"from {getattr(svd, name).__module__} import {name} as {name}")
    lines.append("\n__version__: str\n")
    for name in made:
        function = getattr(svd, name)
        docstring = textwrap.indent(f'r"""{function.__doc__}\n"""', "    ")
        lines.append(f"def {name}{inspect.signature(function)}:\n{docstring}\n")
    return "\n".join(lines)


if __name__ == "__main__":
    package = Path(sys.argv[1])
    sys.path.insert(0, str(package.parent))
    (package / "__init__.pyi").write_text(stub_text(), encoding="utf-8")
