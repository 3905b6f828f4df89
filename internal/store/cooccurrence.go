package store

import (
	"context"
	"errors"
	"math"
	"slices"

	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
	"secondpass/internal/window"
)

// Tie is how often a query term and a fresh term occur, apart and together,
// counted in documents.
type Tie struct {
	Query  string  `json:"query_term"`
	Fresh  string  `json:"fresh_term"`
	NQuery int64   `json:"n_query"`
	NFresh int64   `json:"n_fresh"`
	NBoth  int64   `json:"n_both"`
	Dice   float64 `json:"dice"`
	// Source is the population of all three counts: engine, documents or candidates.
	Source string `json:"source"`

	repeats float64 // of the query term
}

// Expr returns the expression whose document count is NBoth.
func (t Tie) Expr() window.Expr {
	return window.Unordered(0, window.Expr{Term: t.Query}, window.Expr{Term: t.Fresh})
}

// Ties counts every pair of a query term, weighted by its repeats, and a fresh
// term. Over the collection, a pair takes the engine's counts if it gave all
// three, and otherwise those of the imported documents.
func (w *Workspace) Ties(ctx context.Context, query, fresh []Term, amongCandidates bool) ([]Tie, error) {
	numbers := postings.DictionaryOf(textsOfTerms(slices.Concat(query, fresh)))
	terms := numbers.Terms(numbers.Len())
	repeats, isFresh := map[string]float64{}, map[string]bool{}
	for _, term := range query {
		repeats[term.Text] += term.Weight
	}
	for _, term := range fresh {
		isFresh[term.Text] = true
	}
	source, lists := "documents", w.indexedLists
	var known []Tie
	var err error
	if amongCandidates {
		source = "candidates"
		lists, err = w.candidateLists(ctx, terms)
	} else {
		known, err = w.engineTies(ctx, query, fresh)
		err = errors.Join(err, w.session.postingLists(ctx, w.target, terms, lists))
	}
	if err != nil {
		return nil, err
	}
	err = errors.Join(
		w.loadOccurrences(terms, lists, len(repeats)),
		w.session.load("counted", sqlite.Serial(len(terms)), sqlite.Texts(terms),
			intsOf(terms, func(term *string) int { return flag(repeats[*term] > 0) }),
			intsOf(terms, func(term *string) int { return flag(isFresh[*term]) }),
			intsOf(terms, func(term *string) int { return len(lists[*term].Docs) })),
		w.session.load("engine_count",
			intsOf(known, func(t *Tie) int { return int(numbers.Add(t.Query)) }),
			intsOf(known, func(t *Tie) int { return int(numbers.Add(t.Fresh)) }),
			int64sOf(known, func(t *Tie) int64 { return t.NQuery }),
			int64sOf(known, func(t *Tie) int64 { return t.NFresh }),
			int64sOf(known, func(t *Tie) int64 { return t.NBoth })),
	)
	if err != nil {
		return nil, err
	}
	var ties []Tie
	err = w.run(ctx, "cooccurrence", Input{Args: map[string]any{"source": source}}, func(row sqlite.Row) {
		ties = append(ties, Tie{row.Text(0), row.Text(1), row.Int(2), row.Int(3), row.Int(4), row.Float(5), row.Text(6), repeats[row.Text(0)]})
	})
	return ties, err
}

// loadOccurrences loads only documents that have a query term, those being the
// first queryTerms of terms, since no other can add to a joint count.
func (w *Workspace) loadOccurrences(terms []string, lists map[string]*postings.List, queryTerms int) error {
	units := project(terms, func(term *string) matchedUnit { return matchedUnit{matches: window.Expr{Term: *term}.Matches(lists)} })
	renumber(units, func(unit int) bool { return unit < queryTerms }, 1)
	var term, doc []int32
	for i, unit := range units {
		for _, match := range unit.matches {
			term, doc = append(term, int32(i)), append(doc, match.Doc)
		}
	}
	return w.session.load("occurrence", sqlite.Ints(term), sqlite.Ints(doc))
}

// engineTies returns the pairs for which the engine gave all three counts.
func (w *Workspace) engineTies(ctx context.Context, query, fresh []Term) (known []Tie, err error) {
	counted, err := w.session.conn.Int(ctx, "SELECT 1 FROM engine_expression WHERE collection = :c LIMIT 1", sqlite.Args{"c": w.target.no})
	if err != nil || counted == 0 {
		return nil, err
	}
	df := func(e window.Expr) float64 {
		n, failure := w.engineDF(ctx, e)
		err = errors.Join(err, failure)
		return n
	}
	for _, q := range query {
		for _, f := range fresh {
			tie := Tie{Query: q.Text, Fresh: f.Text}
			counts := []float64{df(window.Expr{Term: q.Text}), df(window.Expr{Term: f.Text}), df(tie.Expr())}
			if !slices.ContainsFunc(counts, math.IsNaN) {
				tie.NQuery, tie.NFresh, tie.NBoth = int64(counts[0]), int64(counts[1]), int64(counts[2])
				known = append(known, tie)
			}
		}
	}
	return known, err
}

// engineDF returns the engine's own document count of e, or NaN.
func (w *Workspace) engineDF(ctx context.Context, e window.Expr) (float64, error) {
	count, err := w.session.engineCount(ctx, w.target, e.String())
	if err != nil || !math.IsNaN(count.df) || e.Term == "" {
		return count.df, err
	}
	err = w.session.conn.Each(ctx, "SELECT df FROM engine_term WHERE collection = :c AND term = :term",
		sqlite.Args{"c": w.target.no, "term": e.Term}, func(row sqlite.Row) { count.df = row.Float(0) })
	return count.df, err
}
