#!/usr/bin/env bash
# secondpass beside Anserini's BM25 + RM3, on short documents, long ones and long queries.
# .ci/fetch-servers fetches the jar, and SECONDPASS_JAVA21 names a Java that can run it.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

jar=${SECONDPASS_SERVERS:-${XDG_CACHE_HOME:-$HOME/.cache}/secondpass/servers}/anserini
bench() { secondpass bench --anserini "$jar" --java "${SECONDPASS_JAVA21:-java}" --format markdown "$@"; }

for name in scifact qmsum; do
	echo "## $name"
	bench --run "$collections/$name/run.txt.gz" --topics "$collections/$name/topics.tsv" --docs "$collections/$name/docs.jsonl.gz"
done
echo "## The topics of aila-statutes over the documents of qmsum"
bench --topics "$collections/aila-statutes/topics.tsv" --docs "$collections/qmsum/docs.jsonl.gz"
