"""Times SFCGAL's approximate medial axis, the one behind PostGIS, on every polygon of a layer.

usage: sfcgal_axis.py SOURCE
"""

import ctypes
import ctypes.util
import json
import sys
import time

from osgeo import ogr


def main(path: str) -> None:
    sfcgal = ctypes.CDLL(ctypes.util.find_library("SFCGAL"))
    sfcgal.sfcgal_init()
    parse, axis_of = sfcgal.sfcgal_io_read_wkt, sfcgal.sfcgal_geometry_approximate_medial_axis
    parse.argtypes, parse.restype = [ctypes.c_char_p, ctypes.c_size_t], ctypes.c_void_p
    axis_of.argtypes, axis_of.restype = [ctypes.c_void_p], ctypes.c_void_p

    dataset = ogr.Open(path)
    texts = [feature.GetGeometryRef().ExportToWkt().encode() for feature in dataset.GetLayer(0)]
    polygons = [parse(text, len(text)) for text in texts]
    start = time.perf_counter()
    if not all(polygon and axis_of(polygon) for polygon in polygons):
        sys.exit(f"SFCGAL refused a polygon of {path}")
    print(json.dumps({"seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main(sys.argv[1])
