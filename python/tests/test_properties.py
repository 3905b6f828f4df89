"""Whatever a frame's ids, dtypes, index and other columns are, its rows and columns survive."""

import random

import numpy as np
import pandas as pd

import sample
import secondpass

WORDS = ["tram", "strike", "bridge", "harbour", "lake", "water", "museum", "the", "--help", '"', "\t", "\n"]
ID_POOLS = [
    (["1", "001", "01", "1.0", "MB1", "10"], [object, "string", "string[pyarrow]", "category"]),
    (["a b", " a", "a\tb", "é\u00a0", "#1", "-x"], [object, "category"]),
    ([0, 1, -1, 7, 2**62 + 1, 2**62 + 2], [object, "int64", "Int64", "category"]),
    ([1.0, 2.0, 2.5, 1e10, 30.0, 4.0], ["float64"]),
]


def random_frame(rng: random.Random) -> pd.DataFrame:
    qids, qid_types = rng.choice(ID_POOLS)
    docnos, docno_types = rng.choice(ID_POOLS)
    texts = [" ".join(["tram", *rng.choices(WORDS, k=12)]) for _ in docnos]
    texts[rng.randrange(len(texts))] = rng.choice([None, np.nan, ""])
    rows = [
        {"qid": qid, "query": f"tram {WORDS[topic]}", "docno": docnos[doc], "text": texts[doc], "rank": rank}
        for topic, qid in enumerate(rng.sample(qids, rng.randint(1, len(qids))))
        for rank, doc in enumerate(rng.sample(range(len(docnos)), rng.randint(2, len(docnos))))
    ]
    rng.shuffle(rows)
    frame = pd.DataFrame(rows).astype({"qid": rng.choice(qid_types), "docno": rng.choice(docno_types)})
    frame["text"] = frame["text"].astype(rng.choice([object, "string", "category"]))
    frame["score"] = 10.0 - frame["rank"]
    frame["row"] = range(len(frame))
    others = {
        "features": [np.array([rng.random(), 1.0]) for _ in rows],
        "opaque": [object() for _ in rows],
        "mixed": [[1, "one", None, 2**70][docnos.index(row["docno"]) % 4] for row in rows],
        "label": [rng.randint(0, 2) for _ in rows],
        "time": pd.Timestamp("2025-03-01", tz=rng.choice([None, "Asia/Tokyo"])),
        "took": pd.Timedelta(seconds=1),
        "month": pd.Period("2025-03"),
        "phase": 1j,
        7: "a column whose name is no text",
    }
    for name in rng.sample(list(others), rng.randint(0, len(others))):
        frame[name] = others[name]
    frame = frame.drop(columns=rng.choice([[], ["score"], ["rank"]]))
    frame.index = rng.choice([frame.index, pd.Index([0] * len(frame), name="qid"), frame.index[::-1].astype(str)])
    return frame[rng.sample(list(frame.columns), len(frame.columns))]


class RowsAndColumnsSurvive(sample.Case):
    def test_rerank(self) -> None:
        for seed in range(60):
            with self.subTest(seed=seed):
                frame = random_frame(random.Random(seed))
                before = frame.copy()
                result = secondpass.rerank(frame, analyzer="english")
                pd.testing.assert_frame_equal(frame, before)

                kept = [name for name in frame.columns if name not in ("score", "rank")]
                pd.testing.assert_frame_equal(result[kept], frame[kept].iloc[result["row"]].reset_index(drop=True))
                self.assertEqual(sorted(result["row"]), list(frame["row"]))
                self.assertEqual(list(result["qid"].unique()), list(frame["qid"].unique()))
                for _, topic in result.groupby("qid", observed=True):
                    self.assertEqual(list(topic["rank"]), list(topic.index - topic.index[0]))
                    self.assertTrue(topic["score"].is_monotonic_decreasing)

    def test_features(self) -> None:
        for seed in range(60, 90):
            with self.subTest(seed=seed):
                frame = random_frame(random.Random(seed))
                result = secondpass.features(frame, ["base"], analyzer="english")
                pd.testing.assert_frame_equal(result[list(frame.columns)], frame)
                engines = frame["score"] if "score" in frame else -frame["rank"]
                self.assertEqual(list(result["base"]), list(engines))
