#!/usr/bin/env bash
# Rebuilds the table on a cross-encoder, given its folder. The ranker before it is fitted to other collections.
model=$(realpath "${1:?give the folder of a cross-encoder}")
source "$(dirname "$0")/common.sh"

measured=(dl19 nfcorpus scifact)
import_collections all.db
keep_english
mapfile -t names < <(printf '%s\n' "${names[@]}" | grep -Fxv "$(printf '%s\n' "${measured[@]}")")
quietly fit_text all.db --ranker text-meaning --encoder minilm -o others.json

cell() {
	quietly secondpass rerank --db all.db --run "$name" --ranker others.json --encoder minilm "$@" -o cross.txt
	secondpass eval -m ndcg_cut.10 "$collections/$name/qrels.txt" cross.txt 2>said.txt | awk '{ printf " %s |", $3 }'
}
printf '| nDCG@10 | With minilm | `cross.weight` 0.5 | 1 | 2 | The cross-encoder decides |\n|---|--:|--:|--:|--:|--:|\n'
for name in "${measured[@]}"; do
	printf '| `%s` |' "$name"
	cell
	for weight in 0.5 1 2 1000000; do
		cell --cross-encoder "$model" --set "cross.weight=$weight"
	done
	echo
done
