package train

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"secondpass/internal/eval"
	"secondpass/internal/record"
)

// planted makes topics in which about one candidate in 18 is relevant: those
// whose features, under the given unit-length weights and some noise, score highest.
func planted(topics, candidates int, weights []float64) []Topic {
	random := rand.New(rand.NewPCG(1, 2))
	made := make([]Topic, topics)
	for i := range made {
		t := Topic{ID: strconv.Itoa(i), Features: make([][]float64, len(weights))}
		for range candidates {
			merit := 0.5 * random.NormFloat64()
			for f, weight := range weights {
				x := random.NormFloat64()
				t.Features[f], merit = append(t.Features[f], x), merit+weight*x
			}
			t.Grades = append(t.Grades, max(0, int(2*merit-2.6)))
		}
		t.Judged = append(slices.Clone(t.Grades), 1, 3)
		made[i] = t
	}
	return made
}

func fit(t *testing.T, topics []Topic, options Options) []float64 {
	t.Helper()
	weights, err := Fit(t.Context(), topics, options)
	if err != nil {
		t.Fatal(err)
	}
	return weights
}

// evaluate scores a topic the slow way: a full sort, then package eval.
func evaluate(t *testing.T, topic Topic, weights []float64, spec string) float64 {
	t.Helper()
	grades, hits := map[string]int{}, make([]record.Hit, len(topic.Grades))
	for i, grade := range topic.Judged {
		grades[strconv.Itoa(i)] = grade
	}
	for i := range hits {
		hits[i].Doc = strconv.Itoa(i)
		for f, column := range topic.Features {
			hits[i].Score += weights[f] * column[i]
		}
	}
	slices.SortStableFunc(hits, func(a, b record.Hit) int { return cmp.Compare(b.Score, a.Score) })
	e, err := eval.NewEvaluator(eval.Qrels{"": grades}, spec)
	if err != nil {
		t.Fatal(err)
	}
	return e.Score("", hits)[0]
}

func TestQuickMeasuresEqualEval(t *testing.T) {
	weights := []float64{1, -1}
	for _, spec := range []string{"map", "map_cut.5", "ndcg", "ndcg_cut.10", "dcrf.10", "ndcrf.5"} {
		m, err := parseMeasure(spec)
		if err != nil {
			t.Fatal(err)
		}
		var g grader
		for _, topic := range planted(100, 40, []float64{0.8, -0.6}) {
			for _, column := range topic.Features {
				for i := range column {
					column[i] = math.Round(column[i]) // for many ties
				}
			}
			l := newList(topic, m)
			if got, want := g.grade(l, l.score(nil, weights)), evaluate(t, topic, weights, spec); math.Abs(got-want) > 1e-12 {
				t.Fatalf("%s of topic %s is %v, want %v", spec, topic.ID, got, want)
			}
		}
	}
}

func TestFitRecoversPlantedWeights(t *testing.T) {
	topics := planted(40, 200, []float64{0.8, -0.6, 0})
	for i, topic := range topics {
		floats.Scale(1000, topic.Features[1])
		topics[i].Features = append(topics[i].Features, slices.Repeat([]float64{0.1}, 200))
	}
	for _, options := range []Options{{}, {Measure: "ndcg@10"}, {Measure: "dcrf.20"}, {Learner: Pairwise}} {
		got := fit(t, topics, options)
		got[1] *= 1000
		normalise(got)
		if !floats.EqualApprox(got, []float64{4. / 7, -3. / 7, 0, 0}, 0.07) || got[3] != 0 {
			t.Errorf("%+v gives %.3f", options, got)
		}
	}
}

func TestAscentFollowsTheMeasureWherePairsDoNot(t *testing.T) {
	// A positive weight orders more pairs rightly; only a negative one puts a relevant candidate on top.
	topic := Topic{Grades: []int{0, 1, 1, 0, 0, 0, 0, 1}, Features: [][]float64{{9, 8, 8, 0, 0, 0, 0, -1}}}
	topic.Judged = topic.Grades
	for learner, want := range map[string]float64{Pairwise: 0, Ascent: 1} {
		weights := fit(t, []Topic{topic}, Options{Learner: learner, Measure: "ndcg_cut.1"})
		if got := evaluate(t, topic, weights, "ndcg_cut.1"); got != want {
			t.Errorf("%s reaches %v, want %v", learner, got, want)
		}
	}
}

func TestTopicWeightDecidesBetweenOpposedTopics(t *testing.T) {
	for _, weight := range []float64{0.2, 5} {
		got := fit(t, []Topic{
			{ID: "1", Features: [][]float64{{1, 0}}, Grades: []int{1, 0}, Weight: weight},
			{ID: "2", Features: [][]float64{{1, 0}}, Grades: []int{0, 1}},
		}, Options{Learner: Pairwise})
		if (got[0] > 0) != (weight > 1) {
			t.Errorf("topic weight %v gives %v", weight, got)
		}
	}
}

func TestFitIgnoresTopicOrderAndWorkerCount(t *testing.T) {
	topics := planted(10, 400, []float64{0.6, 0.6, -0.5})
	want := fit(t, topics, Options{})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	slices.Reverse(topics)
	if got := fit(t, topics, Options{}); !slices.Equal(got, want) {
		t.Errorf("got %v, then %v", want, got)
	}
}

func TestCrossValidationNeverSeesTheHeldOutTopics(t *testing.T) {
	topics := planted(9, 100, []float64{0.8, -0.6})
	before, err := CrossValidate(t.Context(), topics, 3, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, topic := range topics {
		heldOut, first := evaluate(t, topic, before.Weights[before.Folds[i]], "map"), evaluate(t, topic, []float64{0, 0}, "map")
		if !floats.EqualApprox([]float64{before.HeldOut[i], before.FirstStage[i]}, []float64{heldOut, first}, 1e-12) {
			t.Errorf("topic %d: %v and %v, want %v and %v", i, before.HeldOut[i], before.FirstStage[i], heldOut, first)
		}
		if before.Folds[i] == 0 {
			slices.Reverse(topic.Grades)
		}
	}
	after, err := CrossValidate(t.Context(), topics, 3, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for fold := range 3 {
		if same := slices.Equal(before.Weights[fold], after.Weights[fold]); same != (fold == 0) {
			t.Errorf("after new grades for fold 0, fold %d has the same weights: %v", fold, same)
		}
	}
}

func TestFitRefuses(t *testing.T) {
	one := func(grades []int, column ...float64) []Topic {
		return []Topic{{Grades: grades, Features: [][]float64{column}}}
	}
	good := one([]int{1, 0}, 1, 2)
	for want, c := range map[string]struct {
		topics  []Topic
		options Options
	}{
		"at least one":       {},
		"unknown learner":    {good, Options{Learner: "forest"}},
		"cannot train on":    {good, Options{Measure: "bpref"}},
		"a finite value":     {topics: one([]int{1, 0}, 1, math.NaN())},
		"relevant candidate": {topics: one([]int{0, -2}, 1, 2)},
		"no feature varies":  {topics: one([]int{1, 0}, 3, 3)},
	} {
		if _, err := Fit(t.Context(), c.topics, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Fit(ctx, good, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gave %v", err)
	}
}

func BenchmarkFit108Topics(b *testing.B) {
	topics := planted(108, 1000, slices.Repeat([]float64{0.4, -0.2, 0}, 5))
	for _, learner := range []string{Ascent, Pairwise} {
		b.Run(learner, func(b *testing.B) {
			for b.Loop() {
				if _, err := Fit(b.Context(), topics, Options{Learner: learner}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestFitCopesWithAwkwardFeatures(t *testing.T) {
	topics := planted(6, 150, []float64{0.8, -0.6, 0})
	for i, topic := range topics {
		floats.AddConst(1e12, topic.Features[1]) // like a time in milliseconds
		topic.Features[2][0] = 1e6
		rare := make([]float64, len(topic.Grades))
		rare[i] = 1
		topics[i].Features = append(topics[i].Features, topic.Features[0], rare)
	}
	for _, options := range []Options{{}, {Learner: Pairwise, L2: 1e-9}, {Learner: Pairwise, L2: 1e6}} {
		if w := fit(t, topics, options); w[0]+w[3] <= 0 || w[1] >= 0 {
			t.Errorf("%+v gives %.3g", options, w)
		}
	}
}

func TestASignalsWeightIsBounded(t *testing.T) {
	// The signal marks the one candidate that the graded feature gets badly wrong.
	topic := Topic{Features: [][]float64{{9, 2, 1, 0}, {1, 0, 0, 0}}, Grades: []int{0, 1, 0, 0}, Judged: []int{1}}
	for signals, bounded := range map[*[]int]bool{{}: false, {1}: true} {
		weights, err := Fit(t.Context(), []Topic{topic}, WithSignals(Options{}, *signals))
		if err != nil || weights[1] >= 0 || (-weights[1] <= signalBound*weights[0]+1e-12) != bounded {
			t.Errorf("with the signals %v: got %v, %v", *signals, weights, err)
		}
	}
}
