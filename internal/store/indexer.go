package store

import (
	"context"
	"slices"
	"strings"
	"sync"

	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
)

// indexerBytes is about how much memory the inverted index may take before it
// is set aside.
const indexerBytes = 48 << 20

// indexer counts terms and builds their posting lists. It must be closed.
type indexer struct {
	tx         *Tx
	collection *Collection
	limit      int
	parts      []*part

	inverting         sync.WaitGroup // guards the rest
	terms             *postings.Dictionary
	blocks            []postings.Block // by term
	size              int
	documents, tokens int64
}

func newIndexer(tx *Tx, c *Collection) *indexer {
	return &indexer{tx: tx, collection: c, limit: indexerBytes, terms: postings.NewDictionary(0)}
}

func (x *indexer) close() {
	for _, p := range x.parts {
		p.Close()
	}
	x.parts = nil
}

// add takes rows in the order of their numbers. It inverts them in the
// background, while the caller writes the next ones.
func (x *indexer) add(ctx context.Context, rows []documentRow) error {
	x.inverting.Wait()
	if x.size >= x.limit {
		if err := x.spill(ctx, maxParts); err != nil {
			return err
		}
	}
	x.inverting.Go(func() { x.invert(rows) })
	return nil
}

func (x *indexer) invert(rows []documentRow) {
	const termOverhead, occurrenceSize = 160, 5
	var found []postings.Occurrence
	for _, row := range rows {
		x.documents++
		x.tokens += int64(row.length)
		found = x.terms.AppendAll(found[:0], row.terms)
		added := x.terms.Len() - len(x.blocks)
		x.blocks = append(x.blocks, make([]postings.Block, added)...)
		x.size += termOverhead*added + occurrenceSize*len(found)
		for _, o := range found {
			x.blocks[o.Term].Add(int32(row.no), int32(row.length), o.Position)
		}
	}
}

// take empties the index in memory, and returns it in the order of the terms.
func (x *indexer) take() []termBlock {
	blocks := make([]termBlock, len(x.blocks))
	for term, block := range x.blocks {
		blocks[term] = termBlock{x.terms.Term(int32(term)), block}
	}
	slices.SortFunc(blocks, func(a, b termBlock) int { return strings.Compare(a.Term, b.Term) })
	x.terms.Reset()
	x.blocks, x.size = nil, 0
	return blocks
}

// spill sets the index aside, and stores the parts once there are enough.
func (x *indexer) spill(ctx context.Context, enough int) error {
	p, err := setAside(x.take())
	x.parts = append(x.parts, p)
	if err != nil || len(x.parts) < enough {
		return err
	}
	defer x.close()
	return x.merge(ctx, x.parts)
}

func (x *indexer) finish(ctx context.Context) (err error) {
	x.inverting.Wait()
	switch {
	case x.documents == 0:
		return nil
	case len(x.parts) == 0:
		err = x.write(ctx, x.take())
	default:
		err = x.spill(ctx, 1)
	}
	if err != nil {
		return err
	}
	return x.tx.update(ctx, sqlite.Args{"c": x.collection.no, "documents": x.documents, "tokens": x.tokens},
		"UPDATE collection SET documents = documents + :documents, tokens = tokens + :tokens WHERE no = :c")
}
