package user_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"secondpass/internal/feature/featuretest"
	"secondpass/internal/feature/user"
	"secondpass/internal/rank"
)

func sqlValues(s *featuretest.Scene, query, settings string) ([]float64, error) {
	return s.Compute(rank.Spec{SQL: map[string]string{"f.sql": query}}, "f.sql", settings)
}

func TestSQLFeatures(t *testing.T) {
	s := featuretest.Small(t, "storm'); DROP TABLE run; --")
	for query, want := range map[string][]float64{
		"SELECT doc, sum(tf * repeats) FROM candidate_terms JOIN query_terms USING (term) GROUP BY doc": {2, math.NaN(), 1},
		"SELECT doc, (:now - time) / 3600 FROM candidates WHERE :topic = '1' AND :query LIKE '%--'":     {1, 24, 100},
		"SELECT doc, length FROM documents UNION ALL SELECT 'stranger', 1;":                             {3, 2, 1},
	} {
		if got, err := sqlValues(s, query, ""); err != nil || !featuretest.Near(got, want) {
			t.Errorf("%s: got %v, %v", query, got, err)
		}
	}
	for query, want := range map[string]string{
		"DELETE FROM document":                                                 "only queries that read",
		"SELECT doc, grade FROM qrels":                                         "may not be read",
		"SELECT doc, 1 FROM candidates JOIN judgement USING (doc)":             "may not be read",
		"SELECT doc, 1 FROM candidates NATURAL JOIN run_qrels":                 "may not be read",
		"SELECT doc, 1 FROM candidates WHERE EXISTS (SELECT 1 FROM judgement)": "may not be read",
		"SELECT doc, :muu FROM candidates":                                     "no parameter :muu; choose from :documents, :mu,",
		"SELECT doc, ? FROM candidates":                                        "no parameter ?",
		"SELECT doc FROM candidates":                                           "two columns",
		"SELECT doc, tf FROM candidate_terms":                                  "twice",
		"SELECT doc, text FROM candidates":                                     "not a finite number",
	} {
		if _, err := sqlValues(s, query, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", query, err)
		}
	}
	const endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT 'd1', max(i) FROM n"
	if _, err := sqlValues(s, endless, "sql.timeout=50ms"); err == nil || !strings.Contains(err.Error(), "longer than 50ms") {
		t.Errorf("an endless query: got %v", err)
	}
}

type featureFunc func(user.Query, []user.Candidate) []float64

func (f featureFunc) Values(_ context.Context, q user.Query, c []user.Candidate) ([]float64, error) {
	return f(q, c), nil
}

func TestGoFeatures(t *testing.T) {
	mine := featureFunc(func(q user.Query, candidates []user.Candidate) (values []float64) {
		for _, c := range candidates {
			values = append(values, float64(100*len(q.Terms)+10*len(c.Terms)+c.Rank))
		}
		return values
	})
	featuretest.Must(t, rank.Register("mine", mine))
	featuretest.Must(t, rank.Register("short", featureFunc(func(user.Query, []user.Candidate) []float64 { return nil })))
	s := featuretest.Small(t, "the storm")
	s.Expect("mine", "", 131, 122, 113)
	if _, err := s.Compute(rank.Spec{}, "short", ""); err == nil {
		t.Error("too few values were accepted")
	}
	for _, name := range []string{"ql", "mine", "a=b", "doc"} {
		if rank.Register(name, mine) == nil {
			t.Errorf("%s was registered", name)
		}
	}
}
