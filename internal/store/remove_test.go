package store

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"secondpass/internal/analysis"
	"secondpass/internal/postings"
	"secondpass/internal/record"
)

// indexOf lists every posting by its document's id.
func indexOf(t *testing.T, db *Store) (lines []string) {
	read(t, db, func(s *Session) {
		terms, err := s.conn.Strings(t.Context(), "SELECT DISTINCT term FROM posting_block", nil)
		must(t, err)
		lists := map[string]*postings.List{}
		must(t, s.postingLists(t.Context(), s.Catalog().Target(), terms, lists))
		for term, list := range lists {
			found, err := s.documentsByNumber(t.Context(), list.Docs)
			must(t, err)
			if !slices.IsSorted(list.Docs) {
				t.Errorf("the list of %s is out of order", term)
			}
			for i := range found {
				lines = append(lines, fmt.Sprint(term, found[i].ID, list.Lengths[i], list.Positions(i)))
			}
		}
	})
	slices.Sort(lines)
	return lines
}

func analysedStore(t *testing.T, analyzer string) *Store {
	db := openStore(t, "")
	must(t, db.Import(t.Context(), func(tx *Tx) error { return tx.SetAnalyzer(t.Context(), Target, analysis.Config{Name: analyzer}) }))
	return db
}

func removeIDs(t *testing.T, db *Store, ids ...string) {
	must(t, db.Import(t.Context(), func(tx *Tx) error {
		selected, err := tx.SelectIDs(t.Context(), tx.Catalog().Target(), ids)
		must(t, err)
		return tx.RemoveDocuments(t.Context(), selected)
	}))
}

func TestAMendedIndexEqualsANewOne(t *testing.T) {
	// How these hashtags split depends on which of the words are about.
	words := []string{"storm", "walls", "stormwalls", "harbour", "the", "#stormwalls", "#harbourwalls", "&num;stormharbour"}
	// The other languages' analyzers treat these words as one of these does.
	for seed, analyzer := range []string{"english", "standard", "indri", "tweet", "whitespace", "french", "cjk"} {
		random := rand.New(rand.NewPCG(uint64(seed), 3))
		db, held := analysedStore(t, analyzer), map[string]record.Document{}
		for step := range 40 {
			id := fmt.Sprint("d", random.IntN(7))
			if step > 7 && random.IntN(3) == 0 {
				removeIDs(t, db, id)
				delete(held, id)
			} else {
				held[id] = record.Document{ID: id, Text: words[random.IntN(len(words))] + " " + words[random.IntN(len(words))]}
				must(t, addDocuments(t, db, []record.Document{held[id]}))
			}
			fresh := analysedStore(t, analyzer)
			must(t, addDocuments(t, fresh, slices.Collect(maps.Values(held))))
			const counted = "SELECT word, count, 0 FROM word UNION ALL " + everythingCounted + ", 2, 3"
			if got, want := dump(t, db, counted), dump(t, fresh, counted); got != want || !slices.Equal(indexOf(t, db), indexOf(t, fresh)) {
				t.Fatalf("%s, step %d:\n got %s\nwant %s", analyzer, step, got, want)
			}
			must(t, fresh.Close())
		}
	}
}

func TestCorrectingADocumentLeavesTheOthersPostingsAlone(t *testing.T) {
	for _, analyzer := range analysis.Names() {
		db := analysedStore(t, analyzer)
		must(t, addDocuments(t, db, documents("k1", "k2", "k3", "k4", "k5")))
		// A new index would not have this mark.
		must(t, db.Import(t.Context(), func(tx *Tx) error {
			return tx.conn.Exec(t.Context(), nil, "UPDATE term SET cf = 42 WHERE term = 'k3'")
		}))
		must(t, addDocuments(t, db, documents("k0")))
		removeIDs(t, db, "d2")
		if got := dump(t, db, "SELECT term, cf FROM term"); got != "[k0 1][k3 42][k4 1][k5 1]" {
			t.Errorf("%s: got %s", analyzer, got)
		}
	}
}

func BenchmarkCorrectOneDocument(b *testing.B) {
	for _, analyzer := range []string{"english", "tweet"} {
		b.Run(analyzer, func(b *testing.B) {
			text, db := zipfText(rand.New(rand.NewPCG(1, 1)), 60_000), openStore(b, "")
			all := documents(make([]string, 85_000)...)
			for i := range all {
				all[i].Text = text(14) + []string{"#", "", "", "", "", ""}[i%6] + text(1)
			}
			must(b, db.Import(b.Context(), func(tx *Tx) error { return tx.SetAnalyzer(b.Context(), Target, analysis.Config{Name: analyzer}) }))
			must(b, addDocuments(b, db, all))
			for b.Loop() {
				must(b, addDocuments(b, db, documents(text(15))))
			}
		})
	}
}
