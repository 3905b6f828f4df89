// Package examples holds the model-written sample that "secondpass demo" runs on.
package examples

import "embed"

// Sample holds the documents, topics, runs, judgements and SQL features.
//
//go:embed *.jsonl *.tsv *.txt features/*.sql README.md
var Sample embed.FS
