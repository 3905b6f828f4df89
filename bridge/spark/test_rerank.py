"""Tests on Spark's local mode. They need secondpass on PATH."""

import argparse
import json
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from pyspark.sql import Row, SparkSession

import rerank

DOCS = r"""
{"id": "007", "text": "bridge"}
{"id": 7, "text": "it's a \"bridge\"; $(not) `a` command\n\u2028café"}
{"id": 30198105513140224, "contents": "harbour bridge closed", "retweet_count": 900}
{"id": 30198105513140224, "contents": "harbour bridge closed", "retweet_count": 900}
{"id": "undated", "text": "bridge", "date": "some day"}
{"id": "textless", "words": "bridge"}
{"id": "twin", "text": "one"}
{"id": "twin", "text": "other"}
"""
TOPICS = "\n".join(json.dumps({"id": f"MB00{n}", "text": "bridge"}) for n in range(1, 7))
RUN = """# a comment
1 Q0 007 1 3 x
1 Q0 7 2 2 x
1\tQ0\t30198105513140224\t3\t1\tx\r
2 Q0 007 1 2 x
2 Q0 undated 2 1 x
3 Q0 textless 1 1 x
4 Q0 absent 1 1 x
6 Q0 twin 1 1 x
9 Q0 007 1 2 x
9 Q0 7 2 1 x
"""


class JobTest(unittest.TestCase):
    spark: SparkSession
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.folder)
        statistics = b"term\tdf\tcf\nbridg\t5\t6\nharbour\t2\t2\n"
        command = ["secondpass", "import", "stats", "--db", str(cls.folder / "stats.db"), "-"]
        subprocess.run(command, input=statistics, check=True)
        builder = SparkSession.builder.master("local[2]").config("spark.sql.shuffle.partitions", 2)
        cls.spark = (
            builder.config("spark.driver.bindAddress", "127.0.0.1").config("spark.ui.enabled", False).getOrCreate()
        )
        cls.addClassCleanup(cls.spark.stop)
        cls.spark.sparkContext.addPyFile(rerank.__file__)

    def arguments(self, *options: str, run: str = RUN, topics: str = TOPICS, docs: str = DOCS) -> argparse.Namespace:
        job = Path(tempfile.mkdtemp(dir=self.folder))
        command = ["--stats", str(self.folder / "stats.db"), "--output", str(job)]
        for name, content in {"run": run, "topics": topics, "docs": docs}.items():
            (job / f"{name}.txt").write_text(content, encoding="utf-8")
            command += [f"--{name}", str(job / f"{name}.txt")]
        return rerank.parse_arguments([*command, "--", *options])

    def test_every_topic_is_written_and_failures_are_reported(self) -> None:
        # Topic 5's request and answer are each far larger than a pipe holds.
        crowd = "".join(f"5 Q0 {n:064} {n} {-n} x\n" for n in range(12_000))
        args = self.arguments("--weights", "length=1,field:retweet_count=0", run=RUN + crowd)
        self.assertEqual(rerank.rerank(self.spark, args), 3)

        run: dict[str, list[str]] = {}
        for line in read_parts(Path(args.output, "run")):
            topic, _, doc, _, _, tag = line.split()
            run.setdefault(f"{topic} {tag}", []).append(doc)
        self.assertEqual(len(run.pop("5 secondpass")), 12_000)
        expected = {
            "1 secondpass": ["7", "30198105513140224", "007"],
            "2 failed": ["007", "undated"],
            "3 failed": ["textless"],
            "4 secondpass": ["absent"],
            "6 failed": ["twin"],
            "9 secondpass": ["007", "7"],
        }
        self.assertEqual(run, expected)
        report = {json.loads(line)["topic"]: line for line in read_parts(Path(args.output, "report"))}
        self.assertNotIn("1", report)
        causes = {"2": "some day", "3": "has none of", "4": "not stored", "6": "given twice", "9": "no query text"}
        for topic, cause in causes.items():
            self.assertIn(cause, report[topic])

    def test_bad_input_stops_the_job(self) -> None:
        for cause, args in {
            "unknown flag --rankr": self.arguments("--rankr", "ql"),
            "1 Q0 a 1 NaN x": self.arguments(run="1 Q0 a 1 NaN x"),
            "not a JSON object": self.arguments(topics="1\tbridge"),
            "MB001 is given twice": self.arguments(topics=f"{TOPICS}\n{TOPICS}"),
            "no id in common": self.arguments(run="301 Q0 a 1 1 x"),
        }.items():
            with self.subTest(cause), self.assertRaisesRegex(rerank.JobError, cause):
                rerank.rerank(self.spark, args)

    def test_a_server_that_dies_fails_its_task(self) -> None:
        args = self.arguments()
        reranker = rerank.Reranker.ship(self.spark, args.secondpass, args.stats, [])
        with self.assertRaisesRegex(rerank.JobError, "status -9"), reranker.serving() as server:
            server.kill()
            rerank.ask(server, Row(topic="1", query=None, hits=[]))


class MatchTest(unittest.TestCase):
    def test_ids_meet_by_number_only_without_doubt(self) -> None:
        ours = ["1", "a", "mb2", "MB3", "4", "04", "2011-5", "6"]
        theirs = ["MB001", "a", "MB002", "TS3", "MB4", "5", "6", "MB6"]
        self.assertEqual(rerank.match_topics(ours, theirs), {"1": "MB001", "a": "a", "mb2": "MB002", "6": "6"})


def read_parts(folder: Path) -> list[str]:
    return [line for part in folder.glob("part-*") for line in part.read_text(encoding="utf-8").splitlines()]
