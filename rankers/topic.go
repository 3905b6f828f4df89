package rankers

import (
	"context"
	"fmt"
	"slices"
	"time"

	"secondpass/internal/analysis"
	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/sql"
)

// Input is one topic as the first stage left it.
type Input struct {
	Run   string // its name, if it is stored
	Query record.Topic
	Hits  []record.Hit // best first
	// Supplied holds documents to use in place of stored ones, by id.
	Supplied map[string]*record.Document
	// Stored is the ranking that Hits came from, if stored features may be reused.
	Stored *sql.Ranking
	// Keep asks for the results to be collected in Topic.Derived.
	Keep bool
}

// Topic is one topic being worked on. It remembers what it has computed, and is
// valid until its session opens another.
type Topic struct {
	// Candidates are those to rerank, in first-stage order.
	sql.Candidates
	// Rest are those below the depth.
	Rest []record.Hit
	// Dropped counts the candidates removed on request, by kind.
	Dropped map[string]int
	// Notes are what the user should hear of, worded so that topics can share them.
	Notes []string
	// Derived is what was computed, ready to be stored.
	Derived []sql.Derived

	input     Input
	plan      *Plan
	session   *sql.Session
	workspace *sql.Workspace
	analyzer  *analysis.Analyzer
	tokens    []record.Token // the query's
	query     []sql.Term     // its distinct terms, weighted by their repeats
	now       time.Time      // T; zero if nothing has a date

	settings settings
	queries  map[string]string // the users' SQL features
	inUse    []*sql.Collection // the resources
	memos    map[string]any
	// evidence holds the documents of other collections that terms were taken from.
	evidence []sql.Document
	// uncounted holds expressions for which the engine's counts would be better than ours.
	uncounted []Uncounted
}

// Open loads a topic's candidates. The session must see the plan's state of the store.
func (p *Plan) Open(ctx context.Context, session *sql.Session, in Input) (t *Topic, err error) {
	t = &Topic{input: in, plan: p, session: session, inUse: p.resources, Dropped: map[string]int{}, memos: map[string]any{}}
	if t.analyzer, err = session.Analyzer(ctx, p.catalog.Target()); err != nil {
		return nil, err
	}
	t.analyzeQuery()
	if err := t.loadCandidates(ctx); err != nil {
		return nil, err
	}
	t.now = t.chooseTime()
	t.workspace, err = session.Workspace(ctx, t.query, t.Candidates, t.now)
	return t, err
}

// ID returns the topic's id.
func (t *Topic) ID() string { return t.input.Query.ID }

func (t *Topic) analyzeQuery() {
	if engine := t.input.Query.Analyzed; engine != nil {
		t.tokens = engine.Tokens
	} else {
		t.tokens = t.analyze(t.input.Query.Text)
	}
	for _, token := range t.tokens {
		if i := slices.IndexFunc(t.query, func(term sql.Term) bool { return term.Text == token.Term }); i >= 0 {
			t.query[i].Weight++
		} else {
			t.query = append(t.query, sql.Term{Text: token.Term, Weight: 1})
		}
	}
}

func (t *Topic) analyze(text string) []record.Token {
	tokens := t.analyzer.Append(nil, text)
	for i := range tokens {
		tokens[i].Term = postings.Key(tokens[i].Term)
	}
	return tokens
}

// indexedQuery is the query without the stopwords that Indri would score.
func (t *Topic) indexedQuery() []sql.Term {
	return slices.DeleteFunc(slices.Clone(t.query), func(term sql.Term) bool { return term.Text == "" })
}

// contentQuery is the query without function words, unless it has no others.
func (t *Topic) contentQuery() []sql.Term {
	content := slices.DeleteFunc(t.indexedQuery(), func(term sql.Term) bool { return !t.analyzer.Selectable(term.Text) })
	if len(content) == 0 {
		return t.indexedQuery()
	}
	return content
}

func (t *Topic) loadCandidates(ctx context.Context) error {
	hits, depth := t.input.Hits, t.plan.options.Depth
	if depth == 0 {
		depth = len(hits)
	}
	wanted := hits
	if len(t.plan.drop.kinds) == 0 {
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
			if d, err = t.session.Analyze(ctx, target, supplied); err != nil {
				return err
			}
		}
		switch reason := t.dropReason(&d); {
		case reason != "":
			t.Dropped[reason]++
		case len(t.Documents) < depth:
			t.Documents, t.Ranks, t.Scores = append(t.Documents, d), append(t.Ranks, i+1), append(t.Scores, hits[i].Score)
		default:
			t.Rest = append(t.Rest, hits[i])
		}
	}
	return nil
}

func (t *Topic) dropReason(d *sql.Document) string {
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
	return newest(t.Documents)
}

func newest(documents []sql.Document) (latest time.Time) {
	for i := range documents {
		if when := documents[i].Time; !when.IsZero() && (latest.IsZero() || when.After(latest)) {
			latest = when
		}
	}
	return latest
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

// best returns the first n candidates that have a document and that accept takes.
func (t *Topic) best(n int, accept func(*sql.Document) bool) (documents []sql.Document) {
	for i := 0; i < len(t.Documents) && len(documents) < n; i++ {
		if d := &t.Documents[i]; d.Found && (accept == nil || accept(d)) {
			documents = append(documents, *d)
		}
	}
	return documents
}

// Note adds to Notes, once.
func (t *Topic) Note(format string, args ...any) {
	if message := fmt.Sprintf(format, args...); !slices.Contains(t.Notes, message) {
		t.Notes = append(t.Notes, message)
	}
}

// remember computes a value once for the topic.
func remember[T any](t *Topic, key string, compute func() (T, error)) (T, error) {
	if value, ok := t.memos[key]; ok {
		return value.(T), nil
	}
	value, err := compute()
	if err == nil {
		t.memos[key] = value
	}
	return value, err
}

func (t *Topic) contents(ctx context.Context) ([]record.Document, error) {
	return remember(t, "contents", func() ([]record.Document, error) { return t.session.Contents(ctx, t.Documents) })
}
