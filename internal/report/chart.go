package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// Every chart is drawn in a box of these units, with its axis labels around it.
const (
	plotWidth      = 1000
	gainHeight     = 220
	timelineHeight = 100
	digitWidth     = 6 // of a topic label
)

// A coordinate prints with no more digits than a screen can show.
type coordinate float64

func (c coordinate) String() string { return fmt.Sprintf("%.2f", float64(c)) }

type bar struct {
	X, Y, Width, Height coordinate
	Class, Label, Tip   string
	Anchor              int
}

func (b bar) Centre() coordinate { return b.X + b.Width/2 }

type tick struct {
	At    coordinate
	Label string
}

// newBar returns the ith of n bars, from one height to another.
func newBar(i, n int, from, to coordinate) bar {
	slot := plotWidth / coordinate(n)
	width := min(0.8*slot, 48)
	return bar{X: slot*coordinate(i) + (slot-width)/2, Width: width, Y: min(from, to), Height: max(from, to) - min(from, to)}
}

// A gainChart shows one system's change on each topic, largest gain first.
type gainChart struct {
	System string
	Bars   []bar
	Ticks  []tick
	Zero   coordinate
}

func (p *Page) gainCharts() []gainChart {
	var charts []gainChart
	for s := 1; s < len(p.Comparison.Systems); s++ {
		charts = append(charts, p.gainChart(s))
	}
	return charts
}

func (p *Page) gainChart(system int) gainChart {
	rows := p.topicRows()
	change := func(row topicRow) float64 { return row.Values[system] - row.Values[0] }
	slices.SortStableFunc(rows, func(a, b topicRow) int { return cmp.Compare(change(b), change(a)) })

	high, low := max(change(rows[0]), 0), min(change(rows[len(rows)-1]), 0)
	step := roundStep(max(high-low, 0.01) / 6)
	top, bottom := max(math.Ceil(high/step), 1), math.Floor(low/step)
	y := func(value float64) coordinate { return coordinate(gainHeight * (top - value/step) / (top - bottom)) }

	chart := gainChart{System: p.Comparison.Systems[system], Zero: y(0)}
	for n := bottom; n <= top; n++ {
		chart.Ticks = append(chart.Ticks, tick{y(n * step), signed("%.3g", n*step)})
	}
	for i, row := range rows {
		b := newBar(i, len(rows), y(0), y(change(row)))
		b.Class, b.Anchor, b.Height = trend(change(row)), row.Anchor, max(b.Height, 1)
		b.Tip = fmt.Sprintf("%s: %.4f → %.4f", strings.TrimSpace(row.ID+" "+row.Query), row.Values[0], row.Values[system])
		if digitWidth*len(row.ID) <= plotWidth/len(rows) {
			b.Label = row.ID
		}
		chart.Bars = append(chart.Bars, b)
	}
	return chart
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that reaches x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*power >= x {
			return multiple * power
		}
	}
	return 10 * power
}

// A timelineChart is a histogram with its bursts shaded.
type timelineChart struct {
	Bars, Bursts []bar
	Ticks        []tick
	Peak         int
}

func newTimelineChart(t Timeline) timelineChart {
	chart := timelineChart{Peak: max(slices.Max(t.Counts), 1)}
	bins := len(t.Counts)
	width := max(t.Width.Seconds(), 1)
	x := func(at time.Time) coordinate {
		return coordinate(plotWidth * max(0, min(float64(at.Unix()-t.Start.Unix())/width/float64(bins), 1)))
	}
	start := t.Start
	for i, count := range t.Counts {
		b := newBar(i, bins, timelineHeight, timelineHeight*(1-coordinate(count)/coordinate(chart.Peak)))
		b.Tip = fmt.Sprintf("%s: %d", t.label(start), count)
		if slices.ContainsFunc(t.Bursts, func(burst Burst) bool { return !start.Before(burst.Start) && start.Before(burst.End) }) {
			b.Class = "hot"
		}
		if i%(bins/9+1) == 0 {
			chart.Ticks = append(chart.Ticks, tick{b.Centre(), t.label(start)})
		}
		chart.Bars, start = append(chart.Bars, b), start.Add(t.Width)
	}
	for _, burst := range t.Bursts {
		chart.Bursts = append(chart.Bursts, bar{
			X: x(burst.Start), Width: x(burst.End) - x(burst.Start), Label: t.label(burst.Start) + " – " + t.label(burst.End),
		})
	}
	return chart
}

// label prints an instant as finely as the bins are cut.
func (t Timeline) label(at time.Time) string {
	if t.Width < 24*time.Hour {
		return strings.TrimSuffix(at.UTC().Format("2 Jan 15:04"), " 00:00")
	}
	return at.UTC().Format("2 Jan 2006")
}
