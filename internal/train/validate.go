package train

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
)

// A Validation is the outcome of cross-validation. Folds, HeldOut and FirstStage
// follow the order of the topics given.
type Validation struct {
	Folds      []int       // the fold, from 0, in which each topic was held out
	Weights    [][]float64 // for each fold, fitted without its topics
	HeldOut    []float64   // each topic's measure under its fold's weights
	FirstStage []float64   // and in its first-stage order
}

// CrossValidate deals the topics at random into folds of equal size, and scores
// each fold with weights fitted on the others.
func CrossValidate(ctx context.Context, topics []Topic, folds int, options Options) (*Validation, error) {
	if err := errors.Join(options.Check(), checkTopics(topics)); err != nil {
		return nil, err
	}
	if folds < 2 || folds > len(topics) {
		return nil, fmt.Errorf("cannot make %d folds of %d topics: use from 2 to as many as there are topics", folds, len(topics))
	}
	v := &Validation{Folds: deal(topics, folds, options.Seed)}
	others := func(fold int) [][]Topic { return [][]Topic{v.outside(fold, topics)} }
	if err := v.fill(ctx, topics, folds, options, others); err != nil {
		return nil, err
	}
	return v, nil
}

// HoldOutGroups scores each group with weights that FitGroups fits to the others.
// The Validation follows the groups' topics in order, and a group is a fold.
func HoldOutGroups(ctx context.Context, groups [][]Topic, options Options) (*Validation, error) {
	v := &Validation{}
	for fold, topics := range groups {
		v.Folds = append(v.Folds, slices.Repeat([]int{fold}, len(topics))...)
	}
	others := func(fold int) [][]Topic { return slices.Delete(slices.Clone(groups), fold, fold+1) }
	return v, v.fill(ctx, slices.Concat(groups...), len(groups), options, others)
}

func (v *Validation) fill(ctx context.Context, topics []Topic, folds int, options Options, without func(fold int) [][]Topic) error {
	options, m, err := options.resolve()
	if err != nil {
		return err
	}
	progress := options.Progress
	for fold := range folds {
		options.Progress = func(done, total int) { progress(fold*total+done, folds*total) }
		weights, err := FitGroups(ctx, without(fold), options)
		if err != nil {
			return fmt.Errorf("fold %d: %w", fold+1, err)
		}
		v.Weights = append(v.Weights, weights)
	}
	var g grader
	for i, t := range topics {
		l := newList(t, m)
		v.HeldOut = append(v.HeldOut, g.grade(l, l.score(nil, v.Weights[v.Folds[i]])))
		v.FirstStage = append(v.FirstStage, g.grade(l, make([]float64, len(t.Grades))))
	}
	return nil
}

func deal(topics []Topic, folds int, seed uint64) []int {
	order, dealt := orderByID(topics), make([]int, len(topics))
	for turn, i := range rand.New(rand.NewPCG(seed, 0)).Perm(len(topics)) {
		dealt[order[i]] = turn % folds
	}
	return dealt
}

func (v *Validation) outside(fold int, topics []Topic) []Topic {
	var others []Topic
	for i, t := range topics {
		if v.Folds[i] != fold {
			others = append(others, t)
		}
	}
	return others
}
