"""A copy of the bundled package outside the plugin's folder, to load the C library from.

A process keeps a library until it ends. Windows would then refuse to delete the plugin's folder, so
QGIS could not upgrade or uninstall it, and Linux would give the new plugin the old library.
"""

import contextlib
import hashlib
import shutil
import sys
import tempfile
from pathlib import Path

_OWN_SUFFIX = ".dll" if sys.platform == "win32" else ".so"
_NAME_LENGTH = 16


def working_copy(bundled: Path, parent: Path) -> Path:
    """Return a copy in `parent`, named after its content, and remove those of other versions."""
    copy = parent / _digest(bundled)
    if _digest(copy) != copy.name:
        _remove_unless_loaded(copy)
        _copy_whole(bundled, copy)
    for other in parent.glob("[0-9a-f]" * _NAME_LENGTH):
        if other != copy:
            _remove_unless_loaded(other)
    return copy


def _files(folder: Path) -> list[Path]:
    return sorted(path.relative_to(folder) for suffix in (".py", _OWN_SUFFIX)
                  for path in folder.rglob("*" + suffix))


def _digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for file in _files(folder):
        digest.update(file.as_posix().encode() + b"\0" + (folder / file).read_bytes())
    return digest.hexdigest()[:_NAME_LENGTH]


def _copy_whole(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        draft = Path(scratch, "draft")
        for file in _files(source):
            (draft / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source / file, draft / file)
        try:
            draft.rename(target)
        except OSError:
            if _digest(target) != target.name:  # Otherwise another QGIS has just made it.
                raise


def _remove_unless_loaded(copy: Path) -> None:
    with contextlib.suppress(OSError):
        for library in copy.rglob("*" + _OWN_SUFFIX):
            library.unlink()
        shutil.rmtree(copy)
