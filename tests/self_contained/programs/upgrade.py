"""Installs, loads, upgrades and removes the plugin as QGIS does, where there is no QGIS.

usage: upgrade.py ZIP PROFILE
"""

import importlib
import shutil
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

profile = Path(sys.argv[2]).absolute()
plugins = profile / "python/plugins"
sys.path.insert(0, str(plugins))
sys.modules["qgis.core"] = SimpleNamespace(
    QgsApplication=SimpleNamespace(qgisSettingsDirPath=profile.as_posix))


def load():
    sys.modules.pop("svd_qgis.library", None)
    importlib.invalidate_caches()
    svd = importlib.import_module("svd_qgis.library").svd
    assert svd.Diagram([[0, 0, 10, 0]]).nearest([[3, 4]])[1].tolist() == [4]
    return svd


def copies():
    return sorted((profile / "svd_qgis_library").glob("*/svd/_native/libsvd.dll"))


zipfile.ZipFile(sys.argv[1]).extractall(plugins)
old = load()
[loaded] = copies()
try:
    loaded.unlink()
    sys.exit("A loaded DLL could be deleted, so this shows nothing about Windows.")
except PermissionError:
    pass

shutil.rmtree(plugins / "svd_qgis")
zipfile.ZipFile(sys.argv[1]).extractall(plugins)
library = plugins / "svd_qgis/bundled/svd/_native/libsvd.dll"
library.write_bytes(library.read_bytes().replace(b"Voronoi", b"VORONOI"))
assert ["VORONOI" in repr(svd.operations()) for svd in (old, load())] == [False, True]
assert len(copies()) == 2
shutil.rmtree(plugins / "svd_qgis")
print("upgraded and removed")
