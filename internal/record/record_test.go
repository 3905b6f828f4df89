package record

import (
	"maps"
	"slices"
	"testing"
	"time"
)

func TestMatchTopics(t *testing.T) {
	for name, c := range map[string]struct {
		ids, others []string
		want        map[string]string
	}{
		"prefix and zeros":     {[]string{"1", "51"}, []string{"MB001", "051"}, map[string]string{"1": "MB001", "51": "051"}},
		"equal ids win":        {[]string{"1"}, []string{"01", "1"}, map[string]string{"1": "1"}},
		"ambiguous there":      {[]string{"1"}, []string{"MB001", "WT001"}, map[string]string{}},
		"ambiguous here":       {[]string{"1", "01"}, []string{"MB001"}, map[string]string{}},
		"conflicting prefixes": {[]string{"WT1"}, []string{"MB1"}, map[string]string{}},
		"no number":            {[]string{"a", "7"}, []string{"b", "9f7"}, map[string]string{}},
	} {
		if got := MatchTopics(c.ids, c.others); !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestCompareTopics(t *testing.T) {
	want := []string{"01", "1", "2", "10", "MB9", "MB010", "x"}
	got := slices.Clone(want)
	slices.Reverse(got)
	if slices.SortFunc(got, CompareTopics); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSortHitsBreaksTiesByDescendingID(t *testing.T) {
	hits := []Hit{{"10", 1}, {"9", 1}, {"1", 2}}
	SortHits(hits)
	if want := []Hit{{"1", 2}, {"9", 1}, {"10", 1}}; !slices.Equal(hits, want) {
		t.Errorf("got %v, want %v", hits, want)
	}
}

func TestTweetTime(t *testing.T) {
	got, ok := TweetTime("34952194402811904")
	if want := time.Date(2011, 2, 8, 12, 30, 27, 0, time.UTC); !ok || !got.Truncate(time.Second).Equal(want) {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, id := range []string{"", "42", "doc-1", "-34952194402811904"} {
		if _, ok := TweetTime(id); ok {
			t.Errorf("%q was taken for a tweet id", id)
		}
	}
}
