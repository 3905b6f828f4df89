#!/usr/bin/env bash
# Rebuilds the tables on the freshness model and its baselines.
source "$(dirname "$0")/common.sh"

import_microblog mb.db
for years in "2011 2012" "2012 2011"; do
	read -r year other <<<"$years"
	rerank() { quietly secondpass rerank --db mb.db --run "$year" --set mu=100 -o "$@"; }
	cp "$microblog/run.$year.txt" engine
	runs=()
	for terms in 10 20 40 100; do
		rerank "frel, $terms terms" --ranker frel --set "fresh.terms=$terms"
		rerank "base + 0.3 frel, $terms terms" --weights base=1,frel=0.3 --set "fresh.terms=$terms"
		rerank "hbm25, $terms terms" --ranker hbm25 --set "fresh.terms=$terms"
	done
	for ranker in "frel" "base + 0.3 frel" "hbm25"; do
		runs+=("$ranker, "{10,20,40,100}" terms")
	done
	quietly secondpass train --db mb.db --run "$other" --ranker twm --learner pairwise --sensitive-weight 3 -o twm.json
	rerank "twm, trained on $other" --ranker twm.json
	rerank "base + 0.3 frel - kl + 0.2 kde" --weights base=1,frel=0.3,kl=-1,kde=0.2
	table "Microblog $year" "$microblog/qrels.$year.txt" engine "${runs[@]}" "twm, trained on $other" "base + 0.3 frel - kl + 0.2 kde"
done
