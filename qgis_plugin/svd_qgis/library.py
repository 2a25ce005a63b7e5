"""The package svd: the plugin's own copy if that loads here, and otherwise an installed one.

The copy keeps a name inside the plugin, so `import svd` in the console still gives the user's.
"""

import contextlib
import importlib
import sys
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from qgis.core import QgsApplication

from .working_copy import working_copy

_BUNDLED = Path(__file__).parent / "bundled"


def _load_bundled() -> ModuleType:
    folder = _BUNDLED
    if profile := QgsApplication.qgisSettingsDirPath():
        with contextlib.suppress(OSError):  # With a read-only profile it is loaded where it lies.
            folder = working_copy(_BUNDLED, Path(profile, "svd_qgis_library"))

    name = f"{__package__}.bundled"
    for left_over in [each for each in sys.modules if each.startswith(name + ".")]:
        del sys.modules[left_over]  # On an upgrade, QGIS forgets only some of a plugin's modules.
    sys.modules[name] = ModuleType(name)
    sys.modules[name].__path__ = [str(folder)]
    return importlib.import_module(name + ".svd")


def _load() -> ModuleType:
    problem = ""
    if _BUNDLED.is_dir():
        try:
            return _load_bundled()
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
