package store

import (
	"context"
	"errors"
	"iter"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
)

// Overlap is how documents stand to those that a collection has.
type Overlap int

// The kinds of Overlap.
const (
	Equal     Overlap = iota // importing them into an empty collection would give this one
	Superset                 // they are all of its documents, and more
	Different                // they lack some, or change some
)

// CompareDocuments reads documents without storing them. If they are Equal, it records their files.
func (tx *Tx) CompareDocuments(ctx context.Context, c *Collection, documents iter.Seq2[record.Document, error]) (Overlap, error) {
	next, err := tx.nextDocument(ctx)
	if err != nil {
		return 0, err
	}
	found := &comparison{tx: tx, collection: c, same: make([]bool, next)}
	err = tx.analyzeBatches(ctx, c, parallel.Batches(documents, batchBytes, documentSize), true,
		func(rows []documentRow) error { return found.add(ctx, rows) })
	switch {
	case errors.Is(err, errOtherText):
		return Different, nil
	case err != nil || found.held() < c.Documents:
		return Different, err
	case found.more:
		return Superset, nil
	}
	return Equal, tx.putOrigins(ctx, found.numbers, found.files)
}

var errOtherText = errors.New("a document has another text")

type comparison struct {
	tx             *Tx
	collection     *Collection
	same           []bool // by stored number, going by its last record
	more           bool
	numbers, files []int64 // of the records that are stored
}

func (c *comparison) add(ctx context.Context, rows []documentRow) error {
	for i := range rows {
		rows[i].no = int64(i)
	}
	if err := c.tx.loadDocumentRows(rows); err != nil {
		return err
	}
	counterparts, err := c.tx.counterparts(ctx, c.collection, rows)
	if err != nil {
		return err
	}
	for i, stored := range counterparts {
		c.same[stored.no] = stored.same
		switch {
		case stored.no == 0:
			c.more = true
		case !stored.sameText:
			return errOtherText
		case stored.same:
			file, err := c.tx.fileNumber(ctx, rows[i].Origin.File)
			if err != nil {
				return err
			}
			c.numbers = append(c.numbers, stored.no)
			c.files = append(c.files, file)
		}
	}
	return nil
}

func (c *comparison) held() (n int64) {
	for _, same := range c.same {
		n += int64(flag(same))
	}
	return n
}
