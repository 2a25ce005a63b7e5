"""Scripts written against release 0.1. They must pass against every later release."""

import csv
import json
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import svd
import svd.dask
from osgeo import gdal, ogr

gdal.UseExceptions()
warnings.simplefilter("ignore")
HERE, OGRSVD = Path(__file__).parent, sys.argv[1]
scratch = tempfile.TemporaryDirectory()
out = Path(scratch.name)


def summary(path, **options):
    """The number of features, the fields, and the sum of areas or else of lengths."""
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, **options)
    layer = dataset.GetLayer(0)
    shapes = [f.GetGeometryRef().Clone() for f in layer if f.GetGeometryRef()]
    size = sum((0.0, s.Length, s.GetArea)[s.GetDimension()]() for s in shapes if s.GetDimension())
    return layer.GetName(), layer.GetFeatureCount(), [field.name for field in layer.schema], size


# Every flag is still there, and still takes its old words.
offered = {(o.name, p.name): p for o in svd.operations() for p in o.options}
for row in csv.DictReader(open(HERE / "options.tsv"), delimiter="\t"):
    option = offered[row["operation"], row["option"]]
    assert set(row["choices"].split()) <= set(option.choices), row
    assert option.is_required <= (row["required"] == "yes"), row
    assert row["alias"] in ("", option.alias), row

# Commands give the layers and fields that they gave. Sizes may move where a result was corrected.
for number, case in enumerate(json.load(open(HERE / "commands.json"))):
    operation, *words = case["words"]
    subprocess.run([OGRSVD, operation, out / f"{number}.gpkg", *words], check=True,
                   capture_output=True)
    name, count, fields, size = summary(out / f"{number}.gpkg")
    assert name == case["layer"] and set(case["fields"]) <= set(fields), (case, name, fields)
    assert count == case["count"], (case, count)
    assert abs(size - case["size"]) <= case["slack"] * size, (case, size)

city = "sample_data/city.gpkg"
assert svd.cells(out / "python.gpkg", city, maxdist=20).rows == summary(out / "python.gpkg")[1]
assert summary(f"SVD:{city}", open_options=["MAXDIST=20"])[3] == summary(out / "python.gpkg")[3]
facts = svd.info(city, verify=True)
assert {"input_segments", "crossings", "point_cells", "segment_cells", "valid"} <= set(facts)
svd.raster(out / "raster.tif", city, ts=(64, 32), exact=True)
assert gdal.Open(str(out / "raster.tif")).ReadAsArray().shape == (2, 32, 64)
assert all(callable(getattr(svd.dask, name)) for name in ("cells", "edges", "nearest", "raster"))
assert issubclass(svd.UsageError, ValueError) and issubclass(svd.Cancelled, svd.Error)

diagram = svd.Diagram(np.array([[0, 0, 10, 10], [0, 10, 10, 0]]))
index, distance = diagram.nearest([[2, 1], [9, 3]])
assert list(index) == [0, 1] and np.allclose(distance, [0.5**0.5, 2**0.5])
assert diagram.insert(0, 5, 10, 5) == 2 and len(diagram) == 3 and diagram.crossings == 1
assert np.allclose(diagram.snap([[1, 4]])[2], [[1, 5]]) and diagram.is_valid()
assert list(diagram.k_nearest((1, 4), 2)[0]) == [2, 0] == list(diagram.within((1, 4), 3)[0])
assert ogr.CreateGeometryFromWkb(diagram.cell(2, maxdist=3)).GetArea() > 0
square = ogr.CreateGeometryFromWkt("POLYGON((0 0,4 0,4 4,0 4,0 0))")
assert svd.Diagram([square]).nearest([[1, 2]])[1][0] == 1 and len(svd.segments([square])[0]) == 4
features, distances = svd.Renderer([[0, 0, 10, 10]]).draw((0, 0, 10, 10), 8, 4)
assert features.shape == distances.shape == (4, 8)
