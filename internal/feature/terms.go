package feature

import (
	"cmp"
	"context"
	"slices"

	"secondpass/internal/store"
	"secondpass/internal/window"
)

// TermModel computes a list of weighted terms once, and shows it in term_models.
func TermModel(t *Topic, name string, needs Needs, compute func() ([]store.Term, error)) ([]store.Term, error) {
	return remember(t, name, func() ([]store.Term, error) {
		terms, err := compute()
		if err != nil {
			return nil, err
		}
		return terms, t.Show(store.KindTerms, name, needs, terms)
	})
}

// FrequentTerms returns the n most frequent in documents, with their shares.
func FrequentTerms(ctx context.Context, t *Topic, documents []store.Document, n int) ([]store.Term, error) {
	return t.Sums.Terms(ctx, "frequent_terms", store.Input{Feedback: store.Feedback{Documents: documents}, Args: map[string]any{"terms": n}})
}

// Mix adds up term models, each scaled to its share. The heaviest term comes first.
func Mix(shares []float64, models ...[]store.Term) []store.Term {
	var mixed []store.Term
	place := map[string]int{}
	for i, model := range models {
		total := 0.0
		for _, term := range model {
			total += term.Weight
		}
		for _, term := range model {
			if term.Weight == 0 || shares[i] == 0 {
				continue
			}
			if _, ok := place[term.Text]; !ok {
				place[term.Text] = len(mixed)
				mixed = append(mixed, store.Term{Text: term.Text})
			}
			mixed[place[term.Text]].Weight += shares[i] * term.Weight / total
		}
	}
	SortTerms(mixed)
	return mixed
}

// SortTerms puts the heaviest first, and among equals the smallest as bytes.
func SortTerms(terms []store.Term) {
	slices.SortFunc(terms, func(a, b store.Term) int { return cmp.Or(cmp.Compare(b.Weight, a.Weight), cmp.Compare(a.Text, b.Text)) })
}

// Plain returns the query as one clause of terms.
func (q Query) Plain() []Clause {
	terms, _, _ := window.Sequential(q.IndexedTokens, 0)
	return []Clause{{1, window.Share(1, terms)}}
}

// Extend gives terms a share of a query. With none, it is left alone.
func Extend(original []Clause, terms []store.Term, share float64) []Clause {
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
