package rankers

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

func TestNorms(t *testing.T) {
	column := []float64{1, missing, 3, 2}
	root2 := math.Sqrt2
	for norm, want := range map[string][]float64{"none": {1, 2, 3, 2}, "minmax": {0, 0.5, 1, 0.5}, "z": {-root2, 0, root2, 0}} {
		if got := norms[norm](column); !near(got, want) {
			t.Errorf("%s: got %v, want %v", norm, got, want)
		}
	}
	for _, constant := range [][]float64{{0.1 + 0.2, 0.3, math.Nextafter(0.3, 1)}, {missing, missing, missing}} {
		if got := zScores(constant); !near(got, []float64{0, 0, 0}) {
			t.Errorf("%v became %v", constant, got)
		}
	}
}

func TestZScoresAtAnyScale(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		column, scale := make([]float64, 2+random.IntN(20)), math.Pow(10, float64(random.IntN(600)-300))
		for i := range column {
			column[i] = scale * random.NormFloat64()
		}
		if mean, variance := stat.PopMeanVariance(zScores(column), nil); !near([]float64{mean, variance}, []float64{0, 1}) {
			t.Fatalf("at scale %g: mean %g, variance %g", scale, mean, variance)
		}
	}
}

func order(s *scene, spec Spec) (ids string) {
	must(s.T, s.try(spec, "", func(t *Topic, m *Model) error {
		ranked, err := t.Rank(s.Context(), m)
		for _, hit := range ranked.Hits {
			ids += hit.Doc + " "
		}
		return err
	}))
	return strings.TrimSpace(ids)
}

func TestDepthTiesAndDropping(t *testing.T) {
	s := newScene(t, "storm", undated("calm", "RT @desk storm", "calm", "storm", "storm", "")...)
	byMatch := Spec{Weights: map[string]float64{"coverage": 1}}
	if got := order(s, byMatch); got != "d2 d4 d5 d1 d3 d6" {
		t.Errorf("ties: %s", got)
	}
	s.options.Depth = 3
	if got := order(s, byMatch); got != "d2 d1 d3 d4 d5 d6" {
		t.Errorf("depth: %s", got)
	}
	s.options.Drop = []string{"retweets", "empty"}
	if got := order(s, byMatch); got != "d4 d1 d3 d5" {
		t.Errorf("dropping: %s", got)
	}
}

func TestContributionsAddUpToTheScore(t *testing.T) {
	s := smallScene(t, "wall")
	for _, name := range Names()[1:] {
		spec, err := LoadSpec(name)
		must(t, err)
		must(t, s.try(spec, "", func(topic *Topic, m *Model) error {
			e, err := topic.Explain(t.Context(), m, "d2")
			sum := 0.0
			for _, f := range e.Features {
				sum += f.Contribution
			}
			if err == nil && (math.Abs(sum-e.Score) > 1e-12 || e.OldRank != 2 || e.Ranker != name) {
				t.Errorf("%s: parts add up to %g in %+v", name, sum, e)
			}
			if name == "ql" && fmt.Sprint(e.Features[0].Terms) != "[{wall 1 1 0}]" {
				t.Errorf("terms: %v", e.Features[0].Terms)
			}
			return err
		}))
	}
}

func TestAutoPicksPostsOnlyForShortDatedTexts(t *testing.T) {
	for want, documents := range map[string][]record.Document{
		Posts:             {dated(1, "storm"), dated(2, "storm"), {Text: "storm"}},
		Text + " undated": undated("storm"),
		Posts + " marked": {dated(1, "#storm "+strings.Repeat("storm ", 40))},
		Text + " brief":   {dated(1, strings.Repeat("storm ", 40))},
		Text + " long":    {dated(1, strings.Repeat("#storm ", 100))},
	} {
		newScene(t, "storm", documents...).with("", func(topic *Topic) {
			if got := topic.Kind(); !strings.HasPrefix(want, got) {
				t.Errorf("picked %s for %s", got, want)
			}
		})
	}
}

func TestBadSpecsAndSettingsAreNamed(t *testing.T) {
	for content, want := range map[string]string{
		`{"format": 2, "anything": []}`:                       "newer secondpass",
		`{"weight": {"ql": 1}}`:                               `unknown field "weight"`,
		`{"weights": {}}`:                                     `no "weights"`,
		`{"weights": {"qll": 1}}`:                             `no feature "qll"`,
		`{"weights": {"ql": 1}, "norm": "l2"}`:                `no normalisation "l2"`,
		`{"weights": {"ql": 1}, "settings": {"mu": 0}}`:       "mu=0 must be a number",
		`{"weights": {"ql": 1}, "settings": {"mu": "NaN"}}`:   "mu=NaN must be a number",
		`{"weights": {"ql": 1}, "settings": {"nu": 1}}`:       `no setting "nu"`,
		`{"weights": {"ql": 1}, "settings": {"burst.bin":2}}`: "length of time",
	} {
		spec, err := LoadSpec(testenv.WriteFile(t, "m.json", content))
		if err == nil {
			_, err = NewModel(spec, nil, nil)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", content, err)
		}
	}
}

func TestAWrittenModelStandsWithoutItsSQLFile(t *testing.T) {
	path := testenv.WriteFile(t, "m.json", "\uFEFF"+`{"weights": {"short.sql": 1}, "settings": {"mu": 7}}`)
	query := filepath.Join(filepath.Dir(path), "short.sql")
	must(t, os.WriteFile(query, []byte("SELECT doc, -length FROM candidates"), 0o600))
	spec, err := LoadSpec(path)
	must(t, err)
	model, err := NewModel(spec, map[string]string{"kl.terms": "3"}, nil)
	must(t, err)
	var written bytes.Buffer
	must(t, errors.Join(model.Spec().Write(&written), os.Remove(query)))
	spec, err = LoadSpec(testenv.WriteFile(t, "again.json", written.String()))
	must(t, err)
	if got := order(smallScene(t, "storm"), spec); got != "d3 d2 d1" || spec.Settings["mu"] != "7" || spec.Settings["kl.terms"] != "3" {
		t.Errorf("order %s with %v", got, spec.Settings)
	}
}

func sqlValues(s *scene, query, settings string) (values []float64, err error) {
	spec := Spec{Weights: map[string]float64{"f.sql": 1}, SQL: map[string]string{"f.sql": query}}
	err = s.try(spec, settings, func(t *Topic, _ *Model) (err error) {
		values, err = t.values(s.Context(), "f.sql")
		return err
	})
	return values, err
}

func TestSQLFeatures(t *testing.T) {
	s := smallScene(t, "storm'); DROP TABLE run; --")
	for query, want := range map[string][]float64{
		"SELECT doc, sum(tf * repeats) FROM candidate_terms JOIN query_terms USING (term) GROUP BY doc": {2, missing, 1},
		"SELECT doc, (:now - time) / 3600 FROM candidates WHERE :topic = '1' AND :query LIKE '%--'":     {1, 24, 100},
		"SELECT doc, length FROM documents UNION ALL SELECT 'stranger', 1;":                             {3, 2, 1},
	} {
		if got, err := sqlValues(s, query, ""); err != nil || !near(got, want) {
			t.Errorf("%s: got %v, %v", query, got, err)
		}
	}
	for query, want := range map[string]string{
		"DELETE FROM document":                "only queries that read",
		"SELECT doc, grade FROM qrels":        "may not be read",
		"SELECT doc FROM candidates":          "two columns",
		"SELECT doc, tf FROM candidate_terms": "twice",
		"SELECT doc, text FROM candidates":    "not a finite number",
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

type featureFunc func(Query, []Candidate) []float64

func (f featureFunc) Values(_ context.Context, q Query, c []Candidate) ([]float64, error) {
	return f(q, c), nil
}

func TestGoFeatures(t *testing.T) {
	t.Cleanup(func() { delete(features.byName, "mine"); delete(features.byName, "short") })
	mine := featureFunc(func(q Query, candidates []Candidate) (values []float64) {
		for _, c := range candidates {
			values = append(values, float64(100*len(q.Terms)+10*len(c.Terms)+c.Rank))
		}
		return values
	})
	must(t, Register("mine", mine))
	must(t, Register("short", featureFunc(func(Query, []Candidate) []float64 { return nil })))
	s := smallScene(t, "the storm")
	s.expect("mine", "", 131, 122, 113)
	s.with("", func(topic *Topic) {
		if _, err := topic.values(t.Context(), "short"); err == nil {
			t.Error("too few values were accepted")
		}
	})
	for _, name := range []string{"ql", "mine", "a=b", "doc"} {
		if Register(name, mine) == nil {
			t.Errorf("%s was registered", name)
		}
	}
}
