"""Gives libsvd just the features that QGIS shows: with the selection, filter and unsaved edits."""

import re
from collections.abc import Collection, Iterator
from functools import partial
from typing import Any, Optional

import numpy as np
from qgis.core import (QgsExpression, QgsFeature, QgsFeatureRequest, QgsProcessingAlgorithm,
                       QgsProcessingException, QgsProcessingFeatureSource,
                       QgsProcessingFeatureSourceDefinition)
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QTime, QVariant

from ..library import svd
from .background import Stage
from .crs import known_or_none
from .geopackage_sql import table_of

_TO_PYTHON = {QVariant: None, QDate: QDate.toPyDate, QDateTime: QDateTime.toPyDateTime,
              QTime: QTime.toPyTime, QByteArray: QByteArray.data}
_QUOTED = re.compile(r"""'(?:[^']|'')*'|"((?:[^"]|"")*)\"""")


def _plain(value: Any) -> Any:
    if type(value) not in _TO_PYTHON:
        return value
    convert = _TO_PYTHON[type(value)]
    return None if convert is None or value.isNull() else convert(value)


class _Column:
    """A field's values, which are converted only if libsvd reads them."""

    def __init__(self, rows: list[QgsFeature], index: int) -> None:
        self._rows, self._index = rows, index

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Any]:
        return (_plain(row.attribute(self._index)) for row in self._rows)


class Input:
    """A layer parameter. Make it on the main thread, and then `read` it on any.

    QGIS shows a GeoPackage's key as a field. Results leave it out, as they have the id anyway,
    unless it is among `named_fields`.
    """

    def __init__(self, algorithm: QgsProcessingAlgorithm, name: str, values: dict[str, Any],
                 context: Any, named_fields: Collection[str]) -> None:
        self._source = algorithm.parameterAsSource(values, name, context)
        if self._source is None:
            raise QgsProcessingException(algorithm.invalidSourceError(values, name))
        value: Any = values.get(name)
        is_wrapped = isinstance(value, QgsProcessingFeatureSourceDefinition)
        layer = algorithm.parameterAsVectorLayer(
            {name: value.source if is_wrapped else value}, name, context)
        self.layer_id = layer.id() if layer is not None else ""
        self.title = self._source.sourceName() or name
        self.crs = known_or_none(self._source.sourceCrs())
        self.fields, self.wkb_type = self._source.fields(), self._source.wkbType()

        names = self.fields.names()
        is_geopackage = layer is not None and layer.storageType() == "GPKG"
        keys = layer.primaryKeyAttributes() if is_geopackage else []
        self._given = {each: i for i, each in enumerate(names)
                       if i not in keys or each in named_fields}
        self._table = table_of(layer)
        self._scopes = algorithm.createExpressionContext(values, context, self._source)
        self.rows: list[QgsFeature] = []  # Without their geometries.
        self._ids: list[int] = []
        self._geometries: list[bytes] = []

    def middle(self) -> Any:
        return self._source.sourceExtent().center()

    def read(self, expressions: dict[str, str], stage: Stage) -> dict[str, Any]:
        """Return for each of some QGIS expressions which features meet it."""
        tests = {key: self._prepared(text) for key, text in expressions.items()}
        passes: dict[str, list[bool]] = {key: [] for key in tests}
        # libsvd deals with invalid geometries itself.
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features = self._source.getFeatures(QgsFeatureRequest(), unchecked)
        for batch in stage.batches(features, self._source.featureCount()):
            self._ids += [feature.id() for feature in batch]
            self._geometries += [feature.geometry().asWkb().data() for feature in batch]
            for key, test in tests.items():
                passes[key] += [self._meets(feature, test) for feature in batch]
            for feature in batch:
                feature.clearGeometry()
            self.rows += batch
        return {key: np.array(each, np.bool_) for key, each in passes.items()}

    def features(self, crs: Optional[svd.Crs]) -> svd.Features:
        columns = {name: _Column(self.rows, index) for name, index in self._given.items()}
        sql = partial(self._table.rows_that_meet, self._ids) if self._table else None
        return svd.Features(self._geometries, columns, crs, self._ids, self.title, sql)

    def as_sqlite_reads(self, sql: str, feedback: Any) -> str:
        """SQLite takes a "word" that names no field for text, which svd alone would refuse."""
        names = {"fid", *map(str.lower, self.fields.names())}

        def respelled(match: re.Match[str]) -> str:
            word = (match[1] or "").replace('""', '"')
            if match[1] is None or word.lower() in names:
                return match[0]
            feedback.pushWarning(f"{self.title} has no field {match[0]}, so that is taken as text")
            return "'" + word.replace("'", "''") + "'"

        return sql if self._table else _QUOTED.sub(respelled, sql)

    def close(self) -> None:
        self._source = self._scopes = None
        self.rows, self._ids, self._geometries = [], [], []

    def _prepared(self, text: str) -> QgsExpression:
        # Within if(), the answer is true or false by QGIS's own rules.
        whole, test = QgsExpression(text), QgsExpression(f"if(({text}\n), 1, 0)")
        test.prepare(self._scopes)
        missing = [name for name in whole.referencedColumns() - {QgsFeatureRequest.ALL_ATTRIBUTES}
                   if self.fields.lookupField(name) < 0]
        if whole.hasParserError() or missing:
            cause = whole.parserErrorString().strip() or f"there is no field {missing[0]}"
            raise svd.InputError(f"{text!r} cannot be applied to {self.title}: {cause}")
        return test

    def _meets(self, feature: Any, test: QgsExpression) -> bool:
        self._scopes.setFeature(feature)
        answer = test.evaluate(self._scopes)
        if test.hasEvalError():
            raise svd.InputError(f"a condition fails on feature {feature.id()} of {self.title}: "
                                 f"{test.evalErrorString()}")
        return bool(answer == 1)
