package store

import (
	"context"
	"slices"

	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
)

// Bags holds the counted terms of a list of documents: one row for each term of
// each document, in the order of the text. Sums over them therefore run in the
// same order however the documents reached the store.
type Bags struct {
	Term, Doc, TF []int32
}

func (b *Bags) columns() []sqlite.Column {
	return []sqlite.Column{sqlite.Ints(b.Term), sqlite.Ints(b.Doc), sqlite.Ints(b.TF)}
}

func (b *Bags) add(term, doc, tf int32) {
	b.Term = append(b.Term, term)
	b.Doc = append(b.Doc, doc)
	b.TF = append(b.TF, tf)
}

// Tally is Bags by document, which takes a third less memory.
type Tally struct {
	terms, tf []int32
	ends      []int32 // by document

	counts []int32 // by term, in the document at hand
	// visit, unless it is nil, sees the occurrences in each document's text.
	visit func(doc int, found []postings.Occurrence)
}

// Of returns a document's distinct terms, and how often it has each.
func (t *Tally) Of(doc int) (terms, tf []int32) {
	start := int32(0)
	if doc > 0 {
		start = t.ends[doc-1]
	}
	return t.terms[start:t.ends[doc]], t.tf[start:t.ends[doc]]
}

// Bags returns the rows of the terms that are wanted, or of all if that is nil.
func (t *Tally) Bags(wanted []bool) *Bags {
	bags := &Bags{}
	for doc := range t.ends {
		t.addRows(bags, doc, wanted)
	}
	return bags
}

func (t *Tally) addRows(to *Bags, doc int, wanted []bool) {
	terms, tf := t.Of(doc)
	for i, term := range terms {
		if wanted == nil || wanted[term] {
			to.add(term, int32(doc), tf[i])
		}
	}
}

// reset keeps the room that the last documents took, unless it is far more than the next can need.
func (t *Tally) reset(most int) {
	if cap(t.terms) > 4*most {
		*t = Tally{}
	}
	*t = Tally{terms: t.terms[:0], tf: t.tf[:0], counts: t.counts[:0]}
}

// count adds the next document. Its terms are numbered below a bound.
func (t *Tally) count(found []postings.Occurrence, bound int) {
	t.counts = append(t.counts, make([]int32, bound-len(t.counts))...)
	counts, first := t.counts, len(t.terms)
	// Every term is written, and only a new one is kept: a branch here would be a coin's toss.
	terms, next := slices.Grow(t.terms, len(found))[:first+len(found)], first
	for _, o := range found {
		terms[next] = o.Term
		next += flag(counts[o.Term] == 0)
		counts[o.Term]++
	}
	t.terms = terms[:next]
	for _, term := range t.terms[first:] {
		t.tf = append(t.tf, counts[term])
		counts[term] = 0
	}
	t.ends = append(t.ends, int32(next))
}

// countAll counts every term of documents, and adds the new ones to terms.
func (t *Tally) countAll(ctx context.Context, terms *postings.Dictionary, documents []Document, withURL bool) error {
	var found []postings.Occurrence
	for i := range documents {
		if err := ctx.Err(); err != nil {
			return err
		}
		found = terms.AppendAll(found[:0], documents[i].terms)
		if t.visit != nil {
			t.visit(i, found)
		}
		if withURL {
			found = terms.AppendAll(found, documents[i].urlTerms)
		}
		t.count(found, terms.Len())
	}
	return nil
}

// bagsOf counts the text of documents.
func bagsOf(ctx context.Context, terms *postings.Dictionary, documents []Document) (*Bags, error) {
	var tally Tally
	err := tally.countAll(ctx, terms, documents, false)
	return tally.Bags(nil), err
}

// QueryOccurrences returns where each candidate's text has the query's terms, by their numbers in the Tally.
func (w *Workspace) QueryOccurrences(ctx context.Context) ([][]postings.Occurrence, error) {
	_, err := w.Tally(ctx)
	return w.queryOccurrences, err
}

func (w *Workspace) noteQueryTerms(doc int, found []postings.Occurrence) {
	for _, o := range found {
		if int(o.Term) < w.queryTerms {
			w.queryOccurrences[doc] = append(w.queryOccurrences[doc], o)
		}
	}
}

// scan visits each candidate with the occurrences of some terms in its text. visit must not keep them.
func (w *Workspace) scan(ctx context.Context, terms *postings.Dictionary, visit func(doc int, found []postings.Occurrence)) error {
	var found []postings.Occurrence
	for i := range w.Documents {
		if err := ctx.Err(); err != nil {
			return err
		}
		found = terms.AppendKnown(found[:0], w.Documents[i].terms)
		visit(i, found)
	}
	return nil
}
