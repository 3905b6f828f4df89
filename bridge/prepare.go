package bridge

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// prepared is a job resolved against one state of the store.
type prepared struct {
	run      store.Run
	focus    store.Focus
	rankings []store.Ranking
	plan     *rank.Plan

	resources, fresh []string
	// marks are of the other sources, for a job that is to be remembered.
	marks store.Marks

	given store.Given
	// queryOf and qrelsOf say how what was given spells each of the run's topics.
	queryOf, qrelsOf map[string]string
	// asStored says that the collection is the one that stored features were computed on.
	asStored bool
}

// focus turns a session to the job's collection.
func (b *bound) focus(ctx context.Context, session *store.Session) (p prepared, err error) {
	p.run, err = session.Catalog().Run(b.Run)
	if err != nil {
		return p, err
	}
	p.focus = store.FocusOf(p.run)
	p.focus.Collection = cmp.Or(b.Collection, p.focus.Collection)
	if b.taken.Run != "" {
		p.focus = b.taken.Focus
	}
	p.asStored = p.focus == store.FocusOf(p.run) && b.store == b.db.store
	if err := session.Focus(p.focus); err != nil {
		return p, err
	}
	defaults, err := session.SourcesOf(ctx, p.run)
	p.resources = orDefault(b.Resources, defaults[store.Resource], b.Fresh)
	p.fresh = orDefault(b.Fresh, defaults[store.Fresh], b.Resources)
	return p, err
}

// orDefault returns the named sources, or else the defaults that are not put to the other use.
func orDefault(named, defaults, otherUse []string) []string {
	if named != nil {
		return named
	}
	return slices.DeleteFunc(append([]string{}, defaults...), func(name string) bool { return slices.Contains(otherUse, name) })
}

func (b *bound) prepare(ctx context.Context, session *store.Session) (prepared, error) {
	p, err := b.focus(ctx, session)
	if err != nil {
		return p, err
	}
	p.rankings, err = session.Rankings(ctx, p.run)
	if err != nil {
		return p, err
	}
	ids := store.TopicsOf(p.rankings)
	p.given = b.taken.Given
	p.queryOf = record.MatchTopics(ids, slices.Collect(maps.Keys(p.given.Topics)))
	p.qrelsOf = record.MatchTopics(ids, slices.Collect(maps.Keys(p.given.Grades)))
	p.plan, err = rank.NewPlan(session.Catalog(), b.options(p.resources, p.fresh), ids)
	if err != nil {
		return p, err
	}
	p.plan.DropSelf(b.DropSelf)
	p.plan.UseEncoders(b.encoders.Encoders)
	if err := p.checkTopics(ctx, session); err != nil {
		return p, err
	}
	if err := p.checkDocuments(ctx, session, b.Depth); err != nil || b.Topics == nil {
		return p, err
	}
	p.rankings, err = selectTopics(p.rankings, b.Topics)
	return p, err
}

func selectTopics(rankings []store.Ranking, wanted []string) ([]store.Ranking, error) {
	ids := store.TopicsOf(rankings)
	chosen, unknown := record.ChooseTopics(wanted, ids)
	if len(unknown) > 0 {
		return nil, fmt.Errorf("the run has no topic %s; it has %s", unknown[0], record.SampleIDs(ids))
	}
	return slices.DeleteFunc(rankings, func(r store.Ranking) bool { return !chosen[r.Topic] }), nil
}

// withQuery returns the rankings that have one.
func (p *prepared) withQuery() []store.Ranking {
	if p.given.Topics == nil {
		return store.WithQuery(p.rankings)
	}
	return slices.DeleteFunc(slices.Clone(p.rankings), func(r store.Ranking) bool { return p.queryOf[r.Topic] == "" })
}

// query returns a ranking's topic under the run's id, and whether it is the stored one.
func (p *prepared) query(ctx context.Context, session *store.Session, r store.Ranking) (topic record.Topic, isStored bool, err error) {
	topic, err = session.Query(ctx, r)
	given := p.given.Topics[p.queryOf[r.Topic]]
	isStored = p.given.Topics == nil || store.SameQuery(topic, given)
	if err == nil && !isStored {
		topic, err = session.WithEngineTerms(ctx, given)
	}
	topic.ID = r.Topic
	return topic, isStored, err
}

// grades returns a ranking's judgements, or nil.
func (p *prepared) grades(ctx context.Context, session *store.Session, r store.Ranking) (map[string]int, error) {
	if p.given.Grades != nil {
		return p.given.Grades[p.qrelsOf[r.Topic]], nil
	}
	return session.Judgements(ctx, r)
}
