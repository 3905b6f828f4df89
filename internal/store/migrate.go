package store

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"secondpass/internal/store/sqlite"
)

// applicationID marks the file as ours: "2ndP".
const applicationID = 0x326e6450

// formatError says why a file cannot be used as a store.
type formatError string

func (e formatError) Error() string { return string(e) }

const errForeign = formatError("not a secondpass database; it was left untouched")

// formatVersion returns the database's format, or 0 if it is empty.
func formatVersion(ctx context.Context, conn *sqlite.Conn, latest int) (int, error) {
	var owner, version, objects int64
	err := conn.Each(ctx, `SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`, nil,
		func(row sqlite.Row) { owner, version, objects = row.Int(0), row.Int(1), row.Int(2) })
	switch {
	case err != nil:
		return 0, err
	case owner == 0 && version == 0 && objects == 0:
		return 0, nil
	case owner != applicationID || version < 1:
		return 0, errForeign
	case version > int64(latest):
		return 0, formatError(fmt.Sprintf("written by a newer secondpass (format %d; this one reads up to %d); upgrade secondpass", version, latest))
	}
	return int(version), nil
}

// refuseForeign looks at a file without locking it or replaying its journal,
// either of which could change another program's database.
func refuseForeign(ctx context.Context, path string, latest int) error {
	conn, err := sqlite.Open(source(path, "mode=ro&immutable=1"))
	if err == nil {
		defer conn.Close()
		_, err = formatVersion(ctx, conn, latest)
	}
	if sqlite.IsNotDatabase(err) {
		return errForeign
	}
	if refusal, ok := errors.AsType[formatError](err); ok {
		return refusal
	}
	// Any other fault may be a write in progress. The real opening checks again.
	return nil
}

// migrate applies the scripts that the database lacks, all or none.
func (s *scripts) migrate(ctx context.Context, conn *sqlite.Conn) (err error) {
	latest := len(s.migrations)
	version, err := formatVersion(ctx, conn, latest)
	if err != nil || version == latest {
		return err
	}
	if err := conn.Script(ctx, "BEGIN IMMEDIATE"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, conn.Rollback()) }()
	// Another process may have migrated it while this one waited for the lock.
	version, err = formatVersion(ctx, conn, latest)
	if err != nil || version == latest {
		return err
	}
	views := viewStart.ReplaceAllString(s.views, "DROP VIEW IF EXISTS $1; $0")
	if err := conn.Script(ctx, strings.Join(s.migrations[version:], "")+views); err != nil {
		return fmt.Errorf("writing format %d: %w", latest, err)
	}
	if err := recordLanguages(ctx, conn); err != nil {
		return err
	}
	return conn.Script(ctx, fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT", applicationID, latest))
}

var viewStart = regexp.MustCompile(`(?m)^CREATE VIEW (\w+)`)

// present makes a database look like the latest format to one connection, and
// returns its true format.
func (s *scripts) present(ctx context.Context, conn *sqlite.Conn) (int, error) {
	version, err := formatVersion(ctx, conn, len(s.migrations))
	switch {
	case err != nil || version == len(s.migrations):
		return version, err
	case version == 0:
		return 0, errors.New("it is empty; import something into it")
	}
	views := viewStart.ReplaceAllString(s.views, "CREATE TEMP VIEW $1")
	return version, conn.Script(ctx, s.readers[version-1]+views)
}
