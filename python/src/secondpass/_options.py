"""Spells keyword arguments as the program's flags."""

import datetime
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from secondpass._messages import Error

Value: TypeAlias = str | float | bool | os.PathLike[str] | datetime.date | datetime.timedelta
Option: TypeAlias = Value | Sequence[Value] | Mapping[str, Value] | None

_RESERVED = {"run", "run_format", "doc_id_field", "output", "o", "format", "features", "help", "h"}


def flags(options: Mapping[str, Option]) -> list[str]:
    """Each flag is joined to its value, so that no value can be taken for a flag."""
    spelled = []
    for name, option in options.items():
        if name.replace("-", "_") in _RESERVED:
            raise Error(f"{name}= is not an option here: the frame is the run, and the result is returned")
        flag = name.replace("_", "-")
        spelled += [f"--{flag}={value}" for value in _values(name, option)]
    return spelled


def _values(name: str, option: Option) -> list[str]:
    if option is None or option is False:
        return []
    if isinstance(option, Mapping):
        values = [f"{key}={_text(name, value)}" for key, value in option.items()]
    elif isinstance(option, Sequence) and not isinstance(option, str | bytes):
        values = [_text(name, value) for value in option]
    else:
        values = [_text(name, option)]
    if name == "weights":  # the one list whose flag cannot be repeated
        return [",".join(values)]
    return values


def _text(name: str, value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, numbers.Real):
        return str(value)
    raise TypeError(f"{name}= takes text, a number or a path, or a list or dict of them, not {type(value).__name__}")
