package rank_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/feature/featuretest"
	"secondpass/internal/rank"
	"secondpass/internal/record"
)

func TestEveryFeatureIsFiniteOrMissingOnAwkwardTopics(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	words := strings.Fields("the of storm wall gull x")
	text := func(most int) (text string) {
		for range random.IntN(most) {
			text += words[random.IntN(len(words))] + " "
		}
		return text
	}
	for range 60 {
		documents := make([]record.Document, 1+random.IntN(4))
		for i := range documents {
			if documents[i].Text = text(4); random.IntN(3) > 0 {
				documents[i] = featuretest.Dated(float64(random.IntN(2)), documents[i].Text)
			}
		}
		s := featuretest.New(t, text(4), documents...)
		s.Input.Hits[0].Score = []float64{0, 1e308, s.Input.Hits[0].Score}[random.IntN(3)]
		s.Input.Hits = append(s.Input.Hits, record.Hit{Doc: "absent", Score: -1e308})[:len(documents)+random.IntN(2)]
		spec := rank.Spec{Weights: map[string]float64{}}
		for _, f := range rank.Features() {
			if !strings.ContainsAny(f.Name, ":.") {
				spec.Weights[f.Name] = 1
			}
		}
		settings := []string{"", "frel.smoothing=none kde.weights=score dice.scope=candidates match.k1=0"}[random.IntN(2)]
		featuretest.Must(t, s.Try(spec, settings, func(topic *rank.Topic, m *rank.Model) error {
			ranked, err := topic.Rank(t.Context(), m)
			for i, name := range m.Features() {
				if err == nil && slices.ContainsFunc(ranked.Table.Column(2+i).(*array.Float64).Float64Values(), func(v float64) bool { return math.IsInf(v, 0) }) {
					t.Errorf("%s is infinite for %q over %v", name, s.Input.Query.Text, documents)
				}
			}
			if err == nil && len(ranked.Hits) != len(s.Input.Hits) {
				t.Errorf("%d of %d candidates are left", len(ranked.Hits), len(s.Input.Hits))
			}
			return err
		}))
	}
}

func TestSuppliedDocumentsScoreAsStoredOnes(t *testing.T) {
	documents := []record.Document{featuretest.Dated(1, "storm hits the harbour wall"), featuretest.Dated(30, "RT storm in a teacup"), featuretest.Dated(2, "harbour walls hold")}
	documents[2].URL = "https://example.org/storm-latest"
	s := featuretest.New(t, "harbour storm", documents...)
	for _, feature := range []string{"match", "feedback", "neighbours", "peak", "retweet", "sdm", "kl", "frel", "burst"} {
		s.Input.Supplied = nil
		want := s.Values(feature, "")
		s.Input.Supplied = map[string]*record.Document{"d1": &documents[0], "d3": &documents[2]}
		if got := s.Values(feature, ""); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", feature, got, want)
		}
	}
}

func TestSpellingSurvivesASecondAnalysis(t *testing.T) {
	featuretest.New(t, "cosmos", featuretest.Undated("the universities agreed", "happiness")...).With("", func(topic *rank.Topic) {
		for term, want := range map[string]string{"univers": "universities", "agre": "agreed", "cosmo": "cosmos", "decis": "decise", "the": "thes"} {
			if got, err := topic.Spell(t.Context(), term); err != nil || got != want {
				t.Errorf("%s: got %q, %v; want %q", term, got, err, want)
			}
		}
	})
}

func TestAutoPicksPostsOnlyForShortDatedTexts(t *testing.T) {
	for want, documents := range map[string][]record.Document{
		rank.Posts:             {featuretest.Dated(1, "storm"), featuretest.Dated(2, "storm"), {Text: "storm"}},
		rank.Text + " undated": featuretest.Undated("storm"),
		rank.Posts + " marked": {featuretest.Dated(1, "#storm "+strings.Repeat("storm ", 40))},
		rank.Text + " brief":   {featuretest.Dated(1, strings.Repeat("storm ", 40))},
		rank.Text + " long":    {featuretest.Dated(1, strings.Repeat("#storm ", 100))},
	} {
		featuretest.New(t, "storm", documents...).With("", func(topic *rank.Topic) {
			if got := topic.Kind(); !strings.HasPrefix(want, got) {
				t.Errorf("picked %s for %s", got, want)
			}
		})
	}
}
