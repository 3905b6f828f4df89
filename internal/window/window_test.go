package window

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"secondpass/internal/indri"
	"secondpass/internal/postings"
	"secondpass/internal/record"
)

func stopThe(word string) []record.Token {
	if word == "the" {
		return []record.Token{{}}
	}
	return []record.Token{{Term: word}}
}

func parse(t *testing.T, query string) indri.Node {
	t.Helper()
	node, err := indri.Parse(query)
	if err != nil {
		t.Fatal(err)
	}
	return node
}

func countIn(e Expr, text string) int32 {
	lists := map[string]*postings.List{}
	for _, term := range e.Terms() {
		lists[term] = &postings.List{}
	}
	for position, word := range strings.Fields(text) {
		if list := lists[word]; list != nil {
			list.Add(1, 0, int32(position))
		}
	}
	for _, match := range e.Matches(lists) {
		return match.Count
	}
	return 0
}

func TestCounts(t *testing.T) {
	for _, c := range []struct {
		expr, text string
		want       int32
	}{
		{"#1(a b)", "a b a b", 2},
		{"#1(a b)", "b a", 0},
		{"#1(a a)", "a a a", 1},
		{"#uw8(a b)", "a a b b", 1},
		{"#uw8(a a)", "a a a", 3},
		{"#uw8(a b)", "a x x x x x x b", 1},
		{"#uw8(a b)", "a x x x x x x x b", 0},
		{"#band(a b)", "b x x x x x x x x a", 1},
		{"#2(a b c)", "a b b x c", 0}, // no backtracking to the second b
		{"#1(a the b)", "a x b a b a x x b", 2},
		{"#1(a the b the c)", "a x b x c", 1},
		{"#1(the a the)", "a a", 2},
		{"#1(the the)", "the the", 0},
	} {
		e, err := Resolve(parse(t, c.expr), stopThe)
		if got := countIn(e, c.text); err != nil || got != c.want {
			t.Errorf("%s in %q: got %d, %v; want %d", c.expr, c.text, got, err, c.want)
		}
	}
}

func TestAPhraseIsCountedAsASubstringIs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	letters := func(n int) (text string) {
		for range n {
			text += string(rune('a'+random.IntN(3))) + " "
		}
		return text
	}
	for range 500 {
		phrase, text := letters(2+random.IntN(2)), letters(random.IntN(30))
		e, _ := Resolve(parse(t, "#1("+phrase+")"), stopThe)
		if got, want := int(countIn(e, text)), strings.Count(text, phrase); got != want {
			t.Fatalf("%q in %q: got %d, want %d", phrase, text, got, want)
		}
	}
}

func TestEquivalentExpressionsAreSpelledAlike(t *testing.T) {
	for query, want := range map[string]string{
		"#uw8(b the a b)": `#uw8("a" "b")`,
		"#1(a the the b)": `#3("a" "b")`,
		"#band(a the)":    `"a"`,
		`#1("the" a)`:     `#1("the" "a")`,
	} {
		if e, err := Resolve(parse(t, query), stopThe); err != nil || e.String() != want {
			t.Errorf("%s: got %s, %v; want %s", query, e, err, want)
		}
	}
}

func TestFlattenMultipliesNestedWeights(t *testing.T) {
	units, err := Flatten(parse(t, "#weight(3 #combine(a the) 1 #1(a b))"), stopThe)
	if err != nil || len(units) != 3 {
		t.Fatalf("got %v, %v", units, err)
	}
	for i, want := range []float64{0.375, 0.375, 0.25} {
		if math.Abs(units[i].Weight-want) > 1e-12 {
			t.Errorf("unit %d weighs %g, want %g", i, units[i].Weight, want)
		}
	}
	if _, err := Flatten(parse(t, "#combine(#syn(a b))"), stopThe); err == nil {
		t.Error("an operator that cannot be scored was accepted")
	}
}

func TestSequentialAllowsForDroppedWords(t *testing.T) {
	_, ordered, unordered := Sequential([]record.Token{{Term: "speed", Pos: 0}, {Term: "light", Pos: 2}}, 8)
	if got := ordered[0].String() + unordered[0].String(); got != `#2("speed" "light")#uw8("light" "speed")` {
		t.Errorf("got %s", got)
	}
}

func TestPairsAreCountedAsAnyWindowIs(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		positions := map[string][]int32{}
		for position := range int32(30) {
			for _, term := range []string{"a", "b"} { // both may stand at one position, as synonyms do
				if random.IntN(3) == 0 {
					positions[term] = append(positions[term], position)
				}
			}
		}
		a, b, width := Expr{Term: "a"}, Expr{Term: "b"}, 1+random.IntN(8)
		for e, got := range map[*Expr]int32{
			new(Ordered(width, a, b)):   countOrderedPairs(positions["a"], positions["b"], int32(width)),
			new(Ordered(width, a, a)):   countOrderedPairs(positions["a"], positions["a"], int32(width)),
			new(Unordered(width, a, b)): countUnorderedPairs(positions["a"], positions["b"], int32(width)),
		} {
			if want := countDisjoint(e.spans(func(term string) []int32 { return positions[term] })); got != want {
				t.Fatalf("%s in %v is counted %d times, want %d", e, positions, got, want)
			}
		}
	}
}

func TestAWindowWiderThanAnyDocumentMatches(t *testing.T) {
	a, b, c := Expr{Term: "a"}, Expr{Term: "b"}, Expr{Term: "c"}
	for _, width := range []int{math.MaxInt32 + 1, 1<<32 + 1} {
		for _, e := range []Expr{Ordered(width, a, b), Unordered(width, a, b), Ordered(width, a, b, c)} {
			if got := countIn(e, "a x x b x c"); got != 1 {
				t.Errorf("%s is counted %d times", e, got)
			}
		}
	}
}
