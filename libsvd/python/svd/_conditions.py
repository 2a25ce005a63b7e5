"""Conditions on features in memory. They are SQLite's, as on a GeoPackage."""

import contextlib
import re

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._features import Features

_TOKEN = re.compile(r"""'(?:[^']|'')*'|"((?:[^"]|"")*)"|`([^`]*)`|\[([^]]*)\]|(\w+)""")
_SQL_TYPES = {"boolean": "INTEGER", "int32": "INTEGER", "int64": "INTEGER", "real": "REAL",
              "bytes": "BLOB"}


def rows_that_meet(features: Features, condition: str) -> NDArray[np.bool_]:
    import sqlite3  # Only here, since some environments have none that works.

    count = len(features.geometries)
    definitions, columns = ['"svd row" INTEGER PRIMARY KEY'], [list(range(count))]
    names = _columns_named(features, condition)
    for name in names:
        column = features.column(name)
        quoted = name.replace('"', '""')
        definitions.append(f'"{quoted}" {_SQL_TYPES.get(column.kind, "TEXT")}')
        columns.append(np.ma.MaskedArray(column.values, column.is_null).tolist())
    if "fid" not in map(str.lower, names):
        definitions.append("fid INTEGER")
        columns.append(columns[0] if features.ids is None else features.ids.tolist())

    passes = np.zeros(count, np.bool_)
    try:
        with contextlib.closing(sqlite3.connect(":memory:")) as database:
            database.execute(f"CREATE TABLE features ({', '.join(definitions)})")
            marks = ", ".join("?" * len(columns))
            database.executemany(f"INSERT INTO features VALUES ({marks})", zip(*columns))
            found = database.execute(f'SELECT "svd row" FROM features WHERE ({condition}\n)')
            passes[[row for row, in found]] = True
    except (sqlite3.Error, sqlite3.Warning) as error:
        raise _refusal(features, condition, str(error)) from None
    return passes


def _columns_named(features: Features, condition: str) -> list[str]:
    names: dict[str, None] = {}
    for in_quotes, *others in _TOKEN.findall(condition):
        word = in_quotes.replace('""', '"') or "".join(others)
        alike = [name for name in features.columns if word and name.lower() == word.lower()]
        if alike:
            names[word if word in alike else alike[0]] = None
        elif in_quotes and word.lower() != "fid":  # SQLite would quietly take it for text.
            raise _refusal(features, condition, f"no such column: {word}; text goes in 'quotes'")
    return list(names)


def _refusal(features: Features, condition: str, cause: str) -> InputError:
    return InputError(f"the SQL {condition!r} cannot be applied to {features.name}: {cause}")
