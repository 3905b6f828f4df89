#!/usr/bin/env bash
# Rebuilds the table on context. It needs the Debian packages dict-gcide,
# dict-foldoc and wordnet-base.
source "$(dirname "$0")/common.sh"

resources=()
for name in foldoc gcide wordnet; do
	python3 "$root/experiments/dictionaries.py" "$name" >"$name.jsonl"
	echo "$name: $(wc -l <"$name.jsonl") documents"
	resources+=(--resource "$name=$name.jsonl")
done
echo
secondpass ablate --format markdown "${resources[@]}" \
	--run "$vaswani/indri-stop/run.ql-prestopped.1000.txt.gz" --topics "$vaswani/indri-stop/queries.ql-prestopped.xml" \
	--docs "$vaswani/docs.trec.gz" --qrels "$vaswani/qrels.txt" \
	--indri-manifest "$vaswani/indri-stop/manifest.xml" --stats "$vaswani/indri-stop/vocabulary.txt"
