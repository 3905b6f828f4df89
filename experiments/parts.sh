#!/usr/bin/env bash
# Rebuilds the table of what each part of the model text is worth: it is taken
# out, the rest is refitted, and each collection is scored by the others' weights.
source "$(dirname "$0")/common.sh"

import_collections all.db
# row LABEL FLAG...
row() {
	fit_text all.db -o fitted.json "${@:2}" | awk -v label="$1" '
		NF == 4 { of[$1] = $4 }
		$1 == "held-out" { printf "| %s | %s | %s | %s |\n", label, substr($3, 1, 6), of["cisi"], of["qmsum"] }'
}

printf '| nDCG@10 | Mean of 17 | Long queries: cisi | Long documents: qmsum |\n|---|--:|--:|--:|\n'
row "whole" --ranker text
for feature in base match lead passage feedback neighbours; do
	python3 -c '
import json, sys
model = json.load(sys.stdin)
del model["weights"][sys.argv[1]]
json.dump(model, sys.stdout)' "$feature" <"$root/rankers/models/text.json" >without.json
	row "without \`$feature\`" --ranker without.json
done
for default in match.repeats=0 "match.k1=0.7 match.b=0.4" rarity.burstiness=0.5 prescore.positions=0 feedback.focus=0; do
	flags=()
	for setting in $default; do
		flags+=(--set "$setting")
	done
	row "\`$default\`" --ranker text "${flags[@]}"
done
