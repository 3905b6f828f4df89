// Package train learns the weights of a linear ranker from judged topics, by
// coordinate ascent on a ranking measure or by pairwise logistic regression.
// The same topics and options always give the same weights.
package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Topic is one query's candidates, in first-stage order, which breaks ties.
type Topic struct {
	ID       string
	Features [][]float64 // a column for each feature, already normalised
	Grades   []int       // of the candidates; 1 and above is relevant
	Judged   []int       // of all the topic's judged documents, retrieved or not
	Weight   float64     // its pairs' weight for the Pairwise learner; 0 means 1
}

// The learners.
const (
	Ascent   = "ascent"
	Pairwise = "pairwise"
)

// Options controls training. The zero value is coordinate ascent on MAP.
type Options struct {
	Learner  string  // Ascent or Pairwise
	Measure  string  // map, ndcg, ndcg_cut.N, dcrf.N or ndcrf.N
	Restarts int     // ascents whose weights are averaged; 0 means 6
	L2       float64 // the pairwise learner's penalty; 0 means 0.001
	Seed     uint64

	// Progress, if set, is told of finished steps. Calls do not overlap.
	Progress func(done, total int)

	signals []int
}

// signalBound is the most that a signal may weigh against the other columns together,
// and so about how many deviations of the score it may move a candidate.
const signalBound = 1.5

// WithSignals names the columns of 0 and 1, whose weights are then bounded. Judgements
// that never accept a retweet would otherwise put every one below the worst spam.
func WithSignals(o Options, columns []int) Options {
	o.signals = columns
	return o
}

// Check reports a learner, measure or number that is not valid.
func (o Options) Check() error {
	_, _, err := o.resolve()
	return err
}

func (o Options) resolve() (Options, measure, error) {
	o.Learner, o.Restarts, o.L2 = cmp.Or(o.Learner, Ascent), cmp.Or(o.Restarts, 6), cmp.Or(o.L2, 1e-3)
	if o.Progress == nil {
		o.Progress = func(int, int) {}
	}
	if o.Learner != Ascent && o.Learner != Pairwise {
		return o, measure{}, fmt.Errorf("unknown learner %q: use %s or %s", o.Learner, Ascent, Pairwise)
	}
	if o.Restarts < 0 || o.L2 < 0 || !finite(o.L2) {
		return o, measure{}, errors.New("the number of restarts and the L2 penalty must be positive")
	}
	m, err := parseMeasure(cmp.Or(o.Measure, "map"))
	return o, m, err
}

// Fit returns a weight for each feature. Their absolute values add up to 1, and
// a feature that never varies within a topic gets 0.
func Fit(ctx context.Context, topics []Topic, options Options) ([]float64, error) {
	return FitGroups(ctx, [][]Topic{topics}, options)
}

// FitGroups is Fit with each group of topics, such as a collection's, counting the same.
func FitGroups(ctx context.Context, groups [][]Topic, options Options) ([]float64, error) {
	options, m, err := options.resolve()
	if err != nil {
		return nil, err
	}
	if err := checkTopics(slices.Concat(groups...)); err != nil {
		return nil, err
	}
	set, err := newTrainingSet(groups, m)
	if err != nil {
		return nil, err
	}
	// The pairwise loss is convex, so its optimum is also a steady place for
	// an ascent to start from.
	weights, err := set.fitPairwise(ctx, options)
	if err == nil && options.Learner == Ascent {
		weights, err = set.fitAscent(ctx, weights, options)
	}
	if err != nil {
		return nil, err
	}
	floats.Mul(weights, set.scales)
	boundSignals(weights, options.signals)
	normalise(weights)
	return weights, nil
}

func boundSignals(weights []float64, signals []int) {
	bound := 0.0
	for f, weight := range weights {
		if !slices.Contains(signals, f) {
			bound += signalBound * math.Abs(weight)
		}
	}
	if bound == 0 {
		return
	}
	for _, f := range signals {
		weights[f] = max(-bound, min(weights[f], bound))
	}
}

func checkTopics(topics []Topic) error {
	if len(topics) == 0 || len(topics[0].Features) == 0 {
		return errors.New("training needs at least one judged topic and one feature")
	}
	for _, t := range topics {
		if len(t.Features) != len(topics[0].Features) {
			return fmt.Errorf("topic %s has %d features, not %d", t.ID, len(t.Features), len(topics[0].Features))
		}
		if t.Weight < 0 || !finite(t.Weight) {
			return fmt.Errorf("topic %s has the weight %v", t.ID, t.Weight)
		}
		for f, column := range t.Features {
			if len(column) != len(t.Grades) || slices.ContainsFunc(column, func(x float64) bool { return !finite(x) }) {
				return fmt.Errorf("topic %s: feature %d needs a finite value for each of %d candidates", t.ID, f+1, len(t.Grades))
			}
		}
	}
	return nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// normalise scales weights to unit L1 length, which changes no ranking.
func normalise(weights []float64) {
	if length := floats.Norm(weights, 1); length > 0 {
		floats.Scale(1/length, weights)
	}
}
