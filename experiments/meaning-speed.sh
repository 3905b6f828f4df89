#!/usr/bin/env bash
# Times whole jobs with and without minilm. It needs 'secondpass encoder install', GNU time and the sqlite3 shell.
source "$(dirname "$0")/common.sh"

# timed FLAG... prints the seconds and the peak MB of one reranking that finds no feature stored.
timed() {
	sqlite3 job.db 'DELETE FROM derived'
	quietly env time -f '%e %M' -o time.txt secondpass rerank --db job.db -o ranked.txt "$@"
	awk '{ printf "%s %d\n", $1, $2 / 1024 }' time.txt
}
median() { sort -n "$1" | awk '{ seconds[NR] = $1 } END { print seconds[(NR + 1) / 2] }'; }

# measure LABEL FLAG... takes the flags of the inputs.
measure() {
	local label=$1 first
	shift
	rm -f job.db without with
	quietly secondpass rerank --db job.db "$@" -o ranked.txt
	first=$(timed --encoder minilm)
	for _ in 1 2 3 4 5 6 7; do
		timed >>without
		timed --encoder minilm >>with
	done
	echo "$label $(sqlite3 job.db 'SELECT vectors FROM encoders') $first $(median without) $(median with)" |
		awk '{ printf "| %s | %s | %s | %s | %s | %.2f |\n", $1, $2, $4, $5, $6, $6 / $5 }'
}

printf '| Job | Texts | Peak MB while encoding | Without, s | With vectors stored, s | Ratio |\n|---|--:|--:|--:|--:|--:|\n'
for name in dl19 scifact qmsum; do
	measure "$name" --run "$collections/$name/run.txt.gz" --topics "$collections/$name/topics.tsv" --docs "$collections/$name/docs.jsonl.gz"
done
measure microblog-2011 --run "$microblog/run.2011.txt" --topics "$microblog/topics.2011.txt" --docs "$microblog/docs.jsonl.gz"
