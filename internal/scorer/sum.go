package scorer

import (
	"gonum.org/v1/gonum/floats"

	"secondpass/internal/column"
)

// Sum is the weighted sum of the columns.
type Sum []float64

func newSum(d Definition) (Scorer, error) { return Sum(d.Weights), nil }

// Scores implements Scorer.
func (weights Sum) Scores(columns [][]float64, n int) []float64 {
	scores := make([]float64, n)
	for i, values := range columns {
		floats.AddScaled(scores, weights[i], values)
	}
	return scores
}

// Contributions implements Scorer.
func (weights Sum) Contributions(columns [][]float64, row int) []float64 {
	parts := make([]float64, len(columns))
	for i, values := range columns {
		parts[i] = column.WithoutNegativeZero(weights[i] * values[row])
	}
	return parts
}

// Baseline implements Scorer.
func (Sum) Baseline() float64 { return 0 }
