package report

import (
	"cmp"
	"time"

	"secondpass/internal/feature/temporal"
	"secondpass/internal/store"
)

// SetTimeline adds the query, and its candidates over time. words replaces the terms that it has.
func (d *Detail) SetTimeline(t temporal.Timeline, words map[string]string) {
	d.Query, d.Time = t.Query, t.Time
	if len(t.Histogram.Counts) == 0 {
		return
	}
	d.Type = t.Type
	d.Timeline = Timeline{Start: t.Histogram.Start, Width: time.Duration(t.Histogram.BinSeconds) * time.Second, Counts: t.Histogram.Counts}
	for _, b := range t.Bursts {
		burst := Burst{Start: b.Start, End: b.End, Count: b.Count}
		for _, term := range b.Terms {
			burst.Terms = append(burst.Terms, cmp.Or(words[term], term))
		}
		d.Timeline.Bursts = append(d.Timeline.Bursts, burst)
	}
}

// AddTerms adds a list of terms, unless it is empty.
func (d *Detail) AddTerms(name string, terms []store.Term, words map[string]string) {
	list := TermList{Name: name}
	for _, term := range terms {
		list.Terms = append(list.Terms, Term{cmp.Or(words[term.Text], term.Text), term.Weight})
	}
	if len(terms) > 0 {
		d.Terms = append(d.Terms, list)
	}
}
