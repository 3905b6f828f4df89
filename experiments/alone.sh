#!/usr/bin/env bash
# Measures what a server with no database loses: it has only a request's texts and their order. It needs jq.
source "$(dirname "$0")/common.sh"

# requests RUN prints one for each topic, with minus the rank for a score.
requests() {
	secondpass sql --db all.db --format json "
		SELECT json_object('topic', topic, 'query', t.text, 'candidates',
			json_group_array(json_object('id', doc, 'score', -rank, 'title', d.title, 'text', d.text))) AS request
		FROM runs JOIN run_topics t USING (run, topic) JOIN documents d USING (doc)
		WHERE run = '$1' AND d.collection = run GROUP BY topic" | jq -r .request
}
ndcg() { secondpass eval -m ndcg_cut.10 "$collections/$name/qrels.txt" "$1" 2>said.txt | awk '{ printf " %s", $3 }'; }

import_collections all.db
for name in "${names[@]}"; do
	quietly secondpass rerank --db all.db --run "$name" -o batch.txt
	requests "$name" | secondpass serve --stdio --timeout 1m |
		jq -r '.topic as $topic | .candidates[] | "\($topic) Q0 \(.id) \(.rank) \(.score) alone"' >alone.txt
	echo "$name$(ndcg "$collections/$name/run.txt.gz")$(ndcg batch.txt)$(ndcg alone.txt)"
done | awk '
	BEGIN { print "| nDCG@10 | Engine | With statistics | With no database |\n|---|--:|--:|--:|" }
	{ printf "| `%s` | %s | %s | %s |\n", $1, $2, $3, $4; for (i = 2; i <= 4; i++) sum[i] += $i }
	END { printf "| Mean | %.4f | %.4f | %.4f |\n", sum[2] / NR, sum[3] / NR, sum[4] / NR }'
