package bridge

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"secondpass/internal/testenv"
)

// These tests hold secondpass to the output of real engines and of an
// independent implementation, all in the reference data.

func tabulated(t *testing.T, path string) (rows [][]string) {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	for line := range strings.Lines(string(content)) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows
}

func TestWorkedCase(t *testing.T) {
	file := func(name string) string { return testenv.Data(t, "worked", name) }
	rows := tabulated(t, file("features.tsv"))
	names := rows[0][2:]
	got := newWorkbench(t).features(Job{Settings: map[string]string{"mu": "50", "kl.terms": "6", "fresh.terms": "6"}, Inputs: []Inputs{{
		Run: file("run.txt"), Topics: []string{file("topics.jsonl")}, Docs: []string{file("docs.jsonl")}, Analyzer: Analyzer{Name: "whitespace"}}}}, names...)
	if len(got) != (len(rows)-1)*len(names) {
		t.Fatalf("got %d values", len(got))
	}
	for _, row := range rows[1:] {
		for i, name := range names {
			want, err := strconv.ParseFloat(row[2+i], 64)
			if value := got[cell{row[0], row[1], name}]; err != nil || math.Abs(value-want) > 1e-6 {
				t.Errorf("topic %s, %s: %s is %v, want %v", row[0], row[1], name, value, want)
			}
		}
	}
}

// largestError compares a feature with the score of the run that it was computed for.
func largestError(w *workbench, job Job, feature string) (largest float64) {
	values := w.features(job, "base", feature)
	for c, score := range values {
		if c.feature == "base" {
			value, ok := values[cell{c.topic, c.doc, feature}]
			if largest = max(largest, math.Abs(value-score)); !ok {
				return math.Inf(1)
			}
		}
	}
	return largest
}

func expectScores(w *workbench, job Job, feature, run string) {
	w.t.Helper()
	job.Inputs = append([]Inputs{{Run: run}}, job.Inputs...)
	if largest := largestError(w, job, feature); largest > 1e-4 {
		w.t.Errorf("%s differs from %s by up to %g", feature, run, largest)
	}
}

func indriInputs(t *testing.T, index string) Inputs {
	var stems strings.Builder
	for _, row := range tabulated(t, testenv.Data(t, "analysis", "stems.tsv"))[1:] {
		fmt.Fprintf(&stems, "%s\t%s\n", row[0], row[3])
	}
	return Inputs{Topics: []string{testenv.Data(t, "vaswani", "queries.tsv")}, Docs: []string{testenv.Data(t, "vaswani", "docs.trec.gz")},
		Stats:    []string{testenv.Data(t, "vaswani", index, "vocabulary.txt")},
		Analyzer: Analyzer{IndriManifest: testenv.Data(t, "vaswani", index, "manifest.xml"), Stems: testenv.WriteFile(t, "stems.tsv", stems.String())}}
}

func TestIndrisScoresAndRelevanceModel(t *testing.T) {
	for _, index := range []string{"indri", "indri-stop"} {
		file := func(name string) string { return testenv.Data(t, "vaswani", index, name) }
		w := newWorkbench(t)
		must(t, w.Import(t.Context(), indriInputs(t, index)))
		expectScores(w, Job{}, "ql", file("run.ql.txt"))
		expectScores(w, Job{}, "sdm", file("run.sdm.txt"))
		if len(w.warnings) > 0 {
			t.Errorf("%s: %v", index, w.warnings)
		}
		var queries bytes.Buffer
		must(t, w.Expand(t.Context(), Job{Run: "run.ql.txt"}, Expansion{Method: "rm3", Syntax: "indri"}, &queries))
		printed, err := os.ReadFile(file("rm3.printquery.txt"))
		must(t, err)
		ours, theirs := expansionWeights(queries.String(), "<text>"), expansionWeights(string(printed), "# expanded:")
		if len(ours) != 93 || len(theirs) != 93 {
			t.Fatalf("%s: %d and %d queries", index, len(ours), len(theirs))
		}
		for i := range ours {
			if !agreeButForTies(ours[i], theirs[i]) {
				t.Errorf("%s, topic %d:\n got %v\nwant %v", index, i+1, ours[i], theirs[i])
			}
		}
	}
}

func expansionWeights(text, prefix string) (queries []map[string]float64) {
	weighted := regexp.MustCompile(`([0-9.]+) "(\w+)"`)
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, prefix) {
			weights := map[string]float64{}
			for _, match := range weighted.FindAllStringSubmatch(line, -1) {
				weights[match[2]], _ = strconv.ParseFloat(match[1], 64)
			}
			queries = append(queries, weights)
		}
	}
	return queries
}

// agreeButForTies lets two lists differ only in terms that have the lowest weight.
func agreeButForTies(ours, theirs map[string]float64) bool {
	lowest := slices.Min(slices.Collect(maps.Values(theirs)))
	for term, weight := range ours {
		want, ok := theirs[term]
		if !ok {
			want = lowest
		}
		if math.Abs(weight-want) > 1e-9 {
			return false
		}
	}
	return len(ours) == len(theirs)
}

func TestIndrisEdgeCases(t *testing.T) {
	file := func(name string) string { return testenv.Data(t, "indri-edge", name) }
	w := newWorkbench(t)
	must(t, w.Import(t.Context(), Inputs{Topics: []string{file("queries.xml")}, Docs: []string{file("docs.trectext")},
		Stats: []string{file("vocabulary.txt")}, Analyzer: Analyzer{Name: "indri", Stopwords: w.file("stop.txt", "the\n")}}))
	expectScores(w, Job{}, "indri", file("run.txt"))
	expectScores(w, Job{Topics: []string{"1", "2", "3"}}, "ql", file("run.txt"))

	// Indri scored each term and window together with x, so its SDM for a pair of
	// words follows from its scores of their parts.
	indri := w.features(Job{}, "base")
	must(t, w.Import(t.Context(), Inputs{Topics: []string{w.file("topics.tsv", "1\ta b\n2\tx\n3\tb\n")}, RunName: "pair",
		Run: w.file("run.txt", "1 Q0 d16 1 1 t\n1 Q0 d12 2 0 t\n2 Q0 d16 1 1 t\n2 Q0 d12 2 0 t\n3 Q0 d16 1 1 t\n3 Q0 d12 2 0 t\n")}))
	ours := w.features(Job{Run: "pair"}, "ql", "sdm")
	for _, doc := range []string{"d12", "d16"} {
		part := func(topic string) float64 { return 2*indri[cell{topic, doc, "base"}] - ours[cell{"2", doc, "ql"}] }
		want := 0.85*(part("1")+ours[cell{"3", doc, "ql"}])/2 + 0.1*part("4") + 0.05*part("19")
		if got := ours[cell{"1", doc, "sdm"}]; math.Abs(got-want) > 1e-4 {
			t.Errorf("%s: sdm is %v, want %v", doc, got, want)
		}
	}
}

// The list cannot show trailing stopwords, so some lengths fall short. Nothing else may differ.
func TestIndrisInvertedListStandsInForTheText(t *testing.T) {
	inputs := indriInputs(t, "indri-stop")
	inputs.Run = testenv.Data(t, "vaswani", "indri-stop", "run.sdm.txt")
	fromText := newWorkbench(t).features(Job{Inputs: []Inputs{inputs}}, "length")
	inputs.Docs = []string{testenv.Data(t, "vaswani", "indri-stop", "invlist.txt.gz")}
	fromList := newWorkbench(t).features(Job{Inputs: []Inputs{inputs}}, "base", "sdm", "length")
	for c, length := range fromText {
		shortfall := math.Log((math.Expm1(length) + 2500) / (math.Expm1(fromList[c]) + 2500))
		if got, want := fromList[cell{c.topic, c.doc, "sdm"}]-shortfall, fromList[cell{c.topic, c.doc, "base"}]; math.Abs(got-want) > 1e-4 || want == 0 {
			t.Fatalf("topic %s, document %s: got %v, want %v", c.topic, c.doc, got, want)
		}
	}
}

// With only the candidates imported, Indri's own counts make SDM and Dice exact.
func TestImportedCountsMakeWindowsAndDiceExact(t *testing.T) {
	inputs := indriInputs(t, "indri-stop")
	inputs.Topics = []string{testenv.WriteFile(t, "topics.tsv", "1\tdielectric constant\n")}
	inputs.Run = testenv.WriteFile(t, "run.txt", "1 Q0 152 1 2 t\n1 Q0 444 2 1 t\n")
	job := Job{FreshTerms: map[string][]string{"": {"constant"}}}
	whole, part := newWorkbench(t), newWorkbench(t)
	must(t, whole.Import(t.Context(), inputs))
	want := whole.features(job, "sdm", "dice")

	texts, err := whole.Texts(t.Context(), []string{"152", "444"})
	must(t, err)
	inputs.Docs = []string{part.file("docs.jsonl", fmt.Sprintf(`{"id":"152","text":%q}`+"\n"+`{"id":"444","text":%q}`, texts["152"], texts["444"]))}
	must(t, part.Import(t.Context(), inputs))
	missing := func() (counts []string) {
		must(t, part.MissingCounts(t.Context(), job, func(c Count) error {
			counts = append(counts, c.Command+" "+c.Expression)
			return nil
		}))
		return counts
	}
	asked := []string{`xcount #1("dielectric" "constant")`, `xcount #uw8("constant" "dielectric")`, `dxcount #band("constant" "dielectric")`}
	if got := missing(); !slices.Equal(got, asked) || maps.Equal(part.features(job, "sdm", "dice"), want) {
		t.Errorf("asked for %q", got)
	}
	answers := []string{testenv.Data(t, "vaswani", "indri-stop", "xcount.txt"), testenv.Data(t, "vaswani", "indri-stop", "dxcount.txt")}
	must(t, part.Import(t.Context(), Inputs{Stats: answers}))
	if got := part.features(job, "sdm", "dice"); !maps.Equal(got, want) || missing() != nil {
		t.Errorf("got %v, want %v; still missing %v", got, want, missing())
	}
}

func TestLucenesBM25(t *testing.T) {
	file := func(path ...string) string { return testenv.Data(t, append([]string{"vaswani"}, path...)...) }
	w := newWorkbench(t)
	must(t, w.Import(t.Context(), Inputs{Topics: []string{file("topics.trec")}, Docs: []string{file("docs.trec.gz")},
		Stats: []string{file("lucene", "terms.tsv"), file("lucene", "stats.tsv")}}))
	expectScores(w, Job{Settings: map[string]string{"bm25.lengths": "lucene"}}, "bm25", file("lucene", "run.bm25.txt"))
}

func microblog(t testing.TB) *workbench {
	file := func(name string) string { return testenv.Data(t, "microblog", name) }
	w := newWorkbench(t)
	must(t, w.Import(t.Context(),
		Inputs{Docs: []string{file("docs.jsonl.gz")}, Topics: []string{file("topics.2011.txt"), file("topics.2012.txt")},
			Qrels: []string{file("qrels.2011.txt"), file("qrels.2012.txt")}},
		Inputs{Run: file("run.2011.txt"), RunName: "2011"}, Inputs{Run: file("run.2012.txt"), RunName: "2012"}))
	return w
}

func expectMAP(t *testing.T, what string, rankings []Ranking, engine, atLeast float64) {
	t.Helper()
	if before, after := meanOf(t, "map", rankings); math.Abs(before-engine) > 5e-5 || after < atLeast {
		t.Errorf("%s takes MAP from %.4f to %.4f, want from %.4f to at least %.3f", what, before, after, engine, atLeast)
	}
}

func TestMicroblog(t *testing.T) {
	w, y2011, y2012 := microblog(t), Job{Run: "2011"}, Job{Run: "2012"}
	fixed := Ranker{Weights: map[string]float64{"base": 1, "frel": 0.3, "kl": -1, "kde": 0.2}}
	expectMAP(t, "fixed weights", w.rerank(Job{Run: "2011", Settings: map[string]string{"mu": "100"}}, fixed), 0.3576, 0.395)
	expectMAP(t, "burst", append(w.rerank(y2011, Ranker{Name: "burst"}), w.rerank(y2012, Ranker{Name: "burst"})...), 0.2765, 0.288)
	// auto's weights were fitted to these topics, so this guards the code and says nothing of new data.
	expectMAP(t, "auto", w.rerank(y2011, Ranker{}), 0.3576, 0.480)
	expectMAP(t, "auto", w.rerank(y2012, Ranker{}), 0.2091, 0.283)

	announced := time.Date(2011, 1, 26, 12, 0, 0, 0, time.UTC)
	found := false
	must(t, w.Timelines(t.Context(), Job{Run: "2011", Topics: []string{"MB001"}}, func(timeline Timeline) error {
		for _, b := range timeline.Bursts {
			found = found || b.Start.Before(announced) && b.End.After(announced)
		}
		return nil
	}))
	if !found {
		t.Error("MB001 has no burst on the day that the BBC announced its cuts")
	}
}

func TestTextModelHeldOutOnVaswani(t *testing.T) {
	file := func(path ...string) string { return testenv.Data(t, append([]string{"vaswani"}, path...)...) }
	w := newWorkbench(t)
	inputs := Inputs{Run: file("lucene", "run.bm25.1000.txt.gz"), Topics: []string{file("topics.trec")},
		Docs: []string{file("docs.trec.gz")}, Qrels: []string{file("qrels.txt")}}
	trained, err := w.Train(t.Context(), Job{Inputs: []Inputs{inputs}}, Training{Learner: "pairwise"})
	must(t, err)
	expectMAP(t, "the text model", trained.Rankings, 0.2857, 0.310)
}
