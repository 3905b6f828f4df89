package column

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

var missing = math.NaN()

func near(a, b []float64) bool { return floats.EqualApprox(a, b, 1e-9) }

func TestNorms(t *testing.T) {
	column := []float64{1, missing, 3, 2}
	root2 := math.Sqrt2
	for norm, want := range map[string][]float64{"none": {1, 2, 3, 2}, "minmax": {0, 0.5, 1, 0.5}, "z": {-root2, 0, root2, 0}} {
		if got := Norms[norm](column); !near(got, want) {
			t.Errorf("%s: got %v, want %v", norm, got, want)
		}
	}
	for _, constant := range [][]float64{{0.1 + 0.2, 0.3, math.Nextafter(0.3, 1)}, {missing, missing, missing}} {
		if got := ZScores(constant); !near(got, []float64{0, 0, 0}) {
			t.Errorf("%v became %v", constant, got)
		}
	}
}

func TestZScoresAtAnyScale(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		column, scale := make([]float64, 2+random.IntN(20)), math.Pow(10, float64(random.IntN(600)-300))
		for i := range column {
			column[i] = scale * random.NormFloat64()
		}
		if mean, variance := stat.PopMeanVariance(ZScores(column), nil); !near([]float64{mean, variance}, []float64{0, 1}) {
			t.Fatalf("at scale %g: mean %g, variance %g", scale, mean, variance)
		}
	}
}
