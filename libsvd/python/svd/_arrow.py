"""The WKB of an Arrow stream, by Arrow's C interface, so that it takes no Arrow library."""

import ctypes
from collections.abc import Iterator
from ctypes import CFUNCTYPE, POINTER, byref, c_char_p, c_int, c_int64, c_void_p
from typing import Any

import numpy as np

from ._native.values import copy_array

_RELEASE = ("release", CFUNCTYPE(None, c_void_p)), ("private_data", c_void_p)


class _Schema(ctypes.Structure):
    pass


class _Array(ctypes.Structure):
    pass


_Schema._fields_ = [("format", c_char_p), ("name", c_char_p), ("metadata", c_void_p),
                    ("flags", c_int64), ("n_children", c_int64),
                    ("children", POINTER(POINTER(_Schema))), ("dictionary", c_void_p), *_RELEASE]
_Array._fields_ = [("length", c_int64), ("null_count", c_int64), ("offset", c_int64),
                   ("n_buffers", c_int64), ("n_children", c_int64), ("buffers", POINTER(c_void_p)),
                   ("children", POINTER(POINTER(_Array))), ("dictionary", c_void_p), *_RELEASE]


class _Stream(ctypes.Structure):
    _fields_ = [("get_schema", CFUNCTYPE(c_int, c_void_p, POINTER(_Schema))),
                ("get_next", CFUNCTYPE(c_int, c_void_p, POINTER(_Array))),
                ("get_last_error", CFUNCTYPE(c_char_p, c_void_p)), *_RELEASE]


def curved_rows(source: Any, column: str) -> Iterator[tuple[int, bytes]]:
    """Yield the position and the WKB of each row whose type may hold an arc."""
    capsule = source.__arrow_c_stream__()  # It releases the stream.
    pointer_of = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi))
    address = pointer_of(capsule, b"arrow_array_stream")
    stream, schema, batch = _Stream.from_address(address), _Schema(), _Array()

    def fill(get: Any, item: Any) -> bool:
        if get(address, byref(item)) != 0:
            raise OSError((stream.get_last_error(address) or b"").decode(errors="replace"))
        return bool(item.release)

    fill(stream.get_schema, schema)
    fields = [(each[0].name.decode(errors="replace"), each[0].format)
              for each in schema.children[:schema.n_children]]
    schema.release(byref(schema))
    index = [name for name, _ in fields].index(column)
    offset_type = np.int64 if fields[index][1] == b"Z" else np.int32
    done = 0
    while fill(stream.get_next, batch):
        try:
            values = batch.children[index][0]
            first = batch.offset + values.offset
            offsets = copy_array(values.buffers[1], first + batch.length + 1, offset_type)[first:]
            data = copy_array(values.buffers[2], int(offsets[-1]), np.uint8)
            rows = np.flatnonzero(np.diff(offsets) > 4)
            order, *code = (data[offsets[rows] + i].astype(np.int64) for i in range(5))
            kinds = np.where(order == 1, code[0] + 256 * code[1], code[3] + 256 * code[2]) % 1000
            for row in rows[(kinds >= 7) & (kinds <= 12)]:
                yield done + row, data[offsets[row]:offsets[row + 1]].tobytes()
            done += batch.length
        finally:
            batch.release(byref(batch))
