package bridge

import (
	"context"

	"github.com/apache/arrow/go/v15/arrow"

	"secondpass/internal/rank"
)

// Features computes the named features. Each topic gives one record, with the
// columns topic, doc and then the names, and a row for each candidate in
// first-stage order. A missing value is null.
func (db *DB) Features(ctx context.Context, job Job, names []string, emit func(arrow.Record) error) error {
	return db.features(ctx, job, nil, names, emit)
}

// FeaturesOf is Features under a ranker's settings, so that the values are those
// that Explain gives. With no names it computes the ranker's own features.
func (db *DB) FeaturesOf(ctx context.Context, job Job, ranker Ranker, names []string, emit func(arrow.Record) error) error {
	return db.features(ctx, job, &ranker, names, emit)
}

func (db *DB) features(ctx context.Context, job Job, ranker *Ranker, names []string, emit func(arrow.Record) error) error {
	return db.withColumns(ctx, job, ranker, names, func(b *bound, c *columns) error {
		return stage[arrow.Record]{label: "computing features", needs: c.table.Needs(), withoutQuery: "its query is taken to be empty", emit: emit, reader: c.reader,
			work: func(ctx context.Context, t *task) (arrow.Record, error) { return t.Table(ctx, c.modelFor(t)) },
		}.run(ctx, b)
	})
}

// columns are the features of a table, which are the same for every topic.
type columns struct {
	table *rank.Model
	// ranker supplies each topic's settings. It may be nil.
	ranker *picker
	// reader is set if the features are the ranker's own.
	reader *reader
}

func (c *columns) modelFor(t *task) *rank.Model {
	if c.ranker == nil {
		return c.table
	}
	return c.ranker.pick(t.Topic).WithColumns(c.table)
}

func (db *DB) withColumns(ctx context.Context, job Job, ranker *Ranker, names []string, work func(*bound, *columns) error) error {
	named, err := job.model(names...)
	if err != nil {
		return err
	}
	c := &columns{table: named.WithColumns(named)}
	if ranker != nil {
		c.ranker, err = ranker.compile(job.Settings)
		if err != nil {
			return err
		}
	}
	return db.withJob(ctx, job, toLook, func(b *bound) error {
		if ranker != nil && len(names) == 0 {
			picked, err := b.picks(ctx, c.ranker)
			if err != nil {
				return err
			}
			c.table, c.reader = named.WithColumns(picked...), c.ranker.reader()
		}
		return work(b, c)
	})
}

// picks returns the model that a ranker has for each of the job's topics.
func (b *bound) picks(ctx context.Context, ranker *picker) (picked []*rank.Model, err error) {
	err = stage[*rank.Model]{label: "looking at the data", quiet: true,
		work: func(_ context.Context, t *task) (*rank.Model, error) { return ranker.pick(t.Topic), nil },
		emit: func(model *rank.Model) error {
			picked = append(picked, model)
			return nil
		},
	}.run(ctx, b)
	return picked, err
}
