package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"secondpass/internal/rank"
	"secondpass/rankers"
	"secondpass/rankers/train"
)

// Training says what to learn. The zero value fits the features that auto would
// use, by coordinate ascent on MAP.
type Training struct {
	// Like gives the features, normalisation and settings; its weights are ignored.
	Like Ranker
	// Name goes in the model file.
	Name string
	// Learner is ascent or pairwise. Measure is map, ndcg, ndcg_cut.N, dcrf.N or ndcrf.N.
	Learner, Measure string
	// Folds is the number of folds of cross-validation by topic. Zero means 5.
	Folds int
	Seed  uint64
	// SensitiveWeight is how much the pairwise learner weighs the pairs of
	// time-sensitive topics against the others'. Zero means 1.
	SensitiveWeight float64
}

// Trained is a model fitted to all the judged topics, and how it is likely to do on others.
type Trained struct {
	// Features names the columns of Weights and FoldWeights.
	Features    []string
	Weights     []float64
	FoldWeights [][]float64
	// Measure names what FirstStage and HeldOut are means of. HeldOut scores each
	// topic with the weights that were fitted without it, as Rankings shows.
	Measure             string
	FirstStage, HeldOut float64
	Rankings            []Ranking

	spec rank.Spec
}

// WriteModel writes the model file.
func (t *Trained) WriteModel(w io.Writer) error { return t.spec.Write(w) }

// example is one judged topic, ready to learn from.
type example struct {
	train.Topic
	ranking    Ranking
	docs, rest []Hit
}

// Train learns weights from the job's judged topics.
func (db *DB) Train(ctx context.Context, job Job, training Training) (*Trained, error) {
	options := train.Options{Learner: training.Learner, Measure: cmp.Or(training.Measure, "map"), Seed: training.Seed,
		Progress: func(done, total int) { db.progress("training", int64(done), int64(total)) }}
	if err := training.check(options); err != nil {
		return nil, err
	}
	models, err := training.Like.compile(job.Settings)
	if err != nil {
		return nil, err
	}
	var model *rank.Model
	var examples []example
	err = db.withJob(ctx, job, toLook, func(b *bound) (err error) {
		model, err = b.modelForAll(ctx, models)
		if err == nil {
			examples, err = b.examples(ctx, model, training.SensitiveWeight)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	topics := make([]train.Topic, len(examples))
	for i := range examples {
		topics[i] = examples[i].Topic
	}
	validation, err := train.CrossValidate(ctx, topics, cmp.Or(training.Folds, min(5, len(topics))), options)
	if err != nil {
		return nil, err
	}
	t := &Trained{Features: model.Features(), FoldWeights: validation.Weights, Measure: options.Measure, spec: model.Spec(),
		FirstStage: stat.Mean(validation.FirstStage, nil), HeldOut: stat.Mean(validation.HeldOut, nil)}
	t.Weights, err = train.Fit(ctx, topics, options)
	if err != nil {
		return nil, err
	}
	for i, e := range examples {
		e.ranking.After, _ = rankers.Order(e.docs, e.rest, e.Features, validation.Weights[validation.Folds[i]])
		t.Rankings = append(t.Rankings, e.ranking)
	}
	t.describe(training, len(topics))
	return t, nil
}

func (t Training) check(options train.Options) error {
	switch err := options.Check(); {
	case err != nil:
		return &UsageError{Message: err.Error()}
	case t.Folds < 0 || t.Folds == 1:
		return &UsageError{Message: "cross-validation needs at least 2 folds"}
	case !(t.SensitiveWeight >= 0) || t.SensitiveWeight != 0 && t.Learner != train.Pairwise:
		return &UsageError{Message: "the weight of time-sensitive topics must be above 0, and is for the pairwise learner"}
	}
	return nil
}

func (t *Trained) describe(training Training, topics int) {
	t.spec.Name, t.spec.Weights = cmp.Or(training.Name, "trained"), map[string]float64{}
	for i, name := range t.Features {
		// More digits would be noise, and would make the file hard to read.
		t.Weights[i], _ = strconv.ParseFloat(strconv.FormatFloat(t.Weights[i], 'g', 4, 64), 64)
		t.spec.Weights[name] = t.Weights[i]
	}
	t.spec.About = fmt.Sprintf("Fitted to %d topics by the %s learner. Over %d folds, held-out %s is %.4f against the first stage's %.4f.",
		topics, cmp.Or(training.Learner, train.Ascent), len(t.FoldWeights), t.Measure, t.HeldOut, t.FirstStage)
}

// modelForAll settles auto on the model that it picks for most topics, for work
// in which all must have the same features.
func (b *bound) modelForAll(ctx context.Context, models picker) (*rank.Model, error) {
	if only := models[onlyModel]; only != nil {
		return only, nil
	}
	votes := map[string]int{}
	err := stage[string]{label: "looking at the data", quiet: true,
		work: func(_ context.Context, t *task) (string, error) { return t.Kind(), nil },
		emit: func(kind string) error {
			votes[kind]++
			return nil
		},
	}.run(ctx, b)
	if votes[rank.Posts] > votes[rank.Text] {
		return models[rank.Posts], err
	}
	return models[rank.Text], err
}

func (b *bound) examples(ctx context.Context, model *rank.Model, sensitiveWeight float64) (examples []example, err error) {
	err = stage[example]{label: "computing features", needs: model.Needs(), withoutQuery: "it is not trained on",
		work: func(ctx context.Context, t *task) (example, error) { return t.example(ctx, model, sensitiveWeight) },
		emit: func(e example) error {
			examples = append(examples, e)
			return nil
		},
	}.run(ctx, b)
	if err == nil && len(examples) < 2 {
		err = errors.New("training needs at least two of the run's topics to be judged; give their judgements with --qrels")
	}
	return examples, err
}

func (t *task) example(ctx context.Context, model *rank.Model, sensitiveWeight float64) (example, error) {
	grades, err := t.grades(ctx)
	if err != nil {
		return example{}, err
	}
	if grades == nil || !t.hasQuery() {
		return example{}, errSkip
	}
	table, err := t.Table(ctx, model)
	if err != nil {
		return example{}, err
	}
	e := example{ranking: Ranking{Topic: t.ID(), Model: "held-out", Before: t.hits, Grades: grades}, docs: t.Hits(), rest: t.Rest}
	e.Topic = train.Topic{ID: t.ID(), Features: model.Normalize(table), Judged: slices.Sorted(maps.Values(grades))}
	for _, hit := range e.docs {
		e.Grades = append(e.Grades, grades[hit.Doc])
	}
	if sensitiveWeight != 0 {
		timeline, err := t.Timeline(ctx)
		if timeline.Type != "insensitive" {
			e.Weight = sensitiveWeight
		}
		return e, err
	}
	return e, nil
}
