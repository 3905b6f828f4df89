package store

import (
	"context"
	"fmt"
	"slices"

	"secondpass/internal/store/sqlite"
)

// weightMemo remembers what one file of features/ made of each pair of counts. There are
// far fewer of those than of terms, and most recur from topic to topic.
type weightMemo struct {
	recipe  string
	weights map[termStat]float64
}

// TermWeights runs a file of features/ that weighs a term by its counts alone. It returns
// the weights of the selectable terms and the model's, by their numbers in the Tally. The others get 0.
func (w *Workspace) TermWeights(ctx context.Context, name string, in Input) ([]float64, error) {
	if _, err := w.Tally(ctx); err != nil {
		return nil, err
	}
	// Batches bound the memory, where long documents have half a million terms.
	const batch = 1 << 16
	weights := make([]float64, len(w.selectable))
	for terms := range slices.Chunk(w.weighedTerms(in.Model), batch) {
		stats, err := w.session.targetStats(ctx, project(terms, func(term *int32) string { return w.terms.Term(*term) }))
		if err != nil {
			return nil, err
		}
		known, err := w.weigh(ctx, name, in, stats)
		if err != nil {
			return nil, err
		}
		for i, term := range terms {
			weights[term] = known[stats[i]]
		}
	}
	return weights, nil
}

func (w *Workspace) weighedTerms(model []Term) []int32 {
	terms := make([]int32, 0, len(w.selectable))
	for term, selectable := range w.selectable {
		if selectable {
			terms = append(terms, int32(term))
		}
	}
	for _, term := range w.numbersOf(model) {
		if int(term) < len(w.selectable) && !w.selectable[term] {
			terms = append(terms, term)
		}
	}
	return terms
}

// weigh returns weights that include those of stats.
func (w *Workspace) weigh(ctx context.Context, name string, in Input, stats []termStat) (map[termStat]float64, error) {
	const mostRemembered = 1 << 18
	totals, memo := w.target.Statistics, &w.session.weights
	if recipe := fmt.Sprint(name, in.Args, totals.Documents, totals.Tokens); recipe != memo.recipe || len(memo.weights) > mostRemembered {
		*memo = weightMemo{recipe, map[termStat]float64{}}
	}
	var unknown []termStat
	for _, stat := range stats {
		if _, known := memo.weights[stat]; !known {
			memo.weights[stat] = 0
			unknown = append(unknown, stat)
		}
	}
	err := w.session.load("frequency", sqlite.Serial(len(unknown)),
		floatsOf(unknown, func(s *termStat) float64 { return s.df }),
		floatsOf(unknown, func(s *termStat) float64 { return totals.probability(s.cf) }))
	if err == nil {
		err = w.run(ctx, name, in, func(row sqlite.Row) { memo.weights[unknown[row.Int(0)]] = row.Float(1) })
	}
	if err != nil {
		*memo = weightMemo{}
	}
	return memo.weights, err
}
