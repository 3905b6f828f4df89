package feedback_test

import (
	"math"
	"testing"

	"secondpass/internal/feature/featuretest"
	"secondpass/internal/record"
)

func TestMatchSeesVariantsAndURLs(t *testing.T) {
	s := featuretest.New(t, "egypt", record.Document{Text: "egypt"}, record.Document{Text: "egyptian"},
		record.Document{Text: "look", URL: "https://example.org/news/egypt-votes"}, record.Document{Text: "eggs"})
	idf := math.Log(1 + 3.5/1.5)
	s.Expect("match", "match.k1=1 match.b=0 rarity.burstiness=0", idf/2, idf/3, idf/2, 0)
}

func TestFeedbackAndNeighboursLiftWhatResemblesTheTop(t *testing.T) {
	s := featuretest.New(t, "storm", featuretest.Undated("storm flood harbour", "storm harbour flood damage", "recipe cake", "flood harbour", "storm teacup")...)
	for _, feature := range []string{"feedback", "neighbours"} {
		if v := s.Values(feature, "feedback.docs=2"); v[3] <= v[2] || v[2] != 0 {
			t.Errorf("%s: %v", feature, v)
		}
	}
}
