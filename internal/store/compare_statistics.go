package store

import (
	"context"
	"iter"

	"secondpass/internal/parallel"
	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// Novelty is what statistics would do to those that a collection has.
type Novelty int

// The degrees of Novelty.
const (
	Known      Novelty = iota // nothing
	Additional                // add to them, or correct a total or a count
	OtherIndex                // replace its list of terms
)

// CompareStatistics reads statistics without storing them.
func (tx *Tx) CompareStatistics(ctx context.Context, c *Collection, statistics iter.Seq2[record.Statistic, error]) (Novelty, error) {
	files := c.engine
	var digest uint64
	listed, newCounts := false, false
	for batch, err := range statisticBatches(statistics) {
		if err != nil {
			return 0, err
		}
		files.take(batch.facts)
		digest += digestCounts(batch.terms)
		listed = listed || len(batch.terms) > 0
		if err := tx.loadCounts(batch.expressions); err != nil {
			return 0, err
		}
		differing, err := tx.conn.Int(ctx, `SELECT 1 FROM new_count new LEFT JOIN engine_expression old ON collection = :c AND expression = key
			WHERE new.df <> :unknown AND new.df IS NOT old.df OR new.cf <> :unknown AND new.cf IS NOT old.cf LIMIT 1`,
			sqlite.Args{"c": c.no, "unknown": record.Unknown})
		if err != nil {
			return 0, err
		}
		newCounts = newCounts || differing == 1
	}
	switch otherList := listed && digest != c.engine.Digest; {
	case otherList && c.engine.Terms > 0:
		return OtherIndex, nil
	case otherList || newCounts || files != c.engine:
		return Additional, nil
	}
	return Known, nil
}

// statisticBatch is part of a stream, by kind.
type statisticBatch struct {
	terms, expressions, facts []record.Statistic
	adds                      bool // the terms are those of shards
}

func statisticBatches(statistics iter.Seq2[record.Statistic, error]) iter.Seq2[statisticBatch, error] {
	const size = 200_000
	return func(yield func(statisticBatch, error) bool) {
		for mixed, err := range parallel.Batches(statistics, size, func(*record.Statistic) int { return 1 }) {
			var batch statisticBatch
			for _, s := range mixed {
				switch s.Kind {
				case record.TermCount, record.ShardTermCount:
					batch.adds = s.Kind == record.ShardTermCount
					s.Key = postings.Key(s.Key)
					batch.terms = append(batch.terms, s)
				case record.ExpressionCount:
					batch.expressions = append(batch.expressions, s)
				default:
					batch.facts = append(batch.facts, s)
				}
			}
			if !yield(batch, err) {
				return
			}
		}
	}
}

// take adopts totals. It reports whether they are of an index that has changed size.
func (f *engineFiles) take(facts []record.Statistic) (resized bool) {
	for _, s := range facts {
		if s.Kind == record.VocabularySize {
			f.Vocabulary = s.CF
		}
		if s.Kind == record.Totals && s.DF > 0 {
			f.Documents = s.DF
		}
		if s.Kind == record.Totals && s.CF > 0 {
			if f.Tokens > 0 && f.Tokens != s.CF {
				resized, f.Vocabulary = true, 0
			}
			f.Tokens = s.CF
		}
	}
	return resized
}
