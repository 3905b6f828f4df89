package store

import (
	"context"
	"errors"
	"os"

	"secondpass/internal/store/sqlite"
)

// Copy returns a temporary store with the same content, for a job to change as it
// likes. What its sessions Draft is published to s, and it warns of nothing.
func (s *Store) Copy(ctx context.Context) (*Store, error) {
	options := Options{Workers: s.options.Workers, Warn: func(string) {}}
	copied := &Store{options: options, scripts: s.scripts, original: s, tell: options.Warn, pool: newPool(options.Workers)}
	err := s.ReadOne(ctx, func(session *Session) error {
		copied.originalGeneration = session.catalog.generation
		if err := copied.openTemporary(ctx, session.conn); err != nil {
			return copied.describe(err)
		}
		return nil
	})
	if err != nil {
		return nil, errors.Join(err, copied.Close())
	}
	return copied, nil
}

// openTemporary starts empty, or from what content is reading. It unlinks its
// file once every connection has it, so that not even a killed process leaves it behind.
func (s *Store) openTemporary(ctx context.Context, content *sqlite.Conn) error {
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
	if err := s.reserveConnections(file.Name()); err != nil {
		return err
	}
	if content != nil {
		conn, err := sqlite.Open(source(file.Name(), "mode=rw&_journal=OFF&_sync=OFF"))
		if err != nil {
			return err
		}
		if err := errors.Join(conn.CopyFrom(ctx, content), conn.Close()); err != nil {
			return err
		}
	}
	return s.openWriter(ctx, file.Name(), "MEMORY", "OFF")
}

// reserveConnections opens all that the pool can ask for. That is quick while the file is empty.
func (s *Store) reserveConnections(path string) error {
	reserve := make(chan *sqlite.Conn, cap(s.pool.out))
	s.pool.discard = func() (err error) {
		for len(reserve) > 0 {
			err = errors.Join(err, (<-reserve).Close())
		}
		return err
	}
	s.pool.open = func(ctx context.Context) (*Session, error) {
		var conn *sqlite.Conn
		select {
		case conn = <-reserve:
		default:
			return nil, errors.New("it has no connection left")
		}
		// A connection that fails cannot be replaced, so it is set up inside a
		// transaction, where no import can hold it up, and without a deadline.
		err := s.patiently(ctx, lockPatience, func() error {
			return errors.Join(conn.Rollback(), conn.Exec(ctx, nil, "BEGIN", "SELECT 1 FROM state"))
		})
		if err != nil {
			reserve <- conn
			return nil, err
		}
		session, err := newReader(context.WithoutCancel(ctx), s, conn)
		if err != nil {
			return nil, err
		}
		return session, conn.Script(context.WithoutCancel(ctx), "COMMIT")
	}
	for range cap(reserve) {
		conn, err := sqlite.Open(source(path, "mode=rw"))
		if err != nil {
			return err
		}
		reserve <- conn
	}
	return nil
}
