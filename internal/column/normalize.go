package column

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// The names of some Norms.
const (
	Z    = "z"
	None = "none"
	// ZButBinary is z for a caller that leaves columns of 0 and 1 as they are. Among n
	// values, a lone 1 would have a z of √(n − 1).
	ZButBinary = "z01"
)

// Norms turn one topic's column, in which NaN is missing, into numbers that can
// be weighted and added. A missing value counts as the column's mean.
var Norms = map[string]func([]float64) []float64{
	Z:          ZScores,
	ZButBinary: ZScores,
	"minmax":   minMax,
	None:       filled,
}

// OfPresent normalises the values that are there by themselves, and leaves the others missing.
func OfPresent(values []float64, normalize func([]float64) []float64) []float64 {
	present := normalize(slices.DeleteFunc(slices.Clone(values), math.IsNaN))
	result := slices.Clone(values)
	for i, v := range values {
		if !math.IsNaN(v) {
			result[i], present = present[0], present[1:]
		}
	}
	return result
}

// LowestForMissing fills values in place, with 0 if all are missing.
func LowestForMissing(values []float64) []float64 {
	lowest := 0.0
	if present := slices.DeleteFunc(slices.Clone(values), math.IsNaN); len(present) > 0 {
		lowest = slices.Min(present)
	}
	for i, v := range values {
		if math.IsNaN(v) {
			values[i] = lowest
		}
	}
	return values
}

func filled(values []float64) []float64 {
	mean, n := 0.0, 0.0
	for _, v := range values {
		if !math.IsNaN(v) {
			n++
			mean += v/n - mean/n // a running mean cannot overflow
		}
	}
	result := make([]float64, len(values))
	for i, v := range values {
		result[i] = v
		if math.IsNaN(v) {
			result[i] = mean
		}
	}
	return result
}

func minMax(values []float64) []float64 {
	// A range this small beside the values is the rounding error of a constant.
	const roundingError = 1e-13
	result := filled(values)
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range result {
		low, high = min(low, v), max(high, v)
	}
	halfRange := high/2 - low/2 // halved, so that it cannot overflow
	if halfRange <= roundingError*max(math.Abs(low), math.Abs(high)) {
		clear(result)
		return result
	}
	for i, v := range result {
		result[i] = (v/2 - low/2) / halfRange
	}
	return result
}

// ZScores uses the population deviation. It starts from minMax, which changes
// no z-score and keeps the squares in range.
func ZScores(values []float64) []float64 {
	result := minMax(values)
	mean, variance := stat.PopMeanVariance(result, nil)
	if !(variance > 0) {
		return result
	}
	deviation := math.Sqrt(variance)
	for i, v := range result {
		result[i] = (v - mean) / deviation
	}
	return result
}
