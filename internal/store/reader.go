package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"secondpass/internal/store/sqlite"
)

// SQLite's locks are in a file beside the database, which a reader that may not
// write to the folder cannot make. Unless a writer has made it, such a reader goes
// without locks, and checks before and after each read that the file is as it was.

// ErrRewritten says that a read which could not lock the database is void.
var ErrRewritten = errors.New("it was written to while it was being read from a folder that allows no locks; try again")

// stamp is what a file was like when a session without locks opened it. The nil
// stamp, of a session that has locks, never changes.
type stamp struct {
	path string
	info os.FileInfo
}

func (s *stamp) rewritten() bool {
	if s == nil {
		return false
	}
	now, err := os.Stat(s.path)
	return err != nil || !os.SameFile(s.info, now) || !now.ModTime().Equal(s.info.ModTime()) || now.Size() != s.info.Size()
}

// outdated also counts the commits that are only in the log so far.
func (s *stamp) outdated() bool { return s != nil && (hasLog(s.path) || s.rewritten()) }

func hasLog(path string) bool {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	log, err := os.Stat(path + "-wal")
	return err == nil && log.Size() > 0
}

// openReader opens a session with locks if it can, and otherwise without.
func (s *Store) openReader(ctx context.Context, path string) (*Session, error) {
	// A writer that is starting or finishing has a log but no lock file for a moment.
	const attempts, pause = 100, 10 * time.Millisecond
	for range attempts {
		// Only a connection that could write removes the side files when it closes last.
		session, err := s.connect(ctx, source(path, "mode=rw"))
		if !sqlite.IsUnwritable(err) {
			return session, err
		}
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		frozen := &stamp{path, info}
		if hasLog(path) {
			time.Sleep(pause)
			continue
		}
		session, err = s.connect(ctx, source(path, "mode=ro&immutable=1"))
		if err == nil {
			session.frozen = frozen
			// A mapped file that shrinks would kill the process.
			return session, session.conn.Script(ctx, "PRAGMA mmap_size = 0")
		}
		if !frozen.outdated() {
			return nil, err
		}
	}
	return nil, fmt.Errorf("%s-wal holds changes that cannot be read without writing to the folder; open the database once as a user who may", filepath.Base(path))
}

func (s *Store) connect(ctx context.Context, source string) (session *Session, err error) {
	err = s.patiently(ctx, lockPatience, func() error {
		conn, err := sqlite.Open(source)
		if err != nil {
			return err
		}
		session, err = newReader(ctx, s, conn)
		return err
	})
	if err != nil {
		return nil, err
	}
	session.source = source
	return session, nil
}
