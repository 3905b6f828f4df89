package store

import (
	"context"
	"iter"

	"secondpass/internal/postings"
	"secondpass/internal/scratch"
	"secondpass/internal/store/sqlite"
)

// An import that outgrows its memory sets its index aside in sorted parts, and merges them.
// Written one by one, they would give a rare term a row in each, which takes more room
// than its postings do, and every part would rewrite pages all over the table.

const (
	maxParts = 64
	// maxJoined keeps a block cheap to rewrite when one of its documents goes.
	maxJoined = 8 << 10
	// chunkBytes is about how much of each part a merge holds.
	chunkBytes = 256 << 10
)

type termBlock struct {
	Term string
	postings.Block
}

func (b *termBlock) size() int {
	const overhead = 128
	return overhead + len(b.Term) + len(b.Bytes)
}

// firstChunk returns how many blocks it takes to fill a chunk.
func firstChunk(blocks []termBlock) (n int) {
	for size := 0; n < len(blocks) && size < chunkBytes; n++ {
		size += blocks[n].size()
	}
	return n
}

// A part is blocks in the order of their terms.
type part = scratch.Spool[[]termBlock]

func setAside(blocks []termBlock) (*part, error) {
	p := new(part)
	for len(blocks) > 0 {
		n := firstChunk(blocks)
		if err := p.Add(blocks[:n]); err != nil {
			return p, err
		}
		blocks = blocks[n:]
	}
	return p, nil
}

// partReader has a part's next blocks, or none at its end.
type partReader struct {
	blocks []termBlock
	more   func() ([]termBlock, error, bool)
}

func (r *partReader) skip(n int) (err error) {
	r.blocks = r.blocks[n:]
	if len(r.blocks) == 0 {
		r.blocks, err, _ = r.more()
	}
	return err
}

// merge stores parts, whose documents follow each other in that order.
func (x *indexer) merge(ctx context.Context, parts []*part) error {
	readers := make([]partReader, len(parts))
	for i, p := range parts {
		more, stop := iter.Pull2(p.All())
		defer stop()
		readers[i].more = more
		if err := readers[i].skip(0); err != nil {
			return err
		}
	}
	var merged []termBlock
	size := 0
	for term := leastTerm(readers); term != ""; term = leastTerm(readers) {
		for i := range readers {
			if r := &readers[i]; len(r.blocks) > 0 && r.blocks[0].Term == term {
				size += r.blocks[0].size()
				merged = appendJoined(merged, r.blocks[0])
				if err := r.skip(1); err != nil {
					return err
				}
			}
		}
		if size < chunkBytes {
			continue
		}
		if err := x.write(ctx, merged); err != nil {
			return err
		}
		merged, size = nil, 0
	}
	return x.write(ctx, merged)
}

// leastTerm returns "" when all the parts have ended.
func leastTerm(readers []partReader) (least string) {
	for _, r := range readers {
		if len(r.blocks) > 0 && (least == "" || r.blocks[0].Term < least) {
			least = r.blocks[0].Term
		}
	}
	return least
}

func appendJoined(blocks []termBlock, next termBlock) []termBlock {
	if len(blocks) > 0 {
		if last := &blocks[len(blocks)-1]; last.Term == next.Term && len(last.Bytes)+len(next.Bytes) <= maxJoined {
			last.Join(next.Block)
			return blocks
		}
	}
	return append(blocks, next)
}

func (x *indexer) write(ctx context.Context, blocks []termBlock) error {
	err := x.tx.load("new_block",
		textsOf(blocks, func(b *termBlock) string { return b.Term }),
		int64sOf(blocks, func(b *termBlock) int64 { return b.DF }),
		int64sOf(blocks, func(b *termBlock) int64 { return b.CF }),
		sqlite.Blobs(project(blocks, func(b *termBlock) []byte { return b.Bytes })))
	if err != nil {
		return err
	}
	return x.tx.conn.Exec(ctx, sqlite.Args{"c": x.collection.no},
		"INSERT INTO posting_block (collection, term, block) SELECT :c, term, block FROM new_block",
		`INSERT INTO term SELECT :c, term, df, cf FROM new_block WHERE true
			ON CONFLICT DO UPDATE SET df = df + excluded.df, cf = cf + excluded.cf`)
}
