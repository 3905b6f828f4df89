package rankers

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"secondpass/internal/record"
	"secondpass/sql"
)

var ln, missing = math.Log, math.NaN()

// Six tokens: storm 3, wall 2, gull 1.
func smallScene(t *testing.T, query string) *scene {
	return newScene(t, query, dated(1, "storm wall storm"), dated(24, "wall gull"), dated(100, "storm"))
}

// smoothed is P(w|d) in smallScene with mu 6, at which mu·p(w) is w's count.
func smoothed(tf, cf, length float64) float64 { return (tf + cf) / (length + 6) }

func TestFormulasOnASmallCase(t *testing.T) {
	s := smallScene(t, "storm unseen")
	s.expect("ql", "mu=6",
		(ln(smoothed(2, 3, 3))+ln(smoothed(0, 0.5, 3)))/2,
		(ln(smoothed(0, 3, 2))+ln(smoothed(0, 0.5, 2)))/2,
		(ln(smoothed(1, 3, 1))+ln(smoothed(0, 0.5, 1)))/2)
	divergence := func(storm, wall float64) float64 { return 0.6*ln(0.6/storm) + 0.4*ln(0.4/wall) }
	s.expect("kl", "mu=6 kl.terms=2",
		divergence(smoothed(2, 3, 3), smoothed(1, 2, 3)),
		divergence(smoothed(0, 3, 2), smoothed(1, 2, 2)),
		divergence(smoothed(1, 3, 1), smoothed(0, 2, 1)))
	idf := ln(1 + 1.5/2.5)
	s.expect("bm25", "bm25.k1=1 bm25.b=1", idf*2/(2+1.5), 0, idf*1/(1+0.5))
	s.expect("coverage", "", idf/(idf+ln(8)), 0, idf/(idf+ln(8)))

	// The window holds the first two documents, and the tie at the cut goes to storm and wall.
	const two = "fresh.terms=2 mu=6"
	s.expect("fresh", two, 1, 0.5, 1)
	s.expect("dice", two, (0.5+0.25)/2, 0.25/2, 0.5/2)
	s.expect("frel", two,
		ln(0.5*smoothed(2, 3, 3)+0.25*smoothed(1, 2, 3)),
		ln(0.5*smoothed(0, 3, 2)+0.25*smoothed(1, 2, 2)),
		ln(0.5*smoothed(1, 3, 1)+0.25*smoothed(0, 2, 1)))
	s.expect("frel", "fresh.terms=1 frel.smoothing=none", ln(0.5*2/3), ln(0.5*2/3)-1, ln(0.5))
	s.expect("recency", "", -1.0/24, -1, -100.0/24)
	s.expect("same_day", "", 1, 1, 0)
	s.expect("rank", "", 0, -ln(2), -ln(3))
}

func TestSDMCountsPairs(t *testing.T) {
	s := smallScene(t, "storm wall")
	score := func(storm, wall, pair, length float64) float64 {
		return 0.85*(ln(smoothed(storm, 3, length))+ln(smoothed(wall, 2, length)))/2 + 0.15*ln(smoothed(pair, 1, length))
	}
	s.expect("sdm", "mu=6", score(2, 1, 1, 3), score(0, 1, 0, 2), score(1, 0, 0, 1))
}

func TestHistoryBM25DecaysCountsAndIgnoresTheFuture(t *testing.T) {
	s := newScene(t, "storm wall", dated(0, "storm"), dated(24, "wall"), dated(-1, "wall"))
	// With a half-life of a day the history weighs 1.5, of which storm has 1 and wall 0.5.
	storm, wall := ln(1+1/1.5), ln(1+1.5/1)
	s.expect("hbm25", "hbm25.halflife=1d hbm25.weight=0 bm25.k1=0", storm/(storm+wall), wall/(storm+wall), wall/(storm+wall))
}

func TestMatchSeesVariantsAndURLs(t *testing.T) {
	s := newScene(t, "egypt", record.Document{Text: "egypt"}, record.Document{Text: "egyptian"},
		record.Document{Text: "look", URL: "https://example.org/news/egypt-votes"}, record.Document{Text: "eggs"})
	idf := ln(1 + 3.5/1.5)
	s.expect("match", "match.k1=1 match.b=0 rarity.burstiness=0", idf/2, idf/3, idf/2, 0)
}

func TestFeedbackAndNeighboursLiftWhatResemblesTheTop(t *testing.T) {
	s := newScene(t, "storm", undated("storm flood harbour", "storm harbour flood damage", "recipe cake", "flood harbour", "storm teacup")...)
	for _, feature := range []string{"feedback", "neighbours"} {
		if v := s.values(feature, "feedback.docs=2"); v[3] <= v[2] || v[2] != 0 {
			t.Errorf("%s: %v", feature, v)
		}
	}
}

func TestSignalsAndFields(t *testing.T) {
	s := newScene(t, "storm",
		record.Document{Text: "RT @desk: storm #coast #rain https://example.org/a", Fields: map[string]float64{"stars": -2, record.FieldRetweets: 9}},
		record.Document{Text: "@desk please RT this storm warning"})
	s.input.Hits = append(s.input.Hits, record.Hit{Doc: "absent"})
	s.expect("retweet", "", 1, 0, missing)
	s.expect("reply", "", 0, 1, missing)
	s.expect("has_url", "", 1, 0, missing)
	s.expect("hashtags", "", 2, 0, missing)
	s.expect("retweets", "", ln(10), missing, missing)
	s.expect("field:stars", "", -2, missing, missing)
}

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
				documents[i] = dated(float64(random.IntN(2)), documents[i].Text)
			}
		}
		s := newScene(t, text(4), documents...)
		s.input.Hits[0].Score = []float64{0, 1e308, s.input.Hits[0].Score}[random.IntN(3)]
		s.input.Hits = append(s.input.Hits, record.Hit{Doc: "absent", Score: -1e308})[:len(documents)+random.IntN(2)]
		spec := Spec{Weights: map[string]float64{}}
		for name := range features.byName {
			spec.Weights[name] = 1
		}
		settings := []string{"", "frel.smoothing=none kde.weights=score dice.scope=candidates match.k1=0"}[random.IntN(2)]
		must(t, s.try(spec, settings, func(topic *Topic, m *Model) error {
			ranked, err := topic.Rank(t.Context(), m)
			for i, name := range m.features {
				if err == nil && slices.ContainsFunc(featureColumn(ranked.Table, i), func(v float64) bool { return math.IsInf(v, 0) }) {
					t.Errorf("%s is infinite for %q over %v", name, s.input.Query.Text, documents)
				}
			}
			if err == nil && len(ranked.Hits) != len(s.input.Hits) {
				t.Errorf("%d of %d candidates are left", len(ranked.Hits), len(s.input.Hits))
			}
			return err
		}))
	}
}

func TestSuppliedDocumentsScoreAsStoredOnes(t *testing.T) {
	documents := []record.Document{dated(1, "storm hits the harbour wall"), dated(30, "RT storm in a teacup"), dated(2, "harbour walls hold")}
	documents[2].URL = "https://example.org/storm-latest"
	s := newScene(t, "harbour storm", documents...)
	for _, feature := range []string{"match", "feedback", "neighbours", "peak", "retweet", "sdm", "kl", "frel", "burst"} {
		s.input.Supplied = nil
		want := s.values(feature, "")
		s.input.Supplied = map[string]*record.Document{"d1": &documents[0], "d3": &documents[2]}
		if got := s.values(feature, ""); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", feature, got, want)
		}
	}
}

func freshOf(s *scene, settings string) (terms string) {
	s.with(settings, func(t *Topic) {
		fresh, err := t.FreshTerms(s.Context())
		must(s.T, err)
		terms = texts(fresh)
	})
	return terms
}

func TestAPostDatedAfterTheTopicCannotEnterTheFreshTerms(t *testing.T) {
	stream := func() []record.Document {
		return []record.Document{dated(0, "storm now"), dated(-1.0/3600, "storm future future"), dated(49, "storm stale stale"), {Text: "storm timeless"}}
	}
	own, sourced := newScene(t, "storm", stream()...), newScene(t, "storm", undated("storm page")...)
	sourced.add("posts", sql.Fresh, stream()...)
	for _, s := range []*scene{own, sourced} {
		if got := freshOf(s, ""); got != "storm" {
			t.Errorf("by default the fresh terms are %q", got)
		}
		if got := freshOf(s, "fresh.before=1h fresh.after=12h"); got != "futur storm" {
			t.Errorf("in the paper's window the fresh terms are %q", got)
		}
	}
}

func TestFreshPostsMatchByWordsOrHashtags(t *testing.T) {
	s := newScene(t, "harbour wall collapse", undated("page")...)
	s.add("posts", sql.Fresh, dated(1, "#HarbourWall crane"), dated(1, "wall collapsed diver"), dated(1, "wall poster"))
	if got := freshOf(s, ""); got != "collaps crane diver harbourwal wall" {
		t.Errorf("got %q", got)
	}
	s.options.FreshTerms = map[string][]string{"1": {"The Cranes"}, "2": {"other"}}
	if got := freshOf(s, ""); got != "crane" {
		t.Errorf("given outright, got %q", got)
	}
}

func TestContextIsAWeightedMeanThatSkipsSilentResources(t *testing.T) {
	s := smallScene(t, "storm")
	s.add("a", sql.Resource, undated("storm wall", "gull alone")...)
	s.add("b", sql.Resource, undated("storm gull gull")...)
	s.add("silent", sql.Resource, undated("recipe")...)
	s.options.ResourceWeights = map[string]float64{"b": 3}
	a, b := s.values("kl:a", ""), s.values("kl:b", "")
	s.expect("kl", "", (a[0]+3*b[0])/4, (a[1]+3*b[1])/4, (a[2]+3*b[2])/4)
	s.expect("kl:silent", "", missing, missing, missing)
	s.with("", func(topic *Topic) {
		terms, err := topic.ContextTerms(t.Context())
		if err != nil || texts(terms) != "gull storm wall" || len(topic.Notes) != 1 || !strings.Contains(topic.Notes[0], "silent has no hit") {
			t.Errorf("terms %v, notes %v, %v", terms, topic.Notes, err)
		}
	})
}

func TestSpellingSurvivesASecondAnalysis(t *testing.T) {
	newScene(t, "cosmos", undated("the universities agreed", "happiness")...).with("", func(topic *Topic) {
		for term, want := range map[string]string{"univers": "universities", "agre": "agreed", "cosmo": "cosmos", "decis": "decise", "the": "thes"} {
			if got, err := topic.Spell(t.Context(), term); err != nil || got != want {
				t.Errorf("%s: got %q, %v; want %q", term, got, err, want)
			}
		}
	})
}
