package bridge

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/rankers"
	"secondpass/sql"
)

// Job says which run to work on, and how. The zero value takes the one stored
// run with the defaults.
type Job struct {
	// Inputs are imported first. If the job could not run on them, none is stored.
	Inputs []Inputs
	// Run names a stored run. By default it is the first of Inputs, or the only one.
	Run string
	// Topics limits the job to some of the run's topics.
	Topics []string

	// Depth is how many candidates to work on; the rest follow in their old order. Zero is all.
	Depth int
	// Now is the time of the topics that have none.
	Now time.Time
	// Settings changes parameters, such as "mu": "100". They win over a ranker's own.
	Settings map[string]string
	// Drop removes candidates and fresh posts: "retweets", "non-english" or "empty".
	Drop []string

	// Resources and Fresh name collections. Nil means all that have the role.
	Resources, Fresh []string
	// ResourceWeights weighs the mean over resources. Those left out have 1.
	ResourceWeights map[string]float64
	// FreshTerms gives the fresh words outright, by topic id or under "" for all.
	FreshTerms map[string][]string
}

func (j *Job) options() rankers.Options {
	return rankers.Options{Depth: j.Depth, Now: j.Now, Drop: j.Drop,
		Resources: j.Resources, Fresh: j.Fresh, ResourceWeights: j.ResourceWeights, FreshTerms: j.FreshTerms}
}

// model checks a spec that has only columns, or only the job's settings.
func (j *Job) model(columns ...string) (*rankers.Model, error) {
	return rankers.NewModel(rankers.Spec{}, j.Settings, columns)
}

// prepared is a job resolved against one state of the store.
type prepared struct {
	run      sql.Run
	rankings []sql.Ranking
	plan     *rankers.Plan
}

// importFor stores the job's inputs, and leaves the job naming their run instead.
func (db *DB) importFor(ctx context.Context, job *Job) error {
	inputs := job.Inputs
	if len(inputs) == 0 {
		return nil
	}
	job.Inputs = nil
	if first := &inputs[0]; job.Run == "" && first.Run != "" && first.collection() == sql.Target {
		job.Run = first.runName()
	}
	return db.store.Import(ctx, func(tx *sql.Tx) error {
		if err := db.importAll(ctx, tx, inputs); err != nil {
			return err
		}
		_, err := prepare(ctx, tx.Session, job)
		return err
	})
}

func prepare(ctx context.Context, session *sql.Session, job *Job) (p prepared, err error) {
	if p.run, err = session.Catalog().Run(job.Run); err != nil {
		return p, err
	}
	if p.rankings, err = session.Rankings(ctx, p.run); err != nil {
		return p, err
	}
	ids := topicIDs(p.rankings)
	if p.plan, err = rankers.NewPlan(session.Catalog(), job.options(), ids); err != nil {
		return p, err
	}
	if err := checkTopics(ctx, session, p.rankings); err != nil {
		return p, err
	}
	if err := checkDocuments(ctx, session, p.run, job.Depth); err != nil || job.Topics == nil {
		return p, err
	}
	p.rankings, err = selectTopics(p.rankings, job.Topics)
	return p, err
}

func topicIDs(rankings []sql.Ranking) []string {
	ids := make([]string, len(rankings))
	for i, r := range rankings {
		ids[i] = r.Topic
	}
	return ids
}

func selectTopics(rankings []sql.Ranking, wanted []string) ([]sql.Ranking, error) {
	ids, chosen := topicIDs(rankings), map[string]bool{}
	matches := record.MatchTopics(slices.Compact(slices.Sorted(slices.Values(wanted))), ids)
	for _, id := range wanted {
		if matches[id] == "" {
			return nil, fmt.Errorf("the run has no topic %s; it has %s", id, record.SampleIDs(ids))
		}
		chosen[matches[id]] = true
	}
	return slices.DeleteFunc(rankings, func(r sql.Ranking) bool { return !chosen[r.Topic] }), nil
}

// task is one topic of a job.
type task struct {
	*rankers.Topic
	session *sql.Session
	ranking sql.Ranking
	query   record.Topic
	hits    []Hit
	judged  map[string]int // read on first use
}

func (t *task) hasQuery() bool { return strings.TrimSpace(t.query.Text) != "" }

// grades returns the topic's judgements, or nil. They reach evaluation and
// training this way, and no feature.
func (t *task) grades(ctx context.Context) (_ map[string]int, err error) {
	if t.judged == nil && t.ranking.QrelsID != "" {
		t.judged, err = t.session.Grades(ctx, t.ranking.QrelsID)
	}
	return t.judged, err
}

// stage is what to do with each topic of a job.
type stage[T any] struct {
	label string
	// recompute ignores stored features, for work that needs the steps behind them.
	recompute bool
	// unsaved stores nothing that was computed, which must not replace what a ranker used.
	unsaved bool
	// quiet leaves the warnings to a later stage of the same job.
	quiet bool
	// withoutQuery says what becomes of a topic that has no query text.
	withoutQuery string
	// work runs on several topics at once; emit gets its results in order.
	work func(context.Context, *task) (T, error)
	emit func(T) error
}

// errSkip is returned by a stage's work for a topic that has no result.
var errSkip = errors.New("skip this topic")

// outcome is what is kept of a task once its session has moved on.
type outcome[T any] struct {
	value   T
	skipped bool
	ranking sql.Ranking
	derived []sql.Derived
	remarks remarks
}

func runJob[T any](ctx context.Context, db *DB, job Job, s stage[T]) error {
	if err := db.importFor(ctx, &job); err != nil {
		return err
	}
	var draft *sql.Draft
	defer func() { draft.Close() }()
	var total tally
	var saveErr error
	err := db.store.Read(ctx, db.store.Workers(), func(sessions []*sql.Session) error {
		p, err := prepare(ctx, sessions[0], &job)
		if err != nil {
			return err
		}
		if !s.quiet {
			db.warnOfStatistics(sessions[0].Catalog().Target())
		}
		if !s.unsaved {
			draft = sessions[0].Draft()
		}
		var workers []func(context.Context, sql.Ranking) (outcome[T], error)
		for _, session := range sessions {
			workers = append(workers, func(ctx context.Context, ranking sql.Ranking) (outcome[T], error) {
				out, err := s.process(ctx, session, p, ranking, draft != nil)
				if err != nil && ctx.Err() == nil {
					err = fmt.Errorf("topic %s: %w", ranking.Topic, err)
				}
				return out, err
			})
		}
		return parallel.Map(ctx, parallel.Items(p.rankings), workers, func(out outcome[T]) error {
			total.add(out.ranking.Topic, out.remarks)
			db.progress(s.label, int64(total.topics), int64(len(p.rankings)))
			if draft != nil && saveErr == nil {
				saveErr = draft.Add(out.ranking, out.derived)
			}
			if out.skipped {
				return nil
			}
			return s.emit(out.value)
		})
	})
	if err != nil || s.quiet {
		return err
	}
	total.report(db, job.Drop)
	if draft != nil && saveErr == nil {
		saveErr = draft.Publish(ctx)
	}
	if saveErr != nil && ctx.Err() == nil {
		db.warn("the results are complete, but their features were not saved: " + saveErr.Error())
	}
	return ctx.Err()
}

func (s stage[T]) process(ctx context.Context, session *sql.Session, p prepared, ranking sql.Ranking, keep bool) (out outcome[T], err error) {
	t := &task{session: session, ranking: ranking}
	if t.hits, err = session.Hits(ctx, ranking); err != nil {
		return out, err
	}
	if t.query, err = session.Topic(ctx, ranking.QueryID); err != nil {
		return out, err
	}
	t.query.ID = ranking.Topic
	input := rankers.Input{Run: p.run.Name, Query: t.query, Hits: t.hits, Keep: keep}
	if !s.recompute {
		input.Stored = &ranking
	}
	if t.Topic, err = p.plan.Open(ctx, session, input); err != nil {
		return out, err
	}
	out.value, err = s.work(ctx, t)
	if out.skipped = errors.Is(err, errSkip); err != nil && !out.skipped {
		return out, err
	}
	out.ranking, out.derived = ranking, t.Derived
	if t.hasQuery() {
		out.remarks = remarks{notes: t.Notes, candidates: len(t.Documents), missing: t.Missing(), dropped: t.Dropped}
	} else {
		out.remarks.notes = []string{"there is no query text, so " + s.withoutQuery}
	}
	return out, nil
}
