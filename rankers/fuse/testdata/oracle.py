"""Fuse the runs on standard input with ranx, once for each case given."""

import json
import sys
from importlib import import_module

# Imported by name because the package ships without type information.
ranx = import_module("ranx")

question = json.load(sys.stdin)
runs = [ranx.Run(run) for run in question["runs"]]
json.dump([ranx.fuse(runs, **case).to_dict() for case in question["cases"]], sys.stdout)
