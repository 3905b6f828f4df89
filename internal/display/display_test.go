package display

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"secondpass/internal/rank"
)

func TestBarsAreDrawnInEighths(t *testing.T) {
	if got := drawBars([]int{32, 12, 1, 0}, 1); !slices.Equal(got, []string{"█   ", "█   ", "█▄  ", "██▁ "}) {
		t.Errorf("got %q", got)
	}
}

func TestTermsAreToldApartByWhereTheyOccur(t *testing.T) {
	got := describeTerms([]rank.TermMatch{{Term: "a", Count: 2}, {Term: "b"}, {Term: "c", InURL: 1}})
	if got != "has a×2 c(url); lacks b" {
		t.Errorf("got %s", got)
	}
}

func TestAnObjectKeepsItsColumnsOrderAndEveryValue(t *testing.T) {
	got, err := json.Marshal(Object{[]string{"z", "a", "m"}, []any{math.Inf(1), []byte{255}, nil}})
	if err != nil || string(got) != `{"z":"+Inf","a":"ff","m":null}` {
		t.Errorf("got %s, %v", got, err)
	}
}
