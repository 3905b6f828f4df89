#!/usr/bin/env bash
# Rebuilds the tables on ranking by meaning. No topic is scored by weights that were fitted to it.
# It needs 'secondpass encoder install', and spends about 20 minutes encoding.
source "$(dirname "$0")/common.sh"

# row LABEL MEASURE QRELS RUN RUN prints each run's mean, and how the second stands to the first.
row() {
	local label=$1 measure=$2 qrels=$3
	shift 3
	printf '| %s |' "$label"
	quietly secondpass compare -m "$measure" --format tsv -o compared.tsv "$qrels" "$@"
	cells mean <compared.tsv
	sed 2d compared.tsv | cells wins losses p_t
	echo
}

# cells COLUMN... prints those columns of every line of a table with a header.
cells() {
	awk -F '\t' -v wanted="$*" '
		NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; n = split(wanted, names, " ") }
		NR > 1 { for (k = 1; k <= n; k++) printf " %s |", $column[names[k]] }'
}
header() { printf '\n| %s | Terms | With minilm | Better | Worse | p (t-test) |\n|---|--:|--:|--:|--:|--:|\n' "$1"; }

import_collections all.db
quietly fit_text all.db --ranker text --held-out terms -o text.json
others=(piaf xquad-de xquad-ru xquad-zh)
keep_english
quietly fit_text all.db --ranker text-meaning --encoder minilm --held-out meaning -o text-meaning.json
for name in "${others[@]}"; do
	quietly secondpass rerank --db all.db --run "$name" --ranker text-meaning.json --encoder minilm -o "meaning/$name"
done
header "nDCG@10"
for name in "${names[@]}" "${others[@]}"; do
	row "$name" ndcg_cut.10 "$collections/$name/qrels.txt" "terms/$name" "meaning/$name"
done

header MAP
import_microblog mb.db
quietly secondpass train --db mb.db --runs 2011,2012 --ranker posts --held-out terms -o posts.json
quietly secondpass train --db mb.db --runs 2011,2012 --ranker posts-meaning --encoder minilm --held-out meaning -o posts-meaning.json
for year in 2011 2012; do
	row "Microblog $year" map "$microblog/qrels.$year.txt" "terms/$year" "meaning/$year"
done
engine=$vaswani/lucene/run.bm25.1000.txt.gz
quietly secondpass rerank --db vaswani.db --run "$engine" --topics "$vaswani/topics.trec" --docs "$vaswani/docs.trec.gz" --ranker text.json -o terms/vaswani
quietly secondpass rerank --db vaswani.db --ranker text-meaning.json --encoder minilm -o meaning/vaswani
row Vaswani map "$vaswani/qrels.txt" terms/vaswani meaning/vaswani

held_out() { "$@" -o depth.json 2>said.txt | awk '/^held-out/ { printf " %s |", substr($3, 1, 6) }'; }
printf '\n| meaning.depth | 11 English, nDCG@10 | Vaswani, MAP | Microblog, MAP |\n|--:|--:|--:|--:|\n'
for depth in 25 50 100 300; do
	set -- --encoder minilm --set "meaning.depth=$depth"
	printf '| %s |' "$depth"
	# The collections' runs end at 100.
	if ((depth <= 100)); then held_out fit_text all.db --ranker text-meaning "$@"; else printf ' |'; fi
	quietly secondpass rerank --db vaswani.db --ranker text-meaning.json "$@" -o deep
	secondpass eval -m map "$vaswani/qrels.txt" deep | awk '{ printf " %s |", $3 }'
	held_out secondpass train --db mb.db --runs 2011,2012 --ranker posts-meaning "$@"
	echo
done
