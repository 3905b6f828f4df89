#!/usr/bin/env bash
# Rebuilds the tables on bursts. The second needs Java and Lucene 9's jars, which
# .ci/fetch-lucene brings.
source "$(dirname "$0")/common.sh"

import_microblog mb.db
import_microblog tweet.db --analyzer tweet
rerank() { quietly secondpass rerank --run both -o "$@"; }
thesis=(--set burst.rule=printed,burst.bin=1d,burst.choice=centroid,burst.posts=0)

rerank "burst" --db mb.db --ranker burst
rerank "burst, tweet analyzer" --db tweet.db --ranker burst
for terms in 1 2 3; do
	rerank "the thesis's setting, burst.terms=$terms" --db tweet.db --weights base=1,burst=0.15 "${thesis[@]}" --set "mu=100,burst.terms=$terms"
done
table "Reranking Microblog 2011 and 2012" qrels.both engine burst* "the thesis's"*

printf '\nQuery types\n\n'
secondpass sql --db mb.db --format markdown "select type, count(*) as topics from query_types where run = 'both' group by type"

jars=${SECONDPASS_LUCENE:-${XDG_CACHE_HOME:-$HOME/.cache}/secondpass/lucene}/9
lucene() { java -cp "$jars/*" "$root/experiments/Tweets.java" "$@"; }
secondpass sql --db mb.db --format tsv "select doc, unixepoch(time), text from documents" | tail -n +2 >tweets.tsv
secondpass sql --db mb.db --format tsv "select i.topic, unixepoch(time), text from topic_ids i
	join topics t on t.topic = in_topics where run = 'both'" | tail -n +2 >topics.tsv
lucene index index tweets.tsv
lucene search index topics.tsv >"first search"

quietly secondpass import lucene --db loop.db --index index --classpath "$jars" --date-field date --whole-index \
	--run "first search" --topics "$microblog/topics.2011.txt" --topics "$microblog/topics.2012.txt"
again() {
	local name=$1
	shift
	quietly secondpass expand --db loop.db --syntax lucene -o queries.tsv "$@"
	lucene search index topics.tsv queries.tsv >"$name"
}
again "expanded by burst" --method burst
again "expanded by burst, the thesis's setting" --method burst "${thesis[@]}" --set burst.terms=1
again "expanded by rm3" --method rm3 --set mu=100
table "Search, expand, search again in Lucene" qrels.both "first search" "expanded by"*
