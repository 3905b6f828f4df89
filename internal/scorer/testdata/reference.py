"""Train LightGBM on random rows, and print its model with its scores and contributions."""

import json
import sys

import lightgbm
import numpy as np

answers = []
for parameters in json.load(sys.stdin):
    random = np.random.default_rng(1)
    rows = random.normal(size=(600, 5)) * (random.random((600, 5)) > 0.2)
    rows[:, 4] = random.integers(40, size=600)
    merit = rows[:, 0] * rows[:, 1] + np.abs(rows[:, 2]) + (rows[:, 4] % 3 == 0) + (rows[:, 3] == 0)
    categorical = parameters.pop("categories", "auto")
    data = lightgbm.Dataset(rows, np.clip(merit, 0, 3).astype(int), group=[30] * 20, categorical_feature=categorical)
    booster = lightgbm.train({"objective": "lambdarank", "verbose": -1, "num_threads": 1, **parameters}, data, 12)
    answer = {"Trees": booster.model_to_string(), "Columns": rows.T.tolist(), "Scores": booster.predict(rows).tolist()}
    answers.append({**answer, "Parts": booster.predict(rows, pred_contrib=True).tolist()})
json.dump(answers, sys.stdout)
