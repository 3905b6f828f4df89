package store

import (
	"context"

	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// ServerField returns the field of the server that a collection's statistics are from, or "".
// Such statistics have only the terms that were in use when they were imported.
func ServerField(c *Collection) string { return c.engine.Field }

// TermsInUse lists those of a collection's documents, and those that its engine made of queries, as the engine spells them.
func (s *Session) TermsInUse(ctx context.Context, c *Collection) (terms []string, err error) {
	err = s.conn.Each(ctx, "SELECT term FROM term WHERE collection = :c UNION ALL SELECT terms FROM engine_query WHERE collection = :c",
		sqlite.Args{"c": c.no}, func(row sqlite.Row) {
			for _, term := range postings.Terms(row.Text(0)) {
				terms = append(terms, postings.Unkey(term))
			}
		})
	return terms, err
}

// UnknownToEngine keeps the tokens whose terms are not in an engine's whole vocabulary. Without one it keeps none.
func (s *Session) UnknownToEngine(ctx context.Context, c *Collection, tokens []record.Token) ([]record.Token, error) {
	if !c.Statistics.FromEngine {
		return nil, nil
	}
	stats, err := s.readTermStats(ctx, c, project(tokens, func(token *record.Token) string { return token.Term }))
	var unknown []record.Token
	for i, stat := range stats {
		if stat.cf == 0 {
			unknown = append(unknown, tokens[i])
		}
	}
	return unknown, err
}
