"""Text, arrays and columns, to and from C."""

import ctypes
import operator
import sys
from collections.abc import Iterable, Sequence
from typing import Any, Optional

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._columns import Column
from .._errors import UsageError
from . import structures

_AnyMemory = ctypes.c_char * (sys.maxsize // 2)  # One type for every size, as each is slow to make.


def encode(text: str) -> bytes:
    if "\0" in text:
        raise UsageError(f"{text!r} holds a null character")
    return text.encode("utf-8", "surrogateescape")


def decode(text: bytes) -> str:
    """A message may quote a file's bytes, which need not be UTF-8."""
    return text.decode("utf-8", "replace")


def text_list(texts: Iterable[bytes]) -> Any:
    """Return a C array that ends with a null pointer."""
    items = [*texts, None]
    return (ctypes.c_char_p * len(items))(*items)


def to_int(value: Any, name: str) -> int:
    """ctypes would silently drop the bits that a C int cannot hold."""
    if not -2**31 <= operator.index(value) < 2**31:
        raise UsageError(f"{name} cannot be {value}")
    return operator.index(value)


def to_box(extent: Sequence[float]) -> structures.Box:
    if len(extent) != 4:
        raise UsageError("an extent is four numbers: xmin, ymin, xmax, ymax")
    return structures.Box(*extent)


def view_array(address: Optional[int], count: int, dtype: DTypeLike) -> NDArray[Any]:
    """The library's own memory, which must outlive the array."""
    if not address:
        return np.empty(0, dtype)
    memory: Any = _AnyMemory.from_address(address)
    return np.frombuffer(memory, dtype, count)


def copy_array(address: Optional[int], shape: Any, dtype: DTypeLike) -> NDArray[Any]:
    array = np.empty(shape, dtype)
    if array.size > 0:
        ctypes.memmove(array.ctypes.data, address or 0, array.nbytes)
    return array


def values_of_bytes(items: Sequence[bytes], is_null: Any = None) -> structures.Values:
    offsets = np.zeros(len(items) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, items), np.int64, len(items)), out=offsets[1:])
    return _values(np.frombuffer(b"".join(items), np.uint8), offsets, is_null, structures.TEXT)


def values_of_column(column: Column) -> structures.Values:
    if column.values.dtype == object:
        items = [each if isinstance(each, bytes) else each.encode("utf-8", "surrogatepass")
                 for each in column.values]
        return values_of_bytes(items, column.is_null)
    kind = structures.REAL if column.kind == "real" else structures.INTEGER
    return _values(column.values, None, column.is_null, kind)


def _values(data: Any, offsets: Any, is_null: Any, kind: int) -> structures.Values:
    """The result keeps its arrays alive, but a copy of it in another structure does not."""
    arrays = [None if each is None else np.ascontiguousarray(each)
              for each in (data, offsets, is_null)]
    addresses = [None if each is None else each.ctypes.data for each in arrays]
    values = structures.Values(*addresses, kind)
    values.arrays = arrays
    return values


def bytes_of_values(values: structures.Values, count: int) -> NDArray[np.object_]:
    """A null is None."""
    offsets = copy_array(values.offsets, count + 1, np.int64).tolist()
    data = view_array(values.data, offsets[-1], np.uint8).data
    items = np.empty(count, object)
    items[:] = [bytes(data[start:end]) for start, end in zip(offsets, offsets[1:])]
    items[copy_array(values.is_null, count, np.bool_)] = None
    return items


def array_of_values(values: structures.Values, count: int) -> NDArray[Any]:
    """A null is NaN among reals, None among texts, and masked among integers."""
    if values.type == structures.TEXT:
        texts = bytes_of_values(values, count)
        texts[:] = [None if each is None else decode(each) for each in texts]
        return texts
    if values.type == structures.REAL:
        return copy_array(values.data, count, np.float64)
    numbers = copy_array(values.data, count, np.int64)
    is_null = copy_array(values.is_null, count, np.bool_)
    return np.ma.MaskedArray(numbers, is_null) if is_null.any() else numbers
