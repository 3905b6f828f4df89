#!/usr/bin/env bash
# Refits the weights of auto's two models, and rewrites their files in rankers/models.
# Their features and settings are read from those same files.
source "$(dirname "$0")/common.sh"

# ship NAME PURPOSE
ship() { sed "s/\"about\": \"/&$2 /" "$1.json" >"$root/rankers/models/$1.json"; }

import_collections all.db
fit_text all.db --ranker text -o text.json
ship text "For general text."

import_microblog mb.db
secondpass train --db mb.db --runs 2011,2012 --ranker posts -o posts.json
ship posts "For dated short posts."
