"""What the tests of linking and installing share: the examples, and their right answers."""

import os
import subprocess
from pathlib import Path

import pytest
from osgeo import ogr

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SVD_BUILD_DIR", ROOT / "build"))
ROADS = ROOT / "sample_data/roads.gpkg"
ROAD_COUNT = 2751
WITHOUT_GDAL = "-DCMAKE_DISABLE_FIND_PACKAGE_GDAL=ON"

NEAREST_ROAD = ("High Street is 20 away, at (80, 0). Crossings: 1\n"
                "New Road is 5 away, at (80, 25). Crossings: 2\n")
FIRST_CELL = "cells\tsize=2750\tname=South Road"  # Half of 110 by 50.
WIDEST_GAP = "(10, 10) is 10 from the walls\n"  # The incircle of a 30-40-50 triangle.


def output_of(*command, **keywords):
    process = subprocess.run([*map(str, command)], capture_output=True, text=True, **keywords)
    assert process.returncode == 0, f"{command}\n{process.stdout}\n{process.stderr}"
    return process.stdout


def area_of_default_extent():
    """Cells fill the roads' bounding box, grown on every side by 5% of its longer side."""
    dataset = ogr.Open(str(ROADS))
    left, right, bottom, top = dataset.GetLayer(0).GetExtent()
    margins = 0.1 * max(right - left, top - bottom)
    return pytest.approx((right - left + margins) * (top - bottom + margins), rel=1e-8)


def check_road_cells(output):
    words = output.split()
    assert (int(words[0]), int(words[-1])) == (ROAD_COUNT, area_of_default_extent())
