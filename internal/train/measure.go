package train

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"secondpass/internal/eval"
)

// A measure is one of package eval's, restated as a sum over the relevant
// documents alone, which is what makes it quick to evaluate.
type measure struct {
	averagePrecision bool // otherwise a discounted sum of gains
	depth, maxGain   int
	raw              bool // not divided by the best possible value
}

func parseMeasure(spec string) (measure, error) {
	m := measure{depth: math.MaxInt, maxGain: math.MaxInt}
	unknown := fmt.Errorf("cannot train on the measure %q: use map, ndcg, ndcg_cut.N, dcrf.N or ndcrf.N", spec)
	parsed, err := eval.ParseMeasures(spec)
	if err != nil || len(parsed) != 1 {
		return m, unknown
	}
	name := parsed[0].Name
	cut := strings.LastIndexByte(name, '_')
	if depth, err := strconv.Atoi(name[cut+1:]); err == nil {
		name, m.depth = name[:cut], depth
	}
	switch name {
	case "map", "map_cut":
		m.averagePrecision = true
	case "ndcg", "ndcg_cut":
	case "dcrf", "mdcrf", "ndcrf":
		m.maxGain, m.raw = 2, name != "ndcrf"
	default:
		return m, unknown
	}
	return m, nil
}

// credit is what the nth relevant document earns at a rank. Both count from 1.
func (m measure) credit(nth, rank, grade int) float64 {
	switch {
	case rank > m.depth:
		return 0
	case m.averagePrecision:
		return float64(nth) / float64(rank)
	}
	return float64(min(grade, m.maxGain)) / math.Log2(float64(rank+1))
}

// divisor is what a topic's credits are divided by, given its judgements.
func (m measure) divisor(judged []int) float64 {
	relevant := slices.DeleteFunc(slices.Clone(judged), func(grade int) bool { return grade < 1 })
	switch {
	case m.raw || len(relevant) == 0:
		return 1
	case m.averagePrecision:
		return float64(len(relevant))
	}
	slices.Sort(relevant)
	slices.Reverse(relevant)
	best := 0.0
	for i, grade := range relevant {
		best += m.credit(i+1, i+1, grade)
	}
	return best
}
