"""Runs the installed svd on exported sample data, with nothing but NumPy, and pickles the results.

usage: every_operation.py SAMPLES RESULTS [LOCALE]
"""

import json
import locale
import pickle
import sys
from pathlib import Path

import svd

METRES = svd.Crs("UTM zone 32N", "local")
LON_LAT = svd.Crs("WGS 84", "geographic")
DATASETS = {"clip", "points", "facilities", "demand", "obstacles"}

CASES = {
    "cells": ("cells", "roads", {}),
    "cells in bands": ("cells", "roads", {"breaks": "12.5m,0.05km", "maxdist": 80, "sides": True}),
    "cells by name": ("cells", "roads", {"by": "name", "where": "name <> 'Städtle'"}),
    "cells of polygons": ("cells", "buildings", {"maxdist": 25.5, "obstacles": "river"}),
    "cells of points": ("cells", "places", {"clip": "river"}),
    "cells in lon/lat": ("cells", "lon_lat_roads", {"maxdist": 100}),
    "cells of the globe in lon/lat": ("cells", "lon_lat_countries", {"tolerance": 1000}),
    "edges": ("edges", "roads", {"maxdist": 100}),
    "nearest": ("nearest", "roads", {"points": "places", "k": 3, "geometry": "line"}),
    "nearest to polygons": ("nearest", "roads", {"points": "buildings"}),
    "nearest in lon/lat": ("nearest", "lon_lat_roads", {"points": "lon_lat_places"}),
    "medial axis": ("medial-axis", "buildings", {"prune": 0.5}),
    "centre line": ("centerline", "river", {"main": True, "smooth": True, "transects": 250}),
    "centre lines of buildings": ("centerline", "buildings", {"branches": True}),
    "service areas": ("service-area", "roads", {
        "facilities": "fire_stations", "breaks": [500, 1500], "lines": True, "demand": "places"}),
    "walking times in lon/lat": ("service-area", "lon_lat_roads", {
        "at": "9.52,47.14", "profile": Path("on foot.ini").absolute(), "breaks": [7.5, 15]}),
    "raster": ("raster", "roads", {"ts": (200, 0)}),
    "info": ("info", "roads", {"json": True, "verify": True}),
}


def plain(result):
    answer = {name: {"geometries": layer.geometries.tolist(),
                     **{column: values.tolist() for column, values in layer.columns.items()}}
              for name, layer in result.layers.items()}
    if result.raster is not None:
        answer["raster"] = {"ids": result.raster.ids.ravel().tolist(),
                            "distances": result.raster.distances.ravel().tolist()}
    if result.report:
        facts = json.loads(result.report)
        assert facts.pop("peak_memory_bytes") > 1e6
        del facts["decisions"]  # Which stage decides is no part of the result.
        answer["report"] = {name: [value] for name, value in facts.items() if "second" not in name}
    assert not any("OpenGL" in warning for warning in result.warnings)
    return {**answer, "messages": {"warnings": list(result.warnings)}}


def run_cases(samples):
    def features(name):
        return svd.Features(*samples[name], crs=LON_LAT if name.startswith("lon_lat") else METRES)

    assert {case[0] for case in CASES.values()} == {each.name for each in svd.operations()}
    for name, (operation, source, options) in CASES.items():
        options = {key: features(value) if key in DATASETS else value
                   for key, value in options.items()}
        yield name, plain(svd.run_wkb(operation, features(source), on_warning=len, **options))


if __name__ == "__main__":
    if len(sys.argv) > 3:
        locale.setlocale(locale.LC_ALL, sys.argv[3])
        assert locale.localeconv()["decimal_point"] == ","
    before = locale.setlocale(locale.LC_ALL)
    results = dict(run_cases(pickle.loads(Path(sys.argv[1]).read_bytes())))
    assert locale.setlocale(locale.LC_ALL) == before
    Path(sys.argv[2]).write_bytes(pickle.dumps(results, protocol=4))
