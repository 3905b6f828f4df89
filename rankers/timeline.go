package rankers

import (
	"context"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"time"

	"secondpass/rankers/internal/burst"
	"secondpass/sql"
)

// This file joins the store to Kouider Aki and Ghellal's bursts.

var burstDefaults = burst.DefaultOptions()

var (
	burstP          = declare("burst.p", fmt.Sprint(burstDefaults.P), "P: a topic whose peak holds a smaller share is insensitive", fraction)
	burstRule       = declare("burst.rule", "scaled", "scaled fits P to the number of bins; printed takes it as the thesis does", oneOf("scaled", "printed"))
	burstS          = declare("burst.s", fmt.Sprint(burstDefaults.S), "S: how many times the second peak a recent topic's peak is", between(1, 1e6))
	burstBin        = declare("burst.bin", "0", "width of the histogram's bins; 0 chooses it from the span", binWidth)
	burstTau        = declare("burst.tau", fmt.Sprint(burstDefaults.Tau), "mean deviations above the running mean that open a burst", positive)
	burstAlpha      = declare("burst.alpha", fmt.Sprint(burstDefaults.Alpha), "weight of each new bin in the running mean", between(1e-6, 1))
	burstCount      = declare("burst.count", fmt.Sprint(burstDefaults.MaxBursts), "bursts kept", count)
	burstThemes     = declare("burst.themes", fmt.Sprint(burstDefaults.Themes), "themes fitted to each burst", whole(1, 1000))
	burstIterations = declare("burst.iterations", fmt.Sprint(burstDefaults.Iterations), "sweeps of the Gibbs sampler", count)
	burstWindow     = declare("burst.window", fmt.Sprint(burstDefaults.Window), "a biterm fits inside this many terms", whole(2, 1000))
	burstPosts      = declare("burst.posts", fmt.Sprint(burstDefaults.FitPosts), "a burst's best posts that themes are fitted to; 0 is all", whole(0, 1_000_000))
	burstChoice     = declare("burst.choice", string(burstDefaults.Choice), "how a theme is chosen: score, or centroid as in the thesis", oneOf("score", "centroid"))
	burstTermCount  = declare("burst.terms", fmt.Sprint(burstDefaults.Terms), "expansion terms from each burst", count)
	burstWeight     = declare("burst.weight", "0.3", "share of the burst terms in an expanded query", fraction)
	burstSeed       = declare("seed", "1", "seed of the topic model", whole(0, 1<<31-1))
)

func binWidth(text string) (time.Duration, error) {
	width, err := span(text)
	if err == nil && width != 0 && width < time.Second {
		return 0, fmt.Errorf("must be 0 or at least %v", time.Second)
	}
	return width, err
}

func init() {
	define("burst", feature{about: "likelihood of the terms of the bursts' chosen themes", compute: func(ctx context.Context, t *Topic) (result, error) {
		terms, err := t.burstTerms()
		if err != nil {
			return result{}, err
		}
		return t.likelihood(ctx, terms)
	}})
}

// Timeline is how a topic's candidates are spread over time.
type Timeline struct {
	Topic string    `json:"topic"`
	Query string    `json:"query"`
	Time  time.Time `json:"time,omitzero"` // T
	// Type is insensitive, recent or event.
	Type      string    `json:"type"`
	Histogram Histogram `json:"histogram"`
	Bursts    []Burst   `json:"bursts"`

	expansion []sql.Term
}

// Histogram counts the dated candidates in bins of equal width.
type Histogram struct {
	Start      time.Time `json:"start,omitzero"`
	BinSeconds int64     `json:"bin_seconds"`
	Counts     []int     `json:"counts"`
}

// Burst is a spell with unusually many candidates.
type Burst struct {
	Start time.Time `json:"start"`
	End   time.Time `json:"end"` // the first instant after it
	Count int       `json:"count"`
	// Terms are the chosen theme's best that are not in the query.
	Terms  []string `json:"terms"`
	Themes []Theme  `json:"themes"`
}

// Theme is a group of a burst's posts that share their words.
type Theme struct {
	Chosen   bool       `json:"chosen"`
	Size     int        `json:"size"`
	Centroid time.Time  `json:"centroid,omitzero"`
	Terms    []sql.Term `json:"terms"` // weighted by their probability
}

func (t *Topic) burstTerms() ([]sql.Term, error) {
	return t.termModel("burst", dependency{}, func() ([]sql.Term, error) {
		timeline, err := t.Timeline()
		return timeline.expansion, err
	})
}

// Timeline types the topic and finds its bursts and their themes.
func (t *Topic) Timeline() (Timeline, error) {
	return remember(t, "timeline", func() (Timeline, error) {
		t.hasDates()
		posts, vocabulary := t.posts()
		options := t.burstOptions(vocabulary)
		if err := options.Validate(); err != nil {
			return Timeline{}, err
		}
		found := burst.Analyze(posts, t.now, options)
		if options.BinWidth > 0 && found.Histogram.BinWidth > options.BinWidth {
			t.Note("burst.bin=%v would need too many bins, so a wider one is used", options.BinWidth)
		}
		timeline := t.describeTimeline(found, vocabulary)
		return timeline, t.show(sql.KindTimeline, "timeline", dependency{}, timeline)
	})
}

// posts numbers the selectable terms in the order of their bytes, which is how ties are settled.
func (t *Topic) posts() (posts []burst.Post, vocabulary []string) {
	numbers := map[string]int32{}
	for i := range t.Documents {
		for _, term := range t.Documents[i].Terms() {
			numbers[term] = 0
		}
	}
	maps.DeleteFunc(numbers, func(term string, _ int32) bool { return !t.analyzer.Selectable(term) })
	vocabulary = slices.Sorted(maps.Keys(numbers))
	for n, term := range vocabulary {
		numbers[term] = int32(n)
	}
	posts = make([]burst.Post, len(t.Documents))
	for i := range posts {
		posts[i] = burst.Post{Time: t.Documents[i].Time, Score: t.Scores[i]}
		for _, term := range t.Documents[i].Terms() {
			if n, ok := numbers[term]; ok {
				posts[i].Terms = append(posts[i].Terms, n)
			}
		}
	}
	return posts, vocabulary
}

func (t *Topic) burstOptions(vocabulary []string) burst.Options {
	o := burstDefaults
	o.P, o.ScaleP, o.S, o.BinWidth = burstP.of(t), burstRule.of(t) == "scaled", burstS.of(t), burstBin.of(t)
	o.Tau, o.Alpha, o.MaxBursts = burstTau.of(t), burstAlpha.of(t), burstCount.of(t)
	o.Themes, o.Iterations, o.Window, o.FitPosts = burstThemes.of(t), burstIterations.of(t), burstWindow.of(t), burstPosts.of(t)
	o.Choice, o.Terms = burst.Choice(burstChoice.of(t)), burstTermCount.of(t)
	// Seeding by the query, not its id, gives a server the same themes as a batch.
	seed := fnv.New64a()
	fmt.Fprint(seed, burstSeed.of(t))
	for _, term := range t.query {
		fmt.Fprint(seed, " ", term.Text)
		if n, ok := slices.BinarySearch(vocabulary, term.Text); ok {
			o.Query = append(o.Query, int32(n))
		}
	}
	o.Seed = seed.Sum64()
	return o
}

func (t *Topic) describeTimeline(found burst.Timeline, vocabulary []string) Timeline {
	named := func(terms []burst.Term) []sql.Term {
		result := make([]sql.Term, len(terms))
		for i, term := range terms {
			result[i] = sql.Term{Text: vocabulary[term.ID], Weight: term.Weight}
		}
		return result
	}
	h := found.Histogram
	timeline := Timeline{Topic: t.ID(), Query: t.input.Query.Text, Time: t.now, Type: string(found.Type), Bursts: []Burst{},
		Histogram: Histogram{h.Start.UTC(), int64(h.BinWidth / time.Second), append([]int{}, h.Counts...)}, expansion: named(found.Expansion())}
	for _, b := range found.Bursts {
		described := Burst{Start: b.Start.UTC(), End: b.End.UTC(), Count: b.Count, Terms: []string{}, Themes: []Theme{}}
		for _, term := range b.Expansion {
			described.Terms = append(described.Terms, vocabulary[term.ID])
		}
		for _, theme := range b.Themes {
			described.Themes = append(described.Themes, Theme{theme.Chosen, theme.Size, theme.Centroid.Time.UTC().Truncate(time.Second), named(theme.Terms)})
		}
		timeline.Bursts = append(timeline.Bursts, described)
	}
	return timeline
}
