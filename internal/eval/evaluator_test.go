package eval

import (
	"iter"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"secondpass/internal/record"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func check(t *testing.T, what string, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-9, 1e-15), cmpopts.IgnoreTypes(Doubts{})); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// hitsOf makes a hit of each letter.
func hitsOf(docs string) (hits []record.Hit) {
	for _, doc := range docs {
		hits = append(hits, record.Hit{Doc: string(doc)})
	}
	return hits
}

// runOf streams topics written as "id:docs".
func runOf(topics ...string) iter.Seq2[record.Ranking, error] {
	return func(yield func(record.Ranking, error) bool) {
		for _, topic := range topics {
			if id, docs, _ := strings.Cut(topic, ":"); !yield(record.Ranking{Topic: id, Hits: hitsOf(docs)}, nil) {
				return
			}
		}
	}
}

func TestMeasuresEqualWorkedValues(t *testing.T) {
	qrels := Qrels{"1": {"a": 0, "b": 3, "c": 1, "d": 1, "e": -2, "f": 0}}
	log3, log5 := math.Log2(3), math.Log2(5)
	for _, c := range []struct {
		measure string
		adjust  func(*Evaluator)
		want    float64
	}{
		{"map", nil, (1./2 + 2./4) / 3},
		{"P.10", nil, 0.2},
		{"Rprec", nil, 1. / 3},
		{"recip_rank", nil, 0.5},
		{"bpref", nil, (0.5 + 0.5) / 3},
		{"set_F", nil, 0.5},
		{"iprec_at_recall.0.9", nil, 0},
		{"ndcg", nil, (3/log3 + 1/log5) / (3 + 1/log3 + 0.5)},
		{"dcrf.4", nil, 2/log3 + 1/log5},
		{"ndcrf.2", nil, (2 / log3) / (2 + 1/log3)},
		{"map", func(e *Evaluator) { e.Level = 2 }, 0.5},
		{"map", func(e *Evaluator) { e.Depth = 3 }, 0.5 / 3},
		{"map", func(e *Evaluator) { e.JudgedOnly = true }, (1./2 + 2./3) / 3},
		// Fresh but not relevant, a earns nothing.
		{"dcrf.4", func(e *Evaluator) { e.Freshness = Qrels{"1": {"a": 1, "c": 1}} }, 1/log3 + 2/log5},
		{"ndcrf.2", func(e *Evaluator) { e.Freshness = Qrels{"1": {"c": 1, "d": 1}} }, (1 / log3) / (2 + 2/log3)},
	} {
		e, err := NewEvaluator(qrels, c.measure)
		must(t, err)
		if c.adjust != nil {
			c.adjust(e)
		}
		check(t, c.measure, e.Score("1", hitsOf("abecx")), []float64{c.want})
	}
}

func TestEveryMeasureIsFiniteWithNothingToFind(t *testing.T) {
	e, err := NewEvaluator(Qrels{"1": {"a": 0}}, MeasureNames()...)
	must(t, err)
	for _, docs := range []string{"", "ab"} {
		for i, value := range e.Score("1", hitsOf(docs)) {
			if m := e.Measures[i]; m.family.summary == mean && m.Name != "judged" && value != 0 {
				t.Errorf("%s of %q is %v", m.Name, docs, value)
			}
		}
	}
}

func TestParseMeasures(t *testing.T) {
	measures, err := ParseMeasures("P.10,5", "MAP", "P_5", "nDCG@10", "ndcg_cut_10", "iprec_at_recall_0.50", "set_P")
	must(t, err)
	var names []string
	for _, m := range measures {
		names = append(names, m.Name)
	}
	check(t, "names", names, strings.Fields("P_10 P_5 map ndcg_cut_10 iprec_at_recall_0.50 set_P"))
	for _, bad := range []string{"", "mop", "P.", "P.0", "P.1.5", "P.NaN", "P.1e30", "bpref.3", "iprec_at_recall.2", "AP(rel=x)", "AP(dcg=1)", "nDCG(rel=2)", "AP(rel=2", "ndcg.1=-1", "RBP"} {
		if _, err := ParseMeasures(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestScoreRunMatchesTopicIDsUnlessExact(t *testing.T) {
	e, err := NewEvaluator(Qrels{"1": {"a": 1}, "2": {"a": 1}}, "map")
	must(t, err)
	system, err := e.ScoreRun("run", runOf("MB001:ba", "MB009:a"))
	must(t, err)
	check(t, "system", system, System{Name: "run", Values: map[string][]float64{"1": {0.5}}, Unjudged: []string{"MB009"}})

	e.ExactIDs = true
	if _, err = e.ScoreRun("run", runOf("MB001:ba")); err == nil || !strings.Contains(err.Error(), "MB001 looks like the judgements' 1") {
		t.Errorf("error %v does not name the mismatch", err)
	}
}
