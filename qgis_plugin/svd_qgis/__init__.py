"""Segment Voronoi, the QGIS plugin of libsvd.

This plugin is free software: you can redistribute it and modify it under the terms of the GNU
General Public License, version 2 or (at your option) any later version. See LICENSE.
"""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
