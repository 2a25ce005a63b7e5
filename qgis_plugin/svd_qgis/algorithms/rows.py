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
    """Carried fields keep the types and values that QGIS read. `inputs` has "" for the source.

    Values are slow to bring into Python. So a row starts as a copy of the feature that its first
    fields come from, and only the later ones are set. With `is_last_use`, going through the rows
    may use up the inputs' features themselves.
    """

    def __init__(self, layer: svd.Layer, inputs: Mapping[str, Input],
                 is_last_use: bool = False) -> None:
        self.layer, self._inputs, self._is_last_use = layer, inputs, is_last_use
        self.wkb_type = QgsWkbTypes.parseType(layer.geometry_type or "NoGeometry")
        if layer.has_measures:
            self.wkb_type = QgsWkbTypes.addM(self.wkb_type)
        self._contents = list(layer.contents.values())
        self.fields = QgsFields()
        for name, content in layer.contents.items():
            self._add(name, QgsField(inputs[content[0]].fields.at(self._index_of(content)))
                      if isinstance(content, tuple) else QgsField(name, _TYPES[content.dtype.kind]))

    def __len__(self) -> int:
        return len(self.layer)

    def __iter__(self) -> Iterator[QgsFeature]:
        option, kept = self._leading_fields()
        later = [self._values(each) for each in self._contents[len(kept):]]
        originals: Iterator[Any] = itertools.repeat(None)
        dropped: list[int] = []
        if kept:
            originals = self._features_to_change(option)
            dropped = sorted(set(range(len(self._inputs[option].fields))) - set(kept))[::-1]
        count, geometry = len(self.fields), QgsGeometry()
        for wkb, original, *values in zip(self.layer.geometries, originals, *later):
            feature = QgsFeature() if original is None else original
            for index in () if original is None else dropped:
                feature.deleteAttribute(index)
            feature.setFields(self.fields, False)
            feature.resizeAttributes(count)
            for index, value in enumerate(values, len(kept)):
                feature.setAttribute(index, value)
            if wkb is not None:
                geometry.fromWkb(wkb)  # Earlier rows keep theirs.
                feature.setGeometry(geometry)
            yield feature

    def geopackage_options(self) -> list[str]:
        """A field named fid becomes the key if it can be one, and is otherwise kept beside it."""
        names = self.fields.names()
        options = [f"GEOMETRY_NAME={unused_name('geom', names)}"]
        index = self.fields.lookupField("fid")
        if index >= 0:
            ids = self._values(self._contents[index])
            is_key = all(type(each) is int and each >= 0 for each in ids)
            is_integer = self.fields.at(index).type() in (QVariant.Int, _TYPES["i"])
            if not (is_integer and is_key and len(set(ids)) == len(ids)):
                options.append(f"FID={unused_name('row_id', names)}")
        return options

    def _index_of(self, content: Any) -> int:
        return int(self._inputs[content[0]].fields.indexOf(content[1]))

    def _leading_fields(self) -> tuple[str, list[int]]:
        """The input that the first fields come from, and their indices there while those rise."""
        option, kept = "", [-1]
        for content in itertools.takewhile(lambda each: isinstance(each, tuple), self._contents):
            if len(kept) > 1 and (content[0] != option or self._index_of(content) <= kept[-1]):
                break
            option = content[0]
            kept.append(self._index_of(content))
        return option, kept[1:]

    def _joined(self, option: str) -> list[Any]:
        rows = self._inputs[option].rows
        return [rows[i] if i >= 0 else None for i in self.layer.joins[option].tolist()]

    def _features_to_change(self, option: str) -> Iterator[Any]:
        features = self._joined(option)
        if not self._is_last_use or len(set(map(id, features))) < len(features):
            return (None if each is None else QgsFeature(each) for each in features)
        self._inputs[option].rows = []  # So that each is freed once it is written.
        features.reverse()
        return (features.pop() for _ in range(len(features)))

    def _values(self, content: Any) -> list[Any]:
        if isinstance(content, tuple):
            index = self._index_of(content)
            return [None if row is None else row.attribute(index)
                    for row in self._joined(content[0])]
        values = np.ma.masked_invalid(content) if content.dtype.kind == "f" else content
        return list(values.tolist())

    def _add(self, name: str, field: QgsField) -> None:
        if name.lower() in map(str.lower, self.fields.names()):
            name = unused_name(name, [*self.fields.names(), *self.layer.contents])
        field.setName(name)
        field.setConstraints(type(field.constraints())())  # A row may repeat, or find nothing.
        self.fields.append(field)
