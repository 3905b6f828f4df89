package rankers

import (
	"context"
	"fmt"
	"math"
	"slices"

	"secondpass/internal/column"
	"secondpass/internal/indri"
	"secondpass/internal/record"
	"secondpass/internal/window"
	"secondpass/sql"
)

// This file holds the first stage's score and the engines' own models.

var (
	mu           = declare("mu", "2500", "Dirichlet smoothing; about 100 suits tweets", positive)
	sdmTerms     = declare("sdm.terms", "0.85", "weight of single terms", positive)
	sdmOrdered   = declare("sdm.ordered", "0.1", "weight of adjacent pairs as phrases", fraction)
	sdmUnordered = declare("sdm.unordered", "0.05", "weight of adjacent pairs in a window", fraction)
	sdmWindow    = declare("sdm.window", "8", "width of that window", whole(2, 1000))
	bm25K1       = declare("bm25.k1", "0.9", "term frequency saturation", between(0, 1000))
	bm25B        = declare("bm25.b", "0.4", "length normalisation", fraction)
	bm25Lengths  = declare("bm25.lengths", "exact", "exact, or lucene for its one-byte lengths", oneOf("exact", "lucene"))
)

func init() {
	define("base", feature{about: "the engine's score", compute: func(_ context.Context, t *Topic) (result, error) {
		return result{values: column.Of(t.Scores)}, nil
	}})
	define("rank", feature{about: "minus the logarithm of the engine's rank", compute: logRank})
	define("ql", feature{about: "query likelihood, as Indri scores it", compute: func(ctx context.Context, t *Topic) (result, error) {
		return t.likelihood(ctx, t.query)
	}})
	define("sdm", feature{about: "the sequential dependence model, as Indri scores it", compute: func(ctx context.Context, t *Topic) (result, error) {
		return t.scoreUnits(ctx, flatten(t.dependenceModel(t.tokens)))
	}})
	define("indri", feature{about: "the topic's own Indri query, operators and all", compute: structuredQuery})
	define("bm25", feature{about: "BM25, as Lucene scores it", compute: func(ctx context.Context, t *Topic) (result, error) {
		weighted, err := t.withIDF(ctx, t.indexedQuery())
		if err != nil {
			return result{}, err
		}
		return t.bm25(ctx, weighted)
	}})
}

func logRank(_ context.Context, t *Topic) (result, error) {
	values := make([]float64, len(t.Ranks))
	for i, rank := range t.Ranks {
		values[i] = math.Log(1 / float64(rank))
	}
	return result{values: column.Of(values)}, nil
}

func (t *Topic) likelihood(ctx context.Context, model []sql.Term) (result, error) {
	return t.aggregate(ctx, "ql", model, map[string]any{"mu": mu.of(t)})
}

func (t *Topic) withIDF(ctx context.Context, model []sql.Term) ([]sql.Term, error) {
	return t.workspace.Terms(ctx, "idf", sql.Input{Model: model})
}

func (t *Topic) bm25(ctx context.Context, weighted []sql.Term) (result, error) {
	return t.aggregate(ctx, "bm25", weighted,
		map[string]any{"k1": bm25K1.of(t), "b": bm25B.of(t), "lucene_lengths": indicator(bm25Lengths.of(t) == "lucene")})
}

// dependenceModel returns the clauses of the sequential dependence model.
func (t *Topic) dependenceModel(tokens []record.Token) []Clause {
	terms, ordered, unordered := window.Sequential(tokens, sdmWindow.of(t))
	if len(ordered) == 0 {
		return []Clause{{1, window.Share(1, terms)}}
	}
	total := sdmTerms.of(t) + sdmOrdered.of(t) + sdmUnordered.of(t)
	return []Clause{
		{sdmTerms.of(t) / total, window.Share(1, terms)},
		{sdmOrdered.of(t) / total, window.Share(1, ordered)},
		{sdmUnordered.of(t) / total, window.Share(1, unordered)},
	}
}

func flatten(clauses []Clause) (units []window.Unit) {
	for _, clause := range clauses {
		for _, unit := range clause.Units {
			units = append(units, window.Unit{Expr: unit.Expr, Weight: clause.Weight * unit.Weight})
		}
	}
	return units
}

func (t *Topic) scoreUnits(ctx context.Context, units []window.Unit) (result, error) {
	values, estimated, err := t.workspace.Windows(ctx, units, mu.of(t))
	if len(estimated) > 0 {
		t.noteUncounted("window")
	}
	for _, e := range estimated {
		t.uncounted = append(t.uncounted, Uncounted{Expr: e})
	}
	return result{values, t.query}, err
}

func structuredQuery(ctx context.Context, t *Topic) (result, error) {
	query := t.input.Query.Structured
	if query == "" {
		return t.likelihood(ctx, t.query)
	}
	node, err := indri.Parse(query)
	var units []window.Unit
	if err == nil {
		units, err = window.Flatten(node, t.analyze)
	}
	if err != nil {
		return result{}, fmt.Errorf("the feature indri cannot score this query: %w", err)
	}
	return t.scoreUnits(ctx, units)
}

func (t *Topic) noteUncounted(what string) {
	remedy := "import all of its documents to make them exact"
	if t.plan.catalog.Target().Analyzer.Name == "indri" {
		remedy = "'secondpass counts' lists what to ask Indri for"
	}
	t.Note("%s counts come from the imported documents, which are not the whole collection; %s", what, remedy)
}

// Uncounted is an expression that only the engine can count exactly.
type Uncounted struct {
	Expr window.Expr
	// InDocuments says that Dice needs its dxcount, rather than SDM its xcount.
	InDocuments bool
}

// Uncounted lists the counts that sdm, indri and Dice lack for this topic.
func (t *Topic) Uncounted(ctx context.Context) ([]Uncounted, error) {
	for _, name := range []string{"sdm", "indri"} {
		if _, err := t.feature(ctx, name); err != nil {
			return nil, err
		}
	}
	_, err := t.ties(ctx)
	return slices.Clone(t.uncounted), err
}
