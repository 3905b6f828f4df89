#!/usr/bin/env bash
# The time and the peak memory of reading 1 GB of documents, as Parquet in one row
# group and as WARC. It needs pyarrow, and 1 GB under $TMPDIR.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
go -C "$root" test -c -o "$scratch/importers.test" ./importers

for format in parquet warc; do
	"${SECONDPASS_PYTHON:-python3}" "$root/experiments/large_file.py" "$format" "$scratch/documents"
	echo "$format: $(wc -c <"$scratch/documents") bytes"
	SECONDPASS_DOCUMENTS=$scratch/documents "$scratch/importers.test" -test.run '^$' -test.bench DocumentsFile -test.benchtime 1x | grep ^Benchmark
done
