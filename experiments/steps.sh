#!/usr/bin/env bash
# Times single steps. It needs what .ci/run installs, and bitermplus for that peer's figures.
source "$(dirname "$0")/common.sh"

export SECONDPASS_DATA=$data
benchmark() { go -C "$root" test -run '^$' -bench "$@" | grep ^Benchmark; }

benchmark MiniLM -count 3 ./internal/encoder
benchmark ImportServer -benchtime 3x ./internal/integration
benchmark Search -benchtime 200x ./internal/store
benchmark Correct ./internal/store
benchmark Fit ./internal/feature/temporal/btm
benchmark Cohere ./bridge

import_microblog mb.db
TIMEFORMAT='The burst ranker: %R s'
time quietly secondpass rerank --db mb.db --run both --ranker burst -o burst.txt
TIMEFORMAT='Microblog 2011 from its files: %R s'
time quietly secondpass rerank --run "$microblog/run.2011.txt" --topics "$microblog/topics.2011.txt" --docs "$microblog/docs.jsonl.gz" \
	--weights base=1,frel=0.3,kl=-1,kde=0.2 --set mu=100 -o mine.txt
