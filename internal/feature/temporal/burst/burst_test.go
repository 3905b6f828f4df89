package burst

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

var epoch = time.Date(2011, 1, 3, 0, 0, 0, 0, time.UTC)

// Each generated theme has its own block of term ids. Theme 0 is chatter.
const themeTerms = 20

func themeOf(term Term) int { return int(term.ID) / themeTerms }

// A stream generates posts over 20 units of time from the epoch.
type stream struct {
	unit  time.Duration
	rng   *rand.Rand
	posts []Post
}

func newStream(unit time.Duration, seed uint64) *stream {
	return &stream{unit: unit, rng: rand.New(rand.NewPCG(seed, 0))}
}

func (s *stream) at(units float64) time.Time {
	return epoch.Add(time.Duration(units * float64(s.unit)))
}

// add spreads n posts at random over [from, to), with scores just above score.
func (s *stream) add(n int, from, to float64, theme int, score float64) *stream {
	for range n {
		p := Post{Time: s.at(from + (to-from)*s.rng.Float64()), Score: score + s.rng.Float64()}
		for range 6 {
			p.Terms = append(p.Terms, int32(theme*themeTerms+s.rng.IntN(themeTerms)))
		}
		s.posts = append(s.posts, p)
	}
	return s
}

func (s *stream) chatter(n int) *stream { return s.add(n, 0, 20, 0, 0) }

func (s *stream) analyze(o Options) Timeline {
	slices.SortFunc(s.posts, func(a, b Post) int { return cmp.Compare(b.Score, a.Score) })
	return Analyze(s.posts, s.at(20), o)
}

func (b Burst) holds(t time.Time) bool { return !t.Before(b.Start) && t.Before(b.End) }

func burstAt(t *testing.T, timeline Timeline, when time.Time) Burst {
	t.Helper()
	i := slices.IndexFunc(timeline.Bursts, func(b Burst) bool { return b.holds(when) })
	if i < 0 {
		t.Fatalf("no burst at %v in %v", when, timeline.Histogram)
	}
	return timeline.Bursts[i]
}

func wantTheme(t *testing.T, terms []Term, theme int) {
	t.Helper()
	if len(terms) == 0 || slices.ContainsFunc(terms, func(term Term) bool { return themeOf(term) != theme }) {
		t.Errorf("got %v, want terms of theme %d", terms, theme)
	}
}

func TestPlantedBurstsAreFoundAtEveryScale(t *testing.T) {
	for _, unit := range []time.Duration{time.Hour, day, 30 * day, year} {
		for _, choice := range []Choice{ByScore, ByCentroid} {
			t.Run(fmt.Sprint(unit, choice), func(t *testing.T) {
				s := newStream(unit, 1).chatter(300).add(150, 4, 5, 1, 1).add(100, 12, 13, 2, 1)
				o := DefaultOptions()
				o.Choice = choice
				timeline := s.analyze(o)
				if timeline.Type != Event || total(timeline.Histogram.Counts) != len(s.posts) {
					t.Errorf("got %s, %v", timeline.Type, timeline.Histogram)
				}
				for theme, middle := range map[int]float64{1: 4.5, 2: 12.5} {
					b := burstAt(t, timeline, s.at(middle))
					if b.Count < 100 || b.End.Sub(b.Start) > 5*unit {
						t.Errorf("%d posts from %v to %v", b.Count, b.Start, b.End)
					}
					wantTheme(t, b.Expansion, theme)
				}
			})
		}
	}
}

func TestThemesOfOneBurstAreToldApart(t *testing.T) {
	s := newStream(day, 1).chatter(40).add(60, 8, 8.2, 1, 3).add(70, 8.2, 8.3, 2, 2).add(50, 8.3, 8.5, 3, 1)
	for choice, want := range map[Choice]int{ByScore: 1, ByCentroid: 2} {
		o := DefaultOptions()
		o.Choice, o.FitPosts, o.Iterations = choice, 0, 100
		b := burstAt(t, s.analyze(o), s.at(8.25))
		wantTheme(t, b.Expansion, want)
		if len(b.Themes) != 3 {
			t.Fatalf("got %d themes", len(b.Themes))
		}
		for i, planted := range []int{2, 1, 3} {
			wantTheme(t, b.Themes[i].Terms, planted)
			if b.Themes[i].Chosen != (planted == want) {
				t.Errorf("by %s, theme %d has Chosen = %v", choice, planted, b.Themes[i].Chosen)
			}
		}
	}
}

func TestTypeFollowsThePeak(t *testing.T) {
	for name, c := range map[string]struct {
		peaks []float64
		want  Type
	}{
		"in the first bin": {[]float64{0}, Event},
		"in the last bin":  {[]float64{19.5}, Recent},
		"across two bins":  {[]float64{18.75}, Recent},
		"with a rival":     {[]float64{6, 19.5}, Event},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStream(day, 2).chatter(400)
			for _, from := range c.peaks {
				s.add(150, from, from+0.5, 1, 1)
			}
			timeline := s.analyze(DefaultOptions())
			if timeline.Type != c.want {
				t.Errorf("got %s, want %s", timeline.Type, c.want)
			}
			burstAt(t, timeline, s.at(c.peaks[0]+0.2))
		})
	}
}

func TestFlatStreamsAreLeftAlone(t *testing.T) {
	const streams = 200
	for _, depth := range []int{1, 30, 100, 1000} {
		var mistaken int
		for seed := range uint64(streams) {
			timeline := newStream(day, seed).chatter(depth).analyze(DefaultOptions())
			if timeline.Type != Insensitive || len(timeline.Bursts) > 0 {
				mistaken++
			}
		}
		if mistaken > 2*falsePeakRate*streams {
			t.Errorf("depth %d: %d of %d flat streams have a burst", depth, mistaken, streams)
		}
	}
}

func TestPrintedRuleNeedsManyBins(t *testing.T) {
	o := DefaultOptions()
	o.ScaleP, o.BinWidth = false, day
	for unit, want := range map[time.Duration]bool{day / 2: false, 5 * day: true} {
		timeline := newStream(unit, 1).chatter(1000).analyze(o)
		if (timeline.Type == Insensitive) != want || (len(timeline.Bursts) == 0) != want {
			t.Errorf("%d flat days: %s, %d bursts", 20*unit/day, timeline.Type, len(timeline.Bursts))
		}
	}
}

func TestLargestSpells(t *testing.T) {
	for name, c := range map[string]struct {
		counts []int
		want   []spell
	}{
		"climbs and falls":  {[]int{4, 4, 4, 20, 50, 12, 4, 4, 4}, []spell{{3, 6, 82}}},
		"a new one opens":   {[]int{4, 4, 4, 30, 15, 60, 4, 4, 4}, []spell{{3, 5, 45}, {5, 6, 60}}},
		"one post is noise": {[]int{0, 0, 1, 0, 0, 9, 0}, []spell{{5, 6, 9}}},
		"no surprise":       {[]int{10, 11, 12, 13, 14}, []spell{{4, 5, 14}}},
		"three of four":     {[]int{30, 0, 0, 20, 0, 0, 50, 0, 0, 90}, []spell{{0, 1, 30}, {6, 7, 50}, {9, 10, 90}}},
	} {
		if got := largestSpells(Histogram{Counts: c.counts}, DefaultOptions()); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestNeighboursOutvoteAStray(t *testing.T) {
	c := curve{days: []float64{0, 1, 2, 3, 4, 20, 21, 22, 23}, density: make([]float64, 9)}
	got := c.settle([]int{0, 0, 1, 0, 0, 1, 1, noTheme, 1}, 2)
	if want := []int{0, 0, 0, 0, 0, 1, 1, noTheme, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestExpansionIsRepeatableAndNew(t *testing.T) {
	s := newStream(day, 3).chatter(200).add(80, 3, 4, 1, 1).add(80, 9, 10, 1, 1)
	o := DefaultOptions()
	o.Query = []int32{s.analyze(o).Expansion()[0].ID}
	timeline := s.analyze(o)
	var sum float64
	for _, term := range timeline.Expansion() {
		if sum += term.Weight; term.ID == o.Query[0] {
			t.Errorf("the query's term %d is an expansion term", term.ID)
		}
	}
	if !(math.Abs(sum-1) < 1e-9) {
		t.Errorf("the weights add up to %v", sum)
	}
	if !reflect.DeepEqual(timeline, s.analyze(o)) {
		t.Error("a second analysis differs")
	}
}

func TestOddPosts(t *testing.T) {
	for name, spoil := range map[string]func(i int, p *Post){
		"no dates":        func(_ int, p *Post) { p.Time = time.Time{} },
		"one instant":     func(_ int, p *Post) { p.Time = epoch },
		"centuries apart": func(i int, p *Post) { p.Time = p.Time.AddDate(-900*(i%2), 0, 0) },
		"no terms":        func(_ int, p *Post) { p.Terms = nil },
		"one term each":   func(_ int, p *Post) { p.Terms = p.Terms[:1] },
	} {
		for _, choice := range []Choice{ByScore, ByCentroid} {
			s := newStream(day, 1).chatter(50).add(50, 3, 4, 1, 1)
			for i := range s.posts {
				spoil(i, &s.posts[i])
			}
			o := DefaultOptions()
			o.Choice, o.BinWidth = choice, time.Hour
			timeline := s.analyze(o)
			if len(timeline.Histogram.Counts) > maxAskedBins || strings.Contains(fmt.Sprint(timeline), "NaN") {
				t.Errorf("%s, by %s: %v", name, choice, timeline)
			}
		}
	}
}

func TestValidateNamesEachFault(t *testing.T) {
	o := DefaultOptions()
	if err := o.Validate(); err != nil {
		t.Fatal(err)
	}
	o.Themes, o.Choice = 0, "best"
	if got := fmt.Sprint(o.Validate()); !strings.Contains(got, "themes") || !strings.Contains(got, "not best") {
		t.Errorf("got %s", got)
	}
}
