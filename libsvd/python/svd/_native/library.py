"""Loads a library that lies in this folder, declares its functions, and raises its errors."""

import contextlib
import ctypes
import sys
from collections.abc import Mapping
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Optional

from .._errors import Cancelled, Error, InputError, UsageError
from . import structures
from .callbacks import Watch
from .values import decode

# By svd_cause.
_EXCEPTIONS = (Error, UsageError, InputError, Cancelled, MemoryError, IndexError)

# Each function's result, and then its arguments.
Prototypes = Mapping[str, tuple[Any, ...]]
ERROR = ADDRESS = c_void_p

_COMMON: Prototypes = {
    "version": (c_char_p,),
    "free": (None, ADDRESS),
    "without_secrets": (ADDRESS, c_char_p),
    "check_arithmetic": (ERROR,),
    "error_cause": (c_int, ERROR),
    "error_message": (c_char_p, ERROR),
    "error_spell": (None, ERROR, structures.Speller, ADDRESS),
    "error_free": (None, ERROR),
}

_PUBLIC: Prototypes = {
    "operations": (ERROR, ADDRESS),
    "operation_find": (ERROR, c_char_p, ADDRESS),
    "option_find": (ERROR, c_char_p, c_char_p, ADDRESS),
    "job_new": (ERROR, c_char_p, ADDRESS),
    "job_free": (None, ADDRESS),
    "job_set_option": (ERROR, ADDRESS, c_char_p, c_char_p),
    "job_set_output_crs": (ERROR, ADDRESS, ADDRESS),
    "job_add_dataset": (ERROR, ADDRESS, c_char_p, ADDRESS),
    "job_needed_fields": (ERROR, ADDRESS, c_char_p, ADDRESS),
    "job_add_rows": (ERROR, ADDRESS, c_char_p, ADDRESS),
    "job_run": (ERROR, ADDRESS, ADDRESS, ADDRESS),
    "result_layer": (POINTER(structures.Layer), ADDRESS, c_size_t),
    "result_note": (c_char_p, ADDRESS, c_size_t),
    "result_rejects": (POINTER(structures.Layer), ADDRESS),
    "result_raster": (POINTER(structures.Raster), ADDRESS),
    "result_report": (c_char_p, ADDRESS),
    "result_free": (None, ADDRESS),
    "items_from_wkb": (ERROR, ADDRESS, c_size_t, c_double, ADDRESS),
    "items_free": (None, ADDRESS),
    "diagram_new": (ERROR, ADDRESS, ADDRESS, ADDRESS, ADDRESS),
    "diagram_free": (None, ADDRESS),
    "diagram_insert": (ERROR, ADDRESS, ADDRESS, ADDRESS, ADDRESS),
    "diagram_remove": (ERROR, ADDRESS, ADDRESS, c_size_t),
    "diagram_nearest": (ERROR, ADDRESS, ADDRESS, c_size_t, ADDRESS),
    "diagram_ranked": (ERROR, ADDRESS, c_double, c_double, c_size_t, c_double, ADDRESS, ADDRESS),
    "diagram_cell": (ERROR, ADDRESS, ADDRESS, c_size_t, ADDRESS, c_double, c_double, ADDRESS,
                     ADDRESS),
    "diagram_counts": (ERROR, ADDRESS, ADDRESS),
    "diagram_find_fault": (ERROR, ADDRESS, ADDRESS),
    "renderer_new": (ERROR, ADDRESS, c_int, c_int, ADDRESS, ADDRESS),
    "renderer_free": (None, ADDRESS),
    "renderer_draw": (ERROR, ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS),
    "renderer_paint": (ERROR, ADDRESS, ADDRESS, ADDRESS, ADDRESS),
    "renderer_device": (ERROR, ADDRESS, ADDRESS),
    "renderer_fallback_reason": (ERROR, ADDRESS, ADDRESS),
}


class Handle:
    """An object of a library, which is freed with this. It can be passed as its address."""

    def __init__(self, free: Any) -> None:
        self._as_parameter_ = c_void_p()
        self._free = free

    @property
    def slot(self) -> Any:
        """Where a function is to put the object's address."""
        return byref(self._as_parameter_)

    @property
    def address(self) -> int:
        return self._as_parameter_.value or 0

    def __del__(self) -> None:
        if self._as_parameter_:
            self._free(self._as_parameter_)


class Library:
    """Its functions go by their names less "svd_". Each releases the GIL."""

    def __init__(self, name: str, prototypes: Prototypes) -> None:
        suffix = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
        loaded = ctypes.CDLL(str(Path(__file__).with_name(name + suffix)))
        self.functions: dict[str, Any] = {}
        for short_name, (result, *arguments) in {**_COMMON, **prototypes}.items():
            function = self.functions[short_name] = getattr(loaded, "svd_" + short_name)
            function.restype, function.argtypes = result, arguments

    def call(self, name: str, *arguments: Any, watch: Optional[Watch] = None) -> None:
        """Call a function that can fail. Give the watch whose callbacks it may call."""
        with watch or contextlib.nullcontext():
            error = self.functions[name](*arguments)
            if error:
                raise self._exception_of(error, watch or Watch())

    def handle(self, kind: str) -> Handle:
        """Return a handle that holds nothing yet, for a "job", a "diagram" and so on."""
        return Handle(self.functions[f"{kind}_free" if kind else "free"])

    def text_from(self, name: str, *arguments: Any, watch: Optional[Watch] = None) -> Optional[str]:
        """Call a function whose last argument gives text for the caller to free."""
        text = self.handle("")
        self.call(name, *arguments, text.slot, watch=watch)
        return decode(ctypes.string_at(text.address)) if text.address else None

    def constant_from(self, name: str, *arguments: Any) -> str:
        """Call a function whose last argument gives text that is never freed."""
        text = c_char_p()
        self.call(name, *arguments, byref(text))
        return decode(text.value or b"")

    def without_secrets(self, text: bytes) -> bytes:
        pieces = []
        for piece in text.split(b"\0"):
            masked = self.functions["without_secrets"](piece)
            if not masked:
                raise MemoryError
            pieces.append(ctypes.string_at(masked))
            self.functions["free"](masked)
        return b"\0".join(pieces)

    def _exception_of(self, error: int, watch: Watch) -> Exception:
        try:
            self.functions["error_spell"](error, watch.callbacks.spell, None)
            kind = _EXCEPTIONS[self.functions["error_cause"](error)]
            return kind(decode(self.functions["error_message"](error)))
        finally:
            self.functions["error_free"](error)


try:
    library = Library("libsvd", _PUBLIC)
    library.call("check_arithmetic")
except (OSError, Error) as problem:
    raise ImportError(f"svd cannot use its C library: {problem}") from problem
