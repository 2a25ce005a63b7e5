"""Progress, warnings and Ctrl-C, while a call runs without the GIL."""

import contextlib
import ctypes
import signal
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, Optional

from . import structures
from .values import decode

Progress = Optional[Callable[[float], object]]
OnWarning = Optional[Callable[[str], object]]
Spelling = Optional[Callable[[str, str], str]]

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGALRM")
            if hasattr(signal, name)]
_this_thread = threading.local()


def keep_thread_state() -> None:
    """On a thread of the library, Python makes a new state for each callback, which is slow, and
    pyproj then takes milliseconds to set itself up again. One more hold on the thread keeps it.
    """
    if not hasattr(_this_thread, "is_held"):
        _this_thread.is_held = True
        if threading.current_thread().name.startswith("Dummy") and hasattr(ctypes, "pythonapi"):
            ctypes.pythonapi.PyGILState_Ensure()


def spell_as_keyword(name: str, value: str) -> str:
    return f"`{name.replace('-', '_')}{'=' if value else ''}{value}`"


class Watch:
    """Makes the callbacks of some calls, and is a context round each.

    ctypes would print and drop what a callback raises. So the first exception is kept, cancels the
    work, and is raised on leaving the context. Python also runs signal handlers just as a callback
    begins, where nothing can catch KeyboardInterrupt, so within the context those are wrapped.
    """

    def __init__(self, progress: Progress = None, on_warning: OnWarning = None,
                 spell_option: Spelling = None) -> None:
        self._progress, self._on_warning = progress, on_warning
        self._spell_option = spell_option or spell_as_keyword
        self._spelt: Any = None
        self._failure: Optional[BaseException] = None
        self._can_catch: set[int] = set()  # The threads that are well inside a callback.
        self._handlers: dict[int, tuple[Any, Any]] = {}
        self.callbacks = structures.Callbacks(
            self.guard(structures.ProgressFunction, self._tell_progress),
            self.guard(structures.WarningFunction, self._tell_warning),
            self.guard(structures.Speller, self._spell),
        )

    def guard(self, prototype: Any, function: Callable[..., int]) -> Any:
        """Return a C function, which returns 0 once anything has been raised."""

        def guarded(*arguments: Any) -> int:
            thread = threading.get_ident()
            is_nested = thread in self._can_catch
            try:
                try:
                    self._can_catch.add(thread)
                    return function(*arguments) if self._failure is None else 0
                finally:
                    if not is_nested:
                        self._can_catch.discard(thread)
            except BaseException as error:
                self._fail(error)
                return 0

        return prototype(guarded)

    def __enter__(self) -> "Watch":
        with contextlib.suppress(ValueError):  # Only the main thread has handlers.
            for number in _SIGNALS:
                if callable(handler := signal.getsignal(number)):
                    wrapped = partial(self._handle_signal, handler)
                    signal.signal(number, wrapped)
                    self._handlers[number] = handler, wrapped
        return self

    def __exit__(self, *_: object) -> None:
        while self._handlers:
            number, (handler, wrapped) = self._handlers.popitem()
            if signal.getsignal(number) is wrapped:
                signal.signal(number, handler)
        failure, self._failure = self._failure, None
        if failure is not None:
            raise failure from failure.__cause__  # Not from the Cancelled that it led to.

    def _fail(self, error: BaseException) -> None:
        if self._failure is None:
            self._failure = error

    def _handle_signal(self, handler: Callable[..., object], *arguments: Any) -> None:
        try:
            handler(*arguments)
        except BaseException as error:
            self._fail(error)
            if threading.get_ident() in self._can_catch:
                raise

    def _tell_progress(self, _: Any, done: float) -> int:
        answer = None if self._progress is None else self._progress(done)
        return answer is None or bool(answer)

    def _tell_warning(self, _: Any, message: bytes) -> int:
        if self._on_warning is not None:
            self._on_warning(decode(message))
        return True

    def _spell(self, _: Any, name: bytes, value: bytes) -> int:
        words = self._spell_option(decode(name), decode(value))
        self._spelt = ctypes.create_string_buffer(words.encode("utf-8", "replace"))
        return ctypes.addressof(self._spelt)
