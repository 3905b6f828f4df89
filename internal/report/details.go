package report

import (
	"time"

	"secondpass/internal/feature/temporal"
	"secondpass/internal/store"
)

// Describe adds what the three methods see in the topic.
func (d *Detail) Describe(t temporal.Timeline, fresh, context []store.Term) {
	d.Query, d.Time = t.Query, t.Time
	d.Fresh = termsOf(fresh)
	d.Context = []Resource{{Terms: termsOf(context)}}
	if len(t.Histogram.Counts) == 0 {
		return
	}
	d.Type = t.Type
	d.Timeline = Timeline{Start: t.Histogram.Start, Width: time.Duration(t.Histogram.BinSeconds) * time.Second, Counts: t.Histogram.Counts}
	for _, b := range t.Bursts {
		d.Timeline.Bursts = append(d.Timeline.Bursts, Burst{Start: b.Start, End: b.End, Count: b.Count, Terms: b.Terms})
	}
}

func termsOf(terms []store.Term) (converted []Term) {
	for _, term := range terms {
		converted = append(converted, Term(term))
	}
	return converted
}
