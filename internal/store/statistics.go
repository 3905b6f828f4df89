package store

import (
	"context"
	"fmt"
	"math"

	"secondpass/internal/store/sqlite"
)

// Statistics describes the collection as a whole, which may be far more than
// the documents that were imported.
type Statistics struct {
	FromEngine bool  `json:"from_engine,omitempty"`
	Documents  int64 `json:"documents"`
	Tokens     int64 `json:"tokens"`
	// Partial says that the engine listed only its most frequent terms. No other
	// term has more than MaxUnlistedDF documents or MaxUnlistedCF occurrences.
	Partial       bool  `json:"partial,omitempty"`
	MaxUnlistedDF int64 `json:"max_unlisted_df,omitempty"`
	MaxUnlistedCF int64 `json:"max_unlisted_cf,omitempty"`
	// Caveats are what a user should know before trusting the figures.
	Caveats []string `json:"caveats,omitempty"`
}

// Complete reports whether all of the collection's documents were imported, so
// that counting in them gives the engine's own numbers.
func (c *Collection) Complete() bool { return c.Documents >= c.Statistics.Documents }

// termList sums up an engine's term list beside the imported documents.
type termList struct {
	sumCF, minDF, minCF, maxDF     int64
	sharedEngineCF, sharedImportCF int64 // over the terms that both have
}

// settleStatistics decides which totals are in force, and what is wrong with them.
func (tx *Tx) settleStatistics(ctx context.Context, c *Collection) error {
	s := Statistics{Documents: c.Documents, Tokens: c.Tokens}
	if c.engine.Terms > 0 {
		var l termList
		err := tx.conn.Each(ctx, `SELECT total(coalesce(e.cf, e.df)), min(coalesce(e.df, e.cf)), min(coalesce(e.cf, e.df)), max(e.df),
				total(iif(t.cf, coalesce(e.cf, e.df), 0)), total(t.cf)
			FROM engine_term e LEFT JOIN term t USING (collection, term) WHERE e.collection = :c`,
			sqlite.Args{"c": c.no}, func(row sqlite.Row) {
				l = termList{row.Int(0), row.Int(1), row.Int(2), row.Int(3), row.Int(4), row.Int(5)}
			})
		if err != nil {
			return err
		}
		s = engineStatistics(c, l)
		misfit, err := tx.checkFit(ctx, c, s.Partial)
		if err != nil {
			return err
		}
		if misfit != "" {
			s.Caveats = append(s.Caveats, misfit)
		}
	} else if c.engine.Tokens > 0 && c.engine.Tokens != c.Tokens {
		s.Caveats = append(s.Caveats, "the engine's totals came without term counts, so all statistics are from the imported documents; add its vocabulary with --stats")
	}
	if !s.FromEngine {
		s.Caveats = append(s.Caveats, languageCaveat(c)...)
	}
	return tx.update(ctx, sqlite.Args{"c": c.no, "statistics": toJSON(s)}, "UPDATE collection SET statistics = :statistics WHERE no = :c")
}

func engineStatistics(c *Collection, l termList) Statistics {
	// Any whole vocabulary of real text has terms that occur once.
	const fewestForCutOff = 10
	files := c.engine
	s := Statistics{FromEngine: true, Documents: files.Documents, Tokens: files.Tokens}
	isCutOff := files.TopOnly || l.minCF > 1 && files.Terms >= fewestForCutOff && l.sumCF != files.Tokens
	s.Partial = files.Field == "" && (files.Terms < files.Vocabulary || files.Vocabulary == 0 && isCutOff)
	if s.Partial {
		s.MaxUnlistedDF, s.MaxUnlistedCF = l.minDF, l.minCF
		s.Caveats = append(s.Caveats, fmt.Sprintf(
			"the statistics list only the top %d terms; the others are estimated from the imported documents", files.Terms))
	}
	if s.Tokens == 0 {
		s.Tokens = l.sumCF
		how := "the sum of the listed counts"
		if s.Partial && l.sharedImportCF > 0 {
			s.Tokens = max(l.sumCF, scale(c.Tokens, l.sharedEngineCF, l.sharedImportCF))
			how = "estimated from the imported documents"
		}
		s.Caveats = append(s.Caveats, fmt.Sprintf("the statistics have no token total; using %d, %s", s.Tokens, how))
	}
	if s.Documents == 0 {
		s.Documents = max(l.maxDF, scale(c.Documents, s.Tokens, c.Tokens))
		s.Caveats = append(s.Caveats, fmt.Sprintf("the statistics have no document total; using the estimate %d", s.Documents))
	}
	return s
}

// scale returns n times the ratio of a to b, or 0 if b is.
func scale(n, a, b int64) int64 {
	if b == 0 {
		return 0
	}
	return int64(math.Round(float64(n) * float64(a) / float64(b)))
}

// probability is p(w), with Indri's half an occurrence for an unseen term.
func (s Statistics) probability(cf float64) float64 {
	if cf == 0 {
		cf = 0.5
	}
	return cf / float64(max(s.Tokens, 1))
}

// engineCount returns the engine's document and collection frequency of an
// expression. Each is NaN if it was not imported.
func (s *Session) engineCount(ctx context.Context, c *Collection, analyzed string) (termStat, error) {
	var stat termStat
	err := s.conn.Each(ctx, `SELECT max(df), max(cf) FROM engine_expression INDEXED BY engine_expression_by_form
		WHERE collection = :c AND analyzed = :analyzed`,
		sqlite.Args{"c": c.no, "analyzed": analyzed}, func(row sqlite.Row) { stat = termStat{row.Float(0), row.Float(1)} })
	return stat, err
}
