package store

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"secondpass/internal/record"
	"secondpass/internal/window"
)

func sdmUnits(query string) []window.Unit {
	var tokens []record.Token
	for i, word := range strings.Fields(query) {
		tokens = append(tokens, record.Token{Term: word, Pos: i})
	}
	terms, ordered, unordered := window.Sequential(tokens, 8)
	return slices.Concat(window.Share(0.85, terms), window.Share(0.1, ordered), window.Share(0.05, unordered))
}

func search(t testing.TB, s *Session, q Search) []string {
	t.Helper()
	found, err := s.Search(t.Context(), s.Catalog().Target(), q)
	must(t, err)
	return project(found, func(d *Document) string { return d.ID })
}

// Searching goes through the inverted index, and scoring candidates through their text.
func TestSearchAgreesWithScoringEveryDocument(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	text, db := zipfText(random, 40), openStore(t, "")
	all := documents(make([]string, 300)...)
	for i := range all {
		all[i].Text = text(random.IntN(12))
	}
	for piece := range slices.Chunk(all, 70) {
		must(t, addDocuments(t, db, piece))
	}
	read(t, db, func(s *Session) {
		hits := project(all, func(d *record.Document) record.Hit { return record.Hit{Doc: d.ID} })
		stored, err := s.Documents(t.Context(), s.Catalog().Target(), hits)
		must(t, err)
		for range 30 {
			query := text(1 + random.IntN(4))
			w, err := s.Workspace(t.Context(), nil, Candidates{Documents: stored}, all[0].Time)
			must(t, err)
			scores, _, err := w.Windows(t.Context(), sdmUnits(query), 50)
			must(t, err)
			var matching []record.Hit
			for i, d := range all {
				if slices.ContainsFunc(strings.Fields(query), func(word string) bool { return strings.Contains(d.Text, word+" ") }) {
					matching = append(matching, record.Hit{Doc: d.ID, Score: scores.Value(i)})
				}
			}
			record.SortHits(matching)
			want := project(matching[:min(10, len(matching))], func(h *record.Hit) string { return h.Doc })
			if got := search(t, s, Search{Units: sdmUnits(query), Mu: 50, Limit: 10}); !slices.Equal(got, want) {
				t.Fatalf("%q: got %v, want %v", query, got, want)
			}
		}
	})
}

func TestSearchSettlesALongTieByID(t *testing.T) {
	db := openStore(t, "")
	must(t, addDocuments(t, db, documents(slices.Repeat([]string{"sea"}, 99)...)))
	read(t, db, func(s *Session) {
		if got := search(t, s, Search{Units: sdmUnits("sea"), Mu: 1, Limit: 2}); !slices.Equal(got, []string{"d99", "d98"}) {
			t.Errorf("got %v", got)
		}
	})
}

func TestSearchOptions(t *testing.T) {
	db := openStore(t, "")
	must(t, addDocuments(t, db, documents("sea wall", "sea", "seawal", "wall sea gull gull", "gull")))
	q := Search{Units: window.Share(1, []window.Expr{{Term: "sea"}, {Term: "wall"}}), Mu: 1, Limit: 9, MinTerms: 2,
		Synonyms: map[string][]string{"sea": {"seawal"}, "wall": {"seawal"}}, Accept: func(d *Document) bool { return d.ID != "d1" }}
	read(t, db, func(s *Session) {
		if got := search(t, s, q); !slices.Equal(got, []string{"d3", "d4"}) {
			t.Errorf("got %v", got)
		}
	})
}

// BenchmarkSearch finds the top ten of 200,000 documents by SDM. A query has 2 to
// 8 words, drawn as the text's are but for the 30 commonest, which stand for stopwords.
func BenchmarkSearch(b *testing.B) {
	random := rand.New(rand.NewPCG(7, 8))
	text, db := zipfText(random, 200_000), openStore(b, "")
	all := documents(make([]string, 200_000)...)
	for i := range all {
		all[i].Text = text(20 + random.IntN(80))
	}
	must(b, addDocuments(b, db, all))
	queries := make([]string, 100)
	for i := range queries {
		words := slices.DeleteFunc(strings.Fields(text(40)), func(word string) bool { return len(word) < 3 || len(word) == 3 && word <= "w30" })
		queries[i] = strings.Join(words[:2+i%7], " ")
	}
	read(b, db, func(s *Session) {
		slowest := 0.0
		for i := 0; b.Loop(); i++ {
			before := b.Elapsed()
			search(b, s, Search{Units: sdmUnits(queries[i%len(queries)]), Mu: 2500, Limit: 10})
			slowest = math.Max(slowest, (b.Elapsed() - before).Seconds())
		}
		b.ReportMetric(1000*slowest, "slowest-ms")
	})
}
