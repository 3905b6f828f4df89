// Package bridge is the Go API of secondpass. It imports what Indri or Lucene
// wrote, reranks, explains and trains, and writes queries for a second retrieval.
//
// Open a DB, describe the work as a Job, and call one of the DB's methods. Each
// streams its results topic by topic, in the natural order of the ids, and gives
// the same results whatever the number of workers.
package bridge

import (
	"context"
	"io"
	"sync"

	"github.com/apache/arrow/go/v15/arrow"

	"secondpass/internal/record"
	"secondpass/internal/store"
	"secondpass/rankers"
	"secondpass/sql"
)

type (
	// Hit is a document's id and score.
	Hit = record.Hit
	// Term is an index term with a weight.
	Term = store.Term
	// Explanation says why a document stands where it does.
	Explanation = rankers.Explanation
	// Timeline is a topic's type, histogram, bursts and themes.
	Timeline = rankers.Timeline
	// UsageError says that a name or value is wrong whatever the data.
	UsageError = rankers.UsageError

	// Feature is a feature written in Go; see Register.
	Feature = rankers.Feature
	// Query is a topic as a Feature sees it.
	Query = rankers.Query
	// Candidate is a document as a Feature sees it.
	Candidate = rankers.Candidate
)

// Register makes a Go feature usable, under name, wherever a built-in one is.
func Register(name string, f Feature) error { return rankers.Register(name, f) }

// Options says how to open a DB.
type Options struct {
	// MustExist refuses to create the file.
	MustExist bool
	// ReadOnly refuses imports, and leaves computed features unsaved.
	ReadOnly bool
	// Workers is how many cores to use. Zero means all.
	Workers int

	// The rest may be nil, and are never called concurrently.

	// Warn receives what the user should know.
	Warn func(message string)
	// Progress hears how far long work has come, with a total of 0 if that is unknown.
	Progress func(label string, done, total int64)
	// Read hears how many of a thing, such as "document", a file or an index held.
	Read func(count int, thing, source string)
	// Tell hears of choices that were made for the user, such as the language.
	Tell func(message string)
}

// DB is an open database. It is safe for concurrent use.
type DB struct {
	store   *store.Store
	options Options
	talking sync.Mutex
}

// Open opens the database at path, creating or migrating it as needed. With an
// empty path it is temporary, and computed features are not saved in it.
func Open(ctx context.Context, path string, options Options) (*DB, error) {
	db := &DB{options: options}
	opened, err := sql.Open(ctx, path, sql.Options{Create: !options.MustExist, ReadOnly: options.ReadOnly, Workers: options.Workers, Warn: db.warn})
	if err != nil {
		return nil, err
	}
	db.store = (*store.Store)(opened)
	db.store.Listen(db.tell)
	return db, nil
}

// Close releases the database. No call may be in progress.
func (db *DB) Close() error { return db.store.Close() }

// Query runs one SQL statement, which may only read. It yields at least one
// record, each valid until emit returns.
func (db *DB) Query(ctx context.Context, query string, emit func(arrow.Record) error) error {
	return db.store.ReadOne(ctx, func(s *store.Session) error { return s.Records(ctx, query, emit) })
}

// QueryRows is Query row by row, with each value in SQLite's own type: nil,
// int64, float64, string or []byte. emit must not keep the row.
func (db *DB) QueryRows(ctx context.Context, query string, header func(columns []string) error, emit func(row []any) error) error {
	return db.store.ReadOne(ctx, func(s *store.Session) error { return s.Rows(ctx, query, header, emit) })
}

// ExportStatistics writes a small database with only the target's analyzer and
// statistics. A Service on it ranks supplied documents as one on db would.
func (db *DB) ExportStatistics(ctx context.Context, w io.Writer) error {
	return db.ExportStatisticsOf(ctx, store.Target, w)
}

// ExportStatisticsOf is ExportStatistics for any collection.
func (db *DB) ExportStatisticsOf(ctx context.Context, collection string, w io.Writer) error {
	return db.store.ExportStatistics(ctx, collection, w)
}

func (db *DB) warn(message string) {
	if db.options.Warn != nil {
		db.talking.Lock()
		defer db.talking.Unlock()
		db.options.Warn(message)
	}
}

func (db *DB) tell(message string) {
	if db.options.Tell != nil {
		db.talking.Lock()
		defer db.talking.Unlock()
		db.options.Tell(message)
	}
}

func (db *DB) read(count int, thing, source string) {
	if db.options.Read != nil {
		db.talking.Lock()
		defer db.talking.Unlock()
		db.options.Read(count, thing, source)
	}
}

func (db *DB) progress(label string, done, total int64) {
	if db.options.Progress != nil {
		db.talking.Lock()
		defer db.talking.Unlock()
		db.options.Progress(label, done, total)
	}
}
