package temporal

import (
	"context"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"time"

	"secondpass/internal/feature"
	"secondpass/internal/feature/retrieval"
	"secondpass/internal/feature/temporal/burst"
	"secondpass/internal/store"
)

// This file joins the store to Kouider Aki and Ghellal's bursts.

var burstDefaults = burst.DefaultOptions()

var (
	burstP          = feature.Declare("burst.p", fmt.Sprint(burstDefaults.P), "P: a topic whose peak holds a smaller share is insensitive", feature.Fraction)
	burstRule       = feature.Declare("burst.rule", "scaled", "scaled fits P to the number of bins; printed takes it as the thesis does", feature.OneOf("scaled", "printed"))
	burstS          = feature.Declare("burst.s", fmt.Sprint(burstDefaults.S), "S: how many times the second peak a recent topic's peak is", feature.Between(1, 1e6))
	burstBin        = feature.Declare("burst.bin", "0", "width of the histogram's bins; 0 chooses it from the span", binWidth)
	burstTau        = feature.Declare("burst.tau", fmt.Sprint(burstDefaults.Tau), "mean deviations above the running mean that open a burst", feature.Positive)
	burstAlpha      = feature.Declare("burst.alpha", fmt.Sprint(burstDefaults.Alpha), "weight of each new bin in the running mean", feature.Between(1e-6, 1))
	burstCount      = feature.Declare("burst.count", fmt.Sprint(burstDefaults.MaxBursts), "bursts kept", feature.Count)
	burstThemes     = feature.Declare("burst.themes", fmt.Sprint(burstDefaults.Themes), "themes fitted to each burst", feature.Whole(1, 1000))
	burstIterations = feature.Declare("burst.iterations", fmt.Sprint(burstDefaults.Iterations), "sweeps of the Gibbs sampler", feature.Count)
	burstWindow     = feature.Declare("burst.window", fmt.Sprint(burstDefaults.Window), "a biterm fits inside this many terms", feature.Whole(2, 1000))
	burstPosts      = feature.Declare("burst.posts", fmt.Sprint(burstDefaults.FitPosts), "a burst's best posts that themes are fitted to; 0 is all", feature.Whole(0, 1_000_000))
	burstChoice     = feature.Declare("burst.choice", string(burstDefaults.Choice), "how a theme is chosen: score, or centroid as in the thesis", feature.OneOf("score", "centroid"))
	burstTermCount  = feature.Declare("burst.terms", fmt.Sprint(burstDefaults.Terms), "expansion terms from each burst", feature.Count)
	burstWeight     = feature.Declare("burst.weight", "0.3", "share of the burst terms in an expanded query", feature.Fraction)
	burstSeed       = feature.Declare("seed", "1", "seed of the topic model", feature.Whole(0, 1<<31-1))
)

func binWidth(text string) (time.Duration, error) {
	width, err := feature.Span(text)
	if err == nil && width != 0 && width < time.Second {
		return 0, fmt.Errorf("must be 0 or at least %v", time.Second)
	}
	return width, err
}

func burstLikelihood(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	terms, err := burstTerms(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	return retrieval.Likelihood(ctx, t, terms)
}

func expandWithBursts(ctx context.Context, t *feature.Topic) ([]feature.Clause, error) {
	terms, err := burstTerms(ctx, t)
	return feature.Extend(t.Query.Plain(), terms, burstWeight.Of(t)), err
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

	expansion []store.Term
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
	Chosen   bool         `json:"chosen"`
	Size     int          `json:"size"`
	Centroid time.Time    `json:"centroid,omitzero"`
	Terms    []store.Term `json:"terms"` // weighted by their probability
}

func burstTerms(ctx context.Context, t *feature.Topic) ([]store.Term, error) {
	return feature.TermModel(t, "burst", feature.Needs{}, func() ([]store.Term, error) {
		timeline, err := FindTimeline(ctx, t)
		return timeline.expansion, err
	})
}

// FindTimeline types the topic and finds its bursts and their themes.
var FindTimeline = feature.Once(func(ctx context.Context, t *feature.Topic) (Timeline, error) {
	feature.HasDates(t)
	posts, vocabulary := numberedPosts(t)
	options := burstOptions(t, vocabulary)
	if err := options.Validate(); err != nil {
		return Timeline{}, err
	}
	options.Done = ctx.Done()
	found := burst.Analyze(posts, t.Query.Time, options)
	if err := ctx.Err(); err != nil {
		return Timeline{}, err
	}
	if options.BinWidth > 0 && found.Histogram.BinWidth > options.BinWidth {
		t.Note("burst.bin=%v would need too many bins, so a wider one is used", options.BinWidth)
	}
	timeline := describeTimeline(t, found, vocabulary)
	return timeline, t.Show(store.KindTimeline, "timeline", feature.Needs{}, timeline)
})

// numberedPosts numbers the selectable terms in the order of their bytes, which is how ties are settled.
func numberedPosts(t *feature.Topic) (posts []burst.Post, vocabulary []string) {
	numbers := map[string]int32{}
	for i := range t.Documents {
		for _, term := range t.Documents[i].Terms() {
			numbers[term] = 0
		}
	}
	maps.DeleteFunc(numbers, func(term string, _ int32) bool { return !t.Analyzer.Selectable(term) })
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

func burstOptions(t *feature.Topic, vocabulary []string) burst.Options {
	o := burstDefaults
	o.P, o.ScaleP, o.S, o.BinWidth = burstP.Of(t), burstRule.Of(t) == "scaled", burstS.Of(t), burstBin.Of(t)
	o.Tau, o.Alpha, o.MaxBursts = burstTau.Of(t), burstAlpha.Of(t), burstCount.Of(t)
	o.Themes, o.Iterations, o.Window, o.FitPosts = burstThemes.Of(t), burstIterations.Of(t), burstWindow.Of(t), burstPosts.Of(t)
	o.Choice, o.Terms = burst.Choice(burstChoice.Of(t)), burstTermCount.Of(t)
	// Seeding by the query, not its id, gives a server the same themes as a batch.
	seed := fnv.New64a()
	fmt.Fprint(seed, burstSeed.Of(t))
	for _, term := range t.Query.Terms {
		fmt.Fprint(seed, " ", term.Text)
		if n, ok := slices.BinarySearch(vocabulary, term.Text); ok {
			o.Query = append(o.Query, int32(n))
		}
	}
	o.Seed = seed.Sum64()
	return o
}

func describeTimeline(t *feature.Topic, found burst.Timeline, vocabulary []string) Timeline {
	named := func(terms []burst.Term) []store.Term {
		result := make([]store.Term, len(terms))
		for i, term := range terms {
			result[i] = store.Term{Text: vocabulary[term.ID], Weight: term.Weight}
		}
		return result
	}
	h := found.Histogram
	timeline := Timeline{Topic: t.Query.ID, Query: t.Query.Text, Time: t.Query.Time, Type: string(found.Type), Bursts: []Burst{},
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
