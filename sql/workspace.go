package sql

import (
	"context"
	"math/bits"
	"time"

	"secondpass/internal/analysis"
	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/sql/internal/sqlite"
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

	// Terms are numbered by first appearance, so that sums run in the same order
	// however the documents reached the store.
	dictionary
	ownTerms     int // how many of them the candidates have
	text, url    Bags
	indexedLists map[string]*postings.List
}

// Bags holds the terms of a list of documents, counted.
type Bags struct {
	// One row for each term of each document, by document.
	Term, Doc, TF []int32
}

// Workspace starts on a topic. now is its time, T.
func (s *Session) Workspace(ctx context.Context, candidates Candidates, now time.Time) (*Workspace, error) {
	target := s.catalog.Target()
	analyzer, err := s.Analyzer(ctx, target)
	if err != nil {
		return nil, err
	}
	s.termNumbers = recycle(s.termNumbers)
	w := &Workspace{Candidates: candidates, session: s, target: target, analyzer: analyzer, now: now,
		loaded: map[string]bool{}, dictionary: dictionary{numbers: s.termNumbers}, indexedLists: map[string]*postings.List{}}
	w.text = w.count(w.Documents, func(d *Document) string { return d.terms })
	w.url = w.count(w.Documents, func(d *Document) string { return d.urlTerms })
	w.ownTerms = len(w.terms)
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

// dictionary numbers terms from 0.
type dictionary struct {
	numbers map[string]int32
	terms   []string
}

func (d *dictionary) number(term string) int32 {
	n, ok := d.numbers[term]
	if !ok {
		n = int32(len(d.terms))
		d.numbers[term], d.terms = n, append(d.terms, term)
	}
	return n
}

func (d *dictionary) count(documents []Document, encoded func(*Document) string) Bags {
	const bytesPerPosting, mostGuessed = 6, 1 << 18
	size := 0
	for i := range documents {
		size += len(encoded(&documents[i]))
	}
	size = min(size/bytesPerPosting, mostGuessed)
	bags := Bags{make([]int32, 0, size), make([]int32, 0, size), make([]int32, 0, size)}
	rowAfter := make([]int, len(d.terms), len(d.terms)+size/2) // by term: one past its latest row
	for i := range documents {
		first := len(bags.Term)
		for _, term := range postings.Terms(encoded(&documents[i])) {
			n := d.number(term)
			if int(n) == len(rowAfter) {
				rowAfter = append(rowAfter, 0)
			}
			if rowAfter[n] <= first {
				bags.Term, bags.Doc, bags.TF = append(bags.Term, n), append(bags.Doc, int32(i)), append(bags.TF, 0)
				rowAfter[n] = len(bags.Term)
			}
			bags.TF[rowAfter[n]-1]++
		}
	}
	return bags
}

// topicFrames fill the frames that describe the topic. Each runs at most once,
// when a query first mentions its frame.
var topicFrames = map[string]func(*Workspace, context.Context) ([]sqlite.Column, error){
	"candidate":      (*Workspace).candidateColumns,
	"candidate_id":   (*Workspace).idColumns,
	"candidate_text": (*Workspace).textColumns,
	"lexicon":        (*Workspace).lexiconColumns,
	"posting":        func(w *Workspace, _ context.Context) ([]sqlite.Column, error) { return w.text.columns(), nil },
	"url_posting":    func(w *Workspace, _ context.Context) ([]sqlite.Column, error) { return w.url.columns(), nil },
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

func (b Bags) columns() []sqlite.Column {
	return []sqlite.Column{sqlite.Ints(b.Term), sqlite.Ints(b.Doc), sqlite.Ints(b.TF)}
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
	terms := w.terms[:w.ownTerms]
	stats, err := w.session.targetStats(ctx, terms)
	return []sqlite.Column{
		sqlite.Serial(len(terms)),
		sqlite.Texts(terms),
		intsOf(terms, func(term *string) int { return flag(w.analyzer.Selectable(*term)) }),
		floatsOf(stats, func(s *termStat) float64 { return s.df }),
		floatsOf(stats, func(s *termStat) float64 { return w.target.Statistics.probability(s.cf) }),
	}, err
}
