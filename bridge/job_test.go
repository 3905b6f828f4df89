package bridge

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"

	"secondpass/internal/encoder/encodertest"
	"secondpass/internal/output"
	"secondpass/internal/testenv"
)

const storedFeatures = "SELECT DISTINCT feature FROM features ORDER BY 1"

func withFreshSource(t *testing.T) *workbench {
	w := newWorkbench(t)
	must(t, w.Import(t.Context(), sampleInputs(), Inputs{Collection: "fresh", Docs: []string{sampleFile("posts.jsonl")}}))
	return w
}

func TestStoredFeaturesEqualComputedOnes(t *testing.T) {
	w := withFreshSource(t)
	names := []string{"base", "ql", "kl", "frel", "kde", "feedback"}
	job := Job{Depth: 7, Drop: []string{"retweets"}, Settings: map[string]string{"mu": "80"}}
	computed, inView := w.features(job, names...), map[cell]float64{}
	must(t, w.QueryRows(t.Context(), "SELECT topic, doc, feature, value FROM features WHERE feature <> 'match'", func([]string) error { return nil },
		func(row []any) error {
			inView[cell{row[0].(string), row[1].(string), row[2].(string)}] = row[3].(float64)
			return nil
		}))
	if !maps.EqualFunc(computed, inView, func(a, b float64) bool { return math.Abs(a-b) <= 1e-14*math.Abs(a) }) {
		t.Error("the view differs from what was computed")
	}
	if !maps.Equal(computed, w.features(job, names...)) {
		t.Error("reused values differ")
	}
	for name, other := range map[string]Job{"settings": {Depth: 7}, "depth": {Settings: job.Settings}, "terms": {FreshTerms: map[string][]string{"": {"ferry"}}}} {
		if !maps.Equal(w.features(other, names...), withFreshSource(t).features(other, names...)) {
			t.Errorf("stale values were served for other %s", name)
		}
	}
}

func TestTheViewsShowTheTermsBehindTheLatestJob(t *testing.T) {
	w, two := withFreshSource(t), Job{Settings: map[string]string{"fresh.terms": "2"}}
	w.features(two, "frel")
	w.features(Job{}, "fresh")
	w.features(two, "frel")
	if got := w.rows("SELECT max(rank) FROM term_models"); got != "[2]" {
		t.Errorf("there are %s fresh terms", got)
	}
}

func TestNewPostsOutdateOnlyWhatDependsOnThem(t *testing.T) {
	w, names := withFreshSource(t), []string{"ql", "kl", "fresh", "dice", "frel"}
	before := w.features(Job{}, names...)
	// A mark in a stored value shows whether it is reused.
	marked := exec.CommandContext(t.Context(), testenv.Program(t, "sqlite3"), w.path, "UPDATE derived SET body = json_set(body, '$[0]', 42) WHERE name = 'ql'")
	must(t, marked.Run())

	query, when, _ := strings.Cut(strings.Trim(w.rows("SELECT text || '|' || time FROM topics LIMIT 1"), "[]"), "|")
	post := fmt.Sprintf(`{"id": "new", "time": %q, "text": %q}`, when, query+strings.Repeat(" zeppelin", 200))
	more := Inputs{Collection: "fresh", Docs: []string{w.file("more.jsonl", post)}}
	must(t, w.Import(t.Context(), more))
	if got := w.rows(storedFeatures) + w.rows("SELECT count(*) FROM cooccurrence"); got != "[kl][ql][0]" {
		t.Errorf("left after the import: %s", got)
	}
	after := w.features(Job{}, names...)
	if got := w.rows("SELECT term FROM term_models WHERE model = 'fresh' AND rank = 1 LIMIT 1"); got != "[zeppelin]" {
		t.Errorf("the first fresh term is %s", got)
	}
	if !slices.Contains(slices.Collect(maps.Values(after)), 42) {
		t.Error("ql was computed again")
	}
	fromScratch := withFreshSource(t)
	must(t, fromScratch.Import(t.Context(), more))
	isQL := func(c cell, _ float64) bool { return c.feature == "ql" }
	maps.DeleteFunc(after, isQL)
	maps.DeleteFunc(before, isQL)
	if !maps.Equal(after, fromScratch.features(Job{}, names[1:]...)) || maps.Equal(after, before) {
		t.Error("the features do not follow the new post")
	}
}

func TestEachImportOutdatesWhatItShould(t *testing.T) {
	other := Inputs{Run: sampleFile("run.txt"), RunName: "other"}
	file := func(content string) string { return testenv.WriteFile(t, "input.txt", content) }
	for name, c := range map[string]struct {
		change Inputs
		want   string
	}{
		"the same files": {sampleInputs(), "[kl][ql][run:other]"},
		"a new resource": {Inputs{Collection: "glossary", Docs: []string{sampleFile("glossary.jsonl")}}, "[ql][run:other]"},
		"the other run":  {Inputs{Run: file("1 Q0 x 1 1 t\n"), RunName: "other"}, "[kl][ql]"},
		"the topic":      {Inputs{Topics: []string{file("1\tanother query\n")}}, ""},
		"the documents":  {Inputs{Docs: []string{file(`{"id": "x", "text": "more"}`)}}, ""},
		"the statistics": {Inputs{Stats: []string{file("term\tdf\tcf\nferri\t3\t4\n")}}, ""},
		"the analyzer":   {Inputs{Analyzer: Analyzer{Name: "standard"}}, ""},
	} {
		w := newWorkbench(t)
		w.features(Job{Inputs: []Inputs{sampleInputs(), other}, Topics: []string{"1"}}, "ql", "kl", "run:other")
		must(t, w.Import(t.Context(), c.change))
		if got := w.rows(storedFeatures); got != c.want {
			t.Errorf("after importing %s, the features left are %q, want %q", name, got, c.want)
		}
	}
}

func TestAJobThatCannotRunStoresNothing(t *testing.T) {
	w := newWorkbench(t)
	noTopic, noDocuments := sampleInputs(), sampleInputs()
	noTopic.Topics = []string{w.file("topics.tsv", "901\tstorm\n")}
	noDocuments.Docs = []string{w.file("docs.tsv", "x1\tstorm\n")}
	for want, inputs := range map[string]Inputs{"no id in common": noTopic, "and the documents x1": noDocuments} {
		err := w.Rerank(t.Context(), Job{Inputs: []Inputs{inputs}}, Ranker{}, nil)
		if got := w.rows("SELECT count(*) FROM runs UNION ALL SELECT count(*) FROM documents"); err == nil || !strings.Contains(err.Error(), want) || got != "[0][0]" {
			t.Errorf("error %v, counts %s", err, got)
		}
	}
}

func TestAResourceMayComeAsTheEnginesRun(t *testing.T) {
	w := newWorkbench(t)
	resource := Inputs{Collection: "web", Run: w.file("web.txt", "MB001 Q0 b 1 2 t\nMB001 Q0 a 2 1 t\n"),
		Docs: []string{w.file("web.tsv", "a\tpelican\nb\twalrus walrus\n")}}
	w.features(Job{Inputs: []Inputs{sampleInputs(), resource}, Settings: map[string]string{"kl.docs": "1"}}, "kl")
	if got := w.rows("SELECT topic, model, term, weight FROM term_models") + w.rows(storedFeatures); got != "[1 kl:web walru 1][kl][kl:web]" {
		t.Errorf("got %s", got)
	}
	if said := strings.Join(w.warnings, "\n"); !strings.Contains(said, "web has no hit") {
		t.Errorf("warnings: %s", said)
	}
}

func TestAblationEqualsRerankingWithEachSubset(t *testing.T) {
	w := newWorkbench(t)
	must(t, w.Import(t.Context(), sampleInputs(), Inputs{Collection: "a", Docs: []string{sampleFile("background.jsonl")}},
		Inputs{Collection: "b", Docs: []string{sampleFile("glossary.jsonl")}}))
	byModel := map[string][]Hit{}
	must(t, w.Ablate(t.Context(), Job{}, func(rankings []Ranking) error {
		for _, r := range rankings {
			byModel[r.Model] = append(byModel[r.Model], r.After...)
		}
		return nil
	}))
	for _, subset := range [][]string{{"a"}, {"b"}, {"a", "b"}} {
		var want []Hit
		for _, r := range w.rerank(Job{Resources: subset}, Ranker{Name: "context"}) {
			want = append(want, r.After...)
		}
		if !slices.Equal(byModel["context: "+strings.Join(subset, " + ")], want) || len(byModel) != 5 {
			t.Errorf("%v differs, among %d variants", subset, len(byModel))
		}
	}
}

func TestTrainingReportsTheRankingsItHeldOut(t *testing.T) {
	w := newWorkbench(t)
	trained, err := w.Train(t.Context(), Job{Inputs: []Inputs{sampleInputs()}, Settings: map[string]string{"mu": "80"}},
		Training{Like: Ranker{Weights: map[string]float64{"base": 0, "recency": 0, "kl": 0}}, Folds: 3})
	must(t, err)
	if before, after := meanOf(t, "map", trained.Rankings); math.Abs(before-trained.FirstStage)+math.Abs(after-trained.HeldOut) > 1e-12 {
		t.Errorf("it reports %v and %v for rankings that score %v and %v", trained.FirstStage, trained.HeldOut, before, after)
	}
	var model bytes.Buffer
	must(t, trained.WriteModel(&model))
	if before, after := meanOf(t, "map", w.rerank(Job{}, Ranker{Name: w.file("model.json", model.String())})); after <= before || !strings.Contains(model.String(), `"mu": "80"`) {
		t.Errorf("on its own topics the model takes MAP from %v to %v:\n%s", before, after, &model)
	}
}

func TestJudgementsChangeNoFeature(t *testing.T) {
	unjudged := sampleInputs()
	unjudged.Qrels = nil
	with, without := newWorkbench(t).rerank(Job{Inputs: []Inputs{sampleInputs()}}, Ranker{}), newWorkbench(t).rerank(Job{Inputs: []Inputs{unjudged}}, Ranker{})
	if !slices.EqualFunc(with, without, func(a, b Ranking) bool { return slices.Equal(a.After, b.After) }) {
		t.Error("the rankings differ")
	}
}

func TestCancellingAJobSavesNothing(t *testing.T) {
	w := withFreshSource(t)
	ctx, cancel := context.WithCancel(t.Context())
	err := w.Rerank(ctx, Job{}, Ranker{}, func(Ranking) error {
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || w.rows(storedFeatures) != "" {
		t.Errorf("error %v, features %s", err, w.rows(storedFeatures))
	}
}

func TestEveryViewOpensInTheStockShell(t *testing.T) {
	shell, w := testenv.Program(t, "sqlite3"), newWorkbench(t)
	posts := Inputs{Run: sampleFile("posts-run.txt"), Topics: sampleInputs().Topics, Docs: []string{sampleFile("posts.jsonl")}, Qrels: sampleInputs().Qrels}
	w.features(Job{Inputs: []Inputs{posts}, Encoder: Encoder{Source: encodertest.NewServer(t).URL}}, "frel", "burst", "meaning.query")
	views := strings.Fields(strings.NewReplacer("[", "", "]", " ").Replace(w.rows("SELECT name FROM sqlite_schema WHERE type = 'view'")))
	for _, view := range views {
		got, err := exec.CommandContext(t.Context(), shell, "-readonly", w.path, "SELECT * FROM "+view+" LIMIT 1").CombinedOutput()
		if err != nil || len(got) == 0 {
			t.Errorf("%s: %q, %v", view, got, err)
		}
	}
	if len(views) != 18 {
		t.Errorf("the views are %v", views)
	}
}

func TestPythonReadsTheFeatureFiles(t *testing.T) {
	python, w := testenv.Python(t, "pyarrow", "lightgbm", "sklearn"), newWorkbench(t)
	must(t, w.Import(t.Context(), Inputs{Run: w.file("run.txt", "007 Q0 0001 1 3 t\n007 Q0 1 2 2 t\n007 Q0 x 3 1 t\n8 Q0 1 1 1 t\n"),
		Topics: []string{w.file("topics.tsv", "7\tstorm\n8\twall\n")}, Docs: []string{w.file("docs.tsv", "0001\tstorm\n1\tsea wall\n")},
		Qrels: []string{w.file("qrels.txt", "7 0 1 2\n7 0 0001 -2\n")}}))
	folder, names := t.TempDir(), []string{"base", "coverage"}
	var feather, svm, bare bytes.Buffer
	must(t, output.WriteRecords(&feather, "arrow", func(emit func(arrow.Record) error) error { return w.Features(t.Context(), Job{}, names, emit) }))
	_, err := w.WriteSVMLight(t.Context(), Job{}, names, false, &svm)
	must(t, err)
	groups, err := w.WriteSVMLight(t.Context(), Job{}, names, true, &bare)
	must(t, err)
	if want := "0 qid:1 1:3 2:1 # 007 0001\n2 qid:1 1:2 2:0 # 007 1\n0 qid:1 1:1 2:0.5 # 007 x\n0 qid:2 1:1 2:1 # 8 1\n"; svm.String() != want {
		t.Errorf("got\n%swant\n%s", &svm, want)
	}
	for name, content := range map[string][]byte{"f.arrow": feather.Bytes(), "f.svm": svm.Bytes(), "f.lgb": bare.Bytes(),
		"f.lgb.query": fmt.Appendf(nil, "%d\n%d\n", groups[0], groups[1])} {
		must(t, os.WriteFile(filepath.Join(folder, name), content, 0o600))
	}
	script, err := filepath.Abs(filepath.Join("testdata", "read_features.py"))
	must(t, err)
	got, err := exec.CommandContext(t.Context(), python, script, folder).CombinedOutput()
	want := "string string ['007', '007', '007', '8'] ['0001', '1', 'x', '1'] [1.0, 0.0, None, 1.0]\n[3, 1] [0.0, 2.0, 0.0, 0.0]\n[3, 1] [0.0, 2.0, 0.0, 0.0]\n"
	if err != nil || string(got) != want {
		t.Errorf("%v: got\n%swant\n%s", err, got, want)
	}
}
