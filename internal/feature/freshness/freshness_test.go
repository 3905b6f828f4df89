package freshness_test

import (
	"math"
	"testing"

	"secondpass/internal/feature/featuretest"
	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

func TestFormulasOnASmallCase(t *testing.T) {
	s := featuretest.Small(t, "storm unseen")
	// The window holds the first two documents, and the tie at the cut goes to storm and wall.
	const two = "fresh.terms=2 mu=6"
	s.Expect("fresh", two, 1, 0.5, 1)
	s.Expect("dice", two, (0.5+0.25)/2, 0.25/2, 0.5/2)
	s.Expect("frel", two,
		math.Log(0.5*featuretest.Smoothed(2, 3, 3)+0.25*featuretest.Smoothed(1, 2, 3)),
		math.Log(0.5*featuretest.Smoothed(0, 3, 2)+0.25*featuretest.Smoothed(1, 2, 2)),
		math.Log(0.5*featuretest.Smoothed(1, 3, 1)+0.25*featuretest.Smoothed(0, 2, 1)))
	s.Expect("frel", "fresh.terms=1 frel.smoothing=none", math.Log(0.5*2/3), math.Log(0.5*2/3)-1, math.Log(0.5))
}

func TestHistoryBM25DecaysCountsAndIgnoresTheFuture(t *testing.T) {
	s := featuretest.New(t, "storm wall", featuretest.Dated(0, "storm"), featuretest.Dated(24, "wall"), featuretest.Dated(-1, "wall"))
	// With a half-life of a day the history weighs 1.5, of which storm has 1 and wall 0.5.
	storm, wall := math.Log(1+1/1.5), math.Log(1+1.5/1)
	s.Expect("hbm25", "hbm25.halflife=1d hbm25.weight=0 bm25.k1=0", storm/(storm+wall), wall/(storm+wall), wall/(storm+wall))
}

func freshOf(s *featuretest.Scene, settings string) (terms string) {
	s.With(settings, func(t *rank.Topic) {
		fresh, err := t.FreshTerms(s.Context())
		featuretest.Must(s.T, err)
		terms = featuretest.Texts(fresh)
	})
	return terms
}

func TestAPostDatedAfterTheTopicCannotEnterTheFreshTerms(t *testing.T) {
	stream := func() []record.Document {
		return []record.Document{featuretest.Dated(0, "storm now"), featuretest.Dated(-1.0/3600, "storm future future"), featuretest.Dated(49, "storm stale stale"), {Text: "storm timeless"}}
	}
	own, sourced := featuretest.New(t, "storm", stream()...), featuretest.New(t, "storm", featuretest.Undated("storm page")...)
	sourced.Add("posts", store.Fresh, stream()...)
	for _, s := range []*featuretest.Scene{own, sourced} {
		if got := freshOf(s, ""); got != "storm" {
			t.Errorf("by default the fresh terms are %q", got)
		}
		if got := freshOf(s, "fresh.before=1h fresh.after=12h"); got != "futur storm" {
			t.Errorf("in the paper's window the fresh terms are %q", got)
		}
	}
}

func TestFreshPostsMatchByWordsOrHashtags(t *testing.T) {
	s := featuretest.New(t, "harbour wall collapse", featuretest.Undated("page")...)
	s.Add("posts", store.Fresh, featuretest.Dated(1, "#HarbourWall crane"), featuretest.Dated(1, "wall collapsed diver"), featuretest.Dated(1, "wall poster"))
	if got := freshOf(s, ""); got != "collaps crane diver harbourwal wall" {
		t.Errorf("got %q", got)
	}
	s.Options.FreshTerms = map[string][]string{"1": {"The Cranes"}, "2": {"other"}}
	if got := freshOf(s, ""); got != "crane" {
		t.Errorf("given outright, got %q", got)
	}
}
