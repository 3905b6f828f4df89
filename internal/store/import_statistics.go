package store

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"iter"
	"slices"
	"strings"

	"secondpass/internal/indri"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
	"secondpass/internal/window"
)

// engineFiles is what a collection's statistics files said. Zero is unknown.
type engineFiles struct {
	Documents  int64 `json:"documents,omitempty"`
	Tokens     int64 `json:"tokens,omitempty"`
	Vocabulary int64 `json:"vocabulary,omitempty"`
	TopOnly    bool  `json:"top_only,omitempty"`
	// Field is set if a server was asked for just the terms in use.
	Field string `json:"field,omitempty"`
	// Terms is how many terms were listed, and Digest tells one list from another.
	Terms  int64  `json:"terms,omitempty"`
	Digest uint64 `json:"digest,omitempty"`
}

// AddStatistics stores an engine's counts. The term lists of one import replace
// the stored list together; totals and expression counts are merged.
func (tx *Tx) AddStatistics(ctx context.Context, collection string, statistics iter.Seq2[record.Statistic, error]) error {
	c, err := tx.Collection(collection)
	if err != nil {
		return err
	}
	files, work := c.engine, tx.work(c)
	topOnly, listed, field := false, false, ""
	for batch, err := range statisticBatches(statistics) {
		if err != nil {
			return err
		}
		terms, expressions := batch.terms, batch.expressions
		topOnly = topOnly || slices.ContainsFunc(batch.facts, func(s record.Statistic) bool { return s.Kind == record.TopTermsOnly })
		if i := slices.IndexFunc(batch.facts, func(s record.Statistic) bool { return s.Kind == record.TermsInUseOnly }); i >= 0 {
			field = batch.facts[i].Key
		}
		resized := files.take(batch.facts)
		if resized {
			if err := tx.dropExpressions(ctx, c, files.Tokens); err != nil {
				return err
			}
		}
		if len(terms) > 0 && !work.engineTerms {
			work.engineTerms, files.Digest, files.TopOnly = true, 0, true
			if err := tx.conn.Exec(ctx, sqlite.Args{"c": c.no}, "DELETE FROM engine_term WHERE collection = :c"); err != nil {
				return err
			}
		}
		listed, work.expressions = listed || len(terms) > 0, work.expressions || len(expressions) > 0
		files.Digest += digestCounts(terms)
		if err := tx.mergeCounts(ctx, c, "engine_term (collection, term, df, cf)", terms, batch.adds); err != nil {
			return err
		}
		if err := tx.mergeCounts(ctx, c, "engine_expression (collection, expression, df, cf)", expressions, false); err != nil {
			return err
		}
	}
	if listed {
		files.TopOnly, files.Field = files.TopOnly && topOnly, field
		if files.Terms, err = tx.conn.Int(ctx, "SELECT count(*) FROM engine_term WHERE collection = :c", sqlite.Args{"c": c.no}); err != nil {
			return err
		}
	}
	if files == c.engine {
		return nil
	}
	// A server's new counts cover all that its old ones did.
	recounted := files.Field != "" && files.Field == c.engine.Field
	if files.Digest != c.engine.Digest && c.Statistics.FromEngine && !recounted {
		tx.warn("the stored term statistics of collection %s were replaced; the shards of one index add up only within one import", c.Name)
	}
	work.changed, work.detect = true, true
	return tx.update(ctx, sqlite.Args{"c": c.no, "engine": toJSON(files)}, "UPDATE collection SET engine = :engine WHERE no = :c")
}

// dropExpressions deletes the expression counts of an index that has since changed size.
func (tx *Tx) dropExpressions(ctx context.Context, c *Collection, tokens int64) error {
	tx.warn("collection %s now has %d tokens by the engine's count; window counts of the earlier index are dropped", c.Name, tokens)
	return tx.conn.Exec(ctx, sqlite.Args{"c": c.no}, "DELETE FROM engine_expression WHERE collection = :c AND analyzed <> ''")
}

func (tx *Tx) loadCounts(counts []record.Statistic) error {
	return tx.load("new_count",
		textsOf(counts, func(s *record.Statistic) string { return s.Key }),
		int64sOf(counts, func(s *record.Statistic) int64 { return s.DF }),
		int64sOf(counts, func(s *record.Statistic) int64 { return s.CF }))
}

func (tx *Tx) mergeCounts(ctx context.Context, c *Collection, table string, counts []record.Statistic, adds bool) error {
	if len(counts) == 0 {
		return nil
	}
	// Rows in key order touch each page of the table once.
	slices.SortStableFunc(counts, func(a, b record.Statistic) int { return strings.Compare(a.Key, b.Key) })
	if err := tx.loadCounts(counts); err != nil {
		return err
	}
	return tx.conn.Exec(ctx, sqlite.Args{"c": c.no, "unknown": record.Unknown, "adds": flag(adds)}, "INSERT INTO "+table+`
		SELECT :c, key, nullif(df, :unknown), nullif(cf, :unknown) FROM new_count WHERE true
		ON CONFLICT DO UPDATE SET df = coalesce(excluded.df + iif(:adds, df, 0), df), cf = coalesce(excluded.cf + iif(:adds, cf, 0), cf)`)
}

// digestCounts is a sum, so that the order of the lines does not matter.
func digestCounts(counts []record.Statistic) (digest uint64) {
	var line []byte
	for _, s := range counts {
		line = binary.AppendVarint(binary.AppendVarint(line[:0], s.DF), s.CF)
		line = append(line, s.Key...)
		sum := sha256.Sum256(line)
		digest += binary.LittleEndian.Uint64(sum[:])
	}
	return digest
}

// analyzeExpressions gives each counted expression the form under which the
// features will ask for it.
func (tx *Tx) analyzeExpressions(ctx context.Context, c *Collection) error {
	expressions, err := tx.conn.Strings(ctx, "SELECT expression FROM engine_expression WHERE collection = :c", sqlite.Args{"c": c.no})
	if err != nil || len(expressions) == 0 {
		return err
	}
	analyzer, err := tx.Analyzer(ctx, c)
	if err != nil {
		return err
	}
	for _, expression := range expressions {
		node, err := indri.Parse(expression)
		var resolved window.Expr
		if err == nil {
			resolved, err = window.Resolve(node, func(word string) []record.Token { return analyzer.Append(nil, word) })
		}
		if err != nil {
			return fmt.Errorf("the count of %s cannot be used: %w", expression, err)
		}
		err = tx.conn.Exec(ctx, sqlite.Args{"c": c.no, "expression": expression, "analyzed": resolved.String()},
			"UPDATE engine_expression SET analyzed = :analyzed WHERE collection = :c AND expression = :expression")
		if err != nil {
			return err
		}
	}
	return nil
}
