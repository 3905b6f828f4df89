package rank

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"secondpass/internal/feature"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Options says how to treat every topic of a job. The zero value is the default.
type Options struct {
	// Depth is how many candidates to rerank; the rest follow in their old order. Zero is all.
	Depth int
	// Now is the time of the topics that have none.
	Now time.Time
	// Drop removes candidates and fresh posts: "retweets", "non-english" or "empty".
	Drop []string

	// Resources and Fresh name stored collections. Nil means all that have the role.
	Resources, Fresh []string
	// ResourceWeights weighs the mean over resources. Those left out have 1.
	ResourceWeights map[string]float64
	// FreshTerms gives the fresh words outright, by topic id or under "" for all.
	FreshTerms map[string][]string
}

// Plan is Options resolved against one state of the store. It is safe for concurrent use.
type Plan struct {
	options          Options
	catalog          *store.Catalog
	topics           []string
	resources, fresh []*store.Collection
	drop             *Dropper
	dropsSelf        bool
	freshTermsID     map[string]string
	encoders         Encoders

	mu        sync.Mutex
	otherRuns map[string]map[string]store.Ranking // by run name, then by this job's topic id
}

// NewPlan checks options. topics lists the job's topic ids where they are known,
// so that other files' spellings of them can be matched.
func NewPlan(catalog *store.Catalog, options Options, topics []string) (*Plan, error) {
	if options.Depth < 0 {
		return nil, &UsageError{"the depth cannot be negative"}
	}
	p := &Plan{options: options, catalog: catalog, topics: topics, otherRuns: map[string]map[string]store.Ranking{}}
	var err error
	p.drop, err = NewDropper(options.Drop)
	if err != nil {
		return nil, err
	}
	p.fresh, err = p.collections(store.Fresh, options.Fresh, options.Resources)
	if err != nil {
		return nil, err
	}
	p.resources, err = p.collections(store.Resource, options.Resources, options.Fresh)
	if err != nil {
		return nil, err
	}
	for name, weight := range options.ResourceWeights {
		if c := catalog.Collection(name); c == nil || !(weight > 0 && weight < 1e12) {
			return nil, &UsageError{fmt.Sprintf("the resource weight %s=%g needs a stored resource and a number above 0", name, weight)}
		}
	}
	p.freshTermsID = record.MatchTopics(topics, slices.Collect(maps.Keys(options.FreshTerms)))
	return p, nil
}

// collections returns the named ones, or else those of a role that are not put to the other use.
func (p *Plan) collections(role string, names, otherUse []string) ([]*store.Collection, error) {
	var chosen []*store.Collection
	var stored []string
	for _, c := range p.catalog.Collections {
		stored = append(stored, c.Name)
		if slices.Contains(names, c.Name) || names == nil && c.Role == role && c != p.catalog.Target() && !slices.Contains(otherUse, c.Name) {
			chosen = append(chosen, c)
		}
	}
	for _, name := range names {
		if p.catalog.Collection(name) == nil {
			return nil, fmt.Errorf("--%s: no file or stored collection is named %q; stored: %s", role, name, strings.Join(stored, ", "))
		}
	}
	return chosen, nil
}

// Resources names the resources in use.
func (p *Plan) Resources() []string { return namesOf(p.resources) }

// Fresh names the fresh sources in use.
func (p *Plan) Fresh() []string { return namesOf(p.fresh) }

func namesOf(collections []*store.Collection) []string {
	names := make([]string, len(collections))
	for i, c := range collections {
		names[i] = c.Name
	}
	return names
}

// Sources returns the collections besides the ranked one that work with some needs would read.
func (p *Plan) Sources(needs []feature.Needs) (sources []*store.Collection) {
	for _, c := range p.catalog.Collections {
		isRead := func(n feature.Needs) bool {
			return n.Everything || n.Collection == c.Name || n.Resources && slices.Contains(p.resources, c) || n.Fresh && slices.Contains(p.fresh, c)
		}
		if c != p.catalog.Target() && slices.ContainsFunc(needs, isRead) {
			sources = append(sources, c)
		}
	}
	return sources
}

// Reads names those collections, and the other runs, as the store names sources.
func (p *Plan) Reads(needs []feature.Needs) (sources []string) {
	for _, c := range p.Sources(needs) {
		sources = append(sources, c.Source())
	}
	for _, n := range needs {
		if n.Run != "" {
			sources = append(sources, store.Run{Name: n.Run}.Source())
		}
	}
	return sources
}

// freshWords returns nil if the user gave none for a topic.
func (p *Plan) freshWords(topic string) []string {
	given := p.options.FreshTerms
	return slices.Concat(given[cmp.Or(p.freshTermsID[topic], topic)], given[""])
}

// hitsIn returns a topic's hits in another run, or nil if that run lacks the topic.
func (p *Plan) hitsIn(ctx context.Context, session *store.Session, run store.Run, topic string) ([]record.Hit, error) {
	rankings, err := p.rankingsOf(ctx, session, run)
	if err != nil {
		return nil, err
	}
	ranking, ok := rankings[topic]
	if !ok && p.topics == nil {
		ranking, ok = rankings[record.MatchTopics([]string{topic}, slices.Collect(maps.Keys(rankings)))[topic]]
	}
	if !ok {
		return nil, nil
	}
	return session.Hits(ctx, ranking)
}

func (p *Plan) rankingsOf(ctx context.Context, session *store.Session, run store.Run) (map[string]store.Ranking, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if byTopic, ok := p.otherRuns[run.Name]; ok {
		return byTopic, nil
	}
	rankings, err := session.Rankings(ctx, run)
	if err != nil {
		return nil, err
	}
	byTopic := map[string]store.Ranking{}
	for _, ranking := range rankings {
		byTopic[ranking.Topic] = ranking
	}
	for ours, theirs := range record.MatchTopics(p.topics, slices.Collect(maps.Keys(byTopic))) {
		byTopic[ours] = byTopic[theirs]
	}
	p.otherRuns[run.Name] = byTopic
	return byTopic, nil
}
