package signals_test

import (
	"math"
	"testing"

	"secondpass/internal/feature/featuretest"
	"secondpass/internal/record"
)

func TestSignalsAndFields(t *testing.T) {
	s := featuretest.New(t, "storm",
		record.Document{Text: "RT @desk: storm #coast #rain https://example.org/a", Fields: map[string]float64{"stars": -2, record.FieldRetweets: 9}},
		record.Document{Text: "@desk please RT this storm warning"})
	s.Input.Hits = append(s.Input.Hits, record.Hit{Doc: "absent"})
	s.Expect("retweet", "", 1, 0, math.NaN())
	s.Expect("reply", "", 0, 1, math.NaN())
	s.Expect("has_url", "", 1, 0, math.NaN())
	s.Expect("hashtags", "", 2, 0, math.NaN())
	s.Expect("retweets", "", math.Log(10), math.NaN(), math.NaN())
	s.Expect("field:stars", "", -2, math.NaN(), math.NaN())
}

func TestOneEnglishPostDoesNotSetTheLanguage(t *testing.T) {
	const spam = "buy the best shoes that you have ever seen"
	german := featuretest.New(t, "The Voice of the People", featuretest.Undated(spam,
		"Wir haben das Finale nicht gesehen", "Die Jury ist sehr gut", "Wer hat denn nun gewonnen", "Das war ein Abend mit viel Musik")...)
	german.Expect("language", "", 0, 1, 1, 1, 1)
	unknown := featuretest.New(t, "bagyo", featuretest.Undated("the best shoes",
		"Malakas ang bagyo sa Maynila ngayong araw", "Ingat kayo sa bagyo ang mga taga Maynila", "Walang pasok ang mga bata bukas")...)
	unknown.Expect("language", "", 1, 1, 1, 1)
}
