package bridge

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/eval"
	"secondpass/internal/testenv"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbench is a database, with what it has said.
type workbench struct {
	*DB
	t        testing.TB
	path     string
	warnings []string
}

func newWorkbench(t testing.TB) *workbench {
	return openWorkbench(t, filepath.Join(t.TempDir(), "test.db"))
}

func openWorkbench(t testing.TB, path string) *workbench {
	t.Helper()
	w := &workbench{t: t, path: path}
	var err error
	w.DB, err = Open(t.Context(), path, Options{Warn: func(message string) { w.warnings = append(w.warnings, message) }})
	must(t, err)
	t.Cleanup(func() { must(t, w.Close()) })
	return w
}

// sampleInputs returns the inputs of the model-written sample.
func sampleInputs() Inputs {
	return Inputs{Run: sampleFile("run.txt"), Topics: []string{sampleFile("topics.tsv")},
		Docs: []string{sampleFile("news.jsonl")}, Qrels: []string{sampleFile("qrels.txt")}}
}

func sampleFile(name string) string { return filepath.Join(testenv.Root(), "examples", name) }

func (w *workbench) file(name, content string) string { return testenv.WriteFile(w.t, name, content) }

func (w *workbench) rows(query string) string {
	w.t.Helper()
	var out strings.Builder
	must(w.t, w.QueryRows(w.t.Context(), query, func([]string) error { return nil }, func(row []any) error {
		fmt.Fprint(&out, row)
		return nil
	}))
	return out.String()
}

// cell names one value of a feature table.
type cell struct{ topic, doc, feature string }

func (w *workbench) features(job Job, names ...string) map[cell]float64 {
	w.t.Helper()
	values := map[cell]float64{}
	must(w.t, w.Features(w.t.Context(), job, names, collectCells(values)))
	return values
}

func collectCells(values map[cell]float64) func(arrow.Record) error {
	return func(table arrow.Record) error {
		for row := range int(table.NumRows()) {
			for i := 2; i < int(table.NumCols()); i++ {
				if column := table.Column(i).(*array.Float64); column.IsValid(row) {
					values[cell{table.Column(0).ValueStr(row), table.Column(1).ValueStr(row), table.ColumnName(i)}] = column.Value(row)
				}
			}
		}
		return nil
	}
}

func (w *workbench) rerank(job Job, ranker Ranker) (rankings []Ranking) {
	w.t.Helper()
	must(w.t, w.Rerank(w.t.Context(), job, ranker, func(r Ranking) error {
		rankings = append(rankings, r)
		return nil
	}))
	return rankings
}

// meanOf is over the judged topics.
func meanOf(t testing.TB, measure string, rankings []Ranking) (before, after float64) {
	t.Helper()
	judged := 0.0
	for _, r := range rankings {
		if len(r.Before) != len(r.After) {
			t.Errorf("topic %s had %d candidates and has %d", r.Topic, len(r.Before), len(r.After))
		}
		if r.Grades != nil {
			e, err := eval.NewEvaluator(eval.Qrels{r.Topic: r.Grades}, measure)
			must(t, err)
			judged, before, after = judged+1, before+e.Score(r.Topic, r.Before)[0], after+e.Score(r.Topic, r.After)[0]
		}
	}
	return before / judged, after / judged
}
