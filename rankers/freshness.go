package rankers

import (
	"context"
	"math"
	"slices"

	"secondpass/internal/column"
	"secondpass/sql"
)

// This file scores documents by the fresh terms.

var (
	diceScope     = declare("dice.scope", "collection", "where Dice counts: collection, or this topic's candidates", oneOf("collection", "candidates"))
	frelSmoothing = declare("frel.smoothing", "dirichlet", "dirichlet, or none for the paper's printed form", oneOf("dirichlet", "none"))
	hbm25HalfLife = declare("hbm25.halflife", "7d", "age at which a document of the history counts half", positiveSpan)
	hbm25Weight   = declare("hbm25.weight", "0.3", "share of the fresh keywords beside the query", fraction)
)

func init() {
	define("fresh", feature{about: "share of the document's tokens that are fresh terms", depends: freshDependency,
		compute: func(ctx context.Context, t *Topic) (result, error) {
			fresh, err := t.FreshTerms(ctx)
			if err != nil {
				return result{}, err
			}
			return t.aggregate(ctx, "fresh", fresh, nil)
		}})
	define("dice", feature{about: "how closely the document's fresh terms are tied to the query", depends: freshDependency,
		compute: func(ctx context.Context, t *Topic) (result, error) {
			return t.overTies(ctx, "dice", map[string]any{"query_length": len(t.tokens)})
		}})
	define("frel", feature{about: "the freshness language model", depends: freshDependency, compute: freshLikelihood})
	define("hbm25", feature{about: "BM25 of the query and its freshest keywords, with time-decayed document counts",
		depends: freshDependency, compute: historyBM25})
}

func (t *Topic) ties(ctx context.Context) ([]sql.Tie, error) {
	return remember(t, "ties", func() ([]sql.Tie, error) {
		fresh, err := t.FreshTerms(ctx)
		if err != nil {
			return nil, err
		}
		ties, err := t.workspace.Ties(ctx, t.indexedQuery(), fresh, diceScope.of(t) == "candidates")
		if err != nil {
			return nil, err
		}
		for _, tie := range ties {
			if tie.Source == "documents" && tie.Query != tie.Fresh && !t.plan.catalog.Target().Complete() {
				t.wantCountsOf(tie)
			}
		}
		return ties, t.show(sql.KindTies, "dice", freshDependency(t), ties)
	})
}

func (t *Topic) wantCountsOf(tie sql.Tie) {
	t.noteUncounted("Dice")
	pair := tie.Expr()
	t.uncounted = append(t.uncounted, Uncounted{Expr: pair, InDocuments: true})
	if t.plan.catalog.Target().Statistics.Partial { // a whole vocabulary has each term's own count
		for _, term := range pair.Parts {
			t.uncounted = append(t.uncounted, Uncounted{Expr: term, InDocuments: true})
		}
	}
}

// tiedTerms weighs each fresh term by its Dice ties to the query.
func tiedTerms(ties []sql.Tie) []sql.Term {
	terms := make([]sql.Term, len(ties))
	for i, tie := range ties {
		terms[i] = sql.Term{Text: tie.Fresh, Weight: tie.Dice}
	}
	return mix([]float64{1}, terms)
}

func (t *Topic) overTies(ctx context.Context, name string, args map[string]any) (result, error) {
	ties, err := t.ties(ctx)
	if err != nil {
		return result{}, err
	}
	terms := tiedTerms(ties)
	values, err := t.workspace.Aggregate(ctx, name, sql.Input{Ties: ties, Model: terms, Args: args})
	return result{values, terms}, err
}

func freshLikelihood(ctx context.Context, t *Topic) (result, error) {
	if frelSmoothing.of(t) != "none" {
		return t.overTies(ctx, "frel", map[string]any{"mu": mu.of(t)})
	}
	r, err := t.overTies(ctx, "frel", map[string]any{"mu": 0.0})
	if err != nil {
		return result{}, err
	}
	// Minus infinity cannot be normalised or written, so it becomes one less than the worst.
	values, worst := slices.Clone(r.values.Float64Values()), 0.0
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
	return result{column.Of(values), r.terms}, nil
}

// historyBM25 is our reading of Karkali et al.'s baseline. The history is the
// first fresh source, or else the imported documents.
func historyBM25(ctx context.Context, t *Topic) (result, error) {
	history := t.plan.catalog.Target()
	if sources := t.freshSources(); len(sources) > 0 {
		history = sources[0]
	}
	withDecayedIDF := func(model []sql.Term) ([]sql.Term, error) {
		halfLife := float64(hbm25HalfLife.of(t).Milliseconds())
		return t.workspace.Terms(ctx, "decayed_idf", sql.Input{Model: model, History: history, Args: map[string]any{"half_life": halfLife}})
	}
	keywords, err := t.termModel("hbm25", freshDependency(t), func() ([]sql.Term, error) {
		shortlist, err := t.keywordShortlist(ctx)
		if err != nil {
			return nil, err
		}
		weighted, err := withDecayedIDF(shortlist)
		sortTerms(weighted)
		return weighted[:min(len(weighted), freshTerms.of(t))], err
	})
	if err != nil {
		return result{}, err
	}
	query, err := withDecayedIDF(t.indexedQuery())
	if err != nil {
		return result{}, err
	}
	return t.bm25(ctx, mix([]float64{1 - hbm25Weight.of(t), hbm25Weight.of(t)}, query, keywords))
}

// keywordShortlist bounds how many posting lists historyBM25 has to read.
func (t *Topic) keywordShortlist(ctx context.Context) ([]sql.Term, error) {
	const timesKept = 3
	if t.givenFreshWords() != nil {
		return t.FreshTerms(ctx)
	}
	documents, err := t.freshDocuments(ctx)
	if err != nil {
		return nil, err
	}
	return t.frequentTerms(ctx, documents, timesKept*freshTerms.of(t))
}
