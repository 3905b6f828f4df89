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
	scripts   *scripts
	options   Options
	path      string // empty for a temporary store
	leftover  string // a temporary file that could not be unlinked while open
	immutable bool

	writing sync.Mutex
	writer  *Session // nil if read-only

	claiming chan struct{} // held while collecting idle sessions, so that two claims cannot deadlock
	idle     chan *Session
	sessions []*Session

	catalogs catalogCache
}

// lockPatience is how long to wait for another process's import.
const lockPatience = time.Minute

// Open opens the database at path, bringing an older one up to date. One that
// is newer, or another program's, is refused untouched. With an empty path the
// store is temporary.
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
	// The spare session lets a caller query from inside a job's callback.
	s := &Store{scripts: scripts, options: options, path: path, claiming: make(chan struct{}, 1), idle: make(chan *Session, options.Workers+1)}
	open := s.openFile
	if path == "" {
		open = s.openTemporary
	}
	if err := open(ctx); err != nil {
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
	if !s.options.ReadOnly {
		err := s.patiently(ctx, lockPatience, func() error { return s.openWriter(ctx, s.path, "WAL", "FULL") })
		if err != nil && (info == nil || !sqlite.IsUnwritable(err)) {
			return err
		}
		s.options.ReadOnly = err != nil
	}
	err = s.openSessions(ctx, s.path)
	if sqlite.IsUnwritable(err) && len(s.sessions) == 0 {
		// In a read-only folder SQLite cannot make its lock file, but nor can any writer.
		s.immutable = true
		err = s.openSessions(ctx, s.path)
	}
	return err
}

// openTemporary unlinks its file once every connection has it, so that not even
// a killed process leaves it behind.
func (s *Store) openTemporary(ctx context.Context) error {
	file, err := os.CreateTemp("", "secondpass-*.db")
	if err != nil {
		return err
	}
	defer func() {
		if os.Remove(file.Name()) != nil {
			s.leftover = file.Name()
		}
	}()
	if err := file.Close(); err != nil {
		return err
	}
	if err := s.openWriter(ctx, file.Name(), "MEMORY", "OFF"); err != nil {
		return err
	}
	return s.openSessions(ctx, file.Name())
}

func (s *Store) openWriter(ctx context.Context, path, journal, synchronous string) error {
	conn, err := sqlite.Open(source(path, "mode=rwc"))
	if err != nil {
		return err
	}
	// The schema goes in before WAL is switched on, so that the file's own header
	// always says whose it is.
	if err = migrate(ctx, conn, s.scripts.migrations); err == nil {
		err = conn.Script(ctx, "PRAGMA journal_mode = "+journal+"; PRAGMA synchronous = "+synchronous+
			"; PRAGMA cache_size = -65536; PRAGMA journal_size_limit = 0")
	}
	if err == nil {
		s.writer, err = newSession(s, conn)
	}
	if err != nil {
		return errors.Join(err, conn.Close())
	}
	return nil
}

// readMode opens for writing what is never written: only such a connection may
// remove the WAL's side files when it closes last.
func (s *Store) readMode() string {
	if s.immutable {
		return "mode=ro&immutable=1"
	}
	return "mode=rw"
}

func (s *Store) openSessions(ctx context.Context, path string) error {
	for len(s.sessions) < cap(s.idle) {
		err := s.patiently(ctx, lockPatience, func() error {
			session, err := openSession(ctx, s, source(path, s.readMode()))
			if err == nil {
				s.sessions = append(s.sessions, session)
				s.idle <- session
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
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

// Close releases the database. No call may be in progress.
func (s *Store) Close() error {
	var errs []error
	for _, session := range s.sessions {
		errs = append(errs, session.conn.Close())
	}
	if s.writer != nil {
		errs = append(errs, s.writer.conn.Close())
	}
	if s.leftover != "" {
		errs = append(errs, os.Remove(s.leftover))
	}
	s.sessions, s.writer, s.leftover = nil, nil, ""
	return errors.Join(errs...)
}
