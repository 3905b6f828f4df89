package store

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
)

// indexerBytes is about how much memory the inverted index may take before it
// is written out.
const indexerBytes = 48 << 20

// indexer counts terms and builds their posting lists.
type indexer struct {
	tx                *Tx
	collection        *Collection
	inverting         sync.WaitGroup // guards the rest
	blocks            map[string]*postings.Block
	size              int
	documents, tokens int64
}

func newIndexer(tx *Tx, c *Collection) *indexer {
	return &indexer{tx: tx, collection: c, blocks: map[string]*postings.Block{}}
}

// add takes rows in the order of their numbers. It inverts them in the
// background, while the caller writes the next ones.
func (x *indexer) add(ctx context.Context, rows []documentRow) error {
	if x.inverting.Wait(); x.size >= indexerBytes {
		if err := x.flush(ctx); err != nil {
			return err
		}
	}
	x.inverting.Go(func() { x.invert(rows) })
	return nil
}

func (x *indexer) invert(rows []documentRow) {
	const termOverhead, occurrenceSize = 160, 5
	for _, row := range rows {
		x.documents++
		x.tokens += int64(row.length)
		for position, term := range postings.Terms(row.terms) {
			block := x.blocks[term]
			if block == nil {
				block = &postings.Block{}
				x.blocks[strings.Clone(term)] = block
				x.size += termOverhead + len(term)
			}
			block.Add(int32(row.no), int32(row.length), position)
			x.size += occurrenceSize
		}
	}
}

func (x *indexer) flush(ctx context.Context) error {
	terms := slices.Sorted(maps.Keys(x.blocks))
	blocks := project(terms, func(term *string) postings.Block { return *x.blocks[*term] })
	clear(x.blocks)
	x.size = 0
	err := x.tx.load("new_block", sqlite.Texts(terms),
		int64sOf(blocks, func(b *postings.Block) int64 { return b.DF }),
		int64sOf(blocks, func(b *postings.Block) int64 { return b.CF }),
		sqlite.Blobs(project(blocks, func(b *postings.Block) []byte { return b.Bytes })))
	if err != nil {
		return err
	}
	return x.tx.conn.Exec(ctx, sqlite.Args{"c": x.collection.no},
		"INSERT INTO posting_block (collection, term, block) SELECT :c, term, block FROM new_block",
		`INSERT INTO term SELECT :c, term, df, cf FROM new_block WHERE true
			ON CONFLICT DO UPDATE SET df = df + excluded.df, cf = cf + excluded.cf`)
}

func (x *indexer) finish(ctx context.Context) error {
	if x.inverting.Wait(); x.documents == 0 {
		return nil
	}
	if err := x.flush(ctx); err != nil {
		return err
	}
	return x.tx.update(ctx, sqlite.Args{"c": x.collection.no, "documents": x.documents, "tokens": x.tokens},
		"UPDATE collection SET documents = documents + :documents, tokens = tokens + :tokens WHERE no = :c")
}
