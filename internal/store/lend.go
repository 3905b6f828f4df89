package store

import (
	"context"
	"errors"
	"slices"

	"secondpass/internal/store/sqlite"
)

// InTurn runs a job once no other is running. The job may read, but not start another.
func (s *Store) InTurn(ctx context.Context, job func() error) error {
	if err := s.pool.acquire(ctx, s.pool.turn); err != nil {
		return err
	}
	defer func() { <-s.pool.turn }()
	return job()
}

// Read lends n sessions that all see the same state, n being at most Workers. Call it InTurn.
func (s *Store) Read(ctx context.Context, n int, use func([]*Session) error) error {
	return s.lend(ctx, min(n, s.options.Workers), use)
}

// ReadOne lends one session, without waiting for any job.
func (s *Store) ReadOne(ctx context.Context, use func(*Session) error) error {
	return s.lend(ctx, 1, func(sessions []*Session) error { return use(sessions[0]) })
}

func (s *Store) lend(ctx context.Context, n int, use func([]*Session) error) (err error) {
	var sessions []*Session
	giveBack := func() {
		for _, session := range sessions {
			err = errors.Join(err, s.pool.giveBack(session))
		}
		sessions = nil
	}
	defer giveBack()
	for len(sessions) < n {
		session, err := s.snapshot(ctx)
		if err != nil {
			return err
		}
		sessions = append(sessions, session)
		if session.catalog.generation != sessions[0].catalog.generation {
			giveBack() // an import came between
		}
	}
	err = use(sessions)
	if slices.ContainsFunc(sessions, func(s *Session) bool { return s.frozen.rewritten() }) {
		return s.describe(ErrRewritten)
	}
	return err
}

// snapshot borrows a session and begins it.
func (s *Store) snapshot(ctx context.Context) (*Session, error) {
	for {
		session, err := s.pool.borrow(ctx)
		if err != nil {
			return nil, s.describe(err)
		}
		err = s.patiently(ctx, lockPatience, func() error { return session.begin(ctx) })
		switch {
		case err == nil:
			return session, nil
		case !errors.Is(err, errOutdated) && !session.frozen.rewritten():
			return nil, errors.Join(s.describe(err), s.pool.giveBack(session))
		}
		if err := s.pool.retire(session); err != nil {
			return nil, s.describe(err)
		}
	}
}

// IsDamage reports whether err means that the database is corrupt.
func IsDamage(err error) bool { return sqlite.IsDamage(err) }
