package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"secondpass/cmd/secondpass/internal/bench"
	"secondpass/internal/testenv"
)

// oddDesk has a job with tied scores, twin documents, and candidates that have no document.
func oddDesk(t *testing.T, seed uint64) *desk {
	t.Helper()
	d := newDesk(t, bench.Corpus{Docs: 240, Words: 12, Topics: 7, Depth: 60, Seed: seed})
	random := rand.New(rand.NewPCG(seed, 0))
	var run, docs strings.Builder
	for line := range strings.Lines(d.read("run.txt")) {
		columns := strings.Fields(line)
		fmt.Fprintln(&run, columns[0], "Q0", columns[2], 0, random.IntN(15), "tied")
	}
	lines := slices.Collect(strings.Lines(d.read("docs.jsonl")))
	for i, line := range lines {
		switch id, _, _ := strings.Cut(line, ","); random.IntN(12) {
		case 0:
		case 1:
			_, twin, _ := strings.Cut(lines[(i+4)%len(lines)], ",")
			docs.WriteString(id + "," + twin)
		default:
			docs.WriteString(line)
		}
	}
	d.write("run.txt", run.String())
	d.write("docs.jsonl", docs.String())
	d.run("import docs --db counted.db docs.jsonl")
	d.write("stats.tsv", d.run("sql --db counted.db --format tsv 'select term, 2 * df as df, 3 * cf as cf from terms'"))
	return d
}

// rankerChoices returns the flags that choose each built-in ranker.
func (d *desk) rankerChoices() (choices []string) {
	for _, row := range slices.Collect(strings.Lines(d.run("list rankers --format tsv")))[1:] {
		choices = append(choices, "--ranker "+strings.Fields(row)[0])
	}
	return append(choices, "--depth 20", "--weights base=0")
}

// candidates lists the topic and document of each line of a run.
func candidates(run string) (pairs []string) {
	for line := range strings.Lines(run) {
		columns := strings.Fields(line)
		pairs = append(pairs, columns[0]+" "+columns[2])
	}
	return pairs
}

func (d *desk) checkSame(what, want, got string) {
	d.Helper()
	if want != got {
		d.Errorf("%s changes the result:\n%.1500s", what, cmp.Diff(strings.Split(want, "\n"), strings.Split(got, "\n")))
	}
}

func TestEveryRankerPermutesItsInputAndReadsBack(t *testing.T) {
	t.Parallel()
	d := oddDesk(t, 1)
	want := slices.Sorted(slices.Values(candidates(d.read("run.txt"))))
	for _, ranker := range d.rankerChoices() {
		d.run("rerank -o out.txt " + deskFiles + " " + ranker)
		written := candidates(d.read("out.txt"))
		if !slices.Equal(slices.Sorted(slices.Values(written)), want) {
			t.Errorf("%s loses or adds candidates", ranker)
		}
		d.checkScoresFall(ranker, d.read("out.txt"))
		d.run("import run --db back.db out.txt")
		if !slices.Equal(candidates(d.run("export run --db back.db")), written) {
			t.Errorf("%s: the run reads back in another order", ranker)
		}
	}
}

// checkScoresFall reads scores as trec_eval does, in single precision.
func (d *desk) checkScoresFall(ranker, run string) {
	d.Helper()
	last := map[string]float64{}
	for line := range strings.Lines(run) {
		columns := strings.Fields(line)
		score, err := strconv.ParseFloat(columns[4], 32)
		d.must(err)
		if above, seen := last[columns[0]]; seen && !(score < above) {
			d.Fatalf("%s: the score does not fall at %s", ranker, line)
		}
		last[columns[0]] = score
	}
}

func TestOrderOfInputLinesChangesNothing(t *testing.T) {
	t.Parallel()
	inputs := []string{deskFiles + " --stats stats.tsv", deskFiles}
	for seed, files := range inputs[:testenv.Rounds(len(inputs))] {
		d := oddDesk(t, uint64(seed))
		results := func() (all string) {
			for _, ranker := range d.rankerChoices() {
				all += d.run("rerank " + files + " " + ranker + " --tag '" + strings.Fields(ranker)[1] + "'")
			}
			return all + d.run("expand --method fresh --syntax lucene "+files)
		}
		want := results()
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		d.shuffle(random, "run.txt", 0)
		d.shuffle(random, "docs.jsonl", 0)
		d.shuffle(random, "topics.tsv", 1)
		d.shuffle(random, "stats.tsv", 1)
		d.checkSame("shuffling "+files, want, results())
	}
}

func (d *desk) shuffle(random *rand.Rand, name string, headerLines int) {
	lines := slices.Collect(strings.Lines(d.read(name)))
	body := lines[headerLines:]
	random.Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	d.write(name, strings.Join(lines, ""))
}

func TestImportingTwiceEqualsImportingOnce(t *testing.T) {
	t.Parallel()
	d := oddDesk(t, 2)
	d.write("qrels.txt", "1 0 d0 1\n2 0 d1 2\n")
	imports := []string{"docs docs.jsonl", "run run.txt", "topics topics.tsv", "qrels qrels.txt", "stats stats.tsv", "docs --collection fresh docs.jsonl"}
	for _, what := range imports {
		d.run("import " + what + " --db job.db")
	}
	const rerank = "rerank --db job.db --weights base=1,kl=-1,frel=1"
	ranking, stored := d.run(rerank), d.contents("job.db")
	for _, what := range imports {
		d.run("import " + what + " --db job.db")
		d.checkSame("importing "+what+" again", stored, d.contents("job.db"))
	}
	d.checkSame("importing everything again", ranking, d.run(rerank))
}

func TestWorkersAndStorageChangeNothing(t *testing.T) {
	t.Parallel()
	d := oddDesk(t, 3)
	for _, command := range []string{"rerank", "rerank --ranker burst", "features --features sdm,rm3,dice,kde", "expand --method burst --syntax json", "timeline"} {
		want := d.run(command + " --workers 1 " + deskFiles)
		for _, flags := range []string{"--workers 2 " + deskFiles, "--workers 5 --db job.db " + deskFiles, "--db job.db"} {
			d.checkSame(command+" "+flags, want, d.run(command+" "+flags))
		}
	}
}

func TestReplacedInputsLeaveNothingStale(t *testing.T) {
	t.Parallel()
	const features = "features --features base,ql,kl,frel,dice,recency "
	const files = deskFiles + " --fresh posts=posts.jsonl --resource wiki=wiki.jsonl"
	d := newDesk(t, bench.Corpus{Docs: 200, Words: 40, Topics: 4, Depth: 50, Seed: 1})
	other := newDesk(t, bench.Corpus{Docs: 200, Words: 40, Topics: 4, Depth: 50, Seed: 2})
	d.write("posts.jsonl", d.read("docs.jsonl"))
	d.write("wiki.jsonl", d.read("docs.jsonl"))
	before := d.run(features + "--db job.db " + files)
	for _, change := range []struct{ file, from, command string }{
		{"run.txt", "run.txt", "run"},
		{"topics.tsv", "topics.tsv", "topics"},
		{"docs.jsonl", "docs.jsonl", "docs"},
		{"posts.jsonl", "docs.jsonl", "docs --collection posts"},
		{"wiki.jsonl", "docs.jsonl", "docs --collection wiki"},
	} {
		d.write(change.file, other.read(change.from))
		d.run("import " + change.command + " --db job.db " + change.file)
		want := d.run(features + files)
		if want == before {
			t.Fatalf("replacing %s makes no difference to test", change.file)
		}
		d.checkSame("having stored another "+change.file, want, d.run(features+"--db job.db"))
		before = want
	}
}
