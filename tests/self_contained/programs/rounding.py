"""On Windows: rounds upward and flushes to zero, before a run and within it, as some drivers do."""

import ctypes
import math
import struct

import svd

UPWARD_AND_FLUSH, ROUNDING_AND_DENORMALS = 0x01000200, 0x03000300
LINES = [struct.pack("<BII4d", 1, 2, 2, *(math.sin(i * i + j * j) for j in range(4)))
         for i in range(30)]
one = 1.0


def set_modes(modes=UPWARD_AND_FLUSH):
    ctypes.cdll.ucrtbase._controlfp(modes, ROUNDING_AND_DENORMALS)


def cells(**options):
    return svd.run_wkb("cells", LINES, on_warning=len, **options).geometries.tolist()


expected = cells()
set_modes()
assert cells() == expected and one + 1e-30 > one
set_modes(0)
assert cells(progress=lambda done: set_modes()) == expected and one + 1e-30 == one
print("the same")
