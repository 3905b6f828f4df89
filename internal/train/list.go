package train

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A list is a topic's candidates rearranged by grade, the relevant ones first.
type list struct {
	features [][]float64
	grades   []int
	places   []int // in the first stage
	relevant int
	weight   float64
	share    float64 // 1, but for evening out groups of different sizes

	measure measure
	divisor float64
}

func newList(t Topic, m measure) *list {
	l := &list{places: indices(len(t.Grades)), weight: cmp.Or(t.Weight, 1), measure: m, divisor: m.divisor(t.Judged)}
	if t.Judged == nil {
		l.divisor = m.divisor(t.Grades)
	}
	grade := func(place int) int { return max(t.Grades[place], 0) }
	slices.SortStableFunc(l.places, func(a, b int) int { return cmp.Compare(grade(b), grade(a)) })
	for _, place := range l.places {
		l.grades = append(l.grades, grade(place))
		l.relevant += min(grade(place), 1)
	}
	for _, column := range t.Features {
		rearranged := make([]float64, len(column))
		for i, place := range l.places {
			rearranged[i] = column[place] - column[0] // a large offset would cost precision
		}
		l.features = append(l.features, rearranged)
	}
	return l
}

// score returns the candidates' scores, reusing dst.
func (l *list) score(dst, weights []float64) []float64 {
	dst = zeroed(dst, len(l.grades))
	for f, column := range l.features {
		floats.AddScaled(dst, weights[f], column)
	}
	return dst
}

func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
