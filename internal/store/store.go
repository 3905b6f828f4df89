// Package store is one SQLite file of runs, topics, documents and statistics.
// It runs the schema and the aggregates of package sql, and is the only other
// package that holds SQL.
package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"secondpass/internal/store/sqlite"
)

// Options says how to open a store.
type Options struct {
	// Create makes the file if it is absent.
	Create bool
	// ReadOnly refuses imports, and leaves computed features unsaved.
	ReadOnly bool
	// Workers is how many cores one job may use. Zero means all.
	Workers int
	// Warn receives what the user should know but need not act on. It may be nil.
	Warn func(message string)
}

// Store is an open database. It is safe for concurrent use.
type Store struct {
	options  Options
	scripts  *scripts
	path     string // empty for a temporary store
	leftover string // a temporary file that could not be unlinked while open
	// original is set in a Copy, with the generation that was copied.
	original           *Store
	originalGeneration int64

	tell func(message string)

	writing sync.Mutex
	writer  *Session // nil if read-only

	pool     *pool
	catalogs catalogCache
}

// lockPatience is how long to wait for another process's import.
const lockPatience = time.Minute

// Open opens the database at path, bringing an older one up to date unless it is
// only to be read. One that is newer, or another program's, is refused untouched.
// With an empty path the store is temporary.
func Open(ctx context.Context, path string, sqlFiles fs.FS, options Options) (*Store, error) {
	if options.Workers <= 0 {
		options.Workers = runtime.GOMAXPROCS(0)
	}
	if options.Warn == nil {
		options.Warn = func(string) {}
	}
	scripts, err := loadScripts(sqlFiles)
	if err != nil {
		return nil, err
	}
	s := &Store{options: options, scripts: scripts, path: path, tell: func(string) {}, pool: newPool(options.Workers)}
	if path == "" {
		err = s.openTemporary(ctx, nil)
	} else {
		err = s.openFile(ctx)
	}
	if err != nil {
		return nil, errors.Join(s.describe(err), s.Close())
	}
	return s, nil
}

func (s *Store) openFile(ctx context.Context) error {
	info, err := os.Stat(s.path)
	switch {
	case errors.Is(err, os.ErrNotExist) && (!s.options.Create || s.options.ReadOnly):
		return errors.New("no such database; import something to create it")
	case err == nil && info.IsDir():
		return errors.New("is a folder, not a database")
	case err == nil:
		if err := refuseForeign(ctx, s.path, len(s.scripts.migrations)); err != nil {
			return err
		}
	}
	// Sessions are opened as they are needed, when the working folder may be another.
	path, err := filepath.Abs(s.path)
	if err != nil {
		return err
	}
	if !s.options.ReadOnly {
		err := s.patiently(ctx, lockPatience, func() error { return s.openWriter(ctx, path, "WAL", "FULL") })
		if err != nil && (info == nil || !sqlite.IsUnwritable(err)) {
			return err
		}
	}
	s.pool.open = func(ctx context.Context) (*Session, error) { return s.openReader(ctx, path) }
	return s.pool.warm(ctx)
}

func (s *Store) openWriter(ctx context.Context, path, journal, synchronous string) error {
	conn, err := sqlite.Open(source(path, "mode=rwc&_sync="+synchronous))
	if err != nil {
		return err
	}
	if err := s.adoptWriter(ctx, conn, journal); err != nil {
		return errors.Join(err, conn.Close())
	}
	return nil
}

func (s *Store) adoptWriter(ctx context.Context, conn *sqlite.Conn, journal string) (err error) {
	if err := conn.CheckWritable(); err != nil {
		return err
	}
	// The schema goes in before WAL is switched on, so that the file's own header
	// always says whose it is.
	if err := s.scripts.migrate(ctx, conn); err != nil {
		return err
	}
	if err := conn.Script(ctx, "PRAGMA journal_mode = "+journal+"; PRAGMA cache_size = -65536; PRAGMA journal_size_limit = 0"); err != nil {
		return err
	}
	s.writer, err = newSession(s, conn)
	return err
}

// source makes a SQLite URI in which no character of path has a meaning.
func source(path, parameters string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return "file:" + (&url.URL{Path: filepath.ToSlash(path)}).EscapedPath() + "?_mutex=no&_busy_timeout=250&" + parameters
}

// patiently retries while another process holds the lock. SQLite's own waiting
// cannot be cancelled.
func (s *Store) patiently(ctx context.Context, patience time.Duration, attempt func() error) error {
	start, warned := time.Now(), false
	for {
		err := attempt()
		if !sqlite.IsBusy(err) {
			return err
		}
		if waited := time.Since(start); waited > patience {
			return fmt.Errorf("another process has been writing to it for over %v; try again when that has finished", patience)
		} else if waited > time.Second && !warned {
			s.options.Warn("waiting for another process that is writing to " + s.path)
			warned = true
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(10 * time.Millisecond):
		}
	}
}

// describe names the database in an error of SQLite's.
func (s *Store) describe(err error) error {
	if s.path == "" {
		return fmt.Errorf("the temporary database in %s: %w", os.TempDir(), err)
	}
	return fmt.Errorf("%s: %w", s.path, err)
}

// Workers returns how many sessions one job may claim.
func (s *Store) Workers() int { return s.options.Workers }

// Listen has tell hear what the store has decided, where that is no warning. Call it before any import.
func (s *Store) Listen(tell func(message string)) { s.tell = tell }

// Writable reports whether the store takes imports.
func (s *Store) Writable() bool { return s.writer != nil }

// Close releases the database, once every session is back.
func (s *Store) Close() error {
	errs := []error{s.pool.close()}
	if s.writer != nil {
		errs = append(errs, s.writer.conn.Close())
	}
	if s.leftover != "" {
		errs = append(errs, os.Remove(s.leftover))
	}
	s.writer, s.leftover = nil, ""
	return errors.Join(errs...)
}
