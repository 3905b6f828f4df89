package postings

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// checkScan holds the dictionary against a map over Terms.
func checkScan(t *testing.T, encoded string) {
	t.Helper()
	numbers := map[string]int32{}
	var terms []string
	var want []Occurrence
	for position, term := range Terms(encoded) {
		if _, known := numbers[term]; !known {
			numbers[term] = int32(len(terms))
			terms = append(terms, term)
		}
		want = append(want, Occurrence{numbers[term], position})
	}
	d := NewDictionary(0)
	if got := d.AppendAll(nil, encoded); !slices.Equal(got, want) || !slices.Equal(d.Terms(d.Len()), terms) {
		t.Fatalf("%q gives %v of %q, want %v", encoded, got, d.Terms(d.Len()), want)
	}
	half := len(terms) / 2
	want = slices.DeleteFunc(want, func(o Occurrence) bool { return int(o.Term) >= half })
	if got := DictionaryOf(terms[:half]).AppendKnown(nil, encoded); !slices.Equal(got, want) {
		t.Fatalf("%q has %v of %q, want %v", encoded, got, terms[:half], want)
	}
}

func TestScanFindsWhatTermsDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 7))
	for round := range 1000 {
		pieces := []string{" ", " ", " ", "a", "b", "\x00", "é", "\xa0", "abcdefgh", strings.Repeat("x", 61), "\x1f"}
		if round%4 == 0 {
			pieces = append(pieces, "\x1e")
		}
		var text strings.Builder
		for range random.IntN(300) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		checkScan(t, text.String())
	}
}

func FuzzScan(f *testing.F) {
	f.Add("a  abcdefghijk abcdefghijkl a\x00 " + strings.Repeat("x", 130) + " a")
	f.Fuzz(checkScan)
}

func BenchmarkScan(b *testing.B) {
	const words = 100_000
	random := rand.New(rand.NewPCG(1, 2))
	zipf := rand.NewZipf(random, 1.1, 3, 8000)
	var text strings.Builder
	for range words {
		fmt.Fprint(&text, "word"[:1+random.IntN(2)], zipf.Uint64(), "  "[:1+random.IntN(2)])
	}
	d := NewDictionary(16_000)
	var found []Occurrence
	for b.Loop() {
		found = d.AppendAll(found[:0], text.String())
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*words), "ns/term")
}
