#!/usr/bin/env bash
# secondpass beside a plain rescoring in Lucene, and then on generated data of each scale.
# .ci/fetch-lucene fetches the jars. It takes ten minutes, and 3 GB under $TMPDIR.
source "$(dirname "$0")/common.sh"

jars=${SECONDPASS_LUCENE:-${XDG_CACHE_HOME:-$HOME/.cache}/secondpass/lucene}/8
secondpass bench --format markdown --classpath "$jars" --docs "$microblog/docs.jsonl.gz" \
	--run "$microblog/run.2011.txt" --topics "$microblog/topics.2011.txt" \
	--run "$microblog/run.2012.txt" --topics "$microblog/topics.2012.txt"

for scale in long lengths texts load growth large vocabulary; do
	printf '\n## %s\n' "$scale"
	secondpass bench --format markdown --scale "$scale"
done
