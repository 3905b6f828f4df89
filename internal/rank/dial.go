package rank

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/feature/freshness"
	"secondpass/internal/feature/temporal"
)

// The freshness dial works on any ranker's scores, in units of their deviation. It
// moves only the relevant candidates: each slides from its own score towards one
// that depends on its date alone and is still above all the others.

const (
	// mostRelevant bounds how many of the candidates above the mean count as relevant.
	mostRelevant = 100
	// dateRange is how far the newest of them ends above the oldest.
	dateRange = 2.0
	// freshTermsWeight is that of each feature of the fresh terms, at full dial.
	freshTermsWeight = 0.25
)

// The dial's columns have names of their own, since a ranker may have the same features.
var (
	dialAge   = feature.Feature{Name: "freshness", Needs: feature.Needs{Time: true}, Compute: temporal.SignedLogAge}
	dialTerms = []feature.Feature{renamed("freshness:fresh", freshness.Share), renamed("freshness:dice", freshness.Dice)}
)

func renamed(name string, f feature.Feature) feature.Feature {
	compute := func(ctx context.Context, t *feature.Topic) (feature.Result, error) { return t.Feature(ctx, f) }
	return feature.Feature{Name: name, Needs: f.Needs, Volatile: true, Compute: compute}
}

// CheckFreshness refuses a value that is not on the dial.
func CheckFreshness(dial float64) error {
	if !(0 <= dial && dial <= 1) {
		return &UsageError{"the freshness must be a number from 0 to 1"}
	}
	return nil
}

// turnDial changes scores, and makes the dial's columns and weights show by how much.
func (r *Ranked) turnDial(m *Model, scores []float64) {
	if m.dial == 0 || len(scores) == 0 {
		return
	}
	unit := deviation(scores)
	first := m.scored
	if m.hasLastStage {
		first++
	}
	for k := first; k < len(m.features); k++ {
		raw := featureColumn(r.Table, k)
		if m.features[k].Name == dialAge.Name {
			r.columns[k] = towardsDates(column.ZScores(scores), raw)
			floats.Scale(deviation(scores)/unit, r.columns[k])
			r.weights[k] = m.dial * unit
		} else {
			r.columns[k] = column.ZScores(raw)
			r.weights[k] = m.dial * unit * freshTermsWeight
		}
		floats.AddScaled(scores, r.weights[k], r.columns[k])
	}
}

// deviation is 1 for scores that are all equal.
func deviation(scores []float64) float64 {
	if slices.Min(scores) == slices.Max(scores) {
		return 1
	}
	return stat.PopStdDev(scores, nil)
}

// towardsDates returns how far each candidate moves at full dial.
func towardsDates(z, logAges []float64) []float64 {
	// This much of its own score stays, to order equal dates.
	const trace = 1e-9
	relevant := slices.DeleteFunc(column.Descending(z), func(i int) bool { return z[i] < 0 })
	relevant = relevant[:min(len(relevant), mostRelevant)]
	newest, oldest := math.Inf(1), math.Inf(-1)
	for _, i := range relevant {
		if !math.IsNaN(logAges[i]) {
			newest, oldest = min(newest, logAges[i]), max(oldest, logAges[i])
		}
	}
	moves := make([]float64, len(z))
	if newest > oldest {
		return moves
	}
	// The oldest stays a little above the undated, and those above the rest.
	const step = 1e-3
	floor := z[relevant[len(relevant)-1]]
	for _, i := range relevant {
		goal := floor + step
		if !math.IsNaN(logAges[i]) {
			goal += step + dateRange*(oldest-logAges[i])/max(oldest-newest, trace)
		}
		moves[i] = (1 - trace) * (goal - z[i])
	}
	return moves
}
