#!/usr/bin/env bash
# Rebuilds the tables on auto. No topic is scored by weights that were fitted to it.
source "$(dirname "$0")/common.sh"

# line LABEL QRELS prints a row of $measure for the runs named first and second.
line() {
	secondpass compare -m "$measure" --format tsv "$2" first second | awk -F '\t' -v label="$1" '
		NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
		NR == 2 { engine = $column["mean"] }
		NR == 3 { printf "| %s | %s | %s | %s | %s | %s |\n", label, engine, $column["mean"], $column["wins"], $column["losses"], $column["p_t"] }'
}
header() { printf '\n| %s | Engine | secondpass | Better | Worse | p (t-test) |\n|---|--:|--:|--:|--:|--:|\n' "$1"; }

measure=ndcg_cut.10
import_collections all.db
quietly fit_text all.db --ranker text --held-out held-out -o text.json
header "nDCG@10"
for name in "${names[@]}"; do
	gzip -dc "$collections/$name/run.txt.gz" >first
	cp "held-out/$name" second
	line "$name" "$collections/$name/qrels.txt"
done

measure=map
import_microblog mb.db
for year in 2011 2012; do
	quietly secondpass train --db mb.db --run "$year" --ranker posts -o "$year.json"
done
quietly secondpass import docs --db vaswani.db "$vaswani/docs.trec.gz"
quietly secondpass import topics --db vaswani.db "$vaswani/topics.trec"
quietly secondpass import qrels --db vaswani.db "$vaswani/qrels.txt"
gzip -dc "$vaswani/lucene/run.bm25.1000.txt.gz" >BM25
gzip -dc "$vaswani/indri-stop/run.ql-prestopped.1000.txt.gz" >QL

# The first stage as it is, cut to its top 30, and with its ranks for scores.
whole() { cat; }
top30() { awk '$4 <= 30'; }
ranks() { awk '{ $5 = -$4; print }'; }

for variant in whole top30 ranks; do
	header "MAP, $variant"
	for years in "2011 2012" "2012 2011"; do
		read -r test train <<<"$years"
		"$variant" <"$microblog/run.$test.txt" >first
		quietly secondpass rerank --db mb.db --run first --ranker "$train.json" -o second
		line "Microblog $test, trained on $train" "$microblog/qrels.$test.txt"
	done
	for run in BM25 QL; do
		"$variant" <"$run" >first
		quietly secondpass rerank --db vaswani.db --run first --ranker text.json -o second
		line "Vaswani, $run run" "$vaswani/qrels.txt"
	done
done
