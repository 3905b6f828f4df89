import contextlib
import datetime
import io
import shutil

import numpy as np
import pandas as pd

import sample
import secondpass
from sample import EXAMPLES, order

FILES = ["--run", "run.txt", "--topics", "topics.tsv", "--docs", "news.jsonl"]


class AgreesWithTheCommandLine(sample.Case):
    def assert_same(self, result: pd.DataFrame, *arguments: str) -> None:
        expected = sample.read_run(sample.command_line("rerank", *arguments))
        self.assertEqual(order(result), order(expected))
        np.testing.assert_allclose(result["score"], expected["score"], atol=1e-4)

    def test_under_each_kind_of_option(self) -> None:
        frame = sample.without_text(sample.results())
        cases = [
            ({}, []),
            ({"ranker": "bm25", "depth": np.int64(5)}, ["--ranker", "bm25", "--depth", "5"]),
            ({"freshness": 0.5, "encoder": None, "drop_self": False}, ["--freshness", "0.5"]),
            ({"weights": {"base": 1, "ql": -1}, "set": {"mu": 100}}, ["--weights", "base=1,ql=-1", "--set", "mu=100"]),
            ({"topic": ["2", 3]}, ["--topic", "2", "--topic", "3"]),
            (
                {"ranker": "context", "resource": {"back": EXAMPLES / "background.jsonl"}},
                ["--ranker", "context", "--resource", "back=background.jsonl"],
            ),
        ]
        for options, flags in cases:
            with self.subTest(options):
                self.assert_same(secondpass.rerank(frame, docs=EXAMPLES / "news.jsonl", **options), *FILES, *flags)

    def test_with_text_and_times_in_the_frame(self) -> None:
        frame = sample.results("posts-run.txt", "posts.jsonl")
        file = self.folder / "frame.jsonl"
        frame.to_json(file, orient="records", lines=True, date_format="iso")
        result = secondpass.rerank(frame, freshness=0.5)
        self.assert_same(result, "--run", str(file), "--freshness", "0.5")
        self.assertNotEqual(order(result), order(secondpass.rerank(frame)))

    def test_with_ids_alone_and_a_database(self) -> None:
        db = self.folder / "job.db"
        sample.command_line("import", "docs", "--db", db, "news.jsonl")
        frame = sample.read_run(EXAMPLES / "run.txt")
        self.assert_same(secondpass.rerank(frame, db=db, topics=EXAMPLES / "topics.tsv"), *FILES)

    def test_with_values_that_look_like_flags_or_shell(self) -> None:
        name = "--help $(echo x); 'é'.jsonl"
        shutil.copy(EXAMPLES / "news.jsonl", self.folder / name)
        with contextlib.chdir(self.folder):
            result = secondpass.rerank(sample.without_text(sample.results()), docs=name)
        self.assert_same(result, *FILES)

    def test_features(self) -> None:
        frame = sample.without_text(sample.results()).sample(frac=1, random_state=1)
        result = secondpass.features(frame, ["ql", "bm25"], docs=EXAMPLES / "news.jsonl")
        table = pd.read_csv(sample.command_line("features", *FILES, "--features", "ql,bm25"), sep="\t")
        table = table.rename(columns={"topic": "qid", "doc": "docno"}).astype({"qid": str})
        pd.testing.assert_frame_equal(result, frame.merge(table, how="left").set_index(frame.index))


class RealFrames(sample.Case):
    def setUp(self) -> None:
        super().setUp()
        self.frame = sample.results()

    def assert_ranks_as_usual(self, frame: pd.DataFrame, **options: str) -> None:
        self.assertEqual(order(secondpass.rerank(frame, **options)), order(secondpass.rerank(self.frame)))

    def test_empty(self) -> None:
        for empty in (self.frame[:0], pd.DataFrame()):
            self.assertEqual(set(secondpass.rerank(empty).columns), {*empty.columns, "score", "rank"})
            self.assertEqual(secondpass.features(empty, "ql,kl").shape, (0, len(empty.columns) + 2))

    def test_the_original_query_wins_over_its_expansion(self) -> None:
        self.assert_ranks_as_usual(self.frame.assign(query_0=self.frame["query"], query="applypipeline:off x^0.3"))

    def test_columns_of_other_stages_change_nothing(self) -> None:
        self.assert_ranks_as_usual(self.frame.assign(score_0=self.frame["score"], name="BM25 >> RM3", docid=7))

    def test_text_under_another_name(self) -> None:
        words = self.frame["text"].map(lambda text: [text])
        self.assert_ranks_as_usual(self.frame.drop(columns="text").assign(parts=words), text_field="parts")

    def test_text_that_is_not_all_text(self) -> None:
        odd = {"n09": 1984, "n20": "half \ud83d", "n14": None}
        texts = [odd.get(docno, text) for docno, text in zip(self.frame["docno"], self.frame["text"], strict=True)]
        frame = self.frame.assign(text=pd.Series(texts, dtype=object), title="")
        lengths = secondpass.features(frame, "length").groupby("docno")["length"].first()
        np.testing.assert_allclose(lengths[list(odd)], np.log1p([1, 1, 0]))

    def test_labels_never_feed_a_feature(self) -> None:
        frame = self.frame.assign(label=self.frame["docno"].str[1:].astype(int))
        frame["clicks"] = frame["label"]
        self.assertEqual(list(secondpass.features(frame, "field:clicks")["field:clicks"]), list(frame["clicks"]))
        with self.assertWarnsRegex(secondpass.Warning, 'no candidate has a numeric field "label"'):
            result = secondpass.features(frame, "field:label")
        self.assertTrue(result["field:label"].isna().all())

    def test_a_document_twice_in_a_topic(self) -> None:
        frame = pd.concat([self.frame[:1].assign(score=0.0, copy=True), self.frame.assign(copy=False)])
        with self.assertRaisesRegex(secondpass.Error, "n09 is in topic 1 twice, in rows 0 and 1"):
            secondpass.rerank(frame)
        result = secondpass.rerank(frame, keep_best=True)
        self.assertEqual(order(result), order(secondpass.rerank(self.frame)))
        self.assertFalse(result["copy"].any())

    def test_dropped_rows(self) -> None:
        frame = self.frame.replace({"qid": {"1": "n09"}})
        is_self = frame["qid"] == frame["docno"]
        result = secondpass.rerank(frame, drop_self=True)
        self.assertEqual(len(result), len(frame) - 1)
        self.assertFalse((result["qid"] == result["docno"]).any())
        self.assertEqual(list(secondpass.features(frame, "ql", drop_self=True)["ql"].isna()), list(is_self))

    def test_features_below_the_depth_and_under_a_taken_name(self) -> None:
        result = secondpass.features(self.frame, ["rank"], depth=2)
        pd.testing.assert_frame_equal(result.drop(columns="feature:rank"), self.frame)
        self.assertEqual(list(result["feature:rank"].isna()), list(self.frame["rank"] >= 2))

    def test_passages_become_documents(self) -> None:
        frame = self.frame.assign(docno=self.frame["docno"].str.replace(r"(\d)$", r"#\1", regex=True))
        best = secondpass.rerank(frame)
        best["docno"] = best["docno"].str[:2]
        best = best.drop_duplicates(["qid", "docno"])
        result = secondpass.rerank(frame.astype({"docno": "category"}), max_passage="#")
        self.assertEqual(list(result["docno"]), list(best["docno"]))
        self.assertEqual(list(result["score"]), list(best["score"]))
        self.assertEqual(result["docno"].dtype, "category")

    def test_a_time_for_the_topics(self) -> None:
        now = datetime.datetime(2025, 3, 21, 12, tzinfo=datetime.timezone.utc)
        ages = secondpass.features(self.frame.drop(columns="query_time"), "recency", now=now)
        np.testing.assert_allclose(ages["recency"], (self.frame["time"] - now) / pd.Timedelta(days=1))


class Messages(sample.Case):
    def test_errors(self) -> None:
        frame = sample.results()
        cases = [
            (frame, {"rankr": "bm25"}, r"^unknown flag --rankr: did you mean --ranker\?$"),
            (frame, {"ranker": "--help"}, 'no ranker or model file "--help"'),
            (frame, {"output": "better.txt"}, "output= is not an option"),
            (frame.assign(score=frame["score"].mask(frame.index == 3)), {}, "^row 3 of the frame: the score"),
            (frame.assign(docno=frame["docno"].mask(frame.index == 5)), {}, "^row 5 of the frame has no docno"),
            (frame.replace({"qid": {"1": "a b", "2": "a%20b"}}), {}, "are one id"),
            (frame.drop(columns="qid"), {}, "no column qid"),
            (pd.concat([frame, frame["text"]], axis=1), {}, "two columns called text"),
            (sample.without_text(frame), {}, "there are no documents"),
        ]
        for bad, options, message in cases:
            with self.subTest(message), self.assertRaisesRegex(secondpass.Error, message):
                secondpass.rerank(bad, **options)

    def test_a_frame_is_no_option(self) -> None:
        with self.assertRaisesRegex(TypeError, "qrels= takes .* not DataFrame"):
            secondpass.rerank(sample.results(), qrels=sample.qrels())

    def test_a_warning_points_at_the_caller(self) -> None:
        with self.assertWarnsRegex(secondpass.Warning, "^row 0 of the frame: .* neither a score nor a rank") as caught:
            secondpass.rerank(sample.results().drop(columns=["score", "rank"]))
        self.assertEqual(caught.filename, __file__)

    def test_notices_are_logged_and_the_table_of_judgements_is_printed(self) -> None:
        with self.assertLogs("secondpass", "INFO") as logs, contextlib.redirect_stderr(io.StringIO()) as printed:
            secondpass.rerank(sample.results(), qrels=EXAMPLES / "qrels.txt")
        self.assertIn("auto picked", logs.output[-1])
        self.assertIn("6 judged topics", printed.getvalue())
