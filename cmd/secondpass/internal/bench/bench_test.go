package bench

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"secondpass/internal/testenv"
)

func TestCostIsTheMedianTimeAndTheHighestPeak(t *testing.T) {
	s := step{samples: []sample{{90, 3, 1}, {10, 5, 7}, {20, 9, 2}}}
	if got := s.cost(); got != (sample{20, 5, 7}) {
		t.Errorf("of three: %v", got)
	}
	s.samples = append(s.samples, sample{40, 7, 3})
	if got := s.cost(); got != (sample{30, 6, 7}) {
		t.Errorf("of four: %v", got)
	}
}

func TestPercentile(t *testing.T) {
	var times []time.Duration
	for i := range time.Duration(200) {
		times = append(times, 200-i)
	}
	if p50, p99, only := percentile(times, 50), percentile(times, 99), percentile(times[:1], 99); p50 != 100 || p99 != 198 || only != 200 {
		t.Errorf("p50 %d, p99 %d, p99 of one %d", p50, p99, only)
	}
}

func TestCorpusDependsOnlyOnItsShape(t *testing.T) {
	docs := func(seed uint64) string {
		var text strings.Builder
		if err := (Corpus{Docs: 50, Words: 8, Topics: 2, Depth: 10, Seed: seed}).writeDocs(&text); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	if first, again, other := docs(1), docs(1), docs(2); first != again || first == other {
		t.Error("the seed does not decide the documents")
	}
}

func TestWordsAreDistinct(t *testing.T) {
	seen := map[string]bool{}
	for n := range 200_000 {
		word := string(appendWord(nil, n))
		if seen[word] {
			t.Fatalf("%d spells %s again", n, word)
		}
		seen[word] = true
	}
}

// The top ten are about otters, so the last candidate must pass the one before it.
func TestBaselineRescoresInEveryLucene(t *testing.T) {
	var docs, run bytes.Buffer
	texts := append(slices.Repeat([]string{"otter cubs on the river"}, 10), "tram depot strike", "the", "river otters")
	for i, text := range texts {
		docs.WriteString("d" + strconv.Itoa(i) + "\t" + text + "\n")
		run.WriteString("1 Q0 d" + strconv.Itoa(i) + " 0 0 engine\n")
	}
	run.WriteString("2 Q0 absent 0 0 engine\n")
	files := Files{Runs: []string{testenv.WriteFile(t, "run.txt", run.String())}, Docs: []string{testenv.WriteFile(t, "docs.tsv", docs.String())}}
	for _, major := range testenv.LuceneMajors {
		t.Run(strconv.Itoa(major), func(t *testing.T) {
			t.Parallel()
			java, classpath := testenv.Lucene(t, major)
			b := Bench{Dir: t.TempDir(), Cores: 2, Repeat: 1, Progress: func(string, int64, int64) {}}
			index, rescore, err := Lucene{filepath.Dir(filepath.SplitList(classpath)[0]), java}.prepare(t.Context(), &b, &files)
			if err != nil {
				t.Fatal(err)
			}
			if err := b.measure(t.Context(), index, rescore); err != nil {
				t.Fatal(err)
			}
			written, err := os.ReadFile(b.path("lucene.txt"))
			if out := string(written); err != nil || strings.Count(out, "\n") != len(texts)+1 || !strings.Contains(out, "d10 13 ") {
				t.Errorf("error %v, run:\n%s", err, out)
			}
		})
	}
}
