package store

import (
	"context"
	"slices"
	"strings"
	"sync"

	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
)

// termStat is a term's document and collection frequency.
type termStat struct{ df, cf float64 }

// maxCachedTerms bounds a statsCache at about 60 MB, for words of a usual length.
const maxCachedTerms = 1_000_000

// statsCache holds the counts of the terms that have been asked for, for all of a collection's sessions.
type statsCache struct {
	mu    sync.RWMutex
	terms *postings.Dictionary
	stats []termStat
}

// lookUp fills in the counts that it has, and returns the places of the others.
func (c *statsCache) lookUp(terms []string, stats []termStat) (unknown []int) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	for i, term := range terms {
		number, found := int32(0), false
		if c.terms != nil {
			number, found = c.terms.Find(term)
		}
		if found {
			stats[i] = c.stats[number]
		} else {
			unknown = append(unknown, i)
		}
	}
	return unknown
}

// keep adds the counts at some places, as far as there is room.
func (c *statsCache) keep(terms []string, stats []termStat, places []int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.terms == nil {
		c.terms = postings.NewDictionary(len(places))
	}
	for _, i := range places[:min(len(places), maxCachedTerms-len(c.stats))] {
		if int(c.terms.Add(terms[i])) == len(c.stats) {
			c.stats = append(c.stats, stats[i])
		}
	}
}

// targetStats is readTermStats for the target collection, cached across topics.
func (s *Session) targetStats(ctx context.Context, terms []string) ([]termStat, error) {
	target, stats := s.catalog.Target(), make([]termStat, len(terms))
	unknown := target.termStats.lookUp(terms, stats)
	if len(unknown) == 0 {
		return stats, nil
	}
	// In key order, neighbouring lookups share their pages.
	sorted := slices.SortedFunc(slices.Values(unknown), func(a, b int) int { return strings.Compare(terms[a], terms[b]) })
	read, err := s.readTermStats(ctx, target, project(sorted, func(i *int) string { return terms[*i] }))
	if err != nil {
		return nil, err
	}
	for k, i := range sorted {
		stats[i] = read[k]
	}
	// Terms are numbered as they appear, so the common ones are cached first.
	target.termStats.keep(terms, stats, unknown)
	return stats, nil
}

// readTermStats gives the engine's counts if it supplied any, else the imported documents'.
func (s *Session) readTermStats(ctx context.Context, c *Collection, terms []string) ([]termStat, error) {
	if err := s.load("wanted", sqlite.Serial(len(terms)), sqlite.Texts(terms)); err != nil {
		return nil, err
	}
	query := "SELECT place, df, cf FROM wanted CROSS JOIN term ON collection = :c AND term = key"
	totals := c.Statistics
	args := sqlite.Args{"c": c.no}
	if totals.FromEngine {
		query = `SELECT place,
				coalesce(e.df, e.cf, iif(:partial, min(:max_df, max(1, coalesce(t.df, 0) * :growth)), 0)),
				coalesce(e.cf, e.df, iif(:partial, min(:max_cf, max(1, coalesce(t.cf, 0) * :growth)), 0))
			FROM wanted LEFT JOIN engine_term e ON e.collection = :c AND e.term = key
			LEFT JOIN term t ON :partial AND t.collection = :c AND t.term = key`
		args["partial"], args["max_df"], args["max_cf"] = flag(totals.Partial), totals.MaxUnlistedDF, totals.MaxUnlistedCF
		args["growth"] = float64(totals.Tokens) / float64(max(c.Tokens, 1))
	}
	stats := make([]termStat, len(terms))
	err := s.conn.Each(ctx, query, args, func(row sqlite.Row) { stats[row.Int(0)] = termStat{row.Float(1), row.Float(2)} })
	return stats, err
}
