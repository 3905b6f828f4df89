package burst

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/mathext"
)

const (
	day  = 24 * time.Hour
	year = 365*day + 6*time.Hour
)

// A Histogram counts posts in bins of equal width.
type Histogram struct {
	Start    time.Time
	BinWidth time.Duration // whole seconds
	Counts   []int
}

// BinStart returns the first instant of bin i.
func (h Histogram) BinStart(i int) time.Time {
	// Seconds, because a Duration cannot hold the centuries of an archive.
	return time.Unix(h.Start.Unix()+int64(i)*h.binSeconds(), 0).UTC()
}

func (h Histogram) binSeconds() int64 { return int64(h.BinWidth / time.Second) }

func (h Histogram) bin(t time.Time) int { return int((t.Unix() - h.Start.Unix()) / h.binSeconds()) }

func (h Histogram) peak() int { return slices.Index(h.Counts, slices.Max(h.Counts)) }

var binWidths = []time.Duration{
	time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour,
	day, 3 * day, 7 * day, 30 * day, 91 * day, year, 3 * year, 10 * year, 100 * year,
}

const (
	maxChosenBins = 48
	// A width that the user asks for is passed over if it needs more bins.
	maxAskedBins = 100_000
)

func newHistogram(posts []Post, width time.Duration) Histogram {
	byTime := func(a, b Post) int { return a.Time.Compare(b.Time) }
	first, last := slices.MinFunc(posts, byTime).Time, slices.MaxFunc(posts, byTime).Time
	span := float64(last.Unix() - first.Unix())
	if width == 0 || span/width.Seconds() > maxAskedBins {
		width = chooseWidth(span)
	}
	width = width.Truncate(time.Second)
	h := Histogram{Start: first.Truncate(width).UTC(), BinWidth: width}
	h.Counts = make([]int, h.bin(last)+1)
	for _, p := range posts {
		h.Counts[h.bin(p.Time)]++
	}
	return h
}

func chooseWidth(spanSeconds float64) time.Duration {
	for _, width := range binWidths {
		if spanSeconds/width.Seconds() <= maxChosenBins {
			return width
		}
	}
	return binWidths[len(binWidths)-1]
}

const (
	recentPeriod = 2 * day
	// With P = 0.05, this asks of a peak 1.5 times the mean count.
	binsThatPIsFor = 30
	// The share of flat streams whose highest bin may pass for a peak.
	falsePeakRate = 0.01
)

func classify(h Histogram, now time.Time, o Options) Type {
	peak := h.peak()
	if !standsOut(h.Counts[peak], total(h.Counts), len(h.Counts), o) {
		return Insensitive
	}
	// Bins beside the peak are its own slopes, though the printed rule counts them.
	slope := 0
	if o.ScaleP {
		slope = 1
	}
	var second int
	for i, count := range h.Counts {
		if i < peak-slope || i > peak+slope {
			second = max(second, count)
		}
	}
	justBefore := h.BinStart(peak+1).After(now.Add(-recentPeriod)) && !h.BinStart(peak).After(now)
	if justBefore && float64(h.Counts[peak]) >= o.S*float64(second) {
		return Recent
	}
	return Event
}

func standsOut(peak, posts, bins int, o Options) bool {
	k, n, b := float64(peak), float64(posts), float64(bins)
	if !o.ScaleP {
		return k/n >= o.P
	}
	// The first and last bins are partly empty, so a flat stream may fill as
	// few as bins−2 of them; on average it fills one less than there are.
	filled := max(b-1, 1)
	chance := b * mathext.RegIncBeta(k, n-k+1, 1/filled) // the binomial's upper tail
	return k/n >= o.P*binsThatPIsFor/filled && chance < falsePeakRate
}

func total(counts []int) (n int) {
	for _, count := range counts {
		n += count
	}
	return n
}
