"""Writes what the program can use of a frame as an Arrow file."""

from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa  # type: ignore[import-untyped]

from secondpass._columns import columns_to_send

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
    arrays = {name: pa.array(ids[name], pa.large_string()) for name in ids.columns}
    for column in columns_to_send(frame, ids, flags):
        array = _array(column.values)
        if array is not None and (column.is_named or any(is_plain(array.type) for is_plain in _PLAIN_TYPES)):
            arrays[column.name] = array
    table = pa.table(arrays)
    with pa.OSFile(str(file), "wb") as sink, pa.ipc.new_file(sink, table.schema) as writer:
        for batch in table.to_batches(_ROWS_IN_A_BATCH):
            _write_batch(writer, batch)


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
