package sql

import (
	"context"

	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/store"
	"secondpass/internal/window"
)

// Workspace shows one topic's candidates to SQL as in-memory tables.
type Workspace store.Workspace

func (w *Workspace) inner() *store.Workspace { return (*store.Workspace)(w) }

// Aggregate runs a file of features/ that returns doc, value.
func (w *Workspace) Aggregate(ctx context.Context, name string, in Input) (*array.Float64, error) {
	return w.inner().Aggregate(ctx, name, in)
}

// Bags returns the candidates' terms, of their text and their URLs together.
func (w *Workspace) Bags() *Bags {
	bags, _ := w.inner().Bags(context.Background()) // it fails only when cancelled
	return bags
}

// Number returns the number that one of the query's terms has in Bags.
func (w *Workspace) Number(queryTerm string) int32 {
	return w.inner().Number(queryTerm)
}

// TermWeights runs a file of features/ that returns a weight for terms by their numbers in Bags.
func (w *Workspace) TermWeights(ctx context.Context, name string, in Input) ([]float64, error) {
	return w.inner().TermWeights(ctx, name, in)
}

// Terms runs a file of features/ that returns term, weight.
func (w *Workspace) Terms(ctx context.Context, name string, in Input) (terms []Term, err error) {
	return w.inner().Terms(ctx, name, in)
}

// Ties counts every pair of a query term, weighted by its repeats, and a fresh term.
func (w *Workspace) Ties(ctx context.Context, query, fresh []Term, amongCandidates bool) ([]Tie, error) {
	return w.inner().Ties(ctx, query, fresh, amongCandidates)
}

// UserFeature runs a user's query, which may only read and must return doc, value.
func (w *Workspace) UserFeature(ctx context.Context, query string, terms []Term, args map[string]any) (*array.Float64, error) {
	return w.inner().UserFeature(ctx, query, terms, args)
}

// Windows scores the candidates by a weighted sum of terms and windows.
func (w *Workspace) Windows(ctx context.Context, units []window.Unit, mu float64) (*array.Float64, []window.Expr, error) {
	return w.inner().Windows(ctx, units, mu)
}
