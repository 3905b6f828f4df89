"""Writes what the program can use of a frame as an Arrow file."""

import re
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa  # type: ignore[import-untyped]

_ROWS_IN_A_BATCH = 65_536
_BYTES_IN_A_BATCH = 32 << 20  # well below the program's limit
_PLAIN_TYPES = (
    pa.types.is_string,
    pa.types.is_large_string,
    pa.types.is_binary,
    pa.types.is_integer,
    pa.types.is_floating,
    pa.types.is_decimal,
    pa.types.is_boolean,
    pa.types.is_timestamp,
    pa.types.is_date,
    pa.types.is_null,
)


def write_frame(frame: pd.DataFrame, ids: pd.DataFrame, flags: list[str], file: Path) -> None:
    named = {word for flag in flags for word in re.split("[=,:.]", flag)[1:]}
    arrays = {name: pa.array(ids[name], pa.large_string()) for name in ids.columns}
    for name, column in frame.items():
        if not isinstance(name, str) or name in arrays or name == "label":
            continue
        if name not in named and _is_stray(name, column, ids):
            continue
        array = _array(column)
        if array is not None and (name in named or any(is_plain(array.type) for is_plain in _PLAIN_TYPES)):
            arrays[name] = array
    table = pa.table(arrays)
    with pa.OSFile(str(file), "wb") as sink, pa.ipc.new_file(sink, table.schema) as writer:
        for batch in table.to_batches(_ROWS_IN_A_BATCH):
            _write_batch(writer, batch)


def _is_stray(name: str, column: "pd.Series[Any]", ids: pd.DataFrame) -> bool:
    """Reports whether a column is another stage's, which the program would take for a run's tag or a document's."""
    if name in ("name", "tag", "run", "system"):
        return True
    if name in ("score", "rank") or name.startswith("query") or not pd.api.types.is_numeric_dtype(column):
        return False
    values_of_a_document = column.groupby(ids["docno"].to_numpy(), sort=False).nunique(dropna=False)
    return bool(values_of_a_document.max() > 1)


def _array(column: "pd.Series[Any]") -> "pa.Array | None":
    """Returns None if Arrow cannot hold the column."""
    if isinstance(column.dtype, pd.CategoricalDtype | pd.SparseDtype):
        column = column.astype(object)
    try:
        return pa.array(column, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        if not all(map(pd.api.types.is_scalar, column)):
            return None
    # Among texts there may be a number, or half of a surrogate pair.
    texts = [None if pd.isna(value) else str(value).encode(errors="replace").decode() for value in column]
    return pa.array(texts, pa.large_string())


def _write_batch(writer: pa.RecordBatchFileWriter, batch: pa.RecordBatch) -> None:
    if batch.nbytes <= _BYTES_IN_A_BATCH or len(batch) == 1:
        writer.write_batch(batch)
        return
    half = len(batch) // 2
    _write_batch(writer, batch[:half])
    _write_batch(writer, batch[half:])


def read_answer(file: Path) -> pd.DataFrame:
    with pa.OSFile(str(file)) as source:
        answer: pd.DataFrame = pa.ipc.open_file(source).read_pandas()
    return answer
