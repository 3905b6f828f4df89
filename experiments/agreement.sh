#!/usr/bin/env bash
# The tests that hold our scores and terms to those of Indri and Lucene. They log how many agree.
source "$(dirname "$0")/common.sh"

export CI=true SECONDPASS_DATA=$data # nothing may be skipped
go -C "$root" test -v -run 'Indri|Counts' ./bridge
go -C "$root" test -v ./internal/analysis
go -C "$root" test -v -run OnTweets ./bridge/internal/exporter
