"""A layer of libsvd's result as QGIS's fields and features."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from qgis.core import Qgis, QgsFeature, QgsField, QgsFields, QgsGeometry, QgsWkbTypes
from qgis.PyQt.QtCore import QMetaType, QVariant

from ..library import svd
from .inputs import Input

if Qgis.QGIS_VERSION_INT >= 33800:
    _TYPES = {"i": QMetaType.Type.LongLong, "f": QMetaType.Type.Double, "O": QMetaType.Type.QString}
else:
    _TYPES = {"i": QVariant.LongLong, "f": QVariant.Double, "O": QVariant.String}


def unused_name(name: str, others: list[str]) -> str:
    """Most formats take names that differ only in case for the same."""
    taken = {each.lower() for each in others}
    candidates = itertools.chain([name], (f"{name}_{i}" for i in itertools.count(1)))
    return next(each for each in candidates if each.lower() not in taken)


class Rows:
    """Carried fields keep the types and values that QGIS read. `inputs` has "" for the source."""

    def __init__(self, layer: svd.Layer, inputs: Mapping[str, Input]) -> None:
        self.layer = layer
        self.fields = QgsFields()
        self._columns: list[list[Any]] = []
        self.wkb_type = QgsWkbTypes.parseType(layer.geometry_type or "NoGeometry")
        if layer.has_measures:
            self.wkb_type = QgsWkbTypes.addM(self.wkb_type)
        positions = {name: rows.tolist() for name, rows in layer.joins.items()}
        for name, content in layer.contents.items():
            if not isinstance(content, tuple):
                values = np.ma.masked_invalid(content) if content.dtype.kind == "f" else content
                self._add(QgsField(name, _TYPES[content.dtype.kind]), name, values.tolist())
            else:
                origin = inputs[content[0]]
                index, rows = origin.fields.indexOf(content[1]), origin.rows
                self._add(QgsField(origin.fields.at(index)), name,
                          [rows[i][index] if i >= 0 else None for i in positions[content[0]]])

    def __len__(self) -> int:
        return len(self.layer)

    def __iter__(self) -> Iterator[QgsFeature]:
        feature = QgsFeature(self.fields)
        for wkb, *attributes in zip(self.layer.geometries, *self._columns):
            geometry = QgsGeometry()
            if wkb is not None:
                geometry.fromWkb(wkb)
            feature.setGeometry(geometry)
            feature.setAttributes(attributes)
            yield feature

    def geopackage_options(self) -> list[str]:
        """A field named fid becomes the key if it can be one, and is otherwise kept beside it."""
        names = self.fields.names()
        options = [f"GEOMETRY_NAME={unused_name('geom', names)}"]
        index = self.fields.lookupField("fid")
        if index >= 0:
            ids = self._columns[index]
            is_key = all(type(each) is int and each >= 0 for each in ids)
            is_integer = self.fields.at(index).type() in (QVariant.Int, _TYPES["i"])
            if not (is_integer and is_key and len(set(ids)) == len(ids)):
                options.append(f"FID={unused_name('row_id', names)}")
        return options

    def _add(self, field: QgsField, name: str, values: list[Any]) -> None:
        if name.lower() in map(str.lower, self.fields.names()):
            name = unused_name(name, [*self.fields.names(), *self.layer.contents])
        field.setName(name)
        field.setConstraints(type(field.constraints())())  # A row may repeat, or find nothing.
        self.fields.append(field)
        self._columns.append(values)
