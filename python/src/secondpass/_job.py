"""Takes a frame through one command of the program."""

import tempfile
from pathlib import Path

import pandas as pd

from secondpass._messages import Error, naming_the_frame, relay
from secondpass._program import run_program
from secondpass._table import read_answer, write_frame


def check_columns(frame: pd.DataFrame) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"the frame must be a pandas DataFrame, not {type(frame).__name__}")
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise Error(f"the frame has two columns called {twice}; rename or drop one")
    for name in ("qid", "docno"):
        if name not in frame.columns and len(frame) > 0:
            raise Error(f"the frame has no column {name}; its columns are {', '.join(map(str, frame.columns))}")


def run_job(command: str, frame: pd.DataFrame, ids: pd.DataFrame, flags: list[str]) -> pd.DataFrame:
    with tempfile.TemporaryDirectory(prefix="secondpass-") as name:
        folder = Path(name)
        run = folder / "frame"  # a database stores the run under this name
        answer = folder / "answer"
        write_frame(frame, ids, flags, run)
        arguments = [command, f"--run={run}", f"--output={answer}", "--format=arrow", *flags]
        said, status = run_program(arguments, folder)
        relay(naming_the_frame(said, run), status)
        return read_answer(answer)
