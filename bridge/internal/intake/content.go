package intake

import (
	"context"
	"iter"

	"secondpass/internal/analysis"
	"secondpass/internal/record"
	"secondpass/internal/scratch"
	"secondpass/internal/store"
)

// content is the documents and statistics given for one collection. Either may be nil.
type content struct {
	documents  iter.Seq2[record.Document, error]
	statistics []iter.Seq2[record.Statistic, error] // by file
	spools     []interface{ Close() }
}

// makeReplayable reads the streams to disk, so that they can be compared before
// they are stored, even if they come from a pipe. It does so once.
func (c *content) makeReplayable() (err error) {
	if len(c.spools) > 0 {
		return nil
	}
	for i, part := range c.statistics {
		c.statistics[i], err = replayable(c, part)
		if err != nil {
			return err
		}
	}
	if c.documents != nil {
		c.documents, err = replayable(c, c.documents)
	}
	return err
}

func replayable[T any](c *content, items iter.Seq2[T, error]) (iter.Seq2[T, error], error) {
	spool := &scratch.Spool[T]{}
	c.spools = append(c.spools, spool)
	return spool.All(), spool.AddAll(items)
}

func (c *content) close() {
	for _, spool := range c.spools {
		spool.Close()
	}
}

func (c *content) compareStatistics(ctx context.Context, tx *store.Tx, in *store.Collection) (store.Novelty, error) {
	return tx.CompareStatistics(ctx, in, chain(c.statistics))
}

// compareDocuments finds no difference if none were given.
func (c *content) compareDocuments(ctx context.Context, tx *store.Tx, in *store.Collection) (store.Overlap, error) {
	if c.documents == nil {
		return store.Equal, nil
	}
	return tx.CompareDocuments(ctx, in, c.documents)
}

// isNewerCopyOf reports whether the documents start with a file that a collection came from.
func (c *content) isNewerCopyOf(ctx context.Context, tx *store.Tx, collection *store.Collection) (bool, error) {
	for first, err := range c.documents {
		if err != nil {
			return false, err
		}
		return tx.CameFrom(ctx, collection, first.Origin.File)
	}
	return false, nil
}

func (c *content) addStatistics(ctx context.Context, tx *store.Tx, collection string) error {
	for _, part := range c.statistics {
		if err := tx.AddStatistics(ctx, collection, part); err != nil {
			return err
		}
	}
	return nil
}

// analyzerOf applies what the inputs say of the analyzer to a configuration.
func analyzerOf(config analysis.Config, inputs ...*opened) (_ analysis.Config, err error) {
	for _, in := range inputs {
		if in.Analyzer == nil {
			continue
		}
		config, err = in.Analyzer(config)
		if err != nil {
			return config, err
		}
	}
	return config, config.Validate()
}
