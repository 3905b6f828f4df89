package bridge

import (
	"cmp"
	"context"
	"slices"

	"secondpass/internal/feature"
	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Timelines types each topic, and finds its bursts and their themes.
func (db *DB) Timelines(ctx context.Context, job Job, emit func(Timeline) error) error {
	model, err := job.model()
	if err != nil {
		return err
	}
	return look(ctx, db, job, stage[Timeline]{label: "finding bursts", withoutQuery: "its query is taken to be empty", emit: emit,
		work: func(ctx context.Context, t *task) (Timeline, error) {
			t.Use(model)
			return t.Timeline(ctx)
		}})
}

// Insight is what the three methods see in a topic.
type Insight struct {
	Timeline       Timeline
	Fresh, Context []Term
	// Collection is the one that the run ranks. Ranker names the model that last
	// reranked the topic, if any did.
	Collection, Ranker string
	// Models holds the heaviest terms that this model's features looked for.
	Models []TermModel
	// Words gives a word for the terms above and in the bursts, where one was found.
	Words map[string]string
}

// TermModel is the terms that one feature looked for. "query" stands for all the
// features that look only for the query's.
type TermModel = rank.TermModel

// Inspect returns each topic's timeline with its fresh and context terms. The
// method of the run's last reranking fills what the job leaves open.
func (db *DB) Inspect(ctx context.Context, job Job, emit func(Insight) error) error {
	plain, err := job.model()
	if err != nil {
		return err
	}
	return db.withJob(ctx, job, toLook, func(b *bound) error {
		last, err := b.recall(ctx, Ranker{})
		if err != nil {
			return err
		}
		return stage[Insight]{label: "inspecting", needs: []feature.Needs{{Resources: true, Fresh: true}},
			withoutQuery: "its query is taken to be empty", recompute: true, unsaved: true, emit: emit,
			work: func(ctx context.Context, t *task) (Insight, error) {
				if last == nil {
					return t.inspect(ctx, plain)
				}
				return t.inspect(ctx, last.pick(t.Topic))
			},
		}.run(ctx, b)
	})
}

func (t *task) inspect(ctx context.Context, model *rank.Model) (Insight, error) {
	t.Use(model)
	timeline, timelineErr := t.Timeline(ctx)
	fresh, freshErr := t.FreshTerms(ctx)
	terms, contextErr := t.ContextTerms(ctx)
	insight := Insight{Timeline: timeline, Fresh: fresh, Context: terms, Collection: t.job.focus.Collection, Ranker: model.Spec().Name}
	const shown = 20
	models, err := t.TermModels(ctx, model, shown)
	insight.Models = models
	if err := cmp.Or(timelineErr, freshErr, contextErr, err); err != nil {
		return insight, err
	}
	return insight, insight.spell(ctx, t.Topic)
}

func (i *Insight) spell(ctx context.Context, t *rank.Topic) error {
	terms := slices.Concat(i.Fresh, i.Context)
	for _, m := range i.Models {
		terms = append(terms, m.Terms...)
	}
	for _, burst := range i.Timeline.Bursts {
		for _, text := range burst.Terms {
			terms = append(terms, Term{Text: text})
		}
	}
	i.Words = map[string]string{}
	for _, term := range terms {
		if i.Words[term.Text] != "" {
			continue
		}
		word, err := t.Spell(ctx, term.Text)
		if err != nil {
			return err
		}
		if word != "" {
			i.Words[term.Text] = word
		}
	}
	return nil
}

// Texts returns the title and text of those of ids that the target collection has.
func (db *DB) Texts(ctx context.Context, ids []string) (map[string]string, error) {
	return db.TextsOf(ctx, store.Target, ids)
}

// TextsOf is Texts for any collection.
func (db *DB) TextsOf(ctx context.Context, collection string, ids []string) (map[string]string, error) {
	texts := map[string]string{}
	err := db.store.ReadOne(ctx, func(s *store.Session) error {
		c, err := s.Collection(collection)
		if err != nil {
			return err
		}
		for batch := range slices.Chunk(ids, 1000) {
			hits := make([]record.Hit, len(batch))
			for i, id := range batch {
				hits[i].Doc = id
			}
			documents, err := s.Documents(ctx, c, hits)
			if err != nil {
				return err
			}
			contents, err := s.Contents(ctx, slices.DeleteFunc(documents, func(d store.Document) bool { return !d.Found }))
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
