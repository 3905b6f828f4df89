"""Rerank a TREC run on Spark, with one `secondpass serve --stdio` a partition.

Options after -- go to `secondpass serve`, as in: -- --ranker rm3 --depth 100
"""

import argparse
import json
import math
import os
import shutil
import string
import subprocess
import sys
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from pyspark import SparkFiles, StorageLevel
from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame, Row, SparkSession
from pyspark.sql import functions as F

Json = dict[str, Any]

# For each key of a request, the names that a record may have for it.
TOPIC_IDS = ("topic", "id", "_id", "qid")
TOPIC_KEYS = {"query": ("text", "query", "title"), "time": ("time",)}
DOC_IDS = ("doc", "id", "_id", "docid", "docno")
DOC_KEYS = {
    "text": ("contents", "text", "body"),
    "title": ("title",),
    "url": ("url",),
    "date": ("time", "date", "created_at"),
    "lang": ("lang",),
}

# The server's own limits suit a live search, not a batch.
LIMITS = {"--workers": "1", "--timeout": "10m", "--max-candidates": "1000000", "--max-body": str(1 << 30)}
TOPICS_A_PARTITION = 1000

ENCODER_FLAGS = ("--encoder", "--cross-encoder")


class JobError(Exception):
    """A fault that stops the whole job."""


class Outcome(NamedTuple):
    """What became of one topic."""

    lines: str  # of a TREC run
    report: str  # a JSON object with its error or warnings, or empty
    failed: bool


def read_lines(spark: SparkSession, path: str) -> DataFrame:
    """Return the lines that are not blank, as the column `line`."""
    line = F.regexp_replace("value", r"^[\s\uFEFF]+", "").alias("line")
    return spark.read.text(path).select(line).where("line != ''")


def refuse(lines: DataFrame, fault: Column, message: str) -> None:
    """Raise an error that quotes a line with the fault, if there is one."""
    if row := lines.where(fault).first():
        raise JobError(f"{message}: {row.line[:200]!r}")


def read_run(spark: SparkSession, path: str) -> DataFrame:
    """Return the columns topic, doc and score."""
    lines = read_lines(spark, path).where(~F.col("line").startswith("#"))
    cells = F.split("line", r"\s+")
    score = F.get(cells, 4).try_cast("double")
    finite = F.coalesce(F.abs(score) < math.inf, F.lit(False))  # Spark puts NaN above infinity
    refuse(lines, ~finite, f"{path}: a line is not 'topic Q0 doc rank score tag'")
    return lines.select(F.get(cells, 0).alias("topic"), F.get(cells, 2).alias("doc"), score.alias("score"))


def read_records(spark: SparkSession, path: str, id_names: tuple[str, ...]) -> DataFrame:
    """Return the columns id and line. Only the records that a topic needs are parsed further."""
    ids = F.from_json("line", ", ".join(f"`{name}` string" for name in id_names))
    records = read_lines(spark, path).withColumn("id", F.coalesce(*(ids[name] for name in id_names)))
    refuse(records, F.col("id").isNull(), f"{path}: a line is not a JSON object with one of {', '.join(id_names)}")
    return records


def match_topics(ids: Iterable[str], others: Iterable[str]) -> dict[str, str]:
    """Pair topic ids as secondpass does: when equal, or else by a number that each side has once."""
    ours, known = set(ids), set(others)
    matches = {topic: topic for topic in ours & known}
    theirs = by_number(known)
    for number, group in by_number(ours).items():
        if len(group) == 1 and len(theirs[number]) == 1:
            pair = group[0], theirs[number][0]
            prefixes = {topic.rstrip(string.digits).lower() for topic in pair} - {""}
            if len(prefixes) <= 1:
                matches.setdefault(*pair)
    return matches


def by_number(ids: Iterable[str]) -> defaultdict[int, list[str]]:
    """Group the ids that end in their only number, as MB007 does."""
    groups = defaultdict(list)
    for topic in ids:
        prefix = topic.rstrip(string.digits)
        if prefix != topic and not any(c in string.digits for c in prefix):
            groups[int(topic[len(prefix) :])].append(topic)
    return groups


def match_queries(spark: SparkSession, run: DataFrame, topics: DataFrame) -> tuple[DataFrame, int]:
    """Return the columns topic, as the run spells it, and query; and how many topics the run has."""
    ids = [row.topic for row in run.select("topic").distinct().collect()]
    others = sorted(row.id for row in topics.select("id").collect())
    if twice := [a for a, b in pairwise(others) if a == b]:
        raise JobError(f"the topic {twice[0]} is given twice")
    matches = match_topics(ids, others)
    if not matches:
        raise JobError(f"the run and the topics have no id in common: {sorted(ids)[:5]} and {others[:5]}")
    pairs = spark.createDataFrame(list(matches.items()), "topic string, id string")
    return pairs.join(topics, "id").select("topic", F.col("line").alias("query")), len(ids)


def group_by_topic(run: DataFrame, queries: DataFrame, docs: DataFrame, partitions: int) -> DataFrame:
    """Return a row for each topic: its query, and its candidates with their records."""
    candidates = run.join(docs, run.doc == docs.id, "left").repartition(partitions, "topic")
    # A set, so that a document which is in the files twice over counts once.
    grouped = candidates.groupBy("topic").agg(F.collect_set(F.struct("score", "doc", "line")).alias("hits"))
    return grouped.join(queries, "topic", "left").sortWithinPartitions("topic")


def pick(record: Json, keys: dict[str, tuple[str, ...]]) -> Json:
    """Return the first value that the record has under each key's names."""
    values = {key: [record[name] for name in names if record.get(name) is not None] for key, names in keys.items()}
    return {key: found[0] for key, found in values.items() if found}


def vector_of(record: Json, field: str | None) -> Json:
    """Return the part of a request that holds the record's own vector, if it has one."""
    return {"vector": record[field]} if field and record.get(field) else {}


def make_candidate(hit: Row, vector_field: str | None) -> Json:
    """Describe a hit. One with no document is sent all the same, and the server warns of it."""
    candidate = {"id": hit.doc, "score": hit.score}
    if hit.line is None:
        return candidate
    record = json.loads(hit.line)
    if not (content := pick(record, DOC_KEYS)).keys() & {"text", "title"}:
        raise ValueError(f"the document {hit.doc} has none of {', '.join(DOC_KEYS['text'])}")
    nested = record.get("fields") or {}
    record.update(json.loads(nested) if isinstance(nested, str) else nested)
    taken = set(DOC_IDS + DOC_KEYS["date"])
    fields = {name: float(v) for name, v in record.items() if isinstance(v, int | float) and name not in taken}
    return {**candidate, "text": "", **content, "fields": fields, **vector_of(record, vector_field)}


def make_request(topic: Row, vector_field: str | None) -> Json:
    """Describe a topic. With no query, the server keeps the order and warns of it."""
    record = json.loads(topic.query or "{}")
    query = {"query": "", **pick(record, TOPIC_KEYS), **vector_of(record, vector_field)}
    return {"topic": topic.topic, **query, "candidates": [make_candidate(hit, vector_field) for hit in topic.hits]}


def trec_lines(topic: str, hits: Iterable[tuple[float, str]], tag: str) -> str:
    """Format scores and ids in the order given."""
    return "\n".join(f"{topic} Q0 {doc} {rank} {score!r} {tag}" for rank, (score, doc) in enumerate(hits, 1))


def conclude(topic: Row, answer: Json) -> Outcome:
    """Turn an answer into output. A topic that failed keeps the engine's order."""
    remarks = {key: answer[key] for key in ("error", "warnings") if key in answer}
    report = json.dumps({"topic": topic.topic, **remarks}) if remarks else ""
    if "error" in answer:
        hits = sorted({(hit.score, hit.doc) for hit in topic.hits}, reverse=True)
        return Outcome(trec_lines(topic.topic, hits, "failed"), report, failed=True)
    hits = [(ranked["score"], ranked["id"]) for ranked in answer["candidates"]]
    return Outcome(trec_lines(topic.topic, hits, "secondpass"), report, failed=False)


def ask(server: "subprocess.Popen[bytes]", topic: Row, vector_field: str | None = None) -> Json:
    """Send one line and wait for one, so that neither pipe can fill while the other is waited on."""
    assert server.stdin and server.stdout
    try:
        request = json.dumps(make_request(topic, vector_field), allow_nan=False)
    except (ValueError, TypeError, OverflowError) as error:
        return {"error": f"a record cannot be read: {error}"}
    server.stdin.write(request.encode() + b"\n")
    server.stdin.flush()
    if not (line := server.stdout.readline()):
        raise BrokenPipeError
    answer: Json = json.loads(line)
    return answer


def ship_encoders(spark: SparkSession, program: str, options: list[str]) -> tuple[list[str], dict[str, str]]:
    """Send the installed runtime and the models' folders. Return the options and variables that find them there."""
    words: list[str] = []
    for option in options:
        flag, equals, value = option.partition("=")
        words += [flag, value] if equals and flag in ENCODER_FLAGS else [option]
    places = [i for i in range(1, len(words)) if words[i - 1] in ENCODER_FLAGS and "://" not in words[i]]
    if not places:
        return options, {}
    asked = subprocess.run([Path(program).resolve(), "encoder", "path"], capture_output=True, text=True, check=False)
    installed = Path(asked.stdout.removesuffix("\n"))
    folders = {folder.name: folder for name in ("minilm", "onnxruntime-*") for folder in installed.glob(name)}
    # Each archive is unpacked under its own name, and one Spark session may run several jobs.
    work = Path(tempfile.mkdtemp(dir=SparkFiles.getRootDirectory()))
    unpacked = f"encoders-{work.name}"
    archive = work / f"{unpacked}.zip"
    for i in places:
        if words[i] != "minilm" and Path(words[i]).is_dir():
            folders[f"model{i}"] = Path(words[i])
            words[i] = f"{unpacked}/model{i}"
    with zipfile.ZipFile(archive, "w") as packed:
        for name, folder in folders.items():
            for file in filter(Path.is_file, folder.rglob("*")):
                packed.write(file, Path(name, file.relative_to(folder)))
    spark.sparkContext.addArchive(f"{archive.as_uri()}#{unpacked}")
    return words, {"SECONDPASS_CACHE": unpacked}


@dataclass(frozen=True)
class Reranker:
    """A `secondpass serve --stdio` to be run among the files that Spark has shipped."""

    command: list[str]
    variables: dict[str, str]
    vector_field: str | None

    @staticmethod
    def ship(
        spark: SparkSession, program: str, stats: str, options: list[str], vector_field: str | None = None
    ) -> "Reranker":
        """Send the program, the database and any encoder to the executors, and try the options here."""
        for path in program, stats:
            spark.sparkContext.addFile(str(Path(path).resolve()))
        options, variables = ship_encoders(spark, program, options)
        given = {option.partition("=")[0] for option in options}
        limits = [f"{flag}={value}" for flag, value in LIMITS.items() if flag not in given]
        names = [f"./{Path(path).resolve().name}" for path in (program, stats)]
        command = [names[0], "serve", "--stdio", "--db", names[1], *limits, *options]
        reranker = Reranker(command, variables, vector_field)
        with reranker.serving():
            return reranker

    @contextmanager
    def serving(self) -> Iterator["subprocess.Popen[bytes]"]:
        """Run the server. If it dies the task fails, so that Spark tries the partition again."""
        pipe, folder = subprocess.PIPE, SparkFiles.getRootDirectory()
        env = {**os.environ, **self.variables}
        with tempfile.TemporaryFile() as messages:
            server = subprocess.Popen(self.command, cwd=folder, env=env, stdin=pipe, stdout=pipe, stderr=messages)
            finished = False
            with suppress(BrokenPipeError), server:
                yield server
                finished = True
            if server.wait() != 0 or not finished:
                messages.seek(0)
                said = messages.read().decode(errors="replace").strip()
                raise JobError(f"secondpass serve ended with status {server.returncode}: {said}")

    def partition(self, topics: Iterable[Row]) -> Iterator[Outcome]:
        """Rerank the topics of one partition."""
        with self.serving() as server:
            for topic in topics:
                yield conclude(topic, ask(server, topic, self.vector_field))


def rerank(spark: SparkSession, args: argparse.Namespace) -> int:
    """Write the run and the report, and return how many topics failed."""
    reranker = Reranker.ship(spark, args.secondpass, args.stats, args.options, args.vector_field)
    run = read_run(spark, args.run)
    queries, topics = match_queries(spark, run, read_records(spark, args.topics, TOPIC_IDS))
    partitions = args.partitions or max(spark.sparkContext.defaultParallelism, topics // TOPICS_A_PARTITION)
    grouped = group_by_topic(run, queries, read_records(spark, args.docs, DOC_IDS), partitions)

    outcomes = grouped.rdd.mapPartitions(reranker.partition).persist(StorageLevel.DISK_ONLY)
    frame = spark.createDataFrame(outcomes, "lines string, report string, failed boolean")
    frame.select("lines").where("lines != ''").write.text(f"{args.output}/run")
    reported = frame.where("report != ''")
    reported.select("report").write.text(f"{args.output}/report")
    counts = dict(outcomes.filter(lambda o: bool(o.report)).map(lambda o: o.failed).countByValue())
    failed, warned = counts.get(True, 0), counts.get(False, 0)
    print(f"{topics} topics: {failed} failed, {warned} with warnings; see {args.output}/report", file=sys.stderr)
    return failed


def parse_arguments(arguments: list[str]) -> argparse.Namespace:
    """Read the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", required=True, help="a TREC run: a file, a folder or a pattern")
    parser.add_argument("--topics", required=True, help="JSON lines with an id, a text and perhaps a time")
    parser.add_argument("--docs", required=True, help="JSON lines with an id, a text and perhaps more")
    parser.add_argument("--stats", required=True, help="a local database from 'secondpass export stats'")
    parser.add_argument("--output", required=True, help="the folder in which to make run/ and report/")
    parser.add_argument("--vector-field", help="the key of the topics' and the documents' own vectors")
    parser.add_argument("--secondpass", default=shutil.which("secondpass"), help="the program (default: on PATH)")
    parser.add_argument("--partitions", type=int, help=f"default: one a core, or one for {TOPICS_A_PARTITION} topics")
    parser.add_argument("options", nargs="*", help="options for 'secondpass serve', after --")
    args = parser.parse_args(arguments)
    if args.secondpass is None:
        parser.error("secondpass is not on PATH; give it with --secondpass")
    if args.partitions is not None and args.partitions < 1:
        parser.error("--partitions must be 1 or more")
    for path in args.secondpass, args.stats:
        if not Path(path).is_file():
            parser.error(f"{path}: no such file")
    return args


def main() -> int:
    """Run the job. The status is 1 if it, or any topic, failed."""
    args = parse_arguments(sys.argv[1:])
    with SparkSession.builder.appName("secondpass").getOrCreate() as spark:
        try:
            return 1 if rerank(spark, args) else 0
        except (JobError, AnalysisException) as error:
            print(f"rerank.py: {error}", file=sys.stderr)
            return 1


if __name__ == "__main__":
    sys.exit(main())
