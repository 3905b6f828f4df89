package kde

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// sample returns days with one dense spell, weighted as ranks are.
func sample(n int, seed uint64) (xs, weights []float64) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range n {
		x := 17 * rng.Float64()
		if i < n/2 {
			x = 3 + rng.NormFloat64()/4
		}
		xs, weights = append(xs, 15000+x), append(weights, math.Exp(-float64(i)/50))
	}
	return xs, weights
}

func byDefinition(xs, weights []float64, at float64) float64 {
	h := math.Pow(4*math.Pow(stat.PopStdDev(xs, nil), 5)/float64(3*len(xs)), 0.2)
	kernels := make([]float64, len(xs))
	for i, x := range xs {
		kernels[i] = distuv.Normal{Mu: x, Sigma: h}.Prob(at)
	}
	return stat.Mean(kernels, weights)
}

func TestDensityFollowsTheDefinition(t *testing.T) {
	for n, tolerance := range map[int]float64{2: 1e-9, 30: 1e-9, exactLimit: 1e-9, exactLimit + 1: 1e-2, 1000: 1e-2} {
		for seed := range uint64(4) {
			xs, weights := sample(n, seed)
			switch seed {
			case 0:
				weights = nil
			case 1:
				xs[n-1] = 0 // an outlier
			}
			for i, got := range Density(xs, weights) {
				want := byDefinition(xs, weights, xs[i])
				if !(math.Abs(math.Log(1e-9+got)-math.Log(1e-9+want)) <= tolerance) {
					t.Fatalf("%d points, seed %d: density[%d] = %g, want %g", n, seed, i, got, want)
				}
			}
		}
	}
}

func TestWidthIsInDeviations(t *testing.T) {
	got := DensityWithWidth([]float64{-3, 3}, []float64{1, 0}, 0.5)
	if want := (distuv.Normal{Mu: -3, Sigma: 1.5}).Prob(3); !(math.Abs(got[1]-want) < 1e-12) {
		t.Errorf("got %v, want %v", got[1], want)
	}
}

func TestPointsWithoutSpreadGetOne(t *testing.T) {
	for _, n := range []int{0, 1, 3, 1000} {
		got := Density(slices.Repeat([]float64{0.1}, n), nil)
		if !slices.Equal(got, slices.Repeat([]float64{1}, n)) {
			t.Errorf("%d equal points: got %v", n, got)
		}
	}
}

func TestZeroWeightsCountAlike(t *testing.T) {
	xs := []float64{1, 2, 4}
	if got, want := Density(xs, make([]float64, 3)), Density(xs, nil); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func BenchmarkDensity(b *testing.B) {
	for _, n := range []int{100, 1000, 100000} {
		xs, weights := sample(n, 1)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				Density(xs, weights)
			}
		})
	}
}
