package contextual_test

import (
	"math"
	"strings"
	"testing"

	"secondpass/internal/feature/featuretest"
	"secondpass/internal/rank"
	"secondpass/internal/store"
)

func TestDivergenceOnASmallCase(t *testing.T) {
	s := featuretest.Small(t, "storm unseen")
	divergence := func(storm, wall float64) float64 { return 0.6*math.Log(0.6/storm) + 0.4*math.Log(0.4/wall) }
	s.Expect("kl", "mu=6 kl.terms=2",
		divergence(featuretest.Smoothed(2, 3, 3), featuretest.Smoothed(1, 2, 3)),
		divergence(featuretest.Smoothed(0, 3, 2), featuretest.Smoothed(1, 2, 2)),
		divergence(featuretest.Smoothed(1, 3, 1), featuretest.Smoothed(0, 2, 1)))
}

func TestContextIsAWeightedMeanThatSkipsSilentResources(t *testing.T) {
	s := featuretest.Small(t, "storm")
	s.Add("a", store.Resource, featuretest.Undated("storm wall", "gull alone")...)
	s.Add("b", store.Resource, featuretest.Undated("storm gull gull")...)
	s.Add("silent", store.Resource, featuretest.Undated("recipe")...)
	s.Options.ResourceWeights = map[string]float64{"b": 3}
	a, b := s.Values("kl:a", ""), s.Values("kl:b", "")
	s.Expect("kl", "", (a[0]+3*b[0])/4, (a[1]+3*b[1])/4, (a[2]+3*b[2])/4)
	s.Expect("kl:silent", "", math.NaN(), math.NaN(), math.NaN())
	s.With("", func(topic *rank.Topic) {
		terms, err := topic.ContextTerms(t.Context())
		if err != nil || featuretest.Texts(terms) != "gull storm wall" || len(topic.Notes) != 1 || !strings.Contains(topic.Notes[0], "silent has no hit") {
			t.Errorf("terms %v, notes %v, %v", terms, topic.Notes, err)
		}
	})
}
