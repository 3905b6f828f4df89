package rank

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"secondpass/internal/feature"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Input is one topic as the first stage left it.
type Input struct {
	Run   string // its name, if it is stored
	Query record.Topic
	Hits  []record.Hit // best first
	// Supplied holds documents to use in place of stored ones, by id.
	Supplied map[string]*record.Document
	// Stored is the ranking that Hits came from, if stored features may be reused.
	Stored *store.Ranking
	// Keep asks for the results to be collected in Topic.Derived.
	Keep bool
}

// Topic is one topic being worked on. It remembers what it has computed, and is
// valid until its session opens another.
type Topic struct {
	// Candidates are those to rerank, in first-stage order.
	store.Candidates
	// Rest are those below the depth.
	Rest []record.Hit
	// Dropped counts the candidates removed on request, by kind.
	Dropped map[string]int
	// Notes are what the user should hear of, worded so that topics can share them.
	Notes []string
	// Derived is what was computed, ready to be stored.
	Derived []store.Derived

	input    Input
	plan     *Plan
	session  *store.Session
	view     *feature.Topic
	computed map[string]computed // by feature
	recalled bool
	// hasImported says that candidates came with vectors. It is false if the job has an encoder.
	hasImported bool
}

type computed struct {
	feature.Result
	needs feature.Needs
}

// Open loads a topic's candidates. The session must see the plan's state of the store.
func (p *Plan) Open(ctx context.Context, session *store.Session, in Input) (*Topic, error) {
	t := &Topic{input: in, plan: p, session: session, Dropped: map[string]int{}, computed: map[string]computed{}}
	analyzer, err := session.Analyzer(ctx, p.catalog.Target())
	if err != nil {
		return nil, err
	}
	if err := t.loadCandidates(ctx); err != nil {
		return nil, err
	}
	if err := t.findImported(ctx); err != nil {
		return nil, err
	}
	query := feature.NewQuery(in.Query, analyzer)
	query.Run, query.Time = in.Run, t.chooseTime()
	sums, err := session.Workspace(ctx, query.Terms, t.Candidates, query.Time)
	t.view = &feature.Topic{Query: query, Candidates: t.Candidates, Collection: p.catalog.Target(), Analyzer: analyzer, Sums: sums, Job: job{t}}
	t.view.Sources = feature.Sources{Resources: p.resources, Fresh: p.fresh, Weights: p.options.ResourceWeights,
		FreshWords: p.freshWords(t.ID()), Library: library{session, t},
		Encoder: through(p.encoders.Vectors, session), CrossEncoder: through(p.encoders.Cross, session)}
	return t, err
}

// ID returns the topic's id.
func (t *Topic) ID() string { return t.input.Query.ID }

// Use adopts a model's settings. Call it before asking for terms or a timeline.
func (t *Topic) Use(m *Model) { t.view.Settings = m.settings }

// UseResources narrows the resources to those of the plan that keep accepts.
// What is known of each one is not computed again.
func (t *Topic) UseResources(keep func(name string) bool) {
	t.view.Sources.Resources = slices.DeleteFunc(slices.Clone(t.plan.resources), func(c *store.Collection) bool { return !keep(c.Name) })
	maps.DeleteFunc(t.computed, func(_ string, c computed) bool { return c.needs.Resources })
}

func (t *Topic) loadCandidates(ctx context.Context) error {
	hits, depth := t.input.Hits, t.plan.options.Depth
	if depth == 0 {
		depth = len(hits)
	}
	wanted := hits
	if len(t.plan.drop.kinds) == 0 && !t.plan.dropsSelf {
		wanted, t.Rest = hits[:min(depth, len(hits))], hits[min(depth, len(hits)):]
	}
	target := t.plan.catalog.Target()
	documents, err := t.session.Documents(ctx, target, wanted)
	if err != nil {
		return err
	}
	t.Documents = documents[:0]
	for i, d := range documents {
		if supplied := t.input.Supplied[d.ID]; supplied != nil {
			d, err = t.session.Analyze(ctx, target, supplied)
			if err != nil {
				return err
			}
		}
		switch reason := t.dropReason(&d); {
		case t.plan.dropsSelf && d.ID == t.ID():
		case reason != "":
			t.Dropped[reason]++
		case len(t.Documents) < depth:
			t.Documents = append(t.Documents, d)
			t.Ranks = append(t.Ranks, i+1)
			t.Scores = append(t.Scores, hits[i].Score)
		default:
			t.Rest = append(t.Rest, hits[i])
		}
	}
	return nil
}

func (t *Topic) dropReason(d *store.Document) string {
	if !d.Found {
		return ""
	}
	return t.plan.drop.Reason(d.Signals, d.Length == 0)
}

func (t *Topic) chooseTime() time.Time {
	for _, given := range []time.Time{t.input.Query.Time, t.plan.options.Now} {
		if !given.IsZero() {
			return given.Truncate(time.Millisecond)
		}
	}
	return feature.Newest(t.Documents)
}

// SettingsRead lists the settings that were set and that a feature has read. It is
// incomplete if any feature was recalled from the store.
func (t *Topic) SettingsRead() (names []string, recalled bool) {
	return t.view.SettingsRead, t.recalled
}

// Hits returns the candidates with their first-stage scores.
func (t *Topic) Hits() []record.Hit {
	hits := make([]record.Hit, len(t.Documents))
	for i := range hits {
		hits[i] = record.Hit{Doc: t.Documents[i].ID, Score: t.Scores[i]}
	}
	return hits
}

// Missing counts the candidates that have no document.
func (t *Topic) Missing() (n int) {
	for i := range t.Documents {
		if !t.Documents[i].Found {
			n++
		}
	}
	return n
}

// Note adds to Notes, once.
func (t *Topic) Note(format string, args ...any) {
	if message := fmt.Sprintf(format, args...); !slices.Contains(t.Notes, message) {
		t.Notes = append(t.Notes, message)
	}
}
