"""Train LightGBM on rows that its own reader loads, save the trees, and print its score of each row."""

import json
import sys

import lightgbm
from sklearn.datasets import load_svmlight_file

request = json.load(sys.stdin)
parameters = {"objective": "lambdarank", "verbose": -1, "num_threads": 1, "min_data_in_leaf": 3, "min_data_in_bin": 1}
booster = lightgbm.train(parameters, lightgbm.Dataset(request["rows"], group=request["groups"], params=parameters), 10)
booster.save_model(request["trees"])
rows, _ = load_svmlight_file(request["rows"], zero_based=True)
json.dump(booster.predict(rows).tolist(), sys.stdout)
