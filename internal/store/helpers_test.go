package store

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
)

var sqlFiles = os.DirFS("../../sql")

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openStore(t testing.TB, path string) *Store {
	t.Helper()
	db, err := Open(t.Context(), path, sqlFiles, Options{Create: true, Workers: 2})
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

// documents numbers texts d1, d2, …
func documents(texts ...string) []record.Document {
	all := make([]record.Document, len(texts))
	for i, text := range texts {
		all[i] = record.Document{ID: fmt.Sprint("d", i+1), Text: text}
	}
	return all
}

func addDocuments(t testing.TB, db *Store, all []record.Document) error {
	return db.Import(t.Context(), func(tx *Tx) error { return tx.AddDocuments(t.Context(), Target, parallel.Items(all)) })
}

func addStatistics(t testing.TB, db *Store, all ...record.Statistic) {
	t.Helper()
	must(t, db.Import(t.Context(), func(tx *Tx) error { return tx.AddStatistics(t.Context(), Target, parallel.Items(all)) }))
}

func addRun(t testing.TB, db *Store, rankings ...record.Ranking) {
	t.Helper()
	must(t, db.Import(t.Context(), func(tx *Tx) error { return tx.AddRun(t.Context(), "run", Target, "", parallel.Items(rankings)) }))
}

func read(t testing.TB, db *Store, use func(*Session)) {
	t.Helper()
	must(t, db.ReadOne(t.Context(), func(s *Session) error {
		use(s)
		return nil
	}))
}

func rowsOf(t testing.TB, s *Session, query string) string {
	t.Helper()
	var out strings.Builder
	must(t, s.Rows(t.Context(), query, func([]string) error { return nil }, func(row []any) error {
		fmt.Fprint(&out, row)
		return nil
	}))
	return out.String()
}

func dump(t testing.TB, db *Store, query string) (rows string) {
	t.Helper()
	read(t, db, func(s *Session) { rows = rowsOf(t, s, query) })
	return rows
}

// zipfText returns words w1, w2, … of which the first are the commonest.
func zipfText(random *rand.Rand, vocabulary uint64) func(words int) string {
	zipf := rand.NewZipf(random, 1.05, 3, vocabulary)
	return func(words int) string {
		var text strings.Builder
		for range words {
			fmt.Fprintf(&text, "w%d ", zipf.Uint64()+1)
		}
		return text.String()
	}
}
