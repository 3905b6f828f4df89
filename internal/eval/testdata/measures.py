"""Score a run with ir_measures, for each measure and topic."""

import json
import sys
from importlib import import_module

# Imported by name because its types are incomplete.
ir_measures = import_module("ir_measures")

question = json.load(sys.stdin)
answer = {}
for name in question["measures"]:
    results = ir_measures.iter_calc([ir_measures.parse_measure(name)], question["qrels"], question["run"])
    answer[name] = {result.query_id: result.value for result in results}
json.dump(answer, sys.stdout)
