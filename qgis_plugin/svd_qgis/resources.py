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
            "On Debian, install the package libsvd_*.deb, which tools/package builds from "
            "libsvd's source. Elsewhere, run tools/build there, and add its folder build/python to "
            "PYTHONPATH under Settings > Options > System > Environment. Then restart QGIS.\n\n"
            f"Python said: {error}"
        )
    return None
