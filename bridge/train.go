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

	"secondpass/internal/feature"
	"secondpass/internal/rank"
	"secondpass/internal/train"
	"secondpass/rankers"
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
	// Runs names stored runs to fit together, in place of the job's. Each
	// collection counts the same, and is held out whole. If they all rank one, each run is.
	Runs []string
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
	// Groups has one for each fold of a Training with Runs. The means above are then theirs.
	Groups []Group

	spec rank.Spec
}

// Group is runs that were held out together.
type Group struct {
	Runs                []string
	Topics              int
	FirstStage, HeldOut float64
}

// WriteModel writes the model file.
func (t *Trained) WriteModel(w io.Writer) error { return t.spec.Write(w) }

// example is one judged topic, ready to learn from.
type example struct {
	train.Topic
	ranking                Ranking
	docs, rest             []Hit
	run, collection, query string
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
	model, examples, err := db.examples(ctx, job, models, training)
	if err != nil {
		return nil, err
	}
	options = train.WithSignals(options, model.Signals())
	groups := grouped(examples)
	if err := checkApart(groups); err != nil {
		return nil, err
	}
	t := &Trained{Features: model.Features(), Measure: options.Measure, spec: model.Spec()}
	if err := t.validate(ctx, groups, training, options); err != nil {
		return nil, err
	}
	t.Weights, err = train.FitGroups(ctx, topicsOf(groups), options)
	if err != nil {
		return nil, err
	}
	t.describe(training)
	return t, nil
}

// grouped parts examples by their collection, or if they have only one by their run.
func grouped(examples []example) (groups [][]example) {
	key := func(e example) string { return e.run }
	if slices.ContainsFunc(examples, func(e example) bool { return e.collection != examples[0].collection }) {
		key = func(e example) string { return e.collection }
	}
	places := map[string]int{}
	for _, e := range examples {
		if _, known := places[key(e)]; !known {
			places[key(e)] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[key(e)]] = append(groups[places[key(e)]], e)
	}
	return groups
}

// checkApart refuses groups that share a topic, which holding one out would not hide.
func checkApart(groups [][]example) error {
	type topic struct{ collection, query string }
	runs := map[topic]string{}
	for _, group := range groups {
		for _, e := range group {
			if other, seen := runs[topic{e.collection, e.query}]; seen {
				return fmt.Errorf("the runs %s and %s both have the topic %s, so neither can be held out; train on one of them", other, e.run, e.ID)
			}
		}
		for _, e := range group {
			runs[topic{e.collection, e.query}] = e.run
		}
	}
	return nil
}

func topicsOf(groups [][]example) [][]train.Topic {
	topics := make([][]train.Topic, len(groups))
	for i, group := range groups {
		for _, e := range group {
			topics[i] = append(topics[i], e.Topic)
		}
	}
	return topics
}

// validate holds out each group, or folds of the topics of the only one.
func (t *Trained) validate(ctx context.Context, groups [][]example, training Training, options train.Options) (err error) {
	var v *train.Validation
	if topics := topicsOf(groups); len(groups) > 1 {
		v, err = train.HoldOutGroups(ctx, topics, options)
	} else {
		v, err = train.CrossValidate(ctx, topics[0], cmp.Or(training.Folds, min(5, len(topics[0]))), options)
	}
	if err != nil {
		return err
	}
	t.FoldWeights = v.Weights
	for _, group := range groups {
		first, summary := len(t.Rankings), Group{Topics: len(group)}
		for i, e := range group {
			e.ranking.After, _ = rankers.Order(e.docs, e.rest, e.Features, v.Weights[v.Folds[first+i]])
			if len(training.Runs) > 0 {
				e.ranking.Run = e.run
			}
			t.Rankings = append(t.Rankings, e.ranking)
			summary.Runs = slices.Compact(append(summary.Runs, e.run))
		}
		summary.FirstStage = stat.Mean(v.FirstStage[first:len(t.Rankings)], nil)
		summary.HeldOut = stat.Mean(v.HeldOut[first:len(t.Rankings)], nil)
		t.FirstStage += summary.FirstStage / float64(len(groups))
		t.HeldOut += summary.HeldOut / float64(len(groups))
		if len(groups) > 1 {
			t.Groups = append(t.Groups, summary)
		}
	}
	return nil
}

func (t Training) check(options train.Options) error {
	switch err := options.Check(); {
	case err != nil:
		return &UsageError{Message: err.Error()}
	case len(t.Runs) > 1 && t.Folds != 0:
		return &UsageError{Message: "with several runs the folds are their collections, so give no number of them"}
	case t.Like.Freshness != nil && *t.Like.Freshness != 0:
		return &UsageError{Message: "freshness is turned after scoring, and is not trained; train the feature log_age instead"}
	case t.Folds < 0 || t.Folds == 1:
		return &UsageError{Message: "cross-validation needs at least 2 folds"}
	case !(t.SensitiveWeight >= 0) || t.SensitiveWeight != 0 && t.Learner != train.Pairwise:
		return &UsageError{Message: "the weight of time-sensitive topics must be above 0, and is for the pairwise learner"}
	}
	return nil
}

func (t *Trained) describe(training Training) {
	t.spec = rank.WithWeights(t.spec, map[string]float64{})
	t.spec.Name = cmp.Or(training.Name, "trained")
	for i, name := range t.Features {
		// More digits would be noise, and would make the file hard to read.
		t.Weights[i], _ = strconv.ParseFloat(strconv.FormatFloat(t.Weights[i], 'g', 4, 64), 64)
		t.spec.Weights[name] = t.Weights[i]
	}
	over := fmt.Sprintf("Over %d folds", len(t.FoldWeights))
	if t.Groups != nil {
		over = fmt.Sprintf("Over %d groups of runs, each left out in turn", len(t.Groups))
	}
	t.spec.About = fmt.Sprintf("Fitted to %d topics by the %s learner. %s, held-out %s is %.4f against the first stage's %.4f.",
		len(t.Rankings), cmp.Or(training.Learner, train.Ascent), over, t.Measure, t.HeldOut, t.FirstStage)
}

// examples gathers the judged topics of the job's run, or of each of Training.Runs.
func (db *DB) examples(ctx context.Context, job Job, models *picker, training Training) (model *rank.Model, all []example, err error) {
	runs := slices.Compact(slices.Sorted(slices.Values(training.Runs)))
	if len(runs) > 0 && (len(job.Inputs) > 0 || job.Run != "" || job.Collection != "") {
		return nil, nil, &UsageError{Message: "several runs are trained on as they are stored, so give no other run, collection or file"}
	}
	if len(runs) == 0 {
		runs = []string{job.Run}
	}
	for _, job.Run = range runs {
		err := db.withJob(ctx, job, toLook, func(b *bound) error {
			picked, err := b.modelForAll(ctx, models)
			if err != nil {
				return err
			}
			if model != nil && picked != model {
				return fmt.Errorf("auto picks %s for it, and %s for the run %s; choose one with --ranker", picked.Spec().Name, model.Spec().Name, runs[0])
			}
			model = picked
			examples, err := b.examples(ctx, model, training.SensitiveWeight)
			all = append(all, examples...)
			return err
		})
		if err != nil && len(runs) > 1 {
			err = fmt.Errorf("run %s: %w", job.Run, err)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return model, all, nil
}

// modelForAll settles auto on the model that it picks for most topics, for work
// in which all must have the same features.
func (b *bound) modelForAll(ctx context.Context, p *picker) (*rank.Model, error) {
	if only := p.models[onlyModel]; only != nil {
		return only, nil
	}
	picked, err := b.picks(ctx, p)
	votes := map[string]int{}
	for _, model := range picked {
		votes[model.Spec().Name]++
	}
	kind := rank.Text
	if votes[rank.Posts]+votes[rank.PostsMeaning] > votes[rank.Text]+votes[rank.TextMeaning] {
		kind = rank.Posts
	}
	// A topic without vectors could not have the other model's features.
	if votes[rank.Posts]+votes[rank.Text] == 0 && votes[rank.PostsMeaning]+votes[rank.TextMeaning] > 0 {
		kind = rank.WithMeaning[kind]
	}
	return p.models[kind], err
}

func (b *bound) examples(ctx context.Context, model *rank.Model, sensitiveWeight float64) (examples []example, err error) {
	err = stage[example]{label: "computing features", needs: model.Needs(), withoutQuery: "it is not trained on", reader: &reader{"training", func(rank.Has) []feature.Needs { return model.Needs() }},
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
	e := example{ranking: Ranking{Topic: t.ID(), Model: "held-out", Before: t.hits, Grades: grades}, docs: t.Hits(), rest: t.Rest,
		run: t.job.run.Name, collection: t.job.focus.Collection, query: t.query.Text}
	e.Topic = train.Topic{ID: t.ID(), Features: t.Normalize(model, table), Judged: slices.Sorted(maps.Values(grades))}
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
