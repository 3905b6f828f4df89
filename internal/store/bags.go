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

// rowsOf returns the range of a document's.
func (b *Bags) rowsOf(doc int32) (first, end int) {
	first, _ = slices.BinarySearch(b.Doc, doc)
	end, _ = slices.BinarySearch(b.Doc, doc+1)
	return first, end
}

// counter fills Bags a document at a time.
type counter struct {
	Bags
	tf []int32 // by term, in the document at hand
	// visit, unless it is nil, sees the occurrences in each document's text.
	visit func(doc int, found []postings.Occurrence)
}

// newCounter has room for so many rows.
func newCounter(rows int) *counter {
	return &counter{Bags: Bags{make([]int32, 0, rows), make([]int32, 0, rows), make([]int32, 0, rows)}}
}

// count adds the rows for what was found in a document. Its terms are numbered below a bound.
func (c *counter) count(doc int, found []postings.Occurrence, bound int) {
	c.tf = append(c.tf, make([]int32, bound-len(c.tf))...)
	for _, o := range found {
		c.tf[o.Term]++
	}
	for _, o := range found {
		if tf := c.tf[o.Term]; tf > 0 {
			c.add(o.Term, int32(doc), tf)
			c.tf[o.Term] = 0
		}
	}
}

// countAll counts every term of documents, and adds the new ones to terms.
func (c *counter) countAll(ctx context.Context, terms *postings.Dictionary, documents []Document, withURL bool) (*Bags, error) {
	var found []postings.Occurrence
	for i := range documents {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		found = terms.AppendAll(found[:0], documents[i].terms)
		if c.visit != nil {
			c.visit(i, found)
		}
		if withURL {
			found = terms.AppendAll(found, documents[i].urlTerms)
		}
		c.count(i, found, terms.Len())
	}
	bags := c.Bags
	return &bags, nil
}

// QueryOccurrences returns where each candidate's text has the query's terms, by their numbers in Bags.
func (w *Workspace) QueryOccurrences(ctx context.Context) ([][]postings.Occurrence, error) {
	_, err := w.Bags(ctx)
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
