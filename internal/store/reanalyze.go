package store

import (
	"context"
	"math"

	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// reanalyze works out a collection's terms, counts and index again from its
// stored text. Terms that the engine supplied stay as they are.
func (tx *Tx) reanalyze(ctx context.Context, c *Collection) error {
	if err := tx.countWords(ctx, c); err != nil {
		return err
	}
	err := tx.update(ctx, sqlite.Args{"c": c.no, "digest": c.analysisDigest()},
		"DELETE FROM term WHERE collection = :c",
		"DELETE FROM posting_block WHERE collection = :c",
		"UPDATE collection SET documents = 0, tokens = 0, analyzed_with = :digest WHERE no = :c")
	if err != nil || c.Documents == 0 {
		return err
	}
	return tx.analyzeFrom(ctx, c.Name, scan{size: scanSize(c)})
}

// analyzeFrom analyses and indexes stored documents that the index lacks.
func (tx *Tx) analyzeFrom(ctx context.Context, collection string, which scan) error {
	c := tx.catalog.Collection(collection)
	analyzer, err := tx.Analyzer(ctx, c)
	if err != nil {
		return err
	}
	maker, index := rowMaker{analyzer: analyzer}, newIndexer(tx, c)
	defer index.close()
	err = tx.scanDocuments(ctx, c, which, func(stored []documentRow) error {
		rows := project(stored, maker.again)
		if err := tx.loadDocumentRows(rows); err != nil {
			return err
		}
		err := tx.conn.Exec(ctx, nil, `UPDATE document SET length = new.length, terms = new.terms, url_terms = new.url_terms
			FROM new_document new WHERE document.no = new.no`)
		if err != nil {
			return err
		}
		return index.add(ctx, rows)
	})
	if err != nil {
		return err
	}
	return index.finish(ctx)
}

// again analyses a stored row anew.
func (m *rowMaker) again(stored *documentRow) documentRow {
	row := m.row(stored.Document)
	row.no = stored.no
	return row
}

// resplitHashtags follows a change in the word counts, which can move the split
// of any hashtag. It indexes again only the documents whose terms now differ,
// among them those from the number unanalyzed on, which have none yet.
func (tx *Tx) resplitHashtags(ctx context.Context, c *Collection, unanalyzed int64) error {
	if unanalyzed == 0 {
		unanalyzed = math.MaxInt64
	}
	// A new catalog has no lexicon yet, and so loads the new counts.
	if err := tx.refresh(ctx); err != nil {
		return err
	}
	c = tx.catalog.Collection(c.Name)
	analyzer, err := tx.Analyzer(ctx, c)
	if err != nil {
		return err
	}
	maker := rowMaker{analyzer: analyzer}
	var stale []int64
	err = tx.scanDocuments(ctx, c, scan{hashtagsBefore: unanalyzed, size: scanSize(c)}, func(stored []documentRow) error {
		for i, row := range project(stored, maker.again) {
			if row.terms != stored[i].terms || row.urlTerms != stored[i].urlTerms || row.length != stored[i].length {
				stale = append(stale, row.no)
			}
		}
		return nil
	})
	if err != nil || len(stale) == 0 {
		return err
	}
	return tx.reindex(ctx, c, stale)
}

// reindex gives documents new numbers, since a posting list grows only at its end.
func (tx *Tx) reindex(ctx context.Context, c *Collection, numbers []int64) error {
	next, err := tx.nextDocument(ctx)
	if err != nil {
		return err
	}
	if err := checkRoom(next + int64(len(numbers))); err != nil {
		return err
	}
	if err := tx.unindex(ctx, c, numbers); err != nil {
		return err
	}
	if err := tx.want(numbers); err != nil {
		return err
	}
	err = tx.conn.Exec(ctx, sqlite.Args{"next": next},
		"UPDATE document SET no = :next + place FROM wanted WHERE no = key",
		"UPDATE origin SET document = :next + place FROM wanted WHERE document = key")
	if err != nil {
		return err
	}
	return tx.analyzeFrom(ctx, c.Name, scan{after: next - 1, size: scanSize(c)})
}

// scan chooses among a collection's documents by their numbers.
type scan struct {
	after          int64
	hashtagsBefore int64 // of those before it, only the ones that may have a hashtag
	size           int64 // of a batch
}

func scanSize(c *Collection) int64 {
	if c.Tokens == 0 {
		return 200
	}
	return min(2000, 1+batchBytes*c.Documents/(1+c.Tokens))
}

// scanDocuments reads what analysis needs and made, in batches, with no statement
// open while visit runs.
func (tx *Tx) scanDocuments(ctx context.Context, c *Collection, which scan, visit func([]documentRow) error) error {
	for after := which.after; ; {
		var batch []documentRow
		// The plus keeps SQLite on the rowid, away from the index by id and a sort.
		err := tx.conn.Each(ctx, `SELECT no, title, text, url, engine_terms, terms, url_terms, length,
				margins ->> 'top', margins ->> 'middle', margins ->> 'bottom', margins ->> 'page'
			FROM document
			WHERE +collection = :c AND no > :after
				AND (no >= :all_from OR instr(title || text || url, '#') OR instr(title || text || url, '&num'))
			ORDER BY no LIMIT :size`,
			sqlite.Args{"c": c.no, "after": after, "all_from": which.hashtagsBefore, "size": which.size}, func(row sqlite.Row) {
				d := &record.Document{Title: row.Text(1), Text: row.Text(2), URL: row.Text(3),
					Margins: record.Margins{Top: row.Text(8), Middle: row.Text(9), Bottom: row.Text(10), IsPage: row.Bool(11)}}
				stored := documentRow{Document: d, no: row.Int(0), terms: row.Text(5), urlTerms: row.Text(6), length: int(row.Int(7))}
				if row.Bool(4) {
					d.Analyzed = &record.Analyzed{Tokens: postings.Tokens(stored.terms), Length: stored.length}
				}
				batch = append(batch, stored)
			})
		if err != nil || len(batch) == 0 {
			return err
		}
		after = batch[len(batch)-1].no
		if err := visit(batch); err != nil {
			return err
		}
	}
}
