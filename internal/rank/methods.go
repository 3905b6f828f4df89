package rank

import (
	"context"
	"maps"
	"slices"

	"secondpass/internal/feature"
	"secondpass/internal/feature/contextual"
	"secondpass/internal/feature/freshness"
	"secondpass/internal/feature/retrieval"
	"secondpass/internal/feature/temporal"
	"secondpass/internal/store"
)

// This file gives what the families find on their way to a feature. Call Use first.

// Expansion finds a method of expanding a query.
func Expansion(method string) (feature.Expansion, error) {
	expansion, ok := expansions[method]
	if !ok {
		return expansion, unknown("expansion method", method, slices.Sorted(maps.Keys(expansions)))
	}
	return expansion, nil
}

// Expand returns the clauses of a query for a second retrieval. Their weights
// add up to 1; within each, only the ratios of the weights matter.
func (t *Topic) Expand(ctx context.Context, method string) ([]feature.Clause, error) {
	expansion, err := Expansion(method)
	if err != nil {
		return nil, err
	}
	clauses, err := expansion.Clauses(ctx, t.view)
	return slices.DeleteFunc(clauses, func(c feature.Clause) bool { return c.Weight == 0 || len(c.Units) == 0 }), err
}

// FreshTerms returns F, each term with its share of their occurrences.
func (t *Topic) FreshTerms(ctx context.Context) ([]store.Term, error) {
	return freshness.Terms(ctx, t.view)
}

// ContextTerms returns the mean of the resources' contexts, or the run's own.
func (t *Topic) ContextTerms(ctx context.Context) ([]store.Term, error) {
	return contextual.Terms(ctx, t.view)
}

// Timeline types the topic and finds its bursts and their themes.
func (t *Topic) Timeline(ctx context.Context) (temporal.Timeline, error) {
	return temporal.FindTimeline(ctx, t.view)
}

// Uncounted lists the counts that sdm, indri and Dice lack for this topic.
func (t *Topic) Uncounted(ctx context.Context) ([]feature.Uncounted, error) {
	for _, f := range []feature.Feature{retrieval.SDM, retrieval.Indri} {
		if _, err := t.view.Feature(ctx, f); err != nil {
			return nil, err
		}
	}
	_, err := freshness.Ties(ctx, t.view)
	return slices.Clone(t.view.Uncounted), err
}

// TermModel is the terms that one feature looked for.
type TermModel struct {
	Feature string
	Terms   []store.Term
}

// TermModels returns the heaviest n terms of each of a model's features that has
// any. Those that have only the query's are listed once, first.
func (t *Topic) TermModels(ctx context.Context, m *Model, n int) (models []TermModel, err error) {
	t.Use(m)
	inQuery := func(term store.Term) bool {
		return slices.ContainsFunc(t.view.Query.Terms, func(q store.Term) bool { return q.Text == term.Text })
	}
	for _, f := range m.features {
		if f.Needs.Vectors || f.Needs.Cross {
			continue // they have no terms, and are costly
		}
		r, err := t.view.Feature(ctx, f)
		if err != nil {
			return nil, err
		}
		terms := slices.DeleteFunc(slices.Clone(r.Terms), func(term store.Term) bool { return term.Text == "" })
		feature.SortTerms(terms)
		onlyQuery := len(slices.DeleteFunc(slices.Clone(terms), inQuery)) == 0
		repeated := onlyQuery && slices.ContainsFunc(models, func(m TermModel) bool { return m.Feature == QueryModel })
		switch {
		case len(terms) == 0 || repeated:
		case onlyQuery:
			models = slices.Insert(models, 0, TermModel{QueryModel, terms[:min(n, len(terms))]})
		default:
			models = append(models, TermModel{f.Name, terms[:min(n, len(terms))]})
		}
	}
	return models, nil
}

// QueryModel stands for all the features that look for the query's own terms.
const QueryModel = "query"
