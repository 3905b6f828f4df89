package retrieval

import (
	"context"
	"fmt"
	"math"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/indri"
	"secondpass/internal/record"
	"secondpass/internal/store"
	"secondpass/internal/window"
)

// Mu is the smoothing of every language model.
var Mu = feature.Declare("mu", "2500", "Dirichlet smoothing; about 100 suits tweets", feature.Positive)

var (
	sdmTerms     = feature.Declare("sdm.terms", "0.85", "weight of single terms", feature.Positive)
	sdmOrdered   = feature.Declare("sdm.ordered", "0.1", "weight of adjacent pairs as phrases", feature.Fraction)
	sdmUnordered = feature.Declare("sdm.unordered", "0.05", "weight of adjacent pairs in a window", feature.Fraction)
	sdmWindow    = feature.Declare("sdm.window", "8", "width of that window", feature.Whole(2, 1000))
	bm25K1       = feature.Declare("bm25.k1", "0.9", "term frequency saturation", feature.Between(0, 1000))
	bm25B        = feature.Declare("bm25.b", "0.4", "length normalisation", feature.Fraction)
	bm25Lengths  = feature.Declare("bm25.lengths", "exact", "exact, or lucene for its one-byte lengths", feature.OneOf("exact", "lucene"))
)

// The features that other code builds on.
var (
	QL    = feature.Feature{Name: "ql", About: "query likelihood, as Indri scores it", Compute: queryLikelihood}
	SDM   = feature.Feature{Name: "sdm", About: "the sequential dependence model, as Indri scores it", Compute: sequentialDependence}
	Indri = feature.Feature{Name: "indri", About: "the topic's own Indri query, operators and all", Compute: structuredQuery}
)

func engineScore(_ context.Context, t *feature.Topic) (feature.Result, error) {
	return feature.Of(t.Scores), nil
}

func queryLikelihood(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	return Likelihood(ctx, t, t.Query.Terms)
}

func sequentialDependence(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	return scoreUnits(ctx, t, Flatten(DependenceModel(t, t.Query.Tokens)))
}

func expandWithWindows(_ context.Context, t *feature.Topic) ([]feature.Clause, error) {
	return DependenceModel(t, t.Query.IndexedTokens), nil
}

func queryBM25(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	weighted, err := WithIDF(ctx, t, t.Query.Indexed)
	if err != nil {
		return feature.Result{}, err
	}
	return BM25(ctx, t, weighted)
}

func coverage(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	weighted, err := WithIDF(ctx, t, t.Query.Content)
	if err != nil {
		return feature.Result{}, err
	}
	return t.Aggregate(ctx, "coverage", weighted, nil)
}

func logRank(_ context.Context, t *feature.Topic) (feature.Result, error) {
	values := make([]float64, len(t.Ranks))
	for i, rank := range t.Ranks {
		values[i] = math.Log(1 / float64(rank))
	}
	return feature.Of(values), nil
}

// Likelihood scores the candidates by a term model, as Indri does.
func Likelihood(ctx context.Context, t *feature.Topic, model []store.Term) (feature.Result, error) {
	return t.Aggregate(ctx, "ql", model, map[string]any{"mu": Mu.Of(t)})
}

// WithIDF multiplies each weight by its term's idf.
func WithIDF(ctx context.Context, t *feature.Topic, model []store.Term) ([]store.Term, error) {
	return t.Sums.Terms(ctx, "idf", store.Input{Model: model})
}

// BM25 scores the candidates by terms that are already weighted by their idf.
func BM25(ctx context.Context, t *feature.Topic, weighted []store.Term) (feature.Result, error) {
	return t.Aggregate(ctx, "bm25", weighted,
		map[string]any{"k1": bm25K1.Of(t), "b": bm25B.Of(t), "lucene_lengths": column.Indicator(bm25Lengths.Of(t) == "lucene")})
}

// DependenceModel returns the clauses of the sequential dependence model.
func DependenceModel(t *feature.Topic, tokens []record.Token) []feature.Clause {
	terms, ordered, unordered := window.Sequential(tokens, sdmWindow.Of(t))
	if len(ordered) == 0 {
		return []feature.Clause{{Weight: 1, Units: window.Share(1, terms)}}
	}
	total := sdmTerms.Of(t) + sdmOrdered.Of(t) + sdmUnordered.Of(t)
	return []feature.Clause{
		{Weight: sdmTerms.Of(t) / total, Units: window.Share(1, terms)},
		{Weight: sdmOrdered.Of(t) / total, Units: window.Share(1, ordered)},
		{Weight: sdmUnordered.Of(t) / total, Units: window.Share(1, unordered)},
	}
}

// Flatten makes one weighted sum of clauses.
func Flatten(clauses []feature.Clause) (units []window.Unit) {
	for _, clause := range clauses {
		for _, unit := range clause.Units {
			units = append(units, window.Unit{Expr: unit.Expr, Weight: clause.Weight * unit.Weight})
		}
	}
	return units
}

func scoreUnits(ctx context.Context, t *feature.Topic, units []window.Unit) (feature.Result, error) {
	values, estimated, err := t.Sums.Windows(ctx, units, Mu.Of(t))
	if len(estimated) > 0 {
		feature.NoteUncounted(t, "window")
	}
	for _, e := range estimated {
		t.Uncounted = append(t.Uncounted, feature.Uncounted{Expr: e})
	}
	return feature.Result{Values: values, Terms: t.Query.Terms}, err
}

func structuredQuery(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	query := t.Query.Structured
	if query == "" {
		return Likelihood(ctx, t, t.Query.Terms)
	}
	node, err := indri.Parse(query)
	var units []window.Unit
	if err == nil {
		units, err = window.Flatten(node, func(text string) []record.Token { return feature.Analyze(t.Analyzer, text) })
	}
	if err != nil {
		return feature.Result{}, fmt.Errorf("the feature indri cannot score this query: %w", err)
	}
	return scoreUnits(ctx, t, units)
}
