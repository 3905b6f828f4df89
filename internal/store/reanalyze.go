package store

import (
	"context"
	"maps"
	"slices"
	"strings"

	"secondpass/internal/analysis"
	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// reanalyze works out a collection's terms, counts and index again from its
// stored text. Terms that the engine supplied stay as they are.
func (tx *Tx) reanalyze(ctx context.Context, c *Collection) error {
	if c.Analyzer.UsesWordCounts() && c.Documents > 0 {
		if err := tx.countWords(ctx, c); err != nil {
			return err
		}
	}
	err := tx.update(ctx, sqlite.Args{"c": c.no, "digest": c.analysisDigest()},
		"DELETE FROM term WHERE collection = :c",
		"DELETE FROM posting_block WHERE collection = :c",
		"UPDATE collection SET documents = 0, tokens = 0, analyzed_with = :digest WHERE no = :c")
	if err != nil || c.Documents == 0 {
		return err
	}
	c = tx.catalog.Collection(c.Name)
	analyzer, err := tx.Analyzer(ctx, c)
	if err != nil {
		return err
	}
	maker, index := rowMaker{analyzer: analyzer}, newIndexer(tx, c)
	err = tx.scanDocuments(ctx, c, func(numbers []int64, batch []record.Document) error {
		rows := project(batch, maker.row)
		for i := range rows {
			rows[i].no = numbers[i]
		}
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

// scanDocuments reads what analysis needs of a collection, in batches, with no
// statement open while visit runs.
func (tx *Tx) scanDocuments(ctx context.Context, c *Collection, visit func(numbers []int64, batch []record.Document) error) error {
	limit := min(2000, 1+batchBytes*c.Documents/(1+c.Tokens))
	if c.Tokens == 0 {
		limit = 200
	}
	for after := int64(0); ; {
		var numbers []int64
		var batch []record.Document
		// The plus keeps SQLite on the rowid, away from the index by id and a sort.
		err := tx.conn.Each(ctx, `SELECT no, title, text, url, iif(engine_terms, terms, NULL), length FROM document
			WHERE +collection = :c AND no > :after ORDER BY no LIMIT :limit`,
			sqlite.Args{"c": c.no, "after": after, "limit": limit}, func(row sqlite.Row) {
				d := record.Document{Title: row.Text(1), Text: row.Text(2), URL: row.Text(3)}
				if row[4] != nil {
					d.Analyzed = &record.Analyzed{Tokens: postings.Tokens(row.Text(4)), Length: int(row.Int(5))}
				}
				after = row.Int(0)
				numbers, batch = append(numbers, after), append(batch, d)
			})
		if err != nil || len(batch) == 0 {
			return err
		}
		if err := visit(numbers, batch); err != nil {
			return err
		}
	}
}

// countWords fills the table that hashtags are split by.
func (tx *Tx) countWords(ctx context.Context, c *Collection) error {
	args := sqlite.Args{"c": c.no}
	if err := tx.conn.Exec(ctx, args, "DELETE FROM word WHERE collection = :c"); err != nil {
		return err
	}
	counts := map[string]*int64{}
	flush := func() error {
		words := slices.Sorted(maps.Keys(counts))
		column := int64sOf(words, func(word *string) int64 { return *counts[*word] })
		clear(counts)
		if err := tx.load("new_count", sqlite.Texts(words), column, column); err != nil {
			return err
		}
		return tx.conn.Exec(ctx, args, `INSERT INTO word SELECT :c, key, cf FROM new_count WHERE true
			ON CONFLICT DO UPDATE SET count = count + excluded.count`)
	}
	err := tx.scanDocuments(ctx, c, func(_ []int64, batch []record.Document) error {
		for i := range batch {
			for word := range analysis.PlainWords(batch[i].Content()) {
				if counts[word] == nil {
					counts[strings.Clone(word)] = new(int64)
				}
				*counts[word]++
			}
		}
		if len(counts) < maxWordCounts {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}
