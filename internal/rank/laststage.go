package rank

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/feature/meaning"
)

// A cross-encoder follows any ranker that does not weigh it itself. It reorders
// that ranker's top, in units of the deviation of the top's scores, and only raises
// them, so that they stay above the rest.

const lastStageName = "cross-encoder"

// lastStage is the feature of the top of m's order.
func lastStage(m Model) feature.Feature {
	compute := func(ctx context.Context, t *feature.Topic) (feature.Result, error) {
		columns := make([][]float64, m.scored)
		for i, f := range m.features[:m.scored] {
			raw, err := feature.Values(ctx, t, f)
			if err != nil {
				return feature.Result{}, err
			}
			columns[i] = m.normalized(f, raw, t)
		}
		return meaning.Cross(ctx, t, column.Descending(m.scorer.Scores(columns, len(t.Documents))))
	}
	return feature.Feature{Name: lastStageName, Needs: feature.Needs{Cross: true}, Volatile: true, Partial: true, Compute: compute}
}

// addLastStage changes scores, and makes its column and weight show by how much.
func (r *Ranked) addLastStage(m *Model, t *feature.Topic, scores []float64) {
	if !m.hasLastStage {
		return
	}
	k := m.scored
	raw := featureColumn(r.Table, k)
	var top []float64
	for i, value := range raw {
		if !math.IsNaN(value) {
			top = append(top, scores[i])
		}
	}
	r.columns[k] = column.LowestForMissing(column.OfPresent(raw, column.ZScores))
	r.weights[k] = meaning.CrossWeight.Of(t)
	if len(top) > 0 {
		floats.AddConst(-slices.Min(r.columns[k]), r.columns[k])
		r.weights[k] *= deviation(top)
	}
	floats.AddScaled(scores, r.weights[k], r.columns[k])
}
