"""Which program runs, what is imported, and what Ctrl-C leaves."""

import errno
import os
import signal
import subprocess
import sys
import time
from importlib import metadata
from pathlib import Path

import sample

RERANK = """
import sys, pandas, secondpass
frame = pandas.DataFrame({"qid": ["1"], "query": ["tram"], "docno": ["d"], "score": [1.0], "text": ["a tram"]})
"""


def python(*arguments: str, path: Path) -> subprocess.CompletedProcess[str]:
    environment = {**os.environ, "PATH": str(path)}
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True, check=False)


def open_when_read(pipe: Path) -> int:
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        try:
            return os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)
        except OSError as error:
            if error.errno != errno.ENXIO:
                raise
            time.sleep(0.02)
    raise TimeoutError(f"nothing opened {pipe}")


class Process(sample.Case):
    def test_another_program_on_path_is_not_used(self) -> None:
        other = self.folder / "secondpass"
        other.write_text("#!/bin/sh\nexit 9\n")
        other.chmod(0o755)
        self.assertEqual(python("-c", RERANK + "print(len(secondpass.rerank(frame)))", path=self.folder).stdout, "1\n")
        self.assertIn(metadata.version("secondpass"), python("-m", "secondpass", "--version", path=self.folder).stdout)

    def test_the_module_has_the_programs_exit_status(self) -> None:
        self.assertEqual(python("-m", "secondpass", "no-such-command", path=self.folder).returncode, 2)

    def test_only_the_transformer_needs_pyterrier(self) -> None:
        script = "import sys; sys.modules['pyterrier'] = None" + RERANK
        done = python("-c", script + "print(len(secondpass.rerank(frame))); secondpass.Secondpass", path=self.folder)
        self.assertEqual(done.stdout, "1\n")
        self.assertIn("Secondpass needs PyTerrier: pip install", done.stderr)

    def test_an_interrupt_stops_the_program_and_leaves_no_files(self) -> None:
        # A terminal signals the whole group, and a notebook may signal Python alone.
        for send in (os.killpg, os.kill):
            with self.subTest(send.__name__):
                pipe = self.folder / f"{send.__name__}.jsonl"
                os.mkfifo(pipe)
                scratch = self.folder / send.__name__
                scratch.mkdir()
                script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + RERANK
                with subprocess.Popen(
                    [sys.executable, "-c", script + "secondpass.rerank(frame, docs=sys.argv[1])", pipe],
                    env={**os.environ, "TMPDIR": str(scratch)},
                    stderr=subprocess.PIPE,
                    text=True,
                    start_new_session=True,
                ) as caller:
                    self.addCleanup(os.close, open_when_read(pipe))
                    self.assertNotEqual(list(scratch.iterdir()), [])
                    send(caller.pid, signal.SIGINT)
                    _, said = caller.communicate(timeout=30)
                self.assertRegex(said, r"KeyboardInterrupt\n$")
                self.assertEqual(list(scratch.iterdir()), [])
                with self.assertRaises(ProcessLookupError):
                    os.killpg(caller.pid, 0)
