"""Run a Spark job, and print a line for each of its costs: spark_costs.py EVENT_FOLDER COMMAND...

Spark does not wait for its Python workers, so their times are read from /proc as it runs.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

MEGABYTE = 1e6


class Usage(NamedTuple):
    program: str
    seconds: float
    megabytes: float


def processes_of(session: int) -> Iterator[tuple[str, Usage]]:
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            name, _, rest = path.read_text().partition("(")[2].rpartition(")")
        except OSError:
            continue  # it has ended
        fields = rest.split()
        if int(fields[3]) == session:
            seconds = (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
            yield path.parent.name, Usage(name, seconds, int(fields[21]) * os.sysconf("SC_PAGE_SIZE") / MEGABYTE)


def watch(command: list[str]) -> list[Usage]:
    job = subprocess.Popen(command, stdout=sys.stderr, start_new_session=True)
    seen: dict[str, Usage] = {}
    while job.poll() is None:
        for pid, usage in processes_of(job.pid):
            seen[pid] = usage._replace(megabytes=max(usage.megabytes, seen.get(pid, usage).megabytes))
        time.sleep(0.1)
    if job.returncode != 0:
        sys.exit(job.returncode)
    return list(seen.values())


def shuffled_bytes(events: Path) -> int:
    tasks = (json.loads(line).get("Task Metrics") for log in events.glob("app-*") for line in log.open())
    return sum(task["Shuffle Write Metrics"]["Shuffle Bytes Written"] for task in tasks if task)


def main() -> None:
    usages = watch(sys.argv[2:])
    for program in ("secondpass", "python", "java"):
        own = [usage for usage in usages if usage.program.startswith(program)]
        print(f"{program}, CPU seconds\t{sum(usage.seconds for usage in own):.1f}")
        print(f"{program}, peak MB\t{max(usage.megabytes for usage in own):.0f}")
    print(f"shuffle, MB\t{shuffled_bytes(Path(sys.argv[1])) / MEGABYTE:.0f}")


if __name__ == "__main__":
    main()
