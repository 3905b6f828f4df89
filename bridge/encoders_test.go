package bridge

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"secondpass/internal/encoder/encodertest"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

// withServer returns the sample, stored, and a job that has it encoded by a server.
func withServer(t *testing.T) (*workbench, *encodertest.Server, Job) {
	w, server := newWorkbench(t), encodertest.NewServer(t)
	must(t, w.Import(t.Context(), sampleInputs()))
	return w, server, Job{Encoder: Encoder{Source: server.URL}}
}

func TestMiniLMGivesTheSameScoresForAnyWorkersCachedOrNot(t *testing.T) {
	t.Parallel()
	encodertest.MiniLM(t)
	job := Job{Inputs: []Inputs{sampleInputs()}, Encoder: Encoder{Source: "minilm"}}
	w := newWorkbench(t)
	want := w.rerank(job, Ranker{})
	if before, after := meanOf(t, "map", want); want[0].Model != "text-meaning" || after <= before {
		t.Errorf("%s takes MAP from %v to %v", want[0].Model, before, after)
	}
	same := func(how string, got []Ranking) {
		if !reflect.DeepEqual(got, want) {
			t.Errorf("the rankings differ %s", how)
		}
	}
	same("with stored features", w.rerank(job, Ranker{}))
	job.Depth = 1000
	same("with stored vectors", w.rerank(job, Ranker{}))
	for _, workers := range []int{1, 5} {
		db, err := Open(t.Context(), "", Options{Workers: workers})
		must(t, err)
		same(fmt.Sprint("with workers: ", workers), (&workbench{DB: db, t: t}).rerank(job, Ranker{}))
		must(t, db.Close())
	}
}

func TestOnlyWhatIsNewIsEncoded(t *testing.T) {
	w, server, job := withServer(t)
	job.Settings = map[string]string{"meaning.depth": "2"}
	w.rerank(job, Ranker{})
	if sent := len(server.Texts()); sent != 6*(1+2) {
		t.Errorf("%d texts were sent for 6 topics at a depth of 2", sent)
	}
	job.Settings = nil
	first := w.rerank(job, Ranker{})[0].After[0].Doc
	server.Texts()
	must(t, w.Import(t.Context(), Inputs{Docs: []string{w.file("changed.tsv", first+"\ta corrected text\n")}}))
	w.rerank(job, Ranker{})
	if sent := server.Texts(); !slices.Equal(sent, []string{"a corrected text"}) {
		t.Errorf("after one correction, %q were sent", sent)
	}
}

func TestAnInterruptedJobKeepsItsVectors(t *testing.T) {
	w, server, job := withServer(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := w.Rerank(ctx, job, Ranker{}, func(Ranking) error {
		cancel()
		return ctx.Err()
	})
	kept, _ := w.Info(t.Context())
	if !errors.Is(err, context.Canceled) || len(kept.Encoders) != 1 || kept.Encoders[0].Vectors < 5 {
		t.Fatalf("the job ended with %v, and kept %+v", err, kept.Encoders)
	}
	job.Topics = []string{"1"}
	server.Texts()
	w.rerank(job, Ranker{})
	// A cancelled request for another topic may still arrive, so only texts that no other topic has count.
	for _, text := range server.Texts() {
		if text == "Velmarsh harbour bridge closure" || strings.HasPrefix(text, "Divers find crack") {
			t.Errorf("the topic that was finished is encoded again: %s", text)
		}
	}
}

func TestExplainFollowsTheRerankingWithoutItsServers(t *testing.T) {
	t.Setenv("SECONDPASS_ENCODER_KEY", "sk-not-for-the-database")
	w, server, job := withServer(t)
	job.CrossEncoder.Source, job.Encoder.Source = server.URL, server.URL+"/?key=sk-not-for-the-database"
	best := w.rerank(job, Ranker{})[0].After[0]
	server.Before(func(int) { t.Error("explain called a server that it was not given") })
	e, err := w.Explain(t.Context(), Job{}, Ranker{}, "1", best.Doc)
	must(t, err)
	sum := 0.0
	for _, part := range e.Features {
		sum += part.Contribution
	}
	if e.Score != best.Score || math.Abs(sum-e.Score) > 1e-12 || !strings.Contains(fmt.Sprint(e.Features), "cross-encoder") {
		t.Errorf("the score %v is explained as %+v", best.Score, e)
	}
	if stored := w.rows("SELECT * FROM experiments, encoders, feature_settings"); strings.Contains(stored, "sk-") {
		t.Error("the key is stored")
	}
	server.Before(func(int) {})
	_, err = w.Explain(t.Context(), Job{Encoder: Encoder{Source: server.URL, ServerModel: "other"}}, Ranker{}, "1", best.Doc)
	if err != nil || !strings.Contains(fmt.Sprint(w.warnings), "the last reranking had the encoder") {
		t.Errorf("with another model, the error is %v, and the warnings %q", err, w.warnings)
	}
	_, err = w.RemoveVectors(t.Context())
	must(t, err)
	if _, err := w.Explain(t.Context(), Job{}, Ranker{}, "1", best.Doc); err == nil || !strings.Contains(err.Error(), "name it again with --encoder") {
		t.Errorf("without the vectors, the error is %v", err)
	}
}

func TestACrossEncoderReordersOnlyTheTop(t *testing.T) {
	w, server, _ := withServer(t)
	const top = 4
	job := Job{CrossEncoder: Encoder{Source: server.URL}, Settings: map[string]string{"cross.depth": fmt.Sprint(top), "cross.weight": "1e6"}}
	plain := w.rerank(Job{}, Ranker{Name: "bm25"})
	for i, r := range w.rerank(job, Ranker{Name: "bm25"}) {
		var lengths []int
		for _, hit := range r.After[:top] {
			texts, err := w.Texts(t.Context(), []string{hit.Doc})
			must(t, err)
			lengths = append(lengths, -len(texts[hit.Doc]))
		}
		if !slices.IsSorted(lengths) || !slices.Equal(r.After[top:], plain[i].After[top:]) {
			t.Errorf("topic %s goes from %v to %v", r.Topic, plain[i].After, r.After)
		}
	}
}

func TestALongDocumentIsReadWhereTheQuerysTermsAre(t *testing.T) {
	w, server := newWorkbench(t), encodertest.NewServer(t)
	filler := strings.Repeat("The ferry, as it's known, left. ", 300)
	text := filler + filler[:400] + " Storm damage at the harbour wall. " + filler + filler
	in := Inputs{Docs: []string{w.file("docs.tsv", "d\t"+text+"\n")}, Topics: []string{w.file("topics.tsv", "1\tharbour storm\n")}, Run: w.file("run.txt", "1 Q0 d 1 1 x\n")}
	w.rerank(Job{Inputs: []Inputs{in}, Encoder: Encoder{Source: server.URL}, Settings: map[string]string{"meaning.passages": "1"}}, Ranker{})
	sent := server.Texts()
	if len(sent) != 3 || !strings.HasPrefix(text, sent[1]) || !strings.Contains(sent[2], "Storm damage at the harbour") || len(sent[2]) > len(text)/20 {
		t.Errorf("the texts are %.1000q", sent)
	}
}

func TestImportedVectorsStandInOnlyForTheirOwnEncoder(t *testing.T) {
	for _, foreign := range []bool{false, true} {
		w, server := newWorkbench(t), encodertest.NewServer(t)
		var docs, run strings.Builder
		for i := range 10 {
			text := fmt.Sprint("storm number ", i)
			vector := encodertest.Embed(text)
			if foreign {
				slices.Reverse(vector)
			}
			must(t, json.NewEncoder(&docs).Encode(map[string]any{"id": i, "text": text, "v": vector}))
			fmt.Fprintln(&run, "1 Q0", i, i+1, -i, "x")
		}
		in := Inputs{Docs: []string{w.file("docs.jsonl", docs.String())}, Topics: []string{w.file("topics.tsv", "1\tstorm\n")}, Run: w.file("run.txt", run.String())}
		in.Reading.VectorField = "v"
		job := Job{Inputs: []Inputs{in}, Encoder: Encoder{Source: server.URL}}
		if !foreign {
			job.Settings = map[string]string{"meaning.depth": "1"} // they cost nothing, so it does not hold for them
		}
		values := w.features(job, "meaning.query")
		warned := strings.Contains(fmt.Sprint(w.warnings), "not the encoder's")
		sent, want := len(server.Texts()), record.Cosine(encodertest.Embed("storm"), encodertest.Embed("storm number 9"))
		if warned != foreign || sent != map[bool]int{false: 1 + 3, true: 1 + 10}[foreign] || math.Abs(values[cell{"1", "9", "meaning.query"}]-want) > 1e-6 {
			t.Errorf("foreign %v: %d texts were sent, the values are %v, and the warnings %q", foreign, sent, values, w.warnings)
		}
	}
}

func TestSQLGivesTheFeaturesCosine(t *testing.T) {
	w, _, job := withServer(t)
	own := w.file("own.sql", "SELECT doc, cosine(vector, :query_vector) FROM candidate_vectors")
	values := w.features(job, "meaning.query", own)
	for c, value := range values {
		if other := values[cell{c.topic, c.doc, own}]; math.Abs(value-other) > 1e-6 {
			t.Errorf("%v is %v, and in SQL %v", c, value, other)
		}
	}
	agreeing := w.rows(`SELECT count(*) FROM features f JOIN topic_vectors t USING (run, topic) JOIN document_vectors d USING (digest, doc)
		WHERE feature = 'meaning.query' AND abs(value - cosine(t.vector, d.vector)) < 1e-6`)
	if agreeing != "[77]" || len(values) != 2*77 {
		t.Errorf("%s of the 77 candidates agree in the views, and there are %d values", agreeing, len(values))
	}
}

// sameOverService checks a service's scores of a topic against a batch's, and returns its explanation of the first.
func sameOverService(w *workbench, job Job, ranker Ranker) []rankedDocument {
	w.t.Helper()
	service, err := w.Service(w.t.Context(), job, ranker, Limits{})
	must(w.t, err)
	defer service.Close()
	batch := w.rerank(job, ranker)[0]
	request := map[string]any{"query": strings.Trim(w.rows("SELECT text FROM topics WHERE topic = '1'"), "[]"), "explain": true}
	var candidates []map[string]any
	for _, hit := range batch.Before {
		candidates = append(candidates, map[string]any{"id": hit.Doc, "score": hit.Score})
	}
	request["candidates"] = candidates
	body, _ := json.Marshal(request)
	var answer response
	must(w.t, json.Unmarshal(service.answer(w.t.Context(), body).body, &answer))
	if !slices.EqualFunc(answer.Candidates, listed(batch.After), func(a, b rankedDocument) bool { return a.ID == b.ID && a.Score == b.Score }) {
		w.t.Fatalf("the service ranks %+v, and the batch %v", answer, batch.After)
	}
	return answer.Candidates
}

func TestAServiceEncodesAsABatchDoes(t *testing.T) {
	w, server, job := withServer(t)
	job.CrossEncoder.Source = server.URL
	sameOverService(w, job, Ranker{})
}

func TestTreesScoreAsLightGBMDoesOnTheExport(t *testing.T) {
	t.Parallel()
	python := testenv.Python(t, "lightgbm")
	w, _, job := withServer(t)
	var rows, model strings.Builder
	exported, err := w.Export(t.Context(), job, Ranker{}, nil, true, &rows)
	must(t, err)
	must(t, exported.WriteTreeModel(&model, "trees.txt"))
	ranker := Ranker{Name: w.file("model.json", model.String())}
	var want []float64
	testenv.Ask(t, python, "testdata/train_trees.py", map[string]any{"rows": w.file("rows", rows.String()), "groups": exported.Groups,
		"trees": filepath.Join(filepath.Dir(ranker.Name), "trees.txt")}, &want)
	if len(slices.Compact(slices.Sorted(slices.Values(want)))) < 10 {
		t.Fatalf("the trees tell too few rows apart: %v", want)
	}
	for _, r := range w.rerank(job, ranker) {
		for _, hit := range r.After {
			if theirs := want[slices.IndexFunc(r.Before, func(h Hit) bool { return h.Doc == hit.Doc })]; math.Abs(hit.Score-theirs) > 1e-12 {
				t.Errorf("topic %s: %v, and by LightGBM %v", r.Topic, hit, theirs)
			}
		}
		want = want[len(r.Before):]
	}
	best := sameOverService(w, job, ranker)[0]
	must(t, os.RemoveAll(filepath.Dir(ranker.Name)))
	e, err := w.Explain(t.Context(), Job{}, Ranker{}, "1", best.ID)
	must(t, err)
	sum := 0.0
	for _, part := range e.Features {
		sum += part.Contribution
	}
	if math.Abs(sum-best.Score) > 1e-6 || len(e.Features) != len(best.Explanation) {
		t.Errorf("the score %v is explained as %+v", best.Score, e.Features)
	}
}
