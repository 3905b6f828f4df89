package intake

import (
	"context"

	"secondpass/internal/analysis"
	"secondpass/internal/store"
)

// change is how the collection that a job wants differs from a stored one, its
// base. What the job is given replaces the base's, and the base supplies the rest.
type change struct {
	*content
	base     *store.Collection
	analyzer analysis.Config
	// chosen is false if the analyzer is to follow the documents' language.
	chosen  bool
	overlap store.Overlap
	novelty store.Novelty
	// updates says that the documents are a newer copy of a file that jobs brought the base.
	updates bool
	// unrelated says that the base came with another experiment, and supplies nothing.
	unrelated bool
}

func (c *change) sameAnalyzer() bool { return store.SameAnalyzer(c.analyzer, c.base.Analyzer) }

func (c *change) sameContent() bool { return c.overlap == store.Equal && c.novelty == store.Known }

// onlyAdds reports whether the base would lose nothing.
func (c *change) onlyAdds() bool {
	return c.overlap != store.Different && c.novelty != store.OtherIndex && (c.sameAnalyzer() || c.base.Documents == 0 && !store.Imported(c.base))
}

// compare holds the given documents and statistics against the base.
func (c *change) compare(ctx context.Context, tx *store.Tx) error {
	hasStatistics, err := tx.HasStatistics(ctx, c.base)
	if err != nil {
		return err
	}
	// With nothing to compare with, the streams can go straight in.
	if c.base.Documents == 0 && (!hasStatistics || c.statistics == nil) {
		if c.documents != nil {
			c.overlap = store.Superset
		}
		if c.statistics != nil {
			c.novelty = store.Additional
		}
		return nil
	}
	if err := c.makeReplayable(); err != nil {
		return err
	}
	c.overlap, err = c.compareDocuments(ctx, tx, c.base)
	if err != nil {
		return err
	}
	c.novelty, err = c.compareStatistics(ctx, tx, c.base)
	if err != nil || c.overlap == store.Equal || c.base.Documents == 0 || store.Imported(c.base) {
		return err
	}
	c.updates, err = c.isNewerCopyOf(ctx, tx, c.base)
	return err
}

// apply changes the base, and returns how many documents that removes.
func (c *change) apply(ctx context.Context, tx *store.Tx) (int, error) {
	name := c.base.Name
	// A source that follows another collection's analyzer must go on following it.
	if c.chosen && (!c.sameAnalyzer() || store.Detects(c.base)) {
		if err := tx.SetAnalyzer(ctx, name, c.analyzer); err != nil {
			return 0, err
		}
	}
	if c.novelty == store.OtherIndex {
		if err := tx.RemoveStatistics(ctx, name); err != nil {
			return 0, err
		}
	}
	if c.novelty != store.Known {
		if err := c.addStatistics(ctx, tx, name); err != nil {
			return 0, err
		}
	}
	if c.overlap == store.Equal {
		return 0, nil
	}
	return tx.ReplaceDocuments(ctx, name, c.documents)
}

// build makes the wanted collection under a new name, and leaves the base as it is.
func (c *change) build(ctx context.Context, tx *store.Tx, name string) error {
	if err := tx.Declare(ctx, name, store.Target); err != nil {
		return err
	}
	if c.chosen {
		if err := tx.SetAnalyzer(ctx, name, c.analyzer); err != nil {
			return err
		}
	}
	if !c.unrelated && c.novelty != store.OtherIndex {
		if err := tx.CopyStatistics(ctx, c.base, tx.Catalog().Collection(name)); err != nil {
			return err
		}
	}
	if err := c.addStatistics(ctx, tx, name); err != nil {
		return err
	}
	if c.documents == nil {
		return tx.CopyDocuments(ctx, c.base, tx.Catalog().Collection(name))
	}
	return tx.AddDocuments(ctx, name, c.documents)
}

// isMetBy reports whether another collection is just the wanted one.
func (c *change) isMetBy(ctx context.Context, tx *store.Tx, other *store.Collection) (bool, error) {
	same, err := c.wantsStatisticsOf(ctx, tx, other)
	suits := store.Detects(other)
	if c.chosen {
		suits = store.SameAnalyzer(other.Analyzer, c.analyzer)
	}
	if err != nil || !same || !suits {
		return false, err
	}
	overlap, err := c.compareDocuments(ctx, tx, other)
	return overlap == store.Equal, err
}

func (c *change) wantsStatisticsOf(ctx context.Context, tx *store.Tx, other *store.Collection) (bool, error) {
	switch {
	case c.statistics != nil:
		novelty, err := c.compareStatistics(ctx, tx, other)
		return novelty == store.Known, err
	case c.unrelated:
		has, err := tx.HasStatistics(ctx, other)
		return !has, err
	}
	return tx.SameStatistics(ctx, c.base, other)
}
