package sql

import (
	"cmp"
	"context"
	"iter"

	"secondpass/internal/analysis"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Tx is an import in progress.
type Tx struct {
	*Session

	inner *store.Tx
}

// AddDocuments adds to a collection.
func (tx *Tx) AddDocuments(ctx context.Context, collection string, documents iter.Seq2[record.Document, error]) error {
	if err := tx.inner.MarkImported(ctx, collection); err != nil {
		return err
	}
	return tx.inner.AddDocuments(ctx, collection, documents)
}

// AddQrels stores judgements, replacing those stored earlier for their topics.
func (tx *Tx) AddQrels(ctx context.Context, judgements []record.Judgement) error {
	return cmp.Or(ctx.Err(), tx.inner.For(store.Recipient{}).AddJudgements(judgements))
}

// AddRun stores a run over a collection, replacing any run of that name.
func (tx *Tx) AddRun(ctx context.Context, name, collection string, rankings iter.Seq2[record.Ranking, error]) error {
	return tx.inner.AddRun(ctx, name, collection, "", rankings)
}

// AddStatistics stores an engine's counts.
func (tx *Tx) AddStatistics(ctx context.Context, collection string, statistics iter.Seq2[record.Statistic, error]) error {
	if err := tx.inner.MarkImported(ctx, collection); err != nil {
		return err
	}
	return tx.inner.AddStatistics(ctx, collection, statistics)
}

// AddTopics stores topics, replacing stored ones that have the same ids.
func (tx *Tx) AddTopics(ctx context.Context, topics []record.Topic) error {
	return cmp.Or(ctx.Err(), tx.inner.For(store.Recipient{}).AddTopics(topics))
}

// Declare makes sure that a collection exists.
func (tx *Tx) Declare(ctx context.Context, name, role string) error {
	if err := tx.inner.Declare(ctx, name, role); err != nil {
		return err
	}
	return tx.inner.MarkImported(ctx, name)
}

// SetAnalyzer chooses a collection's analyzer.
func (tx *Tx) SetAnalyzer(ctx context.Context, collection string, config analysis.Config) error {
	return tx.inner.SetAnalyzer(ctx, collection, config)
}

// SetTopicTerms records the engine's own analysis of a stored topic.
func (tx *Tx) SetTopicTerms(ctx context.Context, topic record.Topic) error {
	if err := tx.Settle(ctx); err != nil {
		return err
	}
	stored, err := tx.Topic(ctx, topic.ID)
	if err != nil || stored.Text == "" {
		return err
	}
	stored.Analyzed = topic.Analyzed
	return tx.inner.SetQueryTerms(ctx, Target, stored)
}

// Settle brings all that follows from the imported records up to date.
func (tx *Tx) Settle(ctx context.Context) error {
	return tx.inner.Settle(ctx)
}

// UseTweetTimes dates undated documents by their ids from now on.
func (tx *Tx) UseTweetTimes(ctx context.Context) error {
	return tx.inner.UseTweetTimes(ctx)
}
