package column

import (
	"cmp"
	"slices"
)

// Descending returns the places of values from the largest to the smallest.
// Equal values keep their order, and NaN comes last.
func Descending(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(values[b], values[a]), a-b) })
	return order
}

// WithoutNegativeZero keeps "-0" out of what is written.
func WithoutNegativeZero(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x
}

// Indicator is 1 for true and 0 for false.
func Indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
