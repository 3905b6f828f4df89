package bridge

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"secondpass/internal/testenv"
)

// oneTopic is a job whose engine ranks the documents d0, d1, … in that order.
func oneTopic(w *workbench, query string, documents []string) Job {
	var docs, run strings.Builder
	for i, fields := range documents {
		fmt.Fprintf(&docs, "{\"id\": \"d%d\", %s}\n", i, fields)
		fmt.Fprintf(&run, "1 Q0 d%d %d %d engine\n", i, i+1, len(documents)-i)
	}
	return Job{Inputs: []Inputs{{Run: w.file("run.txt", run.String()),
		Docs: []string{w.file("docs.jsonl", docs.String())}, Topics: []string{w.file("topics.tsv", "1\t"+query)}}}}
}

func TestARareSignalDoesNotLiftSpam(t *testing.T) {
	const posts = 400
	var documents []string
	for i := range posts {
		documents = append(documents, fmt.Sprintf(`"time": "2026-03-01", "text": "the %s is closed"`, []string{"harbour bridge", "harbour", "bridge"}[3*i/posts]))
	}
	documents = append(documents, `"time": "2026-03-01", "text": "buy cheap shoes", "url": "https://example.org/a"`)
	w := newWorkbench(t)
	ranking := w.rerank(oneTopic(w, "harbour bridge", documents), Ranker{})[0]
	if last := ranking.After[posts].Doc; ranking.Model != "posts" || last != fmt.Sprint("d", posts) {
		t.Errorf("%s puts %s last", ranking.Model, last)
	}
}

func TestTheFullDialPutsTheRelevantNewestFirst(t *testing.T) {
	random, full := rand.New(rand.NewPCG(1, 2)), 1.0
	for range 10 {
		// The better half is relevant, and the day 0 stands for no date.
		half := 1 + random.IntN(14)
		days := random.Perm(2 * half)
		var documents, want []string
		for i, day := range days {
			documents = append(documents, strings.Replace(fmt.Sprintf(`"text": "storm", "time": "2026-03-%02d"`, day), `"2026-03-00"`, "null", 1))
			want = append(want, fmt.Sprint("d", i))
		}
		dayOf := map[string]int{}
		for i, id := range want {
			dayOf[id] = days[i]
		}
		slices.SortFunc(want[:half], func(a, b string) int { return dayOf[b] - dayOf[a] })

		w := newWorkbench(t)
		var got []string
		for _, hit := range w.rerank(oneTopic(w, "storm", documents), Ranker{Weights: map[string]float64{"base": 3}, Freshness: &full})[0].After {
			got = append(got, hit.Doc)
		}
		if !slices.Equal(got, want) {
			t.Errorf("with the days %v: got %v, want %v", days, got, want)
		}
	}
}

func TestExplanationsAgreeWithTheRunAndTheFeatureTable(t *testing.T) {
	w, half := newWorkbench(t), 0.5
	job := Job{Topics: []string{"1"}, Inputs: []Inputs{sampleInputs(),
		{Collection: "fresh", Docs: []string{sampleFile("posts.jsonl")}}, {Collection: "background", Docs: []string{sampleFile("background.jsonl")}}}}
	for _, ranker := range []Ranker{{}, {Name: "posts", Freshness: &half}, {Name: "ql", Freshness: &half}} {
		tabled := map[cell]float64{}
		must(t, w.FeaturesOf(t.Context(), job, ranker, nil, collectCells(tabled)))
		for _, hit := range w.rerank(job, ranker)[0].After[:3] {
			explained, err := w.Explain(t.Context(), job, ranker, "1", hit.Doc)
			must(t, err)
			sum := 0.0
			for _, f := range explained.Features {
				sum += f.Contribution
				if value, found := tabled[cell{"1", hit.Doc, f.Feature}]; !found || value != *f.Value {
					t.Errorf("%s of %s is %v in the table and %v explained", f.Feature, hit.Doc, value, *f.Value)
				}
			}
			if math.Abs(sum-hit.Score) > 1e-6*max(1, math.Abs(sum)) {
				t.Errorf("%s: the parts of %s add up to %v, not %v", explained.Ranker, hit.Doc, sum, hit.Score)
			}
		}
	}
}

// auto's weights were fitted to these collections, so this guards the code and says nothing of new data.
func TestAutoOnLongQueriesAndInFrench(t *testing.T) {
	for name, atLeast := range map[string]float64{"cisi": 0.41, "piaf": 0.805} {
		file := func(file string) string { return testenv.Data(t, "collections", name, file) }
		inputs := Inputs{Run: file("run.txt.gz"), Topics: []string{file("topics.tsv")}, Docs: []string{file("docs.jsonl.gz")}, Qrels: []string{file("qrels.txt")}}
		if _, got := meanOf(t, "ndcg_cut.10", newWorkbench(t).rerank(Job{Inputs: []Inputs{inputs}}, Ranker{})); got < atLeast {
			t.Errorf("%s: nDCG@10 is %.4f, want at least %.3f", name, got, atLeast)
		}
	}
}

func TestAPostDoesNotWinByVotingForItsOwnRareWords(t *testing.T) {
	texts := []string{"Der Sturm am Hafen ist nun vorbei", "Im Hafen hat der Sturm ein Boot versenkt", "Nach dem Sturm ist der Hafen wieder offen",
		"Graz jubelt: Sturm gewinnt Pokalfinale knapp"}
	for _, thing := range strings.Fields("Markt Kiosk Kino Hotel Museum Konzert Fest") {
		texts = append(texts, "Am Hafen gibt es ein "+thing)
	}
	var documents []string
	for _, text := range texts {
		documents = append(documents, fmt.Sprintf(`"time": "2026-03-01", "text": %q`, text))
	}
	w := newWorkbench(t)
	if after := w.rerank(oneTopic(w, "Sturm Hafen", documents), Ranker{})[0].After; after[3].Doc != "d3" {
		t.Errorf("got %v", after)
	}
}
