package bridge

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"secondpass/importers"
	"secondpass/internal/parallel"
)

func TestCallbacksOfConcurrentJobsAndQueriesMayQuery(t *testing.T) {
	for _, path := range []string{"", filepath.Join(t.TempDir(), "job.db")} {
		for _, workers := range []int{1, 2} {
			db := servedDB(t, path, Options{Workers: workers})
			must(t, db.Import(t.Context(), sampleInputs()))
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // only a deadlock takes so long
			query := func(r Ranking) error {
				_, err := db.Texts(ctx, []string{r.After[0].Doc})
				return err
			}
			var callers errgroup.Group
			for range 4 {
				callers.Go(func() error { return db.Rerank(ctx, Job{}, Ranker{}, query) })
				callers.Go(func() error { return db.Run(ctx, "", query) })
			}
			must(t, callers.Wait())
			cancel()
		}
	}
}

// stubborn takes no notice of its context.
type stubborn chan struct{}

func (s stubborn) Values(_ context.Context, _ Query, candidates []Candidate) ([]float64, error) {
	<-s
	return make([]float64, len(candidates)), nil
}

func TestServiceAnswersAtItsTimeLimitWhateverTheWorkIsDoing(t *testing.T) {
	release := make(stubborn)
	name := "stubborn" + filepath.Base(filepath.Dir(t.TempDir()))
	must(t, Register(name, release))
	service := serviceOf(t, Job{}, Ranker{Weights: map[string]float64{name: 1}}, Limits{Time: 20 * time.Millisecond})
	defer close(release)
	if answer := service.answer(t.Context(), []byte(servedRequest)); answer.status != http.StatusServiceUnavailable {
		t.Errorf("got %d %s", answer.status, answer.body)
	}
}

func health(t *testing.T, s *Service, token string) (int, string) {
	answer := httptest.NewRecorder()
	s.Handler(token).ServeHTTP(answer, httptest.NewRequestWithContext(t.Context(), "GET", "http://localhost/healthz", nil))
	return answer.Code, answer.Body.String()
}

func TestHTTPHealthFailsWhileRequestsWould(t *testing.T) {
	w, wiki := newWorkbench(t), Inputs{Collection: "wiki", Docs: []string{sampleFile("glossary.jsonl")}}
	must(t, w.Import(t.Context(), sampleInputs(), wiki))
	service := serviceAt(t, w.path, Job{}, Ranker{Weights: map[string]float64{"kl:wiki": 1}}, Limits{})
	must(t, w.RemoveCollections(t.Context(), false, "wiki"))
	if status, body := health(t, service, ""); status != http.StatusServiceUnavailable || !strings.Contains(body, "wiki") {
		t.Errorf("without its resource: %d %s", status, body)
	}
	if status, body := health(t, service, "secret"); status != http.StatusServiceUnavailable || strings.Contains(body, "wiki") {
		t.Errorf("without the token: %d %s", status, body)
	}
	must(t, w.Import(t.Context(), wiki))
	if status, body := health(t, service, ""); status != http.StatusOK {
		t.Errorf("with it back: %d %s", status, body)
	}
}

func TestHTTPHealthFailsOnceARequestHasMetDamage(t *testing.T) {
	w := newWorkbench(t)
	must(t, w.Import(t.Context(), sampleInputs()))
	var offset int64
	must(t, w.QueryRows(t.Context(), "SELECT (rootpage - 1) * 4096 FROM sqlite_schema WHERE name = 'document'", func([]string) error { return nil },
		func(row []any) error {
			offset = row[0].(int64)
			return nil
		}))
	must(t, w.Close())
	file, err := os.OpenFile(w.path, os.O_WRONLY, 0)
	must(t, err)
	_, err = file.WriteAt([]byte("no page starts like this"), offset)
	must(t, errors.Join(err, file.Close()))
	service := serviceAt(t, w.path, Job{}, Ranker{}, Limits{})
	answer := service.answer(t.Context(), []byte(`{"query": "bridge", "candidates": [{"id": "n01", "score": 1}]}`))
	if status, body := health(t, service, ""); answer.status != http.StatusInternalServerError || status != http.StatusServiceUnavailable {
		t.Errorf("the request got %d, and the check %d %s", answer.status, status, body)
	}
}

func TestRecordsFromAProgramAreTakenAsFilesAre(t *testing.T) {
	records := func(hits ...Hit) Job {
		return Job{Inputs: []Inputs{{Records: &Records{
			Topics:     parallel.Items([]importers.Topic{{ID: "1", Text: "storm"}}),
			Run:        parallel.Items([]importers.Ranking{{Topic: "1", Hits: hits}}),
			Judgements: parallel.Items([]importers.Judgement{{Topic: "1", Doc: "b", Grade: 1}}),
			Documents:  parallel.Items([]importers.Document{{ID: "a", Text: "calm"}, {ID: "b", Text: "storm"}}),
		}}}}
	}
	w := newWorkbench(t)
	if before, after := meanOf(t, "map", w.rerank(records(Hit{Doc: "b", Score: 1}, Hit{Doc: "a", Score: 2}), Ranker{Name: "bm25"})); before != 0.5 || after != 1 {
		t.Errorf("MAP went from %v to %v", before, after)
	}
	for want, job := range map[string]Job{"twice": records(Hit{Doc: "a"}, Hit{Doc: "a"}), "has a space": records(Hit{Doc: "a b"})} {
		if err := w.Rerank(t.Context(), job, Ranker{}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestConcurrentJobsKeepToTheirOwnInputs(t *testing.T) {
	w, jobs := newWorkbench(t), errgroup.Group{}
	for _, file := range []string{"glossary.jsonl", "background.jsonl"} {
		job := Job{Inputs: []Inputs{sampleInputs(), {Collection: "g", Docs: []string{sampleFile(file)}}}, Topics: []string{"1"}}
		want := newWorkbench(t).rerank(job, Ranker{Name: "context"})[0].After
		for range 5 {
			jobs.Go(func() error {
				return w.Rerank(t.Context(), job, Ranker{Name: "context"}, func(r Ranking) error {
					if !slices.Equal(r.After, want) {
						return errors.New("a job did not rank with " + file)
					}
					return nil
				})
			})
		}
	}
	must(t, jobs.Wait())
}
