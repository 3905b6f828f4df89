package store

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// documentsAtOnce bounds the text that is in memory while documents are taken out.
const documentsAtOnce = 500

// numbers returns the first column of a query in rising order.
func (s *Session) numbers(ctx context.Context, query string, args sqlite.Args) (numbers []int64, err error) {
	err = s.conn.Each(ctx, query, args, func(row sqlite.Row) { numbers = append(numbers, row.Int(0)) })
	slices.Sort(numbers)
	return slices.Compact(numbers), err
}

func (s *Session) want(numbers []int64) error {
	return s.load("wanted", sqlite.Serial(len(numbers)), sqlite.Int64s(numbers))
}

// deleteDocuments takes documents, by their rising numbers, out of a collection and its counts.
func (tx *Tx) deleteDocuments(ctx context.Context, collection string, numbers []int64) error {
	if len(numbers) == 0 {
		return nil
	}
	c := tx.catalog.Collection(collection)
	tx.work(c).changed = true
	tx.work(c).detect = tx.work(c).detect || 2*int64(len(numbers)) > c.Documents
	if c.Analyzer.UsesWordCounts() && !tx.awaitsAnalysis(c) {
		if err := tx.uncountWords(ctx, c, numbers); err != nil {
			return err
		}
	}
	if err := tx.unindex(ctx, c, numbers); err != nil {
		return err
	}
	if err := tx.want(numbers); err != nil {
		return err
	}
	return tx.conn.Exec(ctx, nil,
		"DELETE FROM document WHERE no IN (SELECT key FROM wanted)",
		"DELETE FROM origin WHERE document IN (SELECT key FROM wanted)")
}

func (tx *Tx) uncountWords(ctx context.Context, c *Collection, numbers []int64) error {
	for batch := range slices.Chunk(numbers, documentsAtOnce) {
		var contents []record.Document
		err := tx.want(batch)
		if err == nil {
			err = tx.conn.Each(ctx, "SELECT title, text FROM wanted CROSS JOIN document ON no = key", nil,
				func(row sqlite.Row) {
					contents = append(contents, record.Document{Title: row.Text(0), Text: row.Text(1)})
				})
		}
		if err == nil {
			err = tx.recountWords(ctx, c, contents, -1)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// unindex undoes the indexer's work for some documents. It rewrites only the
// posting lists of their terms.
func (tx *Tx) unindex(ctx context.Context, c *Collection, numbers []int64) error {
	if err := tx.want(numbers); err != nil {
		return err
	}
	terms := map[string]bool{}
	tokens := int64(0)
	err := tx.conn.Each(ctx, "SELECT terms, length FROM wanted CROSS JOIN document ON no = key", nil, func(row sqlite.Row) {
		tokens += row.Int(1)
		for _, term := range postings.Terms(row.Text(0)) {
			if !terms[term] {
				terms[strings.Clone(term)] = true
			}
		}
	})
	if err != nil {
		return err
	}
	for _, term := range slices.Sorted(maps.Keys(terms)) {
		if err := tx.unindexTerm(ctx, c, term, numbers); err != nil {
			return err
		}
	}
	return tx.update(ctx, sqlite.Args{"c": c.no, "documents": len(numbers), "tokens": tokens},
		"UPDATE collection SET documents = documents - :documents, tokens = tokens - :tokens WHERE no = :c")
}

func (tx *Tx) unindexTerm(ctx context.Context, c *Collection, term string, numbers []int64) error {
	leaves := func(doc int32) bool {
		_, found := slices.BinarySearch(numbers, int64(doc))
		return found
	}
	rewritten := map[int64][]byte{}
	var df, cf int64
	var damage error
	args := sqlite.Args{"c": c.no, "term": term}
	err := tx.conn.Each(ctx, "SELECT no, block FROM posting_block WHERE collection = :c AND term = :term", args, func(row sqlite.Row) {
		kept, dropped, err := postings.Split(row.Bytes(1), leaves)
		damage = errors.Join(damage, err)
		if dropped.DF > 0 {
			rewritten[row.Int(0)] = kept.Bytes
			df, cf = df+dropped.DF, cf+dropped.CF
		}
	})
	if err := errors.Join(err, damage); err != nil {
		return err
	}
	for no, block := range rewritten {
		statement := "UPDATE posting_block SET block = :block WHERE no = :no"
		if len(block) == 0 {
			statement = "DELETE FROM posting_block WHERE no = :no"
		}
		if err := tx.conn.Exec(ctx, sqlite.Args{"no": no, "block": block}, statement); err != nil {
			return err
		}
	}
	args["df"], args["cf"] = df, cf
	return tx.conn.Exec(ctx, args,
		"UPDATE term SET df = df - :df, cf = cf - :cf WHERE collection = :c AND term = :term",
		"DELETE FROM term WHERE collection = :c AND term = :term AND df = 0")
}
