"""The functions that take a frame and return one."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from secondpass._ids import documents_of, positions, spelled_ids
from secondpass._job import check_columns, run_job
from secondpass._messages import Error
from secondpass._options import Option, flags


def rerank(frame: pd.DataFrame, **options: Option) -> pd.DataFrame:
    """Returns the frame's rows in a better order, with a new score and a rank from 0.

    The frame has PyTerrier's columns: qid, query, docno, score or rank, and text. The options are the
    flags of `secondpass rerank`, as in ranker="bm25", set={"mu": 100} or docs="news.jsonl".

    Topics keep their order, and the index is new. Rows are left out only as drop, drop_self, topic,
    keep_best or max_passage ask. Under the last two, a document has the row that the engine put first.
    """
    check_columns(frame)
    arguments = flags(options)
    if len(frame) == 0:
        return frame.assign(score=np.empty(0), rank=np.empty(0, dtype=np.int64))
    ids = spelled_ids(frame)
    ranking = run_job("rerank", frame, ids, arguments)

    separator = options.get("max_passage")
    if separator:
        ids["docno"] = documents_of(ids["docno"], str(separator))
        frame = _with_document_ids(frame, str(separator))
    topics = pd.Index(ids["qid"].unique())
    ranking = ranking.iloc[np.argsort(topics.get_indexer(pd.Index(ranking["qid"])), kind="stable")]
    result = frame.iloc[_rows_of(ranking, frame, ids)].reset_index(drop=True)
    return result.assign(score=ranking["score"].to_numpy(), rank=ranking["rank"].to_numpy(np.int64) - 1)


def features(frame: pd.DataFrame, names: str | Iterable[str], **options: Option) -> pd.DataFrame:
    """Returns the frame, in its order and with its index, and a new column for each feature.

    The names are those of `secondpass list features`, and the options are the flags of
    `secondpass features`. A value is NaN where it is missing, as below depth or in a dropped row.
    A feature whose name the frame has already, such as rank, gets the column feature:rank.
    """
    check_columns(frame)
    listed = [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)
    wanted = list(dict.fromkeys(listed))
    arguments = [*flags(options), *(f"--features={name}" for name in wanted)]
    if len(frame) == 0:
        return _with_features(frame, pd.DataFrame(columns=wanted))
    ids = spelled_ids(frame)
    table = run_job("features", frame, ids, arguments)
    rows = positions(ids, table.iloc[:, :2])
    if len(table) > 0 and (rows < 0).all():
        raise Error("no ranked document is in the frame; the ids must be qid and docno")
    return _with_features(frame, table.iloc[:, 2:].reindex(rows))


def _with_features(frame: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    result = frame.copy()
    for name in values.columns:
        column = f"feature:{name}" if name in frame.columns else name
        result[column] = values[name].to_numpy(np.float64)
    return result


def _with_document_ids(frame: pd.DataFrame, separator: str) -> pd.DataFrame:
    passages = frame["docno"]
    dtype = pd.CategoricalDtype() if isinstance(passages.dtype, pd.CategoricalDtype) else passages.dtype
    return frame.assign(docno=documents_of(passages, separator).astype(dtype).array)


def _rows_of(ranking: pd.DataFrame, frame: pd.DataFrame, ids: pd.DataFrame) -> pd.Index:
    """Returns the position in the frame of each hit."""
    if ids.duplicated().any():
        ids = ids.iloc[_engine_order(frame)].drop_duplicates()
    found = positions(ranking[["qid", "docno"]], ids)
    if (found < 0).any():
        hit = ranking.iloc[found.argmin()]
        raise Error(f"topic {hit['qid']}, document {hit['docno']} is not in the frame; the ids must be qid and docno")
    return ids.index[found]


def _engine_order(frame: pd.DataFrame) -> list[int]:
    for name, sign in (("score", -1), ("rank", 1)):
        if name in frame.columns:
            values = pd.to_numeric(frame[name], errors="coerce").to_numpy(np.float64)
            return list(np.argsort(sign * values, kind="stable"))
    return list(range(len(frame)))
