package freshness

import (
	"context"
	"math"
	"slices"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/feature/retrieval"
	"secondpass/internal/store"
)

// This file scores documents by the fresh terms.

var (
	diceScope     = feature.Declare("dice.scope", "collection", "where Dice counts: collection, or this topic's candidates", feature.OneOf("collection", "candidates"))
	frelSmoothing = feature.Declare("frel.smoothing", "dirichlet", "dirichlet, or none for the paper's printed form", feature.OneOf("dirichlet", "none"))
	freshWeight   = feature.Declare("fresh.weight", "0.3", "share of the fresh terms in an expanded query", feature.Fraction)
	hbm25HalfLife = feature.Declare("hbm25.halflife", "7d", "age at which a document of the history counts half", feature.PositiveSpan)
	hbm25Weight   = feature.Declare("hbm25.weight", "0.3", "share of the fresh keywords beside the query", feature.Fraction)
)

func freshShare(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	fresh, err := Terms(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	return t.Aggregate(ctx, "fresh", fresh, nil)
}

func dice(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	return overTies(ctx, t, "dice", map[string]any{"query_length": len(t.Query.Tokens)})
}

func expandWithFreshTerms(ctx context.Context, t *feature.Topic) ([]feature.Clause, error) {
	ties, err := Ties(ctx, t)
	return feature.Extend(t.Query.Plain(), tiedTerms(ties), freshWeight.Of(t)), err
}

// Ties counts how often each query term and each fresh term occur together.
var Ties = feature.Once(func(ctx context.Context, t *feature.Topic) ([]store.Tie, error) {
	fresh, err := Terms(ctx, t)
	if err != nil {
		return nil, err
	}
	ties, err := t.Sums.Ties(ctx, t.Query.Indexed, fresh, diceScope.Of(t) == "candidates")
	if err != nil {
		return nil, err
	}
	for _, tie := range ties {
		if tie.Source == "documents" && tie.Query != tie.Fresh && !t.Collection.Complete() {
			wantCountsOf(t, tie)
		}
	}
	return ties, t.Show(store.KindTies, "dice", Needs, ties)
})

func wantCountsOf(t *feature.Topic, tie store.Tie) {
	feature.NoteUncounted(t, "Dice")
	pair := tie.Expr()
	t.Uncounted = append(t.Uncounted, feature.Uncounted{Expr: pair, InDocuments: true})
	if t.Collection.Statistics.Partial { // a whole vocabulary has each term's own count
		for _, term := range pair.Parts {
			t.Uncounted = append(t.Uncounted, feature.Uncounted{Expr: term, InDocuments: true})
		}
	}
}

// tiedTerms weighs each fresh term by its Dice ties to the query.
func tiedTerms(ties []store.Tie) []store.Term {
	terms := make([]store.Term, len(ties))
	for i, tie := range ties {
		terms[i] = store.Term{Text: tie.Fresh, Weight: tie.Dice}
	}
	return feature.Mix([]float64{1}, terms)
}

func overTies(ctx context.Context, t *feature.Topic, name string, args map[string]any) (feature.Result, error) {
	ties, err := Ties(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	terms := tiedTerms(ties)
	values, err := t.Sums.Aggregate(ctx, name, store.Input{Ties: ties, Model: terms, Args: args})
	return feature.Result{Values: values, Terms: terms}, err
}

func freshLikelihood(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	if frelSmoothing.Of(t) != "none" {
		return overTies(ctx, t, "frel", map[string]any{"mu": retrieval.Mu.Of(t)})
	}
	r, err := overTies(ctx, t, "frel", map[string]any{"mu": 0.0})
	if err != nil {
		return feature.Result{}, err
	}
	// Minus infinity cannot be normalised or written, so it becomes one less than the worst.
	values, worst := slices.Clone(r.Values.Float64Values()), 0.0
	for _, v := range values {
		if v < worst {
			worst = v
		}
	}
	for i, v := range values {
		if math.IsNaN(v) && t.Documents[i].Found {
			values[i] = worst - 1
		}
	}
	return feature.Result{Values: column.Of(values), Terms: r.Terms}, nil
}

// historyBM25 is our reading of Karkali et al.'s baseline. The history is the
// first fresh source, or else the imported documents.
func historyBM25(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	history := t.Collection
	if sources := freshSources(t); len(sources) > 0 {
		history = sources[0]
	}
	withDecayedIDF := func(model []store.Term) ([]store.Term, error) {
		halfLife := float64(hbm25HalfLife.Of(t).Milliseconds())
		return t.Sums.Terms(ctx, "decayed_idf", store.Input{Model: model, History: history, Args: map[string]any{"half_life": halfLife}})
	}
	keywords, err := feature.TermModel(t, "hbm25", Needs, func() ([]store.Term, error) {
		shortlist, err := keywordShortlist(ctx, t)
		if err != nil {
			return nil, err
		}
		weighted, err := withDecayedIDF(shortlist)
		feature.SortTerms(weighted)
		return weighted[:min(len(weighted), freshTerms.Of(t))], err
	})
	if err != nil {
		return feature.Result{}, err
	}
	query, err := withDecayedIDF(t.Query.Indexed)
	if err != nil {
		return feature.Result{}, err
	}
	return retrieval.BM25(ctx, t, feature.Mix([]float64{1 - hbm25Weight.Of(t), hbm25Weight.Of(t)}, query, keywords))
}

// keywordShortlist bounds how many posting lists historyBM25 has to read.
func keywordShortlist(ctx context.Context, t *feature.Topic) ([]store.Term, error) {
	const timesKept = 3
	if t.Sources.FreshWords != nil {
		return Terms(ctx, t)
	}
	documents, err := freshDocuments(ctx, t)
	if err != nil {
		return nil, err
	}
	return feature.FrequentTerms(ctx, t, documents, timesKept*freshTerms.Of(t))
}
