package store

import (
	"context"
	"errors"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// Sandbox is a copy of a store that holds documents only for a moment. It serves one goroutine at a time.
type Sandbox struct{ store *Store }

// IsTemporary reports whether the store has no file of the user's.
func IsTemporary(s *Store) bool { return s.path == "" }

// NewSandbox copies what a session sees, which should be little.
func NewSandbox(ctx context.Context, of *Session) (*Sandbox, error) {
	// With no name, SQLite makes a file that is gone when it is closed.
	conn, err := sqlite.Open("file:?_mutex=no&_sync=OFF")
	if err != nil {
		return nil, err
	}
	silent := func(string) {}
	s := &Store{options: Options{Workers: 1, Warn: silent}, scripts: of.store.scripts, tell: silent, pool: newPool(1)}
	err = conn.CopyFrom(ctx, of.conn)
	if err == nil {
		err = errors.Join(s.adoptWriter(ctx, conn, "MEMORY"), defineVectorFunctions(conn), conn.Script(ctx, topicViews))
	}
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return &Sandbox{s}, nil
}

var errUndo = errors.New("the documents are not to be kept")

// With lends a session in which documents have been imported into Target, and then takes them out again.
func (b *Sandbox) With(ctx context.Context, documents []record.Document, use func(*Session) error) (err error) {
	undone := b.store.Import(ctx, func(tx *Tx) error {
		if err := tx.AddDocuments(ctx, Target, parallel.Items(documents)); err != nil {
			return err
		}
		if err := tx.Settle(ctx); err != nil {
			return err
		}
		if err := tx.doubleTotals(ctx); err != nil {
			return err
		}
		err = use(tx.Session)
		return errUndo
	})
	if errors.Is(undone, errUndo) {
		return err
	}
	return undone
}

// doubleTotals takes the documents for half of a collection. A search found them by the
// query's terms, so among them alone those terms would seem too common to count.
func (tx *Tx) doubleTotals(ctx context.Context) error {
	c := tx.catalog.Target()
	doubled := Statistics{Documents: 2 * c.Documents, Tokens: 2 * c.Tokens}
	return tx.update(ctx, sqlite.Args{"c": c.no, "statistics": toJSON(doubled)}, "UPDATE collection SET statistics = :statistics WHERE no = :c")
}

// Close discards it.
func (b *Sandbox) Close() error { return b.store.Close() }
