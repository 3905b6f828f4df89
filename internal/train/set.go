package train

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"secondpass/internal/record"
)

// A trainingSet holds the topics that can teach something, with every feature
// brought to the same spread, so that one step size and one penalty suit all.
type trainingSet struct {
	lists  []*list
	scales []float64 // what each feature was multiplied by; 0 if it is constant
}

func newTrainingSet(groups [][]Topic, m measure) (*trainingSet, error) {
	all := slices.Concat(groups...)
	set := &trainingSet{scales: make([]float64, len(all[0].Features))}
	for _, topics := range groups {
		for _, i := range orderByID(topics) {
			l := newList(topics[i], m)
			l.share = float64(len(all)) / float64(len(groups)*len(topics))
			if l.relevant > 0 && slices.Min(l.grades) < slices.Max(l.grades) {
				set.lists = append(set.lists, l)
			}
		}
	}
	if len(set.lists) == 0 {
		return nil, errors.New("nothing to learn from: no topic has a relevant candidate beside a less relevant one")
	}
	for f := range set.scales {
		variance := 0.0
		for _, l := range set.lists {
			variance += stat.PopVariance(l.features[f], nil) / float64(len(set.lists))
		}
		if variance > 0 {
			set.scales[f] = 1 / math.Sqrt(variance)
		}
		for _, l := range set.lists {
			floats.Scale(set.scales[f], l.features[f])
		}
	}
	if floats.Max(set.scales) == 0 {
		return nil, errors.New("nothing to learn from: no feature varies among a topic's candidates")
	}
	return set, nil
}

// orderByID makes results independent of the order in which topics are given.
func orderByID(topics []Topic) []int {
	order := indices(len(topics))
	slices.SortStableFunc(order, func(i, j int) int { return record.CompareTopics(topics[i].ID, topics[j].ID) })
	return order
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
