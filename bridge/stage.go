package bridge

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"secondpass/bridge/internal/intake"
	"secondpass/internal/feature"
	"secondpass/internal/parallel"
	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// task is one topic of a job.
type task struct {
	*rank.Topic
	job     *prepared
	session *store.Session
	ranking store.Ranking
	query   record.Topic
	hits    []Hit
	judged  map[string]int // read on first use
}

func (t *task) hasQuery() bool { return strings.TrimSpace(t.query.Text) != "" }

// grades returns the topic's judgements, or nil. They reach evaluation and
// training this way, and no feature.
func (t *task) grades(ctx context.Context) (_ map[string]int, err error) {
	if t.judged == nil {
		t.judged, err = t.job.grades(ctx, t.session, t.ranking)
	}
	return t.judged, err
}

// stage is what to do with each topic of a job.
type stage[T any] struct {
	label string
	// needs is what the work may read besides the ranked collection.
	needs []feature.Needs
	// reader, unless it is nil, is named in a warning of each input that it ignores.
	reader *reader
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
	// save stores more than the features, once all is emitted. It may be nil.
	save func(context.Context, *prepared) error
}

// errSkip is returned by a stage's work for a topic that has no result.
var errSkip = errors.New("skip this topic")

// outcome is what is kept of a task once its session has moved on.
type outcome[T any] struct {
	value   T
	skipped bool
	ranking store.Ranking
	derived []store.Derived
	remarks remarks
}

// look runs a job of one stage that leaves its run as it is.
func look[T any](ctx context.Context, db *DB, job Job, s stage[T]) error {
	return db.withJob(ctx, job, toLook, func(b *bound) error { return s.run(ctx, b) })
}

// pass is one run of a stage.
type pass struct {
	prepared
	dropsSelf bool
	settings  []string     // the names of the job's own
	draft     *store.Draft // nil if nothing is to be saved
	saveErr   error
	total     tally
}

func (s stage[T]) run(ctx context.Context, b *bound) error {
	if err := b.suit(ctx, s.needs); err != nil {
		return err
	}
	p := &pass{dropsSelf: b.DropSelf, settings: slices.Sorted(maps.Keys(b.Settings))}
	defer func() { p.draft.Close() }()
	err := b.store.Read(ctx, b.store.Workers(), func(sessions []*store.Session) error { return s.spread(ctx, b, p, sessions) })
	if err != nil || s.quiet {
		return err
	}
	p.total.report(b.db, b.Drop)
	if s.reader != nil {
		b.warnOfIgnored(s.reader, p)
		b.tellOfUnasked(s.reader, p)
	}
	if p.draft == nil {
		return ctx.Err()
	}
	if s.save != nil {
		p.saveErr = errors.Join(p.saveErr, s.save(ctx, &p.prepared))
	}
	if p.saveErr == nil {
		p.saveErr = p.draft.Publish(ctx)
	}
	if p.saveErr != nil && ctx.Err() == nil {
		b.db.warn("the results are complete, but their features were not saved: " + p.saveErr.Error())
	}
	return ctx.Err()
}

// spread gives each session a share of the topics.
func (s stage[T]) spread(ctx context.Context, b *bound, p *pass, sessions []*store.Session) (err error) {
	if b.store == b.db.store {
		if err := b.checkInputs(ctx, sessions[0]); err != nil {
			return err
		}
	}
	p.prepared, err = b.prepare(ctx, sessions[0])
	if err != nil {
		return err
	}
	if !s.quiet {
		intake.WarnOfStatistics(sessions[0].Catalog().Target(), b.db.warn)
		b.encoders.warnOfLanguage(sessions[0].Catalog().Target())
		if err := b.warnOfJudgements(ctx, sessions[0], &p.prepared); err != nil {
			return err
		}
	}
	if s.save != nil {
		p.marks, err = sessions[0].Marks(ctx, p.plan.Reads(s.needs))
		if err != nil {
			return err
		}
	}
	if !s.unsaved {
		p.draft = sessions[0].Draft()
	}
	var workers []func(context.Context, store.Ranking) (outcome[T], error)
	for _, session := range sessions {
		if err := session.Focus(p.focus); err != nil {
			return err
		}
		workers = append(workers, func(ctx context.Context, ranking store.Ranking) (outcome[T], error) {
			out, err := s.process(ctx, session, p, ranking)
			if err != nil && ctx.Err() == nil {
				err = fmt.Errorf("topic %s: %w", ranking.Topic, err)
			}
			return out, err
		})
	}
	var done atomic.Int64
	showProgress := func() { b.db.progress(b.encoders.label(s.label), done.Load(), int64(len(p.rankings))) }
	b.encoders.onMade = showProgress
	return parallel.Map(ctx, parallel.Items(p.rankings), workers, func(out outcome[T]) error {
		p.total.add(out.ranking.Topic, out.remarks)
		done.Add(1)
		showProgress()
		if p.draft != nil && p.saveErr == nil {
			p.saveErr = p.draft.Add(out.ranking, out.derived)
		}
		if out.skipped {
			return nil
		}
		return s.emit(out.value)
	})
}

func (s stage[T]) process(ctx context.Context, session *store.Session, p *pass, ranking store.Ranking) (out outcome[T], err error) {
	hits, err := session.Hits(ctx, ranking)
	if err != nil {
		return out, err
	}
	query, isStored, err := p.query(ctx, session, ranking)
	if err != nil {
		return out, err
	}
	// The views show a trial's values as the latest, but no job reuses them, and a trial reuses none.
	cached := isStored && p.asStored
	input := rank.Input{Run: p.run.Name, Query: query, Hits: hits, Keep: p.draft != nil}
	if cached && !s.recompute {
		input.Stored = &ranking
	}
	topic, err := p.plan.Open(ctx, session, input)
	if err != nil {
		return out, err
	}
	if p.dropsSelf {
		hits = record.WithoutSelf(hits, ranking.Topic)
	}
	t := &task{Topic: topic, job: &p.prepared, session: session, ranking: ranking, query: query, hits: hits}
	out.value, err = s.work(ctx, t)
	out.skipped = errors.Is(err, errSkip)
	if err != nil && !out.skipped {
		return out, err
	}
	out.ranking, out.derived = ranking, t.Derived
	read, recalled := t.SettingsRead()
	// Reusing the values would silence the warning of an ignored setting.
	ignores := s.reader != nil && !recalled && slices.ContainsFunc(p.settings, func(name string) bool { return !slices.Contains(read, name) })
	for i := range out.derived {
		out.derived[i].Reusable = out.derived[i].Reusable && cached && !ignores
	}
	if t.hasQuery() {
		out.remarks = remarks{notes: t.Notes, candidates: len(t.Documents), missing: t.Missing(), dropped: t.Dropped}
		out.remarks.settingsRead, out.remarks.recalled = read, recalled
	} else {
		out.remarks.notes = []string{"there is no query text, so " + s.withoutQuery}
	}
	return out, nil
}
