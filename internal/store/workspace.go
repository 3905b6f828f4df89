package store

import (
	"context"
	"math/bits"
	"time"

	"secondpass/internal/analysis"
	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// Candidates are the documents that one topic ranks. The slices run in parallel.
type Candidates struct {
	Documents []Document
	Ranks     []int // in the first stage, from 1
	Scores    []float64
}

// Workspace shows one topic's candidates to SQL as in-memory tables, so that a
// feature costs the same whatever the size of the store, and works alike on
// stored and supplied documents. A session has one workspace at a time.
type Workspace struct {
	Candidates

	session  *Session
	target   *Collection
	analyzer *analysis.Analyzer
	now      time.Time
	loaded   map[string]bool // the frames that hold this topic

	dictionary
	bags         *Bags // made on first use
	selectable   []bool
	indexedLists map[string]*postings.List
}

// Workspace starts on a topic. now is its time, T.
func (s *Session) Workspace(ctx context.Context, query []Term, candidates Candidates, now time.Time) (*Workspace, error) {
	target := s.catalog.Target()
	analyzer, err := s.Analyzer(ctx, target)
	if err != nil {
		return nil, err
	}
	s.termNumbers = recycle(s.termNumbers)
	w := &Workspace{Candidates: candidates, session: s, target: target, analyzer: analyzer, now: now,
		loaded: map[string]bool{}, dictionary: dictionary{numbers: s.termNumbers}, indexedLists: map[string]*postings.List{}}
	for _, term := range query {
		w.number(term.Text)
	}
	return w, nil
}

// recycle empties a map for the next topic, unless an unusual topic has made it
// so large that emptying it would slow all the rest.
func recycle(numbers map[string]int32) map[string]int32 {
	const large = 1 << 16
	if numbers == nil || len(numbers) > large {
		return map[string]int32{}
	}
	clear(numbers)
	return numbers
}

// topicFrames fill the frames that describe the topic. Each runs at most once,
// when a query first mentions its frame.
var topicFrames = map[string]func(*Workspace, context.Context) ([]sqlite.Column, error){
	"candidate":      (*Workspace).candidateColumns,
	"candidate_id":   (*Workspace).idColumns,
	"candidate_text": (*Workspace).textColumns,
	"lexicon":        (*Workspace).lexiconColumns,
	"posting":        (*Workspace).postingColumns,
	"bag":            (*Workspace).bagColumns,
}

func (w *Workspace) require(ctx context.Context, frames []string) error {
	for _, name := range frames {
		fill, ok := topicFrames[name]
		if !ok || w.loaded[name] {
			continue
		}
		columns, err := fill(w, ctx)
		if err != nil {
			return err
		}
		if err := w.session.load(name, columns...); err != nil {
			return err
		}
		w.loaded[name] = true
	}
	return nil
}

func (w *Workspace) postingColumns(ctx context.Context) ([]sqlite.Column, error) {
	bags, err := w.count(ctx, w.Documents, false)
	if err != nil {
		return nil, err
	}
	return bags.columns(), nil
}

// Bags returns the candidates' terms, of their text and their URLs together.
func (w *Workspace) Bags(ctx context.Context) (*Bags, error) {
	if w.bags != nil {
		return w.bags, nil
	}
	bags, err := w.count(ctx, w.Documents, true)
	if err != nil {
		return nil, err
	}
	w.bags = bags
	w.selectable = project(w.terms, func(term *string) bool { return w.analyzer.Selectable(*term) })
	return bags, nil
}

func (w *Workspace) bagColumns(ctx context.Context) ([]sqlite.Column, error) {
	bags, err := w.Bags(ctx)
	if err != nil {
		return nil, err
	}
	sizes := make([]int32, len(w.Documents))
	for row, term := range bags.Term {
		sizes[bags.Doc[row]] += int32(flag(w.selectable[term]))
	}
	return append(bags.columns(), sqlite.Ints(project(bags.Doc, func(doc *int32) int32 { return max(1, sizes[*doc]) }))), nil
}

// found returns the places of the candidates that have a document.
func (w *Workspace) found() []int32 {
	places := make([]int32, 0, len(w.Documents))
	for i := range w.Documents {
		if w.Documents[i].Found {
			places = append(places, int32(i))
		}
	}
	return places
}

func (w *Workspace) candidateColumns(context.Context) ([]sqlite.Column, error) {
	found := w.found()
	return []sqlite.Column{
		sqlite.Ints(found),
		intsOf(found, func(i *int32) int { return w.Documents[*i].Length }),
		intsOf(found, func(i *int32) int { return luceneLength(w.Documents[*i].Length) }),
		floatsOf(found, func(i *int32) float64 { return millis(w.Documents[*i].Time) }),
		intsOf(found, func(i *int32) int { return packSignals(w.Documents[*i].Signals) }),
	}, nil
}

// luceneLength is a length after a round trip through Lucene's one-byte norm,
// which keeps four significant bits of what exceeds 24.
func luceneLength(length int) int {
	const exact, significantBits = 24, 4
	if length < exact {
		return length
	}
	dropped := max(0, bits.Len(uint(length-exact))-significantBits)
	return (length-exact)>>dropped<<dropped + exact
}

func (w *Workspace) idColumns(context.Context) ([]sqlite.Column, error) {
	return []sqlite.Column{
		sqlite.Serial(len(w.Documents)),
		textsOf(w.Documents, func(d *Document) string { return d.ID }),
		intsOf(w.Ranks, func(rank *int) int { return *rank }),
		sqlite.Floats(w.Scores),
	}, nil
}

func (w *Workspace) textColumns(ctx context.Context) ([]sqlite.Column, error) {
	contents, err := w.session.Contents(ctx, w.Documents)
	return []sqlite.Column{
		sqlite.Serial(len(contents)),
		textsOf(contents, func(d *record.Document) string { return d.Title }),
		textsOf(contents, func(d *record.Document) string { return d.Text }),
		textsOf(contents, func(d *record.Document) string { return d.URL }),
		textsOf(contents, func(d *record.Document) string { return toJSON(finite(d.Fields)) }),
	}, err
}

func (w *Workspace) lexiconColumns(ctx context.Context) ([]sqlite.Column, error) {
	if _, err := w.Bags(ctx); err != nil {
		return nil, err
	}
	terms := w.terms[:len(w.selectable)]
	stats, err := w.session.targetStats(ctx, terms)
	return []sqlite.Column{
		sqlite.Serial(len(terms)),
		sqlite.Texts(terms),
		intsOf(w.selectable, func(selectable *bool) int { return flag(*selectable) }),
		floatsOf(stats, func(s *termStat) float64 { return s.df }),
		floatsOf(stats, func(s *termStat) float64 { return w.target.Statistics.probability(s.cf) }),
	}, err
}
