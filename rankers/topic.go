package rankers

import (
	"context"

	"github.com/apache/arrow/go/v15/arrow"

	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/store"
	"secondpass/sql"
)

// Plan is Options resolved against one state of the store. It is safe for concurrent use.
type Plan rank.Plan

// NewPlan checks options. topics lists the job's topic ids where they are known,
// so that other files' spellings of them can be matched.
func NewPlan(catalog *sql.Catalog, options Options, topics []string) (*Plan, error) {
	p, err := rank.NewPlan(catalog, options, topics)
	return (*Plan)(p), err
}

// Resources names the resources in use.
func (p *Plan) Resources() []string { return (*rank.Plan)(p).Resources() }

// Open loads a topic's candidates. The session must see the plan's state of the store.
func (p *Plan) Open(ctx context.Context, session *sql.Session, in Input) (*Topic, error) {
	t, err := (*rank.Plan)(p).Open(ctx, (*store.Session)(session), in)
	return (*Topic)(t), err
}

// Topic is one topic being worked on. It is valid until its session opens another.
type Topic rank.Topic

func (t *Topic) inner() *rank.Topic { return (*rank.Topic)(t) }

// Rank scores the topic's candidates with a model.
func (t *Topic) Rank(ctx context.Context, m *Model) (Ranked, error) {
	ranked, err := t.inner().Rank(ctx, m.inner())
	return Ranked(ranked), err
}

// ID returns the topic's id.
func (t *Topic) ID() string { return t.inner().ID() }

// Kind returns the model that Auto picks for the topic.
func (t *Topic) Kind() string { return t.inner().Kind() }

// Hits returns the candidates with their first-stage scores.
func (t *Topic) Hits() []record.Hit { return t.inner().Hits() }

// Missing counts the candidates that have no document.
func (t *Topic) Missing() int { return t.inner().Missing() }

// Note adds to Notes, once.
func (t *Topic) Note(format string, args ...any) { t.inner().Note(format, args...) }

// Use adopts a model's settings. Call it before asking for terms or a timeline.
func (t *Topic) Use(m *Model) { t.inner().Use(m.inner()) }

// UseResources narrows the resources to those of the plan that keep accepts.
func (t *Topic) UseResources(keep func(name string) bool) { t.inner().UseResources(keep) }

// Table computes a model's features, with a row for each candidate in first-stage order.
func (t *Topic) Table(ctx context.Context, m *Model) (arrow.Record, error) {
	return t.inner().Table(ctx, m.inner())
}

// Explain ranks the topic and takes one document's score apart.
func (t *Topic) Explain(ctx context.Context, m *Model, doc string) (Explanation, error) {
	return t.inner().Explain(ctx, m.inner(), doc)
}

// Expand returns the clauses of a query for a second retrieval.
func (t *Topic) Expand(ctx context.Context, method string) ([]Clause, error) {
	return t.inner().Expand(ctx, method)
}

// Spell returns a word that the analyzer turns into exactly term, or "".
func (t *Topic) Spell(ctx context.Context, term string) (string, error) {
	return t.inner().Spell(ctx, term)
}

// FreshTerms returns F, each term with its share of their occurrences.
func (t *Topic) FreshTerms(ctx context.Context) ([]sql.Term, error) {
	return t.inner().FreshTerms(ctx)
}

// ContextTerms returns the mean of the resources' contexts, or the run's own.
func (t *Topic) ContextTerms(ctx context.Context) ([]sql.Term, error) {
	return t.inner().ContextTerms(ctx)
}

// Timeline types the topic and finds its bursts and their themes.
func (t *Topic) Timeline() (Timeline, error) { return t.inner().Timeline(context.Background()) }

// Uncounted lists the counts that sdm, indri and Dice lack for this topic.
func (t *Topic) Uncounted(ctx context.Context) ([]Uncounted, error) {
	return t.inner().Uncounted(ctx)
}
