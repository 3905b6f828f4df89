package store

import (
	"context"

	"secondpass/internal/store/sqlite"
)

// Bring records that a resource or a fresh source came with a run. That outdates nothing.
func (tx *Tx) Bring(ctx context.Context, run Run, source *Collection) error {
	return tx.conn.Exec(ctx, sqlite.Args{"run": run.no, "c": source.no}, "INSERT OR IGNORE INTO brought VALUES (:run, :c)")
}

// BroughtByOthers reports whether a source came with any run but one.
func (s *Session) BroughtByOthers(ctx context.Context, run Run, source *Collection) (bool, error) {
	found, err := s.conn.Int(ctx, "SELECT 1 FROM brought WHERE collection = :c AND run <> :run", sqlite.Args{"run": run.no, "c": source.no})
	return found == 1, err
}

// SourcesOf names, by role, the sources that a run uses unless it is told which:
// those that were imported, and those that came with it. If none of a role came
// with it, those that came with other runs over the ranked collection stand in.
func (s *Session) SourcesOf(ctx context.Context, run Run) (map[string][]string, error) {
	sources := map[string][]string{}
	err := s.conn.Each(ctx, `WITH own AS (SELECT no, role FROM brought JOIN collection ON no = collection WHERE run = :run)
		SELECT role, name FROM collection c
		WHERE role <> 'target' AND no <> :ranked AND (
			imported OR no IN (SELECT no FROM own) OR role NOT IN (SELECT role FROM own) AND EXISTS (
				SELECT 1 FROM brought JOIN run ON run.no = brought.run WHERE brought.collection = c.no AND run.collection = :ranked))
		ORDER BY name`, sqlite.Args{"run": run.no, "ranked": s.catalog.Target().no},
		func(row sqlite.Row) { sources[row.Text(0)] = append(sources[row.Text(0)], row.Text(1)) })
	return sources, err
}
