package fuse

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// norms rescale one run's scores for one topic in place. The best comes first.
var norms = map[string]func(scores []float64){
	"none":   func([]float64) {},
	"minmax": func(s []float64) { rescale(s, floats.Min(s), floats.Max(s)-floats.Min(s)) },
	"max":    func(s []float64) { rescale(s, 0, floats.Max(s)) },
	"sum": func(s []float64) {
		floats.AddConst(-floats.Min(s), s)
		rescale(s, 0, floats.Sum(s))
	},
	"z": func(s []float64) {
		floats.AddConst(-s[0], s) // so that equal scores have a deviation of exactly 0
		mean, deviation := stat.PopMeanStdDev(s, nil)
		rescale(s, mean, deviation)
	},
	"rank": func(s []float64) {
		for i := range s {
			s[i] = 1 - float64(i)/float64(len(s))
		}
	},
}

func rescale(scores []float64, origin, unit float64) {
	floats.AddConst(-origin, scores)
	if unit > 0 {
		for i := range scores {
			scores[i] /= unit
		}
	}
}
