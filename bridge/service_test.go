package bridge

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"secondpass/internal/testenv"
)

const (
	servedDocs = `{"id": "007", "text": "bridge", "date": "2026-03-01"}
{"id": "7", "text": "harbour bridge closed", "date": "2026-03-02"}
{"id": "30198105513140225", "text": "RT @port: storm shuts old harbour bridge", "date": "2026-03-03"}`
	servedRequest = `{"topic": "t", "query": "harbour bridge", "candidates":
		[{"id": "007", "score": 3}, {"id": 7, "score": 2}, {"id": 30198105513140225, "score": 1}]}`
	servedLongestFirst = "30198105513140225 7 007"
)

var servedByLength = Ranker{Weights: map[string]float64{"length": 1}}

func servedDB(t testing.TB, path string, options Options) *DB {
	t.Helper()
	db, err := Open(t.Context(), path, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

func servedImport(t testing.TB, path, docs string) {
	t.Helper()
	db := servedDB(t, path, Options{})
	if err := errors.Join(db.Import(t.Context(), Inputs{Docs: []string{testenv.WriteFile(t, "docs.jsonl", docs)}}), db.Close()); err != nil {
		t.Fatal(err)
	}
}

func serviceAt(t testing.TB, path string, job Job, ranker Ranker, limits Limits) *Service {
	t.Helper()
	s, err := servedDB(t, path, Options{ReadOnly: true, Workers: 2}).Service(t.Context(), job, ranker, limits)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// serviceOf serves servedDocs.
func serviceOf(t testing.TB, job Job, ranker Ranker, limits Limits) *Service {
	t.Helper()
	path := filepath.Join(t.TempDir(), "job.db")
	servedImport(t, path, servedDocs)
	return serviceAt(t, path, job, ranker, limits)
}

// served is any answer of a Service.
type served struct {
	response
	Error  string
	Status int
}

func (a served) order() string {
	ids := make([]string, len(a.Candidates))
	for i, c := range a.Candidates {
		ids[i] = c.ID
	}
	return strings.Join(ids, " ")
}

// servedAs decodes a reply, once it has been held against the OpenAPI file.
func servedAs(t *testing.T, r reply) (a served) {
	t.Helper()
	openAPICheck(t, r.body, "paths./v1/rerank.post.responses."+fmt.Sprint(r.status)+".content.application/json.schema")
	if err := json.Unmarshal(r.body, &a); err != nil {
		t.Fatal(err)
	}
	if a.Error != "" && a.Status != r.status {
		t.Errorf("status %d with the body %s", r.status, r.body)
	}
	a.Status = r.status
	return a
}

func serviceAsk(t *testing.T, s *Service, request string) served {
	t.Helper()
	return servedAs(t, s.answer(t.Context(), []byte(request)))
}

// A serviceGate is a feature that reports each topic it starts, and waits to be let on.
type serviceGate struct {
	entered chan string
	release chan struct{}
}

var serviceGates atomic.Int32

func newServiceGate(t *testing.T) (serviceGate, Ranker) {
	t.Helper()
	gate, name := serviceGate{make(chan string, 100), make(chan struct{})}, fmt.Sprint("gate", serviceGates.Add(1))
	if err := Register(name, gate); err != nil {
		t.Fatal(err)
	}
	return gate, Ranker{Weights: map[string]float64{name: 1, "length": 1}}
}

func (g serviceGate) Values(ctx context.Context, q Query, candidates []Candidate) ([]float64, error) {
	g.entered <- q.ID
	select {
	case <-g.release:
		return make([]float64, len(candidates)), nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func TestServiceRanks(t *testing.T) {
	s := serviceOf(t, Job{}, servedByLength, Limits{})
	for _, c := range []struct{ request, order, warning string }{
		{servedRequest, servedLongestFirst, ""},
		{"\uFEFF" + servedRequest + "\r\n", servedLongestFirst, ""},
		{`{"query": "x", "candidates": []}`, "", ""},
		{`{"query": "x", "candidates": [{"id": "7", "score": 2}, {"id": "007", "score": 1, "text": "text wins over one stored copy"}]}`, "007 7", ""},
		{`{"query": "x", "candidates": [{"id": "a", "score": 1}, {"id": "b", "score": 1}]}`, "b a", "2 of the 2 candidates are not stored"},
		{`{"query": " ", "candidates": [{"id": "7", "score": 1}, {"id": "007", "score": 2}]}`, "007 7", "no query text"},
		{`{"query": "'); DROP TABLE document; --", "candidates": [{"id": "' OR 1 --", "score": 1}]}`, "' OR 1 --", "not stored"},
		{servedRequest, servedLongestFirst, ""},
	} {
		a := serviceAsk(t, s, c.request)
		warnings := strings.Join(a.Warnings, "\n")
		if a.Status != 200 || a.order() != c.order || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s\ngives %+v, want %q with the warning %q", c.request, a, c.order, c.warning)
		}
		for i := 1; i < len(a.Candidates); i++ {
			if this := a.Candidates[i]; this.Rank != i+1 || float32(this.Score) >= float32(a.Candidates[i-1].Score) {
				t.Errorf("%s\ngives ranks or scores out of order: %+v", c.request, a.Candidates)
			}
		}
	}
}

func TestServiceExplains(t *testing.T) {
	s := serviceOf(t, Job{Depth: 2}, Ranker{Weights: map[string]float64{"base": 1, "length": 3, "followers": 1}}, Limits{})
	a := serviceAsk(t, s, `{"features": true, "explain": true,`+servedRequest[1:])
	if a.Topic != "t" || a.order() != "7 007 30198105513140225" || a.Candidates[2].Explanation != nil {
		t.Fatalf("got %+v", a)
	}
	top, sum := a.Candidates[0], 0.0
	for _, part := range top.Explanation {
		sum += part.Contribution
	}
	if math.Abs(sum-top.Score) > 1e-9 || sum <= 0 {
		t.Errorf("the contributions add up to %g, and the score is %g", sum, top.Score)
	}
	if followers, listed := top.Features["followers"]; !listed || followers != nil || *top.Features["length"] != math.Log1p(3) {
		t.Errorf("features %v", top.Features)
	}
}

func TestServiceRefuses(t *testing.T) {
	s := serviceOf(t, Job{}, Ranker{Weights: map[string]float64{"base": 10}, Norm: "none"}, Limits{Candidates: 2})
	with := func(candidates string) string {
		return `{"topic": 1, "query": "x", "candidates": [` + candidates + `]}`
	}
	for _, c := range []struct {
		request string
		status  int
		cause   string
	}{
		{``, 400, "it is empty"},
		{`{"query": `, 400, "unexpected EOF"},
		{`[]`, 400, "cannot be a JSON array"},
		{`null`, 400, `needs a "query"`},
		{`{"query": "x", "candidates": {}}`, 400, `list of "candidates"`},
		{`{"query": 1, "candidates": []}`, 400, "query cannot be a JSON number"},
		{`{"query": "x", "candidates": [], "sql": "select 1"}`, 400, `unknown field "sql"`},
		{`{"query": "x", "candidates": [], "time": "soon"}`, 400, "time: "},
		{with(``) + with(``), 400, "one JSON object"},
		{with(`{"id": "a"}`), 400, `candidate 1: it needs an "id" and a "score"`},
		{with(`{"id": true, "score": 1}`), 400, "id cannot be a JSON bool"},
		{with(`{"id": "a", "score": 1e999}`), 400, "score cannot be"},
		{with(`{"id": "1", "score": 1}, {"id": 1, "score": 2}`), 400, "candidate 2: the id 1 is given twice"},
		{with(`{"id": "a", "score": 1, "text": "", "date": "03/04/2011"}`), 400, "date: "},
		{with(`{"id": "a", "score": 1, "date": "2026-03-01"}`), 400, `needs its "text"`},
		{with(`{"id": "a", "score": 1}, {"id": "b", "score": 1}, {"id": "c", "score": 1}`), 413, "more than 2 candidates"},
		{`{"query": "` + strings.Repeat("x", maxQueryBytes+1) + `", "candidates": []}`, 413, "query is longer"},
		{with(`{"id": "7", "score": 1e308}`), 500, "overflow"},
	} {
		a := serviceAsk(t, s, c.request)
		if a.Status != c.status || !strings.Contains(a.Error, c.cause) || strings.Contains(c.request, "topic") != (a.Topic == "1") {
			t.Errorf("%.100s\ngives %+v, want %d %s", c.request, a, c.status, c.cause)
		}
	}
}

func TestServiceReportsAFeatureThatFails(t *testing.T) {
	feature := testenv.WriteFile(t, "broken.sql", "select doc, text from candidates")
	a := serviceAsk(t, serviceOf(t, Job{}, Ranker{Weights: map[string]float64{feature: 1}}, Limits{}), servedRequest)
	if a.Status != 500 || !strings.Contains(a.Error, "not a finite number") {
		t.Errorf("got %+v", a)
	}
}

func TestServiceStopsAtTheTimeLimit(t *testing.T) {
	_, ranker := newServiceGate(t)
	s := serviceOf(t, Job{}, ranker, Limits{Time: 20 * time.Millisecond})
	for range 5 { // more often than there are sessions to lose
		if a := serviceAsk(t, s, servedRequest); a.Status != 503 || a.Topic != "t" {
			t.Fatalf("got %+v", a)
		}
	}
	s.limits.Time = time.Minute
	if a := serviceAsk(t, s, `{"query": "", "candidates": []}`); a.Status != 200 {
		t.Errorf("afterwards, got %+v", a)
	}
}

func TestServiceFollowsImports(t *testing.T) {
	path := filepath.Join(t.TempDir(), "job.db")
	servedImport(t, path, servedDocs)
	s := serviceAt(t, path, Job{}, servedByLength, Limits{})
	const request = `{"query": "x", "candidates": [{"id": "007", "score": 2}, {"id": "new", "score": 1}]}`
	before := serviceAsk(t, s, request)
	servedImport(t, path, `{"id": "new", "text": "a later and longer document"}`)
	if after := serviceAsk(t, s, request); before.order() != "007 new" || after.order() != "new 007" {
		t.Errorf("before the import %+v, after it %+v", before, after)
	}
}

func TestServiceOnExportedStatisticsGivesTheSameFeatures(t *testing.T) {
	ranker := Ranker{Weights: map[string]float64{"ql": 1, "bm25": 1, "kl": -1, "rm3": 1, "recency": 1, "retweet": 1}}
	whole := serviceOf(t, Job{}, ranker, Limits{})
	file, err := os.Create(filepath.Join(t.TempDir(), "stats.db"))
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(whole.db.ExportStatistics(t.Context(), file), file.Close()); err != nil {
		t.Fatal(err)
	}
	var supplied []string
	for i, document := range strings.Split(servedDocs, "\n") {
		supplied = append(supplied, fmt.Sprintf(`{"score": %d, %s`, 3-i, document[1:]))
	}
	want := whole.answer(t.Context(), []byte(`{"features": true,`+servedRequest[1:]))
	got := serviceAt(t, file.Name(), Job{}, ranker, Limits{}).answer(t.Context(),
		[]byte(`{"features": true, "topic": "t", "query": "harbour bridge", "candidates": [`+strings.Join(supplied, ",")+`]}`))
	if want.status != 200 || !slices.Equal(got.body, want.body) {
		t.Errorf("got  %swant %s", got.body, want.body)
	}
}

func TestServiceNeedsStatisticsAndASoundJob(t *testing.T) {
	db := servedDB(t, filepath.Join(t.TempDir(), "empty.db"), Options{})
	for cause, err := range map[string]error{
		"no collection statistics": serviceError(t, db, Job{}, Ranker{}, Limits{}),
		"imports nothing":          serviceError(t, db, Job{Run: "first"}, Ranker{}, Limits{}),
		"negative":                 serviceError(t, db, Job{}, Ranker{}, Limits{Time: -1}),
		"nonesuch":                 serviceError(t, db, Job{}, Ranker{Name: "nonesuch"}, Limits{}),
	} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("error %v, want %q", err, cause)
		}
	}
}

func serviceError(t *testing.T, db *DB, job Job, ranker Ranker, limits Limits) error {
	_, err := db.Service(t.Context(), job, ranker, limits)
	return err
}
