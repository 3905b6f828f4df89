"""Pipelines over a real Terrier index of the sample's news."""

import pickle
import tempfile

import pandas as pd
import pyterrier as pt

import sample
import secondpass
from sample import EXAMPLES, order
from secondpass.pyterrier import Secondpass


class Pipelines(sample.Case):
    @classmethod
    def setUpClass(cls) -> None:
        folder = cls.enterClassContext(tempfile.TemporaryDirectory())
        indexer = pt.terrier.IterDictIndexer(folder, meta={"docno": 8, "text": 2048})
        cls.index = indexer.index(sample.documents()[["docno", "text"]].to_dict("records"))
        cls.bm25 = pt.terrier.Retriever(cls.index, wmodel="BM25", metadata=["docno", "text"])
        cls.textless = pt.terrier.Retriever(cls.index, wmodel="BM25")
        cls.topics = sample.topics()[["qid", "query"]]

    def test_the_order_is_the_command_lines(self) -> None:
        first = self.bm25(self.topics)
        run = self.folder / "run.txt"
        pt.io.write_results(first, str(run))
        files = ["--run", run, "--topics", "topics.tsv", "--docs", "news.jsonl"]
        expected = sample.read_run(sample.command_line("rerank", *files))
        result = (self.textless >> secondpass.Secondpass(docs=EXAMPLES / "news.jsonl"))(self.topics)
        self.assertEqual(order(result), order(expected))
        self.assertNotEqual(order(result), order(first))

    def test_both_ways_to_add_text(self) -> None:
        with self.assertRaisesRegex(secondpass.Error, r'metadata=\["docno", "text"\].*pt\.text\.get_text'):
            (self.textless >> Secondpass())(self.topics)
        fetched = self.textless >> pt.text.get_text(self.index, "text") >> Secondpass()
        self.assertEqual(order(fetched(self.topics)), order((self.bm25 >> Secondpass())(self.topics)))

    def test_an_experiment_validates_and_runs(self) -> None:
        systems = [self.bm25, self.bm25 >> Secondpass(ranker="engine"), self.bm25 >> Secondpass()]
        table = pt.Experiment(systems, self.topics, sample.qrels(), ["map"], validate="error")
        self.assertAlmostEqual(table["map"][0], table["map"][1])
        self.assertNotAlmostEqual(table["map"][0], table["map"][2])

    def test_after_query_expansion_and_a_union_of_features(self) -> None:
        expanded = self.bm25 >> pt.rewrite.RM3(self.index) >> self.bm25
        first = (expanded >> (pt.Transformer.identity() ** pt.Transformer.identity()))(self.topics)
        result = Secondpass()(first)
        self.assertEqual(list(result.columns), list(first.columns))
        self.assertEqual(order(result), order(secondpass.rerank(pt.model.pop_queries(first))))

    def test_a_query_that_finds_nothing(self) -> None:
        result = (self.bm25 >> Secondpass()).search("xylophone")
        self.assertEqual(len(result), 0)
        self.assertIn("rank", result.columns)

    def test_a_grid_scan_changes_an_option(self) -> None:
        stage = Secondpass()
        grid = {stage: {"ranker": ["engine", "text"]}}
        scan = pt.GridScan(self.bm25 >> stage, grid, self.topics, sample.qrels(), ["map"])
        self.assertEqual(scan["map"].nunique(), 2)

    def test_a_copy_ranks_alike(self) -> None:
        stage = Secondpass(weights={"ql": 1}, depth=5)
        self.assertEqual(repr(stage), "Secondpass(weights={'ql': 1}, depth=5)")
        for copy in (pickle.loads(pickle.dumps(stage)), pt.inspect.transformer_apply_attributes(stage)):
            pd.testing.assert_frame_equal(copy(sample.results()), stage(sample.results()))
