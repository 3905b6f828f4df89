# Sourced by each experiment. It builds secondpass, moves into a scratch folder
# that is removed at the end, and sets $microblog, $vaswani and $collections.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
data=${SECONDPASS_DATA:-$root/../shared/data}
if [[ ! -d $data/microblog || ! -d $data/vaswani || ! -d $data/collections ]]; then
	echo "no reference data in $data: set SECONDPASS_DATA (see docs/results.md)" >&2
	exit 1
fi
data=$(cd "$data" && pwd)
microblog=$data/microblog
vaswani=$data/vaswani
collections=$data/collections

# A folder in $SECONDPASS_SCRATCH is kept, and with it the vectors, which take long to make.
scratch=$(realpath "${SECONDPASS_SCRATCH:-$(mktemp -d)}")
[[ -n ${SECONDPASS_SCRATCH-} ]] || trap 'rm -r "$scratch"' EXIT
go -C "$root" build -o "$scratch/bin/" ./cmd/secondpass
PATH=$scratch/bin:$PATH
cd "$scratch"

# quietly runs a command, and shows what it said only if it fails.
quietly() {
	"$@" >said.txt 2>&1 || {
		cat said.txt >&2
		return 1
	}
}

# import_microblog DB [FLAG...] stores the tweets, and the runs 2011, 2012 and both.
import_microblog() {
	local db=$1 year
	shift
	cat "$microblog"/run.201[12].txt >engine
	cat "$microblog"/qrels.201[12].txt >qrels.both
	quietly secondpass import docs --db "$db" "$@" "$microblog/docs.jsonl.gz"
	quietly secondpass import topics --db "$db" "$microblog"/topics.201[12].txt
	quietly secondpass import qrels --db "$db" qrels.both
	quietly secondpass import run --db "$db" --name both engine
	for year in 2011 2012; do
		quietly secondpass import run --db "$db" --name "$year" "$microblog/run.$year.txt"
	done
}

# import_collections DB stores each judged collection with a run of its name, and lists them in $names.
import_collections() {
	local folder name
	names=()
	for folder in "$collections"/*/; do
		name=$(basename "$folder")
		names+=("$name")
		quietly secondpass import docs --db "$1" --collection "$name" --role target "$folder/docs.jsonl.gz"
		quietly secondpass import run --db "$1" --collection "$name" --name "$name" \
			--topics "$folder/topics.tsv" --qrels "$folder/qrels.txt" "$folder/run.txt.gz"
	done
}

# keep_english narrows $names to the collections that minilm can read.
keep_english() { mapfile -t names < <(printf '%s\n' "${names[@]}" | grep -Ev '^(piaf|xquad-)'); }

# fit_text DB FLAG... fits the model text, holding out each of $names in turn.
fit_text() {
	local IFS=,
	secondpass train --db "$1" --runs "${names[*]}" --learner pairwise --measure ndcg_cut.10 "${@:2}"
}

# table TITLE QRELS BASELINE RUN... prints one table of the docs.
table() {
	printf '\n%s\n\n' "$1"
	shift
	secondpass compare --summary --format markdown -m map -m P.30 -m ndcg_cut.10 "$@"
}
