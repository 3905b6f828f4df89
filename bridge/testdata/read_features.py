"""Prints what pyarrow and LightGBM make of the feature files in a folder."""

import sys

import lightgbm
import numpy
import pyarrow.feather
from sklearn.datasets import load_svmlight_file

folder = sys.argv[1]
table = pyarrow.feather.read_table(f"{folder}/f.arrow")
print(*table.schema.types[:2], *(table[name].to_pylist() for name in ("topic", "doc", "coverage")))

parameters = {"objective": "lambdarank", "verbose": -1, "min_data_in_leaf": 1, "min_data_in_bin": 1}
features, labels, topics = load_svmlight_file(f"{folder}/f.svm", query_id=True)
groups = numpy.unique(topics, return_counts=True)[1]
for data in (lightgbm.Dataset(features, labels, group=groups), lightgbm.Dataset(f"{folder}/f.lgb")):
    lightgbm.train(parameters, data, num_boost_round=1, keep_training_booster=True)
    print(data.get_group().tolist(), data.get_label().tolist())
