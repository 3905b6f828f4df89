package sql

import (
	"context"
	"io"

	"secondpass/internal/store"
)

// Store is an open database. It is safe for concurrent use.
type Store store.Store

func (s *Store) inner() *store.Store { return (*store.Store)(s) }

// Close releases the database.
func (s *Store) Close() error {
	return s.inner().Close()
}

// ExportStatistics writes a small database that holds only the target's analyzer and statistics.
func (s *Store) ExportStatistics(ctx context.Context, w io.Writer) error {
	return s.inner().ExportStatistics(ctx, Target, w)
}

// Import runs load in one transaction.
func (s *Store) Import(ctx context.Context, load func(*Tx) error) error {
	return s.inner().Import(ctx, func(tx *store.Tx) error { return load(&Tx{(*Session)(tx.Session), tx}) })
}

// Read lends n sessions that all see the same state, n being at most Workers.
func (s *Store) Read(ctx context.Context, n int, use func([]*Session) error) (err error) {
	wrap := func(lent []*store.Session) error {
		sessions := make([]*Session, len(lent))
		for i := range lent {
			sessions[i] = (*Session)(lent[i])
		}
		return use(sessions)
	}
	return s.inner().InTurn(ctx, func() error { return s.inner().Read(ctx, n, wrap) })
}

// ReadOne lends one session.
func (s *Store) ReadOne(ctx context.Context, use func(*Session) error) error {
	return s.inner().ReadOne(ctx, func(lent *store.Session) error { return use((*Session)(lent)) })
}

// Workers returns how many sessions one job may claim.
func (s *Store) Workers() int {
	return s.inner().Workers()
}
