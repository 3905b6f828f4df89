// Package train learns the weights of a linear ranker from judged topics, by
// coordinate ascent on a ranking measure or by pairwise logistic regression.
// The same topics and options always give the same weights.
package train

import (
	"context"

	"secondpass/internal/train"
)

type (
	// A Topic is one query's candidates, in first-stage order, which breaks ties.
	Topic = train.Topic
	// Options controls training. The zero value is coordinate ascent on MAP.
	Options = train.Options
	// A Validation is the outcome of cross-validation.
	Validation = train.Validation
)

// The learners.
const (
	Ascent   = train.Ascent
	Pairwise = train.Pairwise
)

// Fit returns a weight for each feature. Their absolute values add up to 1, and
// a feature that never varies within a topic gets 0.
func Fit(ctx context.Context, topics []Topic, options Options) ([]float64, error) {
	return train.Fit(ctx, topics, options)
}

// CrossValidate deals the topics at random into folds of equal size, and scores
// each fold with weights fitted on the others.
func CrossValidate(ctx context.Context, topics []Topic, folds int, options Options) (*Validation, error) {
	return train.CrossValidate(ctx, topics, folds, options)
}
