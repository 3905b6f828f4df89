"""Writes Parquet, Arrow, xlsx and WARC into the current folder, with the libraries that users have."""

import io
import json
import random
import uuid
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from pyarrow import feather
from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

NOON = datetime.fromisoformat("2011-02-08T12:30:00")


def write_types() -> None:
    stamp = datetime.fromisoformat("1969-12-31T23:59:59.250")
    columns = {
        "int64": (30198105513140225, pa.int64()),
        "int8": (-3, pa.int8()),
        "uint32": (2**32 - 1, pa.uint32()),
        "uint64": (2**64 - 1, pa.uint64()),
        "float32": (0.1, pa.float32()),
        "whole": (1234567.0, pa.float64()),
        "decimal": (Decimal("-0.05"), pa.decimal128(5, 2)),
        "wide": (Decimal("12345678901234567890.5"), pa.decimal128(30, 1)),
        "date": (date(2011, 2, 8), pa.date32()),
        "ms": (stamp, pa.timestamp("ms")),
        "us": (stamp, pa.timestamp("us", "Asia/Tokyo")),
        "ns": (stamp, pa.timestamp("ns")),
        "uuid": (uuid.UUID(int=255).bytes, pa.uuid()),
        "null": (None, pa.null()),
    }
    table = pa.table({name: pa.array([value, None], kind) for name, (value, kind) in columns.items()})
    pq.write_table(table, "types.parquet")
    pq.write_table(table, "types-spark.parquet", use_deprecated_int96_timestamps=True, store_decimal_as_integer=True)
    pq.write_table(table.slice(0, 0), "empty.parquet")


def write_layouts() -> None:
    rng = random.Random(1)

    def maybe(value: object) -> object:
        return None if rng.random() < 0.2 else value

    def word() -> str:
        return "".join(rng.choices('aab"é\\', k=rng.randrange(6)))

    def some(make: Callable[[], object]) -> object:
        return maybe([maybe(make()) for _ in range(rng.randrange(4))])

    rows = [
        {
            "id": rng.randrange(-(2**63), 2**63),
            "n": maybe(rng.randrange(-(2**31), 2**31)),
            "score": maybe(rng.randrange(99) + 0.5),
            "text": maybe(word()),
            "flag": maybe(i % 3 == 0),
            "passages": some(lambda: {"text": maybe(word()), "tags": some(word)}),
            "metadata": maybe({"title": maybe(word()), "grid": some(lambda: some(word))}),
            "counts": maybe({word(): maybe(i) for _ in range(i % 3)}),
            "vector": some(lambda: rng.randrange(9)),
        }
        for i in range(400)
    ]
    with Path("rows.jsonl").open("w", encoding="utf-8") as out:
        out.writelines(json.dumps(row, separators=(",", ":"), ensure_ascii=False) + "\n" for row in rows)
    kinds = {"n": pa.int32(), "counts": pa.map_(pa.string(), pa.int64())}
    table = pa.table({name: pa.array([row[name] for row in rows], kinds.get(name)) for name in rows[0]})
    feather.write_feather(table, "rows-arrow", chunksize=150)
    small = {"row_group_size": 300, "data_page_size": 200, "write_batch_size": 50, "dictionary_pagesize_limit": 500}
    for version in "1.0", "2.0":
        for codec in "none", "snappy", "gzip", "zstd", "lz4", "brotli":
            options = {"compression": codec, "data_page_version": version, "write_page_checksum": codec == "zstd"}
            pq.write_table(table, f"rows-{codec}-{version}", **options, **small)
        for text in "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY":
            integers = dict.fromkeys(["id", "n"], "DELTA_BINARY_PACKED")
            encodings = {"score": "BYTE_STREAM_SPLIT", "text": text, **integers}
            options = {"use_dictionary": False, "column_encoding": encodings, "data_page_version": version}
            pq.write_table(table, f"rows-{text}-{version}", **options)


def write_frames() -> None:
    frame = pd.DataFrame({"qid": "q", "docno": ["a", "c"], "text": "river", "score": [2, 0]}, index=[5, 3])
    Path("hive/lang=en").mkdir(parents=True)
    frame.to_parquet("hive/lang=en/part-0", index=True)
    pq.write_metadata(pa.Schema.from_pandas(frame), "hive/_common_metadata")
    for name in "_SUCCESS", "lang=en/.part-0.crc":
        Path("hive", name).write_bytes(b"crc\0\0\0\0\0")
    frame.to_excel("frame.xlsx")


def write_workbook(name: str, rows: list[list[object]], epoch: datetime | None = None) -> None:
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    book.save(name)


def write_workbooks() -> None:
    rich = CellRichText("river ", TextBlock(InlineFont(b=True), '"flood"\nrises'))
    documents = [["Our documents"], [], ["Doc ID", "Text", "Date", "Seen"], [123456789012345, rich, NOON, True]]
    write_workbook("1900.xlsx", documents)
    write_workbook("1904.xlsx", documents, CALENDAR_MAC_1904)
    write_workbook("run.xlsx", [["q", "Q0", "a", 1, 2, "tag"], ["q", "Q0", "c", 2, 0, "tag"]])
    write_workbook("qrels.xlsx", [[1, 0, "a", 2]])
    write_workbook("rounded.xlsx", [["topic", "doc", "grade"], [], [1, 30198105513140225, 1]])


def write_crawl() -> None:
    with Path("crawl.warc.gz").open("wb") as out:
        writer = WARCWriter(out, gzip=True, warc_version="1.1")
        writer.write_record(writer.create_warcinfo_record("crawl", {"software": "warcio"}))
        http = StatusAndHeaders("200 OK", [("Content-Type", "text/html; charset=koi8-r")], protocol="HTTP/1.1")
        page = io.BytesIO("<title>Flood</title>река".encode("koi8-r"))
        header = {"WARC-Record-ID": "<urn:uuid:1>", "WARC-Date": "2011-02-08T12:30:00.000000Z"}
        url = "http://a.example/"
        writer.write_record(
            writer.create_warc_record(url, "response", page, http_headers=http, warc_headers_dict=header)
        )


write_types()
write_layouts()
write_frames()
write_workbooks()
write_crawl()
