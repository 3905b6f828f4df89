"""Decides which of a frame's columns the program sees. It would take them all for a hit's or a document's."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from secondpass._messages import Error

_RUN_TAGS = {"name", "tag", "run", "system"}
_PREFERRED_TO_TEXT = {"contents", "full_text", "fulltext"}
_TIMES = {"time", "date", "timestamp"}
_TITLES = {"title", "headline"}


class Column(NamedTuple):
    name: str
    values: "pd.Series[Any]"
    is_named: bool  # by an option


def columns_to_send(frame: pd.DataFrame, ids: pd.DataFrame, flags: list[str]) -> Iterator[Column]:
    named = {word for flag in flags for word in re.split("[=,:.]", flag)[1:]}
    fields = {name for flag in flags for name in re.findall("field:([^=,]+)", flag)}
    for name, values in frame.items():
        if not isinstance(name, str) or name in ids.columns or name == "label":
            continue
        if name in fields and _is_the_hits(values, ids):
            raise Error(f"{name} varies by topic, so it is no field of a document; write it as a run, for other_run=")
        if name in named:
            yield Column(name, values, is_named=True)
        elif name in _TIMES and _is_the_topics(values, ids):
            if "query_time" not in frame.columns:
                yield Column("query_time", values, is_named=False)
        elif not _is_stray(name, frame, ids):
            yield Column(name, values, is_named=False)


def _is_stray(name: str, frame: pd.DataFrame, ids: pd.DataFrame) -> bool:
    if name in _RUN_TAGS:
        return True
    if name in _PREFERRED_TO_TEXT:
        return "text" in frame.columns
    if name in _TITLES:
        return _is_the_topics(frame[name], ids)
    if name in ("score", "rank") or name.startswith("query"):
        return False
    return _is_the_hits(frame[name], ids)


def _is_the_topics(values: "pd.Series[Any]", ids: pd.DataFrame) -> bool:
    """A topic's title or time comes along when the topics are merged in, and is the same for all its documents."""
    has_several_hits = ids["qid"].duplicated().any()
    return bool(has_several_hits and _most_values(values.astype(str), ids["qid"]) == 1)


def _is_the_hits(values: "pd.Series[Any]", ids: pd.DataFrame) -> bool:
    """A number that one document has several of is another stage's score."""
    return pd.api.types.is_numeric_dtype(values) and _most_values(values, ids["docno"]) > 1


def _most_values(values: "pd.Series[Any]", groups: "pd.Series[Any]") -> int:
    return int(values.groupby(groups.to_numpy(), sort=False).nunique(dropna=False).max())
