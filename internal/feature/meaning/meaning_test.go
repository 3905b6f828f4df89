package meaning_test

import (
	"math"
	"strings"
	"testing"

	"secondpass/internal/feature/featuretest"
	"secondpass/internal/rank"
	"secondpass/internal/record"
)

// scene has the query's vector along the first axis, and candidates that its terms rank in the order given.
func scene(t *testing.T, vectors ...record.Vector) *featuretest.Scene {
	var documents []record.Document
	for _, vector := range vectors {
		documents = append(documents, record.Document{Text: "storm wall", Vector: vector})
	}
	s := featuretest.New(t, "storm", documents...)
	s.Input.Query.Vector = &record.Vector{2, 0}
	return s
}

func TestEveryImportedVectorIsComparedWithTheQuery(t *testing.T) {
	s := scene(t, record.Vector{5, 0}, nil, record.Vector{0, 0}, record.Vector{0, 1}, record.Vector{-3, 0})
	s.Expect("meaning.query", "meaning.depth=2", 1, math.NaN(), math.NaN(), 0, -1)
}

func TestTheTopIsFoundByTermsAndMeaningTogether(t *testing.T) {
	s := scene(t, record.Vector{0, 1}, record.Vector{0, -1}, record.Vector{1, 0}, record.Vector{-1, 0})
	s.Expect("meaning.top", "meaning.focus=100 meaning.mix=0", 1, -1, 0, 0)
	s.Expect("meaning.top", "meaning.focus=100 meaning.mix=10", 0, 0, 1, -1)
	scene(t, record.Vector{1, 3}, record.Vector{1, 3}, record.Vector{1, 3}).Expect("meaning.top", "", 0, 0, 0)
}

func TestALongDocumentIsTrustedLessAndAnUncomparedOneIsLowest(t *testing.T) {
	s := featuretest.New(t, "storm",
		record.Document{Text: "storm", Vector: record.Vector{-1}},
		record.Document{Text: strings.Repeat("storm ", 1200), Vector: record.Vector{1}},
		record.Document{Text: "wall"})
	s.Input.Query.Vector = &record.Vector{1}
	featuretest.Must(t, s.Try(rank.Spec{Weights: map[string]float64{"meaning.query": 1}}, "", func(topic *rank.Topic, m *rank.Model) error {
		table, err := topic.Table(t.Context(), m)
		if got := topic.Normalize(m, table)[0]; !featuretest.Near(got, []float64{-1, 0.5, -1}) {
			t.Errorf("the normalised values are %v", got)
		}
		return err
	}))
}

func TestVectorsThatCannotBeComparedAreAnError(t *testing.T) {
	s := scene(t, record.Vector{1, 2, 3})
	expect := func(feature, cause string) {
		if _, err := s.Compute(rank.Spec{}, feature, ""); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got the error %v, want %q", err, cause)
		}
	}
	expect("meaning.query", "document d1 has 3 dimensions and the query 2")
	s.Input.Query.Vector = nil
	s.Expect("meaning.top", "", math.NaN())
	expect("meaning.cross", "needs --cross-encoder")
}
