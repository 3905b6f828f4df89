package scorer

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestEveryScorersContributionsAddUpToItsScores(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	numbers := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = random.NormFloat64()
		}
		return values
	}
	for name, build := range Kinds {
		scorer, err := build(Definition{Weights: numbers(3), Trees: twoSplits})
		if err != nil {
			t.Fatal(err)
		}
		columns := [][]float64{numbers(20), numbers(20), numbers(20)}
		for row, score := range scorer.Scores(columns, 20) {
			if total := scorer.Baseline() + floats.Sum(scorer.Contributions(columns, row)); math.Abs(total-score) > 1e-12 || score == 0 {
				t.Errorf("%s, row %d: the parts add up to %v, and the score is %v", name, row, total, score)
			}
		}
	}
}
