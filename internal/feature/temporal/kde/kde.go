// Package kde estimates a weighted Gaussian density at its own sample points.
package kde

import (
	"math"
	"slices"
)

const (
	// Up to this many points, summing every pair is as quick as a grid.
	exactLimit = 128
	// At this many grid cells to a bandwidth, binning errs by under 1% even
	// where the density is a billionth of its peak.
	cellsPerBandwidth = 32
	// The kernel is cut off at this many bandwidths, where it is about 1e-14.
	kernelReach = 8
)

// Density returns the density at each of xs, which must be finite. The
// bandwidth is Silverman's (4σ⁵/3n)^(1/5), from the unweighted deviation.
//
// Weights must not be negative; if they are nil or all zero, the points count
// alike. Points that all coincide have no bandwidth, and each gets 1.
func Density(xs, weights []float64) []float64 {
	return DensityWithWidth(xs, weights, math.Pow(4/(3*float64(len(xs))), 0.2))
}

// DensityWithWidth is Density with a bandwidth of width·σ.
func DensityWithWidth(xs, weights []float64, width float64) []float64 {
	h := width * deviation(xs)
	if len(xs) == 0 || h == 0 {
		return slices.Repeat([]float64{1}, len(xs))
	}
	if sum(weights) == 0 {
		weights = slices.Repeat([]float64{1}, len(xs))
	}
	kernelSums := binnedSums
	if len(xs) <= exactLimit {
		kernelSums = exactSums
	}
	density := kernelSums(xs, weights, h)
	scale := 1 / (math.Sqrt(2*math.Pi) * h * sum(weights))
	for i := range density {
		density[i] *= scale
	}
	return density
}

func deviation(xs []float64) float64 {
	if len(xs) == 0 || slices.Min(xs) == slices.Max(xs) {
		return 0
	}
	n := float64(len(xs))
	mean := sum(xs) / n
	var squares float64
	for _, x := range xs {
		squares += (x - mean) * (x - mean)
	}
	return math.Sqrt(squares / n)
}

func exactSums(xs, weights []float64, h float64) []float64 {
	sums := slices.Clone(weights)
	for i, x := range xs {
		for j, y := range xs[:i] {
			k := gaussian((x - y) / h)
			sums[i] += weights[j] * k
			sums[j] += weights[i] * k
		}
	}
	return sums
}

// binnedSums shares each weight between its two nearest grid cells, smooths the
// grid and reads it back by interpolation. No sample spans more than √(2n)
// deviations, so an outlier cannot make the grid large.
func binnedSums(xs, weights []float64, h float64) []float64 {
	origin := slices.Min(xs)
	locate := func(x float64) (cell int, past float64) {
		position := (x - origin) / h * cellsPerBandwidth
		return int(position), position - math.Floor(position)
	}
	last, _ := locate(slices.Max(xs))
	grid := make([]float64, last+2)
	for i, x := range xs {
		cell, past := locate(x)
		grid[cell] += weights[i] * (1 - past)
		grid[cell+1] += weights[i] * past
	}
	grid = smooth(grid)
	sums := make([]float64, len(xs))
	for i, x := range xs {
		cell, past := locate(x)
		sums[i] = grid[cell]*(1-past) + grid[cell+1]*past
	}
	return sums
}

const kernelCells = kernelReach * cellsPerBandwidth

var gridKernel = func() (kernel [2*kernelCells + 1]float64) {
	for i := range kernel {
		kernel[i] = gaussian(float64(i-kernelCells) / cellsPerBandwidth)
	}
	return kernel
}()

func smooth(grid []float64) []float64 {
	smoothed := make([]float64, len(grid))
	for cell, mass := range grid {
		if mass == 0 {
			continue
		}
		from, to := max(cell-kernelCells, 0), min(cell+kernelCells+1, len(grid))
		reached := smoothed[from:to]
		kernel := gridKernel[from-cell+kernelCells:][:len(reached)]
		for i, k := range kernel {
			reached[i] += mass * k
		}
	}
	return smoothed
}

func gaussian(z float64) float64 { return math.Exp(-z * z / 2) }

func sum(xs []float64) (total float64) {
	for _, x := range xs {
		total += x
	}
	return total
}
