// Package fuse merges several runs into one, by reciprocal rank (Cormack et al.,
// 2009) or by normalised score (Fox and Shaw, 1994). Its scores equal those of
// the ranx library. A run adds nothing to a document that it lacks.
package fuse

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"secondpass/internal/record"
)

// The methods.
const (
	RRF         = "rrf"     // the sum of weight / (K + rank)
	CombSUM     = "combsum" // the sum of scores
	CombMNZ     = "combmnz" // that sum, times the number of runs that have the document
	WeightedSum = "wsum"    // the sum of weight × score
)

// DefaultK is the usual constant of RRF.
const DefaultK = 60

// Options says how to fuse.
type Options struct {
	Method  string
	Norm    string    // minmax (the default), z, max, sum, rank or none; not for RRF
	Weights []float64 // one for each run: needed by WeightedSum, allowed with RRF
	K       float64   // for RRF; see DefaultK
}

// Check reports whether the options suit each other and a number of runs.
func (o Options) Check(runs int) error {
	switch weighted := len(o.Weights) > 0; {
	case !slices.Contains([]string{RRF, CombSUM, CombMNZ, WeightedSum}, o.Method):
		return fmt.Errorf("unknown method %q: use rrf, combsum, combmnz or wsum", o.Method)
	case o.Norm != "" && o.Method == RRF:
		return errors.New("rrf uses ranks alone, so it takes no normalisation")
	case o.Norm != "" && norms[o.Norm] == nil:
		return fmt.Errorf("unknown normalisation %q: use %s", o.Norm, strings.Join(slices.Sorted(maps.Keys(norms)), ", "))
	case weighted && (o.Method == CombSUM || o.Method == CombMNZ):
		return fmt.Errorf("%s takes no weights: use wsum", o.Method)
	case (weighted || o.Method == WeightedSum) && len(o.Weights) != runs:
		return fmt.Errorf("%d runs need %d weights, not %d", runs, runs, len(o.Weights))
	case slices.ContainsFunc(o.Weights, notFinite):
		return errors.New("weights must be finite")
	case o.K < 0 || notFinite(o.K):
		return errors.New("k must be 0 or more")
	}
	return nil
}

func notFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

// Runs fuses runs, as package importers reads them, topic by topic. The result
// has every topic and document of any of them. Topics are paired by id, so that
// MB001 meets 1, and keep the spelling of the first run that has them.
func Runs(runs [][]record.Ranking, options Options) ([]record.Ranking, error) {
	if err := options.Check(len(runs)); err != nil {
		return nil, err
	}
	topics, err := align(runs)
	if err != nil {
		return nil, err
	}
	var fused []record.Ranking
	for _, topic := range slices.SortedFunc(maps.Keys(topics), record.CompareTopics) {
		hits, err := options.merge(topics[topic])
		if err != nil {
			return nil, fmt.Errorf("topic %s: %w", topic, err)
		}
		fused = append(fused, record.Ranking{Topic: topic, Tag: options.Method, Hits: hits})
	}
	return fused, nil
}

// align returns, for each topic, every run's hits.
func align(runs [][]record.Ranking) (map[string][][]record.Hit, error) {
	topics := map[string][][]record.Hit{}
	for r, run := range runs {
		ids := make([]string, len(run))
		for i, ranking := range run {
			ids[i] = ranking.Topic
		}
		known := slices.Sorted(maps.Keys(topics))
		matches := record.MatchTopics(ids, known)
		if len(matches) == 0 && len(ids) > 0 && len(known) > 0 {
			return nil, fmt.Errorf("run %d has no topic in common with those before it: it has ids such as %s, and they have %s",
				r+1, ids[0], known[0])
		}
		for _, ranking := range run {
			topic := cmp.Or(matches[ranking.Topic], ranking.Topic)
			if topics[topic] == nil {
				topics[topic] = make([][]record.Hit, len(runs))
			}
			topics[topic][r] = ranking.Hits
		}
	}
	return topics, nil
}

func (o Options) merge(lists [][]record.Hit) ([]record.Hit, error) {
	var (
		fused []record.Hit
		votes []float64
		index = map[string]int{}
	)
	for r, hits := range lists {
		shares, err := o.shares(hits)
		if err != nil {
			return nil, fmt.Errorf("run %d: %w", r+1, err)
		}
		weight := 1.0
		if len(o.Weights) > 0 {
			weight = o.Weights[r]
		}
		for rank, hit := range hits {
			i, seen := index[hit.Doc]
			if !seen {
				i, index[hit.Doc] = len(fused), len(fused)
				fused, votes = append(fused, record.Hit{Doc: hit.Doc}), append(votes, 0)
			}
			fused[i].Score += weight * shares[rank]
			votes[i]++
		}
	}
	if o.Method == CombMNZ {
		for i := range fused {
			fused[i].Score *= votes[i]
		}
	}
	record.SortHits(fused)
	return fused, nil
}

// shares returns what each of a run's hits adds to its document, before weighting.
func (o Options) shares(hits []record.Hit) ([]float64, error) {
	shares := make([]float64, len(hits))
	for i, hit := range hits {
		shares[i] = hit.Score
		if o.Method == RRF {
			shares[i] = 1 / (o.K + float64(i+1))
		}
	}
	if o.Method == RRF || len(hits) == 0 {
		return shares, nil
	}
	if o.Norm == "max" && slices.Max(shares) < 0 {
		return nil, errors.New("negative scores cannot be divided by their maximum: normalise with minmax")
	}
	norms[cmp.Or(o.Norm, "minmax")](shares)
	return shares, nil
}
