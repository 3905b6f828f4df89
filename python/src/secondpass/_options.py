"""Spells keyword arguments as the program's flags."""

import datetime
import numbers
import os
from collections.abc import Collection, Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd

from secondpass._messages import Error

Value: TypeAlias = str | float | bool | os.PathLike[str] | datetime.date | datetime.timedelta
Option: TypeAlias = Value | Collection[Value] | Mapping[str, Value] | None

_RESERVED = {"run", "run_format", "doc_id_field", "output", "o", "format", "features", "help", "h"}
_JOINED = {"weights", "text_field", "topic_field"}  # lists whose flags cannot be repeated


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
    elif isinstance(option, Collection) and not isinstance(option, str | bytes | pd.DataFrame):
        values = [_text(name, value) for value in option]
    else:
        values = [_text(name, option)]
    if name in _JOINED:
        return [",".join(values)]
    if name == "topic" and not values:
        raise Error("topic= names no topic; leave it out to rank them all")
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
