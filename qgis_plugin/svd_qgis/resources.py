"""The plugin's name and icons, and whether the library that does its work is there."""

from pathlib import Path
from typing import Optional

from qgis.PyQt.QtGui import QIcon

TITLE = "Segment Voronoi"


def icon_path(name: str) -> str:
    """An operation with no icon of its own gets the plugin's."""
    path = Path(__file__).parent / "icons" / f"{name}.svg"
    return str(path if path.exists() else path.with_name("cells.svg"))


def icon(name: str) -> QIcon:
    return QIcon(icon_path(name))


def find_install_problem() -> Optional[str]:
    """Return how to install the module svd, or None if it works."""
    try:
        from .library import svd

        svd.operations()
    except (ImportError, OSError) as error:
        return (
            f"{TITLE} needs the Python module svd, which is part of libsvd.\n\n"
            "The plugin's zip brings it for 64-bit Windows and Linux on Intel and AMD processors. "
            "On Debian, the package libsvd_*.deb has it too. Elsewhere, build it from libsvd's "
            "source, by running \"python -m pip install .\" there with the Python of QGIS; "
            "docs/install.md says what that needs. Then restart QGIS.\n\n"
            f"Python said: {error}"
        )
    return None
