package store

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"secondpass/internal/store/sqlite"
)

// Marks holds a mark of each of some collections and runs, by its Source. One that
// changes nearly always gets another: a collection's goes by its totals.
type Marks map[string]string

// Marks leaves out the sources that are not stored.
func (s *Session) Marks(ctx context.Context, sources []string) (Marks, error) {
	marks := Marks{}
	for _, c := range s.catalog.Collections {
		if slices.Contains(sources, c.Source()) {
			marks[c.Source()] = fmt.Sprintf("%d documents, %d tokens, %x", c.Documents, c.Tokens, c.engine.Digest)
		}
	}
	for _, run := range s.catalog.Runs {
		if !slices.Contains(sources, run.Source()) {
			continue
		}
		digests, err := s.conn.Strings(ctx, "SELECT topic || digest FROM ranking WHERE run = :run ORDER BY topic", sqlite.Args{"run": run.no})
		if err != nil {
			return nil, err
		}
		marks[run.Source()] = fmt.Sprintf("%.12x", sha256.Sum256([]byte(toJSON(digests))))
	}
	return marks, nil
}

// Changed lists the sources whose marks are not what they were.
func (s *Session) Changed(ctx context.Context, earlier Marks) ([]string, error) {
	sources := slices.Sorted(maps.Keys(earlier))
	now, err := s.Marks(ctx, sources)
	return slices.DeleteFunc(sources, func(source string) bool { return now[source] == earlier[source] }), err
}
