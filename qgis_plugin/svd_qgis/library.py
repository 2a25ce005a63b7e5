"""The package svd: the plugin's own copy if that loads here, and otherwise an installed one.

The copy keeps a name inside the plugin, so `import svd` in the console still gives the user's.
"""

import importlib
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING


def _load() -> ModuleType:
    problem = ""
    if (Path(__file__).parent / "bundled").is_dir():
        try:
            return importlib.import_module(".bundled.svd", __package__)
        except ImportError as error:
            problem = f"The plugin's own copy does not load here: {error}\n"
    try:
        installed = importlib.import_module("svd")
    except ImportError as error:
        raise ImportError(f"{problem}{error}") from None
    if not hasattr(installed, "run_wkb"):
        raise ImportError(f"{problem}The installed svd is older than the plugin.")
    return installed


if TYPE_CHECKING:
    import svd as svd
else:
    svd = _load()
