package store

import (
	"context"
	"maps"
	"slices"
	"strings"

	"secondpass/internal/analysis"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// This file keeps the table word, by which hashtags are split.

type wordCounts map[string]*int64

func (counts wordCounts) add(d *record.Document, times int64) {
	for word := range analysis.PlainWords(d.Content()) {
		if counts[word] == nil {
			counts[strings.Clone(word)] = new(int64)
		}
		*counts[word] += times
	}
}

// countWords fills the table anew, if the collection's analyzer needs it.
func (tx *Tx) countWords(ctx context.Context, c *Collection) error {
	err := tx.conn.Exec(ctx, sqlite.Args{"c": c.no}, "DELETE FROM word WHERE collection = :c")
	if err != nil || !c.Analyzer.UsesWordCounts() || c.Documents == 0 {
		return err
	}
	counts := wordCounts{}
	err = tx.scanDocuments(ctx, c, scan{size: scanSize(c)}, func(rows []documentRow) error {
		for _, row := range rows {
			counts.add(row.Document, 1)
		}
		if len(counts) < maxWordCounts {
			return nil
		}
		return tx.flushWords(ctx, c, counts)
	})
	if err != nil {
		return err
	}
	return tx.flushWords(ctx, c, counts)
}

// recountWords counts documents in, or with a sign of -1 out.
func (tx *Tx) recountWords(ctx context.Context, c *Collection, documents []record.Document, sign int64) error {
	tx.work(c).recounted = true
	counts := wordCounts{}
	for i := range documents {
		counts.add(&documents[i], sign)
	}
	if err := tx.flushWords(ctx, c, counts); err != nil {
		return err
	}
	return tx.conn.Exec(ctx, sqlite.Args{"c": c.no}, "DELETE FROM word WHERE collection = :c AND word IN (SELECT key FROM new_count) AND count <= 0")
}

// flushWords adds counts to the table, through the frame new_count, and empties them.
func (tx *Tx) flushWords(ctx context.Context, c *Collection, counts wordCounts) error {
	words := slices.Sorted(maps.Keys(counts))
	column := int64sOf(words, func(word *string) int64 { return *counts[*word] })
	clear(counts)
	if err := tx.load("new_count", sqlite.Texts(words), column, column); err != nil {
		return err
	}
	return tx.conn.Exec(ctx, sqlite.Args{"c": c.no}, `INSERT INTO word SELECT :c, key, cf FROM new_count WHERE true
		ON CONFLICT DO UPDATE SET count = count + excluded.count`)
}
