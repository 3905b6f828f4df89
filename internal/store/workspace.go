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

	terms      *postings.Dictionary
	queryTerms int // how many of the first are the query's
	// These are made together, on first use.
	tally            *Tally
	selectable       []bool                  // by term
	sizes            []int32                 // by candidate: how many selectable terms it has
	queryOccurrences [][]postings.Occurrence // by candidate

	bags         *Bags
	indexedLists map[string]*postings.List
}

// Workspace starts on a topic. now is its time, T.
func (s *Session) Workspace(ctx context.Context, query []Term, candidates Candidates, now time.Time) (*Workspace, error) {
	target := s.catalog.Target()
	analyzer, err := s.Analyzer(ctx, target)
	if err != nil {
		return nil, err
	}
	w := &Workspace{Candidates: candidates, session: s, target: target, analyzer: analyzer, now: now,
		loaded: map[string]bool{}, terms: postings.DictionaryOf(textsOfTerms(query)), indexedLists: map[string]*postings.List{}}
	w.queryTerms = w.terms.Len()
	return w, nil
}

// topicFrames fill the frames that describe the topic. Each runs at most once,
// when a query first mentions its frame.
var topicFrames = map[string]func(*Workspace, context.Context) ([]sqlite.Column, error){
	"candidate":      (*Workspace).candidateColumns,
	"candidate_id":   (*Workspace).idColumns,
	"candidate_text": (*Workspace).textColumns,
	"candidate_term": (*Workspace).termColumns,
	"lexicon":        (*Workspace).lexiconColumns,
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

func (w *Workspace) termColumns(ctx context.Context) ([]sqlite.Column, error) {
	bags, err := bagsOf(ctx, w.terms, w.Documents)
	return bags.columns(), err
}

// Bags is Tally as rows.
func (w *Workspace) Bags(ctx context.Context) (*Bags, error) {
	if w.bags == nil {
		tally, err := w.Tally(ctx)
		if err != nil {
			return nil, err
		}
		w.bags = tally.Bags(nil)
	}
	return w.bags, nil
}

// Tally returns the candidates' terms, of their text and their URLs together. It lasts
// until the session's next workspace, which uses its memory again.
func (w *Workspace) Tally(ctx context.Context) (*Tally, error) {
	if w.tally != nil {
		return w.tally, nil
	}
	most := 0
	for i := range w.Documents {
		most += w.Documents[i].Length + len(w.Documents[i].urlTerms)/2
	}
	tally, terms := &w.session.tally, w.session.terms
	tally.reset(most)
	tally.visit, w.queryOccurrences = w.noteQueryTerms, make([][]postings.Occurrence, len(w.Documents))
	defer func() { tally.visit = nil }() // or the session would hold on to these candidates
	terms.Reset()
	for _, term := range w.terms.Terms(w.terms.Len()) {
		terms.Add(term)
	}
	if err := tally.countAll(ctx, terms, w.Documents, true); err != nil {
		return nil, err
	}
	w.tally, w.terms, w.selectable = tally, terms, make([]bool, terms.Len())
	for term := range w.selectable {
		w.selectable[term] = w.analyzer.Selectable(terms.Term(int32(term)))
	}
	w.sizes = make([]int32, len(w.Documents))
	for doc := range w.sizes {
		own, _ := tally.Of(doc)
		for _, term := range own {
			w.sizes[doc] += int32(flag(w.selectable[term]))
		}
	}
	return tally, nil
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
	if _, err := w.Tally(ctx); err != nil {
		return nil, err
	}
	terms := w.terms.Terms(len(w.selectable))
	stats, err := w.session.targetStats(ctx, terms)
	return []sqlite.Column{
		sqlite.Serial(len(terms)),
		sqlite.Texts(terms),
		intsOf(w.selectable, func(selectable *bool) int { return flag(*selectable) }),
		floatsOf(stats, func(s *termStat) float64 { return s.df }),
		floatsOf(stats, func(s *termStat) float64 { return w.target.Statistics.probability(s.cf) }),
	}, err
}
