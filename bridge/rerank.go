package bridge

import (
	"context"
	"errors"
	"io"
	"slices"

	"secondpass/bridge/internal/source"
	"secondpass/internal/output"
	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Ranking is one reranked topic.
type Ranking struct {
	Topic string // as the run spells it
	// Model names what ranked it. It is empty if the topic had no query text and
	// was left as it was.
	Model string
	// Before and After hold the candidates, best first.
	Before, After []Hit
	// Grades holds the topic's judgements by document, if any are stored.
	Grades map[string]int
	// Run names the stored run, among the Rankings of a Training with Runs.
	Run string
}

// WriteTREC writes After as lines of a TREC run. The scores strictly decrease,
// even when read as float32, so that every tool sees the same order.
func (r Ranking) WriteTREC(w io.Writer, tag string) error {
	_, err := w.Write(output.AppendRun(nil, record.Ranking{Topic: r.Topic, Hits: r.After}, tag))
	return err
}

// Rerank ranks every topic of the job. The run remembers its inputs and its ranker.
func (db *DB) Rerank(ctx context.Context, job Job, ranker Ranker, emit func(Ranking) error) error {
	models, err := ranker.compile(job.Settings)
	if err != nil {
		return err
	}
	err = db.rerank(ctx, job, models, emit)
	if _, unmet := errors.AsType[missingDocuments](err); unmet && job.canFoldFirst() {
		// The documents are whole, so the passages are folded as the run is read.
		job.Inputs = slices.Clone(job.Inputs)
		job.Inputs[0].Reading.MaxPassage, job.MaxPassage = job.MaxPassage, ""
		return db.rerank(ctx, job, models, emit)
	}
	return err
}

// canFoldFirst reports whether the job has passages in a file, and inputs that can be read again.
func (j *Job) canFoldFirst() bool {
	isReadOnce := func(in Inputs) bool {
		return in.Records != nil || slices.ContainsFunc(slices.Concat([]string{in.Run}, in.Topics, in.Docs, in.Stats, in.Qrels), source.IsPipe)
	}
	return j.MaxPassage != "" && len(j.Inputs) > 0 && j.Inputs[0].Run != "" && !slices.ContainsFunc(j.Inputs, isReadOnce)
}

func (db *DB) rerank(ctx context.Context, job Job, models *picker, emit func(Ranking) error) error {
	return db.withJob(ctx, job, toRerank, func(b *bound) error {
		return stage[Ranking]{label: "reranking", needs: models.needs(), withoutQuery: "the ranking is written unchanged", emit: emit,
			work: func(ctx context.Context, t *task) (Ranking, error) {
				r, err := t.rerank(ctx, models.pick(t.Topic))
				r.Before, r.After = job.visible(r.Topic, r.Before), job.visible(r.Topic, r.After)
				return r, err
			},
			reader: models.reader(),
			save:   func(ctx context.Context, p *prepared) error { return b.remember(ctx, p, models) },
		}.run(ctx, b)
	})
}

func (t *task) rerank(ctx context.Context, model *rank.Model) (r Ranking, err error) {
	r = Ranking{Topic: t.ID(), Before: t.hits, After: t.hits}
	r.Grades, err = t.grades(ctx)
	if err != nil || !t.hasQuery() {
		return r, err
	}
	ranked, err := t.Rank(ctx, model)
	r.Model, r.After = model.Spec().Name, ranked.Hits
	return r, err
}

// Run emits a stored run as it is, with its name as the Model. The name may be
// empty if there is only one.
func (db *DB) Run(ctx context.Context, name string, emit func(Ranking) error) error {
	return db.store.ReadOne(ctx, func(s *store.Session) error {
		run, err := s.Catalog().Run(name)
		if err != nil {
			return err
		}
		rankings, err := s.Rankings(ctx, run)
		if err != nil {
			return err
		}
		for _, ranking := range rankings {
			hits, err := s.Hits(ctx, ranking)
			if err != nil {
				return err
			}
			if err := emit(Ranking{Topic: ranking.Topic, Model: run.Name, Before: hits, After: hits}); err != nil {
				return err
			}
		}
		return nil
	})
}

// Explain takes one document's score apart. With no ranker named it describes the
// run's last reranking, whose method fills what the job leaves open.
func (db *DB) Explain(ctx context.Context, job Job, ranker Ranker, topic, doc string) (explanation Explanation, err error) {
	models, err := ranker.compile(job.Settings)
	if err != nil {
		return explanation, err
	}
	job.Topics = []string{topic}
	err = db.withJob(ctx, job, toLook, func(b *bound) error {
		if ranker.Name == "" && ranker.Weights == nil {
			last, err := b.recall(ctx, ranker)
			if err != nil {
				return err
			}
			if last != nil {
				models = last
			}
		}
		return stage[Explanation]{label: "explaining", needs: models.needs(), reader: models.reader(), recompute: true,
			work: func(ctx context.Context, t *task) (Explanation, error) {
				if !t.hasQuery() {
					return Explanation{}, errors.New("it has no query text, so it is not reranked")
				}
				return t.Explain(ctx, models.pick(t.Topic), doc)
			},
			emit: func(e Explanation) error {
				explanation = e
				return nil
			},
		}.run(ctx, b)
	})
	return explanation, err
}
