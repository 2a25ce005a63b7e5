"""From Python's values to the text that the command line would give."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._crs import crs_text
from ._descriptions import Option
from ._errors import UsageError


def is_crs(option: Option) -> bool:
    return option.name in ("s_srs", "t_srs") or option.name == f"{option.parent}-srs"


def is_condition(option: Option) -> bool:
    return option.name == "where" or option.value_name == "WHERE"


def _text_of(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "YES" if value else "NO"
    if isinstance(value, (float, np.floating)):
        return repr(float(value)).removesuffix(".0")
    return os.fsdecode(value) if isinstance(value, (bytes, os.PathLike)) else str(value)


def texts_of(option: Option, value: Any) -> list[str]:
    """Return a text for each time that the flag would be given."""
    if is_crs(option) and not isinstance(value, (bytes, os.PathLike)):
        return [crs_text(value)]
    if isinstance(value, (str, bytes)) or not isinstance(value, Iterable):
        return [_text_of(value)]
    if option.kind == "setting" and isinstance(value, Mapping):
        return [f"{name}={_text_of(each)}" for name, each in value.items()]
    if option.kind == "setting":
        return [_text_of(each) for each in value]
    if not option.is_list and option.count == 1:
        raise UsageError(f"{option.keyword} takes one value, not a {type(value).__name__}")
    # A list of points is one of numbers.
    return [", ".join(text for each in value for text in texts_of(option, each))]
