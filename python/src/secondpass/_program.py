"""Finds and runs the program that was installed with this package."""

import functools
import os
import subprocess
from importlib import metadata
from pathlib import Path

from secondpass._messages import Error

_SECONDS_TO_STOP = 5


@functools.cache
def find_program() -> Path:
    """PATH is not searched, since it may have another release."""
    after_pip_target = Path(__file__).parent.parent / "bin" / "secondpass"
    for path in [after_pip_target, *_recorded_programs()]:
        if path.is_file():
            return path.resolve()
    raise Error("the secondpass program was not installed with this package; install the package again with pip")


def _recorded_programs() -> list[Path]:
    try:
        files = metadata.files("secondpass") or []
    except metadata.PackageNotFoundError:
        return []
    return [Path(file.locate()) for file in files if file.name == "secondpass"]


def run_program(arguments: list[str], scratch: Path) -> tuple[str, int]:
    """Returns the program's standard error and exit status. Its temporary files go in scratch."""
    with subprocess.Popen(
        [find_program(), *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env={**os.environ, "TMPDIR": str(scratch)},
    ) as child:
        try:
            _, said = child.communicate()
        except BaseException:
            _stop(child)
            raise
    return said.decode(errors="replace"), child.returncode


def _stop(child: subprocess.Popen[bytes]) -> None:
    """Asks first, so that the program can close its database."""
    child.terminate()
    try:
        child.wait(_SECONDS_TO_STOP)
    except subprocess.TimeoutExpired:
        pass
    finally:
        child.kill()
        child.wait()
