package burst

import (
	"cmp"
	"math"
	"slices"
)

// A spell is the bins [from, to) and the number of posts in them.
type spell struct{ from, to, count int }

// largestSpells returns the largest bursts, in time order.
func largestSpells(h Histogram, o Options) []spell {
	spells := findSpells(h.Counts, o)
	// A slow climb never surprises the running mean, yet its top is a peak.
	peak := h.peak()
	if !slices.ContainsFunc(spells, func(s spell) bool { return s.from <= peak && peak < s.to }) {
		spells = append(spells, spell{peak, peak + 1, h.Counts[peak]})
	}
	slices.SortStableFunc(spells, func(a, b spell) int { return cmp.Compare(b.count, a.count) })
	spells = spells[:min(len(spells), o.MaxBursts)]
	slices.SortFunc(spells, func(a, b spell) int { return cmp.Compare(a.from, b.from) })
	return spells
}

// findSpells is the peak finder of Marcus et al. (2011). It starts from the
// typical bin rather than the first, so that the first can be a peak too.
func findSpells(counts []int, o Options) []spell {
	var spells []spell
	level := typicalLevel(counts)
	previous := level.mean
	var open bool
	var floor float64 // the open spell ends when the counts are back here
	for i, count := range counts {
		c := float64(count)
		rising := c > previous
		switch {
		case open && rising && slices.IsSorted(counts[spells[len(spells)-1].from:i]):
			// The open spell is still on its first climb.
		case rising && c-level.mean > o.Tau*level.spread():
			spells = append(spells, spell{from: i})
			open, floor = true, max(previous, level.mean)
		case c <= floor:
			open = false
		}
		if open {
			s := &spells[len(spells)-1]
			s.to, s.count = i+1, s.count+count
		}
		level.update(c, o.Alpha)
		previous = c
	}
	return spells
}

// A level is a running mean and mean deviation.
type level struct{ mean, deviation float64 }

func typicalLevel(counts []int) level {
	values := make([]float64, len(counts))
	for i, count := range counts {
		values[i] = float64(count)
	}
	centre := median(values)
	for i, v := range values {
		values[i] = math.Abs(v - centre)
	}
	return level{mean: centre, deviation: median(values)}
}

func (l *level) update(count, alpha float64) {
	l.deviation += alpha * (math.Abs(count-l.mean) - l.deviation)
	l.mean += alpha * (count - l.mean)
}

// spread is never below a Poisson count's own deviation; after a few equal bins
// one post more would otherwise open a burst.
func (l level) spread() float64 { return max(l.deviation, math.Sqrt(l.mean), 1) }

func median(values []float64) float64 {
	slices.Sort(values)
	return values[(len(values)-1)/2]
}
