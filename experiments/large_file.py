"""Writes 1 GB of documents of about 4 KB each: large_file.py parquet|warc PATH."""

import random
import string
import sys
from pathlib import Path

import pyarrow as pa  # type: ignore[import-untyped]
import pyarrow.parquet as pq  # type: ignore[import-untyped]

COUNT = 250_000

rng = random.Random(1)
# More texts than a page holds, so that neither a dictionary nor Snappy shrinks them.
texts = ["".join(rng.choices(string.ascii_lowercase + "    ", k=4000)) for _ in range(5000)]
form, path = sys.argv[1:]

if form == "parquet":
    ids = [f"d{i}" for i in range(COUNT)]
    column = pa.chunked_array([pa.array(texts)] * (COUNT // len(texts)))
    pq.write_table(pa.table({"id": ids, "text": column}), path, row_group_size=COUNT)
    assert pq.ParquetFile(path).num_row_groups == 1
else:
    with Path(path).open("w", encoding="ascii", newline="") as out:
        for i in range(COUNT):
            text = texts[i % len(texts)]
            page = "".join(f"<p>{text[k : k + 200]}</p>" for k in range(0, 3600, 200))
            block = f"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<html><title>Page {i}</title>{page}</html>"
            out.write(f"WARC/1.0\r\nWARC-Type: response\r\nWARC-TREC-ID: d{i}\r\nWARC-Date: 2012-02-10T21:51:20Z\r\n")
            out.write(f"WARC-Target-URI: http://example.org/{i}\r\nContent-Length: {len(block)}\r\n\r\n{block}\r\n\r\n")
