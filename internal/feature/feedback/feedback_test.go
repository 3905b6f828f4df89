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

func TestFeaturesOfPosition(t *testing.T) {
	s := featuretest.New(t, "storm wall", featuretest.Undated("storm wall gull", "gull wall gull gull storm", "gull", "gull")...)
	const plain = "rarity.burstiness=0 "
	idf := math.Log(2)
	s.Expect("lead", plain+"lead.words=1", idf*(1+1.0/2), idf*(1.0/2+1.0/5), 0, 0)
	s.Expect("passage", plain+"passage.words=3", 2*idf/1.3, idf/1.3, 0, 0)
	s.Expect("passage", plain+"passage.words=4", 2*idf/1.3, 2*idf/1.3, 0, 0)
	s.Expect("near", plain+"match.k1=1 match.b=0 near.window=3", idf/2, 0, 0, 0)
	s.Expect("near", plain+"match.k1=1 match.b=0 near.window=4", idf/2, idf/2, 0, 0)
}

func TestRepeatsInTheQueryCountIfAsked(t *testing.T) {
	s := featuretest.New(t, "storm wall storm", featuretest.Undated("storm", "wall")...)
	const presence = "rarity.burstiness=0 match.k1=0 "
	s.Expect("match", presence, math.Ln2, math.Ln2)
	s.Expect("match", presence+"match.repeats=1", 2*math.Ln2, math.Ln2)
}
