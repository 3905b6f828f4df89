#!/usr/bin/env bash
# Refits the weights of auto's models, and rewrites their files in rankers/models.
# Their features and settings are read from those same files. It needs 'secondpass encoder install'.
source "$(dirname "$0")/common.sh"

# ship NAME PURPOSE
ship() { sed "s/\"about\": \"/&$2 /" "$1.json" >"$root/rankers/models/$1.json"; }

import_collections all.db
fit_text all.db --ranker text -o text.json
ship text "For general text."
keep_english
fit_text all.db --ranker text-meaning --encoder minilm -o text-meaning.json
ship text-meaning "For general text with vectors."

import_microblog mb.db
secondpass train --db mb.db --runs 2011,2012 --ranker posts -o posts.json
ship posts "For dated short posts."
secondpass train --db mb.db --runs 2011,2012 --ranker posts-meaning --encoder minilm -o posts-meaning.json
ship posts-meaning "For dated short posts with vectors."
