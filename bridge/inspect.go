package bridge

import (
	"context"
	"slices"

	"secondpass/internal/record"
	"secondpass/sql"
)

// Timelines types each topic, and finds its bursts and their themes.
func (db *DB) Timelines(ctx context.Context, job Job, emit func(Timeline) error) error {
	model, err := job.model()
	if err != nil {
		return err
	}
	return runJob(ctx, db, job, stage[Timeline]{label: "finding bursts", withoutQuery: "its query is taken to be empty", emit: emit,
		work: func(_ context.Context, t *task) (Timeline, error) {
			t.Use(model)
			return t.Timeline()
		}})
}

// Insight is what the three methods see in a topic.
type Insight struct {
	Timeline       Timeline
	Fresh, Context []Term
}

// Inspect returns each topic's timeline with its fresh and context terms.
func (db *DB) Inspect(ctx context.Context, job Job, emit func(Insight) error) error {
	model, err := job.model()
	if err != nil {
		return err
	}
	return runJob(ctx, db, job, stage[Insight]{label: "inspecting", withoutQuery: "its query is taken to be empty", unsaved: true, emit: emit,
		work: func(ctx context.Context, t *task) (insight Insight, err error) {
			t.Use(model)
			if insight.Timeline, err = t.Timeline(); err != nil {
				return insight, err
			}
			if insight.Fresh, err = t.FreshTerms(ctx); err != nil {
				return insight, err
			}
			insight.Context, err = t.ContextTerms(ctx)
			return insight, err
		}})
}

// Texts returns the title and text of those of ids that the target collection has.
func (db *DB) Texts(ctx context.Context, ids []string) (map[string]string, error) {
	texts := map[string]string{}
	err := db.store.ReadOne(ctx, func(s *sql.Session) error {
		for batch := range slices.Chunk(ids, 1000) {
			hits := make([]record.Hit, len(batch))
			for i, id := range batch {
				hits[i].Doc = id
			}
			documents, err := s.Documents(ctx, s.Catalog().Target(), hits)
			if err != nil {
				return err
			}
			contents, err := s.Contents(ctx, slices.DeleteFunc(documents, func(d sql.Document) bool { return !d.Found }))
			if err != nil {
				return err
			}
			for _, d := range contents {
				texts[d.ID] = d.Content()
			}
		}
		return nil
	})
	return texts, err
}
