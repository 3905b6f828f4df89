// Package scorer turns a topic's normalised features into scores.
package scorer

// Scorer scores the rows of a topic's columns, one column for each feature of its
// Definition. It is safe for concurrent use.
type Scorer interface {
	// Scores returns one score for each of n rows. Higher is better.
	Scores(columns [][]float64, n int) []float64
	// Contributions splits one row's score into a part for each column.
	Contributions(columns [][]float64, row int) []float64
	// Baseline is what every score has besides its contributions.
	Baseline() float64
}

// Definition is what a model file says of its scorer.
type Definition struct {
	// Weights holds each feature's, in the order of the columns.
	Weights []float64
	// Trees is the text of an ensemble.
	Trees string
}

const (
	// Default is the scorer of a model file that names none.
	Default = "sum"
	// LightGBM is that of one with trees.
	LightGBM = "lightgbm"
)

// Kinds makes each scorer, by the name that a model file has for it.
var Kinds = map[string]func(Definition) (Scorer, error){
	Default:  newSum,
	LightGBM: newLightGBM,
}
