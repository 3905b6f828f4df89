package intake

import (
	"context"
	"slices"

	"secondpass/internal/store"
)

// homeOf names the collection that a run of some name ranks, or would.
func (it *intake) homeOf(name string) string {
	known, err := it.tx.Catalog().Run(name)
	if err != nil || store.IsSearch(known) {
		return store.Target
	}
	return known.Collection
}

// findBase returns the collection that is named, or else the run's.
func (j *jobIntake) findBase(ctx context.Context, given *content) (*store.Collection, error) {
	name := j.job.Collection
	switch {
	case name != "" && given.documents != nil && j.tx.Catalog().Collection(name) == nil:
		if err := j.tx.Declare(ctx, name, store.Target); err != nil {
			return nil, err
		}
	case name == "" && given.documents == nil && j.tx.Renewed(j.Run):
		return j.bestCover(ctx, j.run)
	case name == "":
		name = j.run.Collection
	}
	return j.tx.Collection(name)
}

// bestCover returns the collection that has the most of a run's top candidates.
// It stays with the run's own unless another has more, and most.
func (it *intake) bestCover(ctx context.Context, run store.Run) (*store.Collection, error) {
	const depth = 100
	best := it.tx.Catalog().Collection(run.Collection)
	others := it.othersToRank(best)
	rankings, err := it.tx.Rankings(ctx, run)
	if err != nil || len(others) == 0 {
		return best, err
	}
	own, err := it.tx.Coverage(ctx, best, rankings, depth, 1)
	if err != nil {
		return nil, err
	}
	fewestMissing := min(own.Missing, own.Candidates/2)
	for _, c := range others {
		cover, err := it.tx.Coverage(ctx, c, rankings, depth, 1)
		if err != nil {
			return nil, err
		}
		if cover.Missing < fewestMissing {
			best, fewestMissing = c, cover.Missing
		}
	}
	it.warnf("the run %s ranks the collection %s, going by its candidates' ids; name another with --collection", run.Name, best.Name)
	return best, nil
}

func (it *intake) othersToRank(than *store.Collection) []*store.Collection {
	return slices.DeleteFunc(slices.Clone(it.tx.Catalog().Collections), func(c *store.Collection) bool {
		return c.Role != store.Target || c.Name == than.Name || c.Documents == 0
	})
}
