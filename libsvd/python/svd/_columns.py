"""Columns of any type, from NumPy, pandas or a list, as the few kinds that the library takes."""

import datetime
import numbers
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Column(NamedTuple):
    """`kind` is boolean, int32 or int64, with int64 values; real, with float64; bytes; or text,
    date or datetime, with strings."""

    kind: str
    values: NDArray[Any]
    is_null: NDArray[np.bool_]


def to_array(values: Any) -> NDArray[Any]:
    """Return one dimension, even of a list of lists. A list's values keep their own types."""
    if isinstance(values, np.ndarray):
        return values
    if hasattr(values, "isna"):  # pandas
        if isinstance(values.dtype, np.dtype):
            return np.asarray(values)
        return values.to_numpy(dtype=object, na_value=None)
    array = np.empty(len(values), object)
    for row, value in enumerate(values):
        array[row] = value
    return array


def to_column(values: Any) -> Column:
    given = to_array(values)
    is_null, array = np.ma.getmaskarray(given), np.ma.getdata(given)
    letter = getattr(values, "dtype", array.dtype).kind
    if array.dtype == object:
        is_null = is_null | np.fromiter(map(_is_null, array), np.bool_, len(array))
        letter = letter if letter in "biuf" else _letter_of(set(map(type, array[~is_null])))
        if letter in "biuf":
            array = np.where(is_null, 0, array)
    if letter == "f":
        reals = array.astype(np.float64)
        return Column("real", reals, is_null | np.isnan(reals))
    if letter in "biu" and _fits_int64(array[~is_null]):
        is_small = array.dtype.itemsize < (8 if letter == "i" else 4)
        kind = "boolean" if letter == "b" else "int32" if is_small else "int64"
        return Column(kind, array.astype(np.int64), is_null)
    if array.dtype.kind == "M":
        is_null = is_null | np.isnat(array)
        letter = "D" if array.dtype == "datetime64[D]" else "T"
        array = np.datetime_as_string(array, "D" if letter == "D" else "ms")
    kind = {"S": "bytes", "D": "date", "T": "datetime"}.get(letter, "text")
    texts = ["" if null else each if kind == "bytes" else _text_of(each)
             for each, null in zip(array, is_null)]
    return Column(kind, to_array(texts), is_null)


def take(values: Any, rows: NDArray[np.int64]) -> NDArray[Any]:
    """Return the values at some positions. For -1 there is NaN, NaT or None, or else a mask."""
    array = to_array(values)
    is_missing = rows < 0
    taken = np.zeros(len(rows), array.dtype) if len(array) == 0 else array[rows]
    if not is_missing.any():
        return taken
    if taken.dtype.kind not in "fmMO":
        return np.ma.masked_where(is_missing, taken)
    taken[is_missing] = None
    return taken


def _fits_int64(array: NDArray[Any]) -> bool:
    return array.size == 0 or (int(array.min()) >= -2**63 and int(array.max()) < 2**63)


def _is_null(value: Any) -> bool:
    if type(value).__name__ in ("NoneType", "NAType", "NaTType"):
        return True
    return isinstance(value, (float, np.floating)) and bool(np.isnan(value))


def _letter_of(types: set[type]) -> str:
    """As NumPy's kinds, with T for times and D for dates."""
    families: list[tuple[str, Any]] = [
        ("b", (bool, np.bool_)), ("i", numbers.Integral), ("f", numbers.Real), ("S", bytes),
        ("T", datetime.datetime), ("D", datetime.date)]
    for letter, family in families:
        if types and all(issubclass(each, family) for each in types):
            return letter
    return "O"


def _text_of(value: Any) -> str:
    return value.isoformat() if isinstance(value, datetime.date) else str(value)
