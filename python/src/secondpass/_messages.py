"""Turns what the program says into exceptions, warnings and log records."""

import logging
import re
import sys
import warnings
from pathlib import Path

_PREFIX = "secondpass: "
_WARNING = _PREFIX + "warning: "
_USAGE_HINT = re.compile(r"\nRun '.*--help' for usage\.$")
_USERS_FRAME = 4  # relay, the job, the public function, its caller


class Error(Exception):
    """secondpass could not do the job. The message gives the cause and the remedy."""

    __module__ = "secondpass"


class Warning(UserWarning):
    """secondpass did the job, and has a doubt about its input."""

    __module__ = "secondpass"


def naming_the_frame(said: str, file: Path) -> str:
    """Puts the frame in the place of its file. The program counts rows from 1, and iloc from 0."""
    path = re.escape(str(file))
    said = re.sub(rf"({path}:.*) on lines (\d+) and (\d+)", _both_rows, said)
    said = re.sub(rf"{path}:(\d+)", lambda match: f"row {int(match[1]) - 1} of the frame", said)
    return re.sub(path, "the frame", said)


def _both_rows(match: re.Match[str]) -> str:
    return f"{match[1]} in rows {int(match[2]) - 1} and {int(match[3]) - 1}"


def relay(said: str, status: int) -> None:
    """Passes on the program's standard error, and raises Error if it failed."""
    failure = ""
    if status != 0:
        said, failure = _split_failure(said, status)
    for line in said.split("\n"):
        if line.startswith(_WARNING):
            warnings.warn(line.removeprefix(_WARNING), Warning, stacklevel=_USERS_FRAME)
        elif line.startswith(_PREFIX):
            logging.getLogger("secondpass").info(line.removeprefix(_PREFIX))
        elif line:
            print(line, file=sys.stderr)  # the table that qrels= asks for
    if failure:
        raise Error(failure)


def _split_failure(said: str, status: int) -> tuple[str, str]:
    """The failure is the last message, unless the program died without a word."""
    earlier, prefix, last = ("\n" + said.rstrip()).rpartition("\n" + _PREFIX)
    if status < 0:
        return said, f"secondpass was ended by signal {-status}"
    if not prefix:
        return "", f"secondpass ended with status {status}{last}"
    return earlier, _USAGE_HINT.sub("", last)
