package eval

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// tolerance is the size under which a difference is rounding error.
	tolerance = 1e-12
	// Up to exactLimit differences, the randomisation test tries every
	// assignment of signs; beyond it, it draws a sample of them.
	exactLimit = 20
	trials     = 100_000
)

// pairedT returns the two-sided p-value of Student's t-test that differences
// have mean 0. With no difference, or a single topic, it is 1.
func pairedT(differences []float64) float64 {
	n := float64(len(differences))
	average, deviation := stat.MeanStdDev(differences, nil)
	switch {
	case n < 2 || average == 0:
		return 1
	case deviation == 0:
		return 0
	}
	t := math.Abs(average) / stat.StdErr(deviation, n)
	return 2 * distuv.StudentsT{Sigma: 1, Nu: n - 1}.CDF(-t)
}

// randomisation returns the two-sided p-value of Fisher's test: how often
// random signs give the differences a sum at least as far from 0.
func randomisation(differences []float64) float64 {
	differences = slices.DeleteFunc(slices.Clone(differences), func(d float64) bool { return d == 0 })
	observed := math.Abs(floats.Sum(differences)) - tolerance*floats.Norm(differences, 1)
	blocks := signedSums(differences)
	countExtreme := func(n int, signs func(trial, block int) uint8) int {
		extreme := 0
		for trial := range n {
			sum := 0.0
			for b := range blocks {
				sum += blocks[b][signs(trial, b)]
			}
			if math.Abs(sum) >= observed {
				extreme++
			}
		}
		return extreme
	}
	if len(differences) <= exactLimit {
		n := 1 << len(differences)
		return ratio(countExtreme(n, func(trial, block int) uint8 { return uint8(trial >> (8 * block)) }), n)
	}
	random := rand.NewPCG(1, 1)
	// The observed signs count as a trial, so that p is never 0.
	return ratio(1+countExtreme(trials, func(int, int) uint8 { return uint8(random.Uint64()) }), 1+trials)
}

// signedSums returns, for each block of eight values, its sum under every
// assignment of signs, so that a trial costs one look-up a block.
func signedSums(values []float64) [][256]float64 {
	blocks := make([][256]float64, (len(values)+7)/8)
	for i, value := range values {
		for signs := range 256 {
			blocks[i/8][signs] += value * float64(1-2*(signs>>(i%8)&1))
		}
	}
	return blocks
}

// holm adjusts p-values for their number by Holm's step-down method.
func holm(p []float64) []float64 {
	ascending, order := slices.Clone(p), make([]int, len(p))
	floats.Argsort(ascending, order)
	adjusted, highest := make([]float64, len(p)), 0.0
	for rank, i := range order {
		highest = max(highest, float64(len(p)-rank)*p[i])
		adjusted[i] = min(highest, 1)
	}
	return adjusted
}
