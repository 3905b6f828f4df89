#!/usr/bin/env bash
# The costs of the Spark job on the Microblog topics, and on many copies of them. It needs Linux, and PySpark on PATH.
source "$(dirname "$0")/common.sh"

copies=${1:-20}
import_microblog mb.db
quietly secondpass export stats --db mb.db -o stats.db
secondpass sql --db mb.db --format json -o docs.jsonl \
	"select doc, text, url, time, fields, iif(english, 'en', 'other') as lang from documents"

# costs N runs the job on N copies of each topic.
costs() {
	local each="with recursive copy(n) as (select 1 union all select n + 1 from copy where n < $1)"
	secondpass sql --db mb.db --format json -o topics.jsonl \
		"$each select n || '-' || topic as topic, text, time from run_topics, copy where run = 'both'"
	secondpass sql --db mb.db --format tsv "$each select n || '-' || topic, 'Q0', doc, rank, score, 'ql' from runs, copy where run = 'both'" | sed 1d >run.txt
	mkdir "events$1"
	printf 'topics\t%d\n' "$(cut -f1 run.txt | sort -u | wc -l)"
	SPARK_LOCAL_IP=127.0.0.1 python3 "$root/experiments/spark_costs.py" "events$1" spark-submit --master 'local-cluster[2,1,1024]' \
		--conf spark.ui.enabled=false --conf spark.eventLog.enabled=true --conf spark.eventLog.dir="events$1" \
		--conf spark.eventLog.compress=false --conf spark.eventLog.rolling.enabled=false \
		"$root/bridge/spark/rerank.py" --run run.txt --topics topics.jsonl --docs docs.jsonl --stats stats.db --output "out$1" 2>said.txt ||
		{ tail -n 30 said.txt >&2 && return 1; }
	printf 'run written, MB\t%d\n' $(($(cat "out$1"/run/part-* | wc -c) / 1000000))
}

costs 1 >few.tsv
costs "$copies" >many.tsv
paste few.tsv many.tsv | awk -F '\t' '
	NR == 1 { more = $4 - $2; printf "| | %d topics | %d topics | Each further 1,000 |\n|---|--:|--:|--:|\n", $2, $4 }
	NR > 1 { printf "| %s | %s | %s | %s |\n", $1, $2, $4, $1 ~ /peak/ ? "" : sprintf("%.0f", 1000 * ($4 - $2) / more) }'
