package postings

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"secondpass/internal/record"
)

func TestEncodingIsReadable(t *testing.T) {
	got := Encode([]record.Token{{Term: "", Pos: 0}, {Term: "cut", Pos: 1}, {Term: "new york", Pos: 3}})
	if want := " cut  new\x1fyork"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTokensRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 3))
	for range 200 {
		var tokens []record.Token
		position := 0
		for range random.IntN(12) {
			position += random.IntN(3)
			tokens = append(tokens, record.Token{Term: []string{"a", "bc", "é"}[random.IntN(3)], Pos: position})
		}
		if got := Tokens(Encode(tokens)); !slices.Equal(got, tokens) {
			t.Fatalf("got %v, want %v", got, tokens)
		}
	}
}

func TestBlocksRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 5))
	var want, got List
	doc := int32(0)
	for range 5 {
		var block Block
		for range 50 {
			doc += 1 + random.Int32N(1000)
			position := int32(0)
			for range 1 + random.IntN(4) {
				position += random.Int32N(300)
				want.Add(doc, doc%777, position)
				block.Add(doc, doc%777, position)
			}
		}
		if err := got.Append(block.Bytes); err != nil || block.DF != 50 {
			t.Fatalf("df %d, error %v", block.DF, err)
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Error("the decoded list differs")
	}
	if got.Append([]byte{0x80}) == nil {
		t.Error("a cut block was accepted")
	}
}
