package rankers

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"secondpass/internal/record"
	"secondpass/sql"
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
	catalog          *sql.Catalog
	topics           []string
	resources, fresh []*sql.Collection
	drop             *Dropper
	freshTermsID     map[string]string

	mu        sync.Mutex
	otherRuns map[string]map[string]sql.Ranking // by run name, then by this job's topic id
}

// NewPlan checks options. topics lists the job's topic ids where they are known,
// so that other files' spellings of them can be matched.
func NewPlan(catalog *sql.Catalog, options Options, topics []string) (*Plan, error) {
	if options.Depth < 0 {
		return nil, &UsageError{"the depth cannot be negative"}
	}
	p := &Plan{options: options, catalog: catalog, topics: topics, otherRuns: map[string]map[string]sql.Ranking{}}
	var err error
	if p.drop, err = NewDropper(options.Drop); err != nil {
		return nil, err
	}
	if p.fresh, err = p.collections(sql.Fresh, options.Fresh, options.Resources); err != nil {
		return nil, err
	}
	if p.resources, err = p.collections(sql.Resource, options.Resources, options.Fresh); err != nil {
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
func (p *Plan) collections(role string, names, otherUse []string) ([]*sql.Collection, error) {
	var chosen []*sql.Collection
	var stored []string
	for _, c := range p.catalog.Collections {
		stored = append(stored, c.Name)
		if slices.Contains(names, c.Name) || names == nil && c.Role == role && !slices.Contains(otherUse, c.Name) {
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

func namesOf(collections []*sql.Collection) []string {
	names := make([]string, len(collections))
	for i, c := range collections {
		names[i] = c.Name
	}
	return names
}

// dependsOn lists collections of a role, including any that may be imported later.
func dependsOn(role string, collections []*sql.Collection) dependency {
	d := dependency{sources: []string{sql.RoleSource(role)}}
	for _, c := range collections {
		d.sources = append(d.sources, c.Source())
		d.recipe += fmt.Sprintf(" %s=%s", role, c.Name)
	}
	return d
}

// hitsIn returns a topic's hits in another run, or nil if that run lacks the topic.
func (p *Plan) hitsIn(ctx context.Context, session *sql.Session, run sql.Run, topic string) ([]record.Hit, error) {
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

func (p *Plan) rankingsOf(ctx context.Context, session *sql.Session, run sql.Run) (map[string]sql.Ranking, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if byTopic, ok := p.otherRuns[run.Name]; ok {
		return byTopic, nil
	}
	rankings, err := session.Rankings(ctx, run)
	if err != nil {
		return nil, err
	}
	byTopic := map[string]sql.Ranking{}
	for _, ranking := range rankings {
		byTopic[ranking.Topic] = ranking
	}
	for ours, theirs := range record.MatchTopics(p.topics, slices.Collect(maps.Keys(byTopic))) {
		byTopic[ours] = byTopic[theirs]
	}
	p.otherRuns[run.Name] = byTopic
	return byTopic, nil
}
