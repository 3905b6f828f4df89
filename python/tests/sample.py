"""The repository's sample as frames, and the command line to hold the API against."""

import io
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path

import pandas as pd

import secondpass

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
PROGRAM = Path(sys.executable).with_name("secondpass")
RUN_COLUMNS = ["qid", "iteration", "docno", "rank", "score", "tag"]


class Case(unittest.TestCase):
    """Has a folder of its own, and fails on a warning that it does not expect."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", secondpass.Warning)


def topics() -> pd.DataFrame:
    table = pd.read_csv(EXAMPLES / "topics.tsv", sep="\t", dtype=str)
    return table.rename(columns={"id": "qid", "time": "query_time"})


def documents(name: str = "news.jsonl") -> pd.DataFrame:
    table = pd.read_json(EXAMPLES / name, lines=True).rename(columns={"id": "docno"})
    return table.assign(time=pd.to_datetime(table["time"]))


def qrels() -> pd.DataFrame:
    names = ["qid", "iteration", "docno", "label"]
    return pd.read_csv(EXAMPLES / "qrels.txt", sep=" ", names=names, dtype={"qid": str}).drop(columns="iteration")


def read_run(source: Path | io.StringIO) -> pd.DataFrame:
    run = pd.read_csv(source, sep=" ", names=RUN_COLUMNS, dtype={"qid": str})
    run["rank"] -= 1
    return run[["qid", "docno", "score", "rank"]]


def results(run: str = "run.txt", docs: str = "news.jsonl") -> pd.DataFrame:
    return read_run(EXAMPLES / run).merge(topics(), how="left").merge(documents(docs), how="left")


def without_text(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.drop(columns=["text", "title", "time"])


def command_line(*arguments: str | Path) -> io.StringIO:
    done = subprocess.run([PROGRAM, *arguments], cwd=EXAMPLES, capture_output=True, text=True, check=True)
    return io.StringIO(done.stdout)


def order(frame: pd.DataFrame) -> list[tuple[str, str, int]]:
    return list(zip(frame["qid"], frame["docno"], frame["rank"], strict=True))
