"""Spells a frame's ids as a run has them, and finds its rows again in the program's answer."""

import re
from typing import Any
from urllib.parse import quote

import numpy as np
import numpy.typing as npt
import pandas as pd

from secondpass._messages import Error

_SPLITS_A_RUN = re.compile(r"[\s\x00-\x1f\x7f-\x9f]")


def spelled_ids(frame: pd.DataFrame) -> pd.DataFrame:
    """Returns qid and docno as text, indexed by position."""
    return pd.DataFrame({name: _spelled(name, frame[name]) for name in ("qid", "docno")})


def _spelled(name: str, ids: "pd.Series[Any]") -> npt.NDArray[np.object_]:
    codes, distinct = pd.factorize(ids)
    if (codes < 0).any():
        raise Error(f"row {codes.argmin()} of the frame has no {name}; fill it in or remove the row")
    owners: dict[str, object] = {}
    for value in distinct.tolist():
        spelling = _spelling(value)
        if spelling in owners:
            raise Error(f"the {name}s {owners[spelling]!r} and {value!r} are one id in a run; rename one")
        owners[spelling] = value
    return np.array(list(owners), dtype=object)[codes]


def _spelling(value: object) -> str:
    """A space becomes %20, as it does in the ids that come from an index or a server."""
    if isinstance(value, float) and value.is_integer():  # pandas makes floats of integers that have met a NaN
        return str(int(value))
    text = value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)
    return _SPLITS_A_RUN.sub(lambda match: quote(match[0]), text)


def documents_of(passages: "pd.Series[Any]", separator: str) -> "pd.Series[str]":
    return passages.map(lambda passage: str(passage).rpartition(separator)[0] or str(passage))


def positions(wanted: pd.DataFrame, among: pd.DataFrame) -> npt.NDArray[np.intp]:
    """Returns where each pair of ids is among distinct pairs, or -1."""
    return pd.MultiIndex.from_frame(among).get_indexer(pd.MultiIndex.from_frame(wanted))
