"""Prints one of Debian's dictionaries as JSONL, with an entry for each document."""

import gzip
import json
import re
import string
import sys
from collections.abc import Iterator
from pathlib import Path

DIGITS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"

# Sources, etymologies, pronunciations and dates stand in nearly every entry.
APPARATUS = re.compile(r"\[[^\]]*\]|\\[^\\]*\\|\(\d{4}-\d\d-\d\d\)")


def dictd_number(text: str) -> int:
    number = 0
    for digit in text:
        number = 64 * number + DIGITS.index(digit)
    return number


def dictd_entries(name: str) -> Iterator[str]:
    folder = Path("/usr/share/dictd")
    content = gzip.decompress((folder / f"{name}.dict.dz").read_bytes())
    spans = set()  # several headwords may share an entry
    for line in (folder / f"{name}.index").read_text(encoding="utf-8").splitlines():
        headword, offset, size = line.split("\t")
        if not headword.startswith("00-database"):
            spans.add((dictd_number(offset), dictd_number(size)))
    for start, length in sorted(spans):
        yield APPARATUS.sub(" ", content[start : start + length].decode(errors="replace"))


def wordnet_entries() -> Iterator[str]:
    for part in ("noun", "verb", "adj", "adv"):
        for line in Path(f"/usr/share/wordnet/data.{part}").read_text(encoding="utf-8").splitlines():
            if not line.startswith(" "):  # the licence is indented
                head, gloss = line.split(" | ", 1)
                cells = head.split()
                words = cells[4 : 4 + 2 * int(cells[3], 16) : 2]
                yield f"{', '.join(words).replace('_', ' ')}: {gloss}"


def main(name: str) -> None:
    entries = wordnet_entries() if name == "wordnet" else dictd_entries(name)
    for number, text in enumerate(entries, 1):
        print(json.dumps({"id": f"{name}-{number}", "contents": " ".join(text.split())}))


if __name__ == "__main__":
    if sys.argv[1:] not in (["foldoc"], ["gcide"], ["wordnet"]):
        sys.exit("usage: dictionaries.py foldoc|gcide|wordnet")
    main(sys.argv[1])
