import numpy as np
import pandas as pd

import sample
import secondpass


class ColumnsThatAreNotTheDocuments(sample.Case):
    def setUp(self) -> None:
        super().setUp()
        self.frame = sample.results()

    def assert_same_features(self, frame: pd.DataFrame, expected: pd.DataFrame) -> None:
        names = ["coverage", "bm25", "recency"]
        np.testing.assert_array_equal(
            secondpass.features(frame, names)[names], secondpass.features(expected, names)[names]
        )

    def test_a_topics_title_is_left_out(self) -> None:
        untitled = self.frame.drop(columns="title")
        self.assert_same_features(untitled.assign(title=untitled["query"]), untitled)

    def test_a_topics_time_is_the_querys(self) -> None:
        self.assert_same_features(self.frame.rename(columns={"time": "date", "query_time": "time"}), self.frame)

    def test_text_wins_over_other_names_for_it(self) -> None:
        self.assert_same_features(self.frame.assign(contents="en"), self.frame)

    def test_another_stages_score_is_no_field(self) -> None:
        with self.assertRaisesRegex(secondpass.Error, "other_run="):
            secondpass.features(self.frame.assign(neural=np.arange(len(self.frame))), "field:neural")

    def test_other_ids_are_refused(self) -> None:
        frame = self.frame.assign(other="x" + self.frame["qid"])
        with self.assertRaisesRegex(secondpass.Error, "must be qid and docno"):
            secondpass.features(frame, "bm25", topic_id_field="other")

    def test_topics_may_be_an_array_but_not_an_empty_one(self) -> None:
        self.assertEqual(set(secondpass.rerank(self.frame, topic=self.frame["qid"].unique()[:2])["qid"]), {"1", "2"})
        with self.assertRaisesRegex(secondpass.Error, "names no topic"):
            secondpass.rerank(self.frame, topic=[])
