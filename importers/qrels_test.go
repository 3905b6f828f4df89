package importers

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestQrels(t *testing.T) {
	want := []Judgement{{Topic: "2", Doc: "a#b", Grade: -2}, {Topic: "2", Doc: "c", Grade: 1}, {Topic: "10", Doc: "c", Grade: 0}}
	check(t, Qrels, []example[[]Judgement]{
		{name: "TREC with identical rows", content: "# note\n10 0 c 0\n2 Q0 c 1\n2 0 a#b -2\n2 0 c 1.0\n", want: want},
		{name: "three columns", content: "10 c 0\n2 c 1\n2 a#b -2\n", want: want},
		{name: "BEIR", content: "query-id\tcorpus-id\tscore\n10\tc\t0\n2\tc\t1\n2\ta#b\t-2\n", want: want},
		{name: "CSV", content: "Relevance,Doc,Topic\n0,c,10\n1,c,2\n-2,a#b,2\n", want: want},
		{name: "CSV without a header", content: "10,0,c,0\n2,0,c,1\n2,0,a#b,-2\n", want: want},
		{name: "nested JSON", content: `{"10": {"c": 0}, "2": {"c": 1, "a#b": -2}}`, want: want},
		{name: "conflict", content: "1 0 a 1\n1 0 b 1\n1 0 a 2\n", fails: "in:3…grade 1 on line 1 and grade 2 on line 3"},
		{name: "fraction", content: "1 0 a 0.5\n", fails: `in:1: the grade "0.5"`},
		{name: "short line", content: "1 0 7\n", fails: "in:1…3 columns"},
		{name: "a run", content: "1 Q0 a 1 2.5 t\n", fails: "as a run has"},
	})
}

func TestShufflingQrelsChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var lines []string
	for range 500 {
		doc := random.IntN(40)
		lines = append(lines, fmt.Sprintf("%d 0 d%d %d\n", random.IntN(12), doc, doc%3))
	}
	want := must(Qrels(t.Context(), "-", shuffled(random, lines)))
	got, err := Qrels(t.Context(), "-", shuffled(random, lines))
	wantEqual(t, got, err, want)
}
