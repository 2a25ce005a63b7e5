"""The warnings of one run."""

import sys
import warnings

from ._errors import DataWarning
from ._native.callbacks import OnWarning


class Warnings(list[str]):
    """Passes each on at once, or with no function for that, issues them on leaving the context."""

    def __init__(self, on_warning: OnWarning) -> None:
        self._on_warning = on_warning

    def add(self, message: str) -> None:
        self.append(message)
        if self._on_warning is not None:
            self._on_warning(message)

    def __enter__(self) -> "Warnings":
        return self

    def __exit__(self, *_: object) -> None:
        for message in self if self._on_warning is None else ():
            warnings.warn(message, DataWarning, stacklevel=_depth_of_caller())


def _depth_of_caller() -> int:
    """Return the stack level at which a warning points to the user's own line."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    return depth
