"""An empty input gives empty layers, with the fields that a result would have had."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from qgis.core import QgsGeometry

from ..library import svd

# With none of these there is nothing to give. Other datasets only modify a result.
_ESSENTIAL = ("", "points", "facilities", "clip", "within")
_SAMPLES = {"points": "POINT (1 1)", "lines": "MULTILINESTRING ((0 0, 9 0), (0 2, 9 2))",
            "polygons": "POLYGON ((0 0, 9 0, 9 2, 0 2, 0 0))"}
_SAMPLE_VALUES = {"highway": "residential"}  # Open to every profile.
# These choose among rows or points, and have no say in the fields.
_NOT_FOR_SAMPLES = ("where", "access", "t_srs", "te", "snap", "planar", "tile", "algorithm")


def is_for_lack_of_features(error: Exception, datasets: Mapping[str, svd.Features]) -> bool:
    return any(str(error).startswith(f"{features.name}: the layer is empty")
               for name, features in datasets.items() if name in _ESSENTIAL)


def empty_result(operation: svd.Operation, datasets: Mapping[str, svd.Features],
                 keywords: Mapping[str, Any]) -> svd.Result:
    """Only libsvd knows which fields the options add, so it is run on one made-up feature."""
    named = [each for each in keywords.values() if isinstance(each, str)]

    def sample(name: str) -> svd.Features:
        kind = operation.option(name).geometry if name else operation.source
        is_lines = kind == "any" or (not name and keywords.get("banks"))
        wkb = QgsGeometry.fromWkt(_SAMPLES["lines" if is_lines else kind]).asWkb().data()
        columns = {field: [1 if field in named else _SAMPLE_VALUES.get(field)]
                   for field in datasets[name].columns}
        return svd.Features([wkb], columns, svd.Crs("sample", "local"), name=datasets[name].name)

    options = {key: value for key, value in keywords.items() if key not in _NOT_FOR_SAMPLES}
    options.update({name: sample(name) for name in datasets if name})
    result = svd.run_wkb(operation.name, sample(""), on_warning=lambda _: None, **options)
    return dataclasses.replace(
        result, layers={name: _emptied(layer) for name, layer in result.layers.items()},
        rejects=_emptied(result.rejects), notes=())


def _emptied(layer: svd.Layer) -> svd.Layer:
    return dataclasses.replace(
        layer, geometries=layer.geometries[:0],
        joins={name: rows[:0] for name, rows in layer.joins.items()},
        contents={name: each if isinstance(each, tuple) else each[:0]
                  for name, each in layer.contents.items()})
