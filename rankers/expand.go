package rankers

import (
	"context"
	"maps"
	"slices"

	"secondpass/internal/window"
	"secondpass/sql"
)

var (
	contextWeight = declare("context.weight", "0.5", "share of the context in an expanded query", fraction)
	freshWeight   = declare("fresh.weight", "0.3", "share of the fresh terms in an expanded query", fraction)
)

// Clause is a group of terms or windows with its share of a query.
type Clause struct {
	Weight float64
	Units  []window.Unit
}

// expansions make a query's clauses, the original first.
var expansions = map[string]func(context.Context, *Topic) ([]Clause, error){
	"sdm": func(_ context.Context, t *Topic) ([]Clause, error) { return t.dependenceModel(t.indexedTokens()), nil },
	"rm3": func(ctx context.Context, t *Topic) ([]Clause, error) {
		terms, err := t.relevanceModel(ctx)
		return extend(t.plainQuery(), terms, 1-rm3Weight.of(t)), err
	},
	"context": func(ctx context.Context, t *Topic) ([]Clause, error) {
		terms, err := t.ContextTerms(ctx)
		return extend(t.dependenceModel(t.indexedTokens()), terms, contextWeight.of(t)), err
	},
	"fresh": func(ctx context.Context, t *Topic) ([]Clause, error) {
		ties, err := t.ties(ctx)
		return extend(t.plainQuery(), tiedTerms(ties), freshWeight.of(t)), err
	},
	"burst": func(_ context.Context, t *Topic) ([]Clause, error) {
		terms, err := t.burstTerms()
		return extend(t.plainQuery(), terms, burstWeight.of(t)), err
	},
}

// CheckExpansion reports whether Expand knows a method.
func CheckExpansion(method string) error {
	if expansions[method] == nil {
		return unknown("expansion method", method, slices.Sorted(maps.Keys(expansions)))
	}
	return nil
}

// Expand returns the clauses of a query for a second retrieval. Their weights
// add up to 1; within each, only the ratios of the weights matter.
func (t *Topic) Expand(ctx context.Context, method string) ([]Clause, error) {
	if err := CheckExpansion(method); err != nil {
		return nil, err
	}
	clauses, err := expansions[method](ctx, t)
	return slices.DeleteFunc(clauses, func(c Clause) bool { return c.Weight == 0 || len(c.Units) == 0 }), err
}

func (t *Topic) plainQuery() []Clause {
	terms, _, _ := window.Sequential(t.indexedTokens(), 0)
	return []Clause{{1, window.Share(1, terms)}}
}

// extend gives terms a share of the query. With none, it is left alone.
func extend(original []Clause, terms []sql.Term, share float64) []Clause {
	if len(terms) == 0 {
		return original
	}
	for i := range original {
		original[i].Weight *= 1 - share
	}
	added := Clause{Weight: share}
	for _, term := range terms {
		added.Units = append(added.Units, window.Unit{Expr: window.Expr{Term: term.Text}, Weight: term.Weight})
	}
	return append(original, added)
}
