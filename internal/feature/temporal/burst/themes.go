package burst

import (
	"cmp"
	"slices"
	"time"
)

// shownTerms is how many terms describe a theme.
const shownTerms = 10

// describe fills in the burst's centroid, themes and expansion.
func (b *Burst) describe(posts []rated, o Options) {
	c := newCurve(posts, b.Start)
	b.Centroid = c.centroid(c.everyPost())
	m := fitThemes(posts, o)
	labels := m.label(posts)
	if o.Choice == ByCentroid {
		labels = c.settle(labels, o.Themes)
	}
	groups := groupByLabel(labels, o.Themes)
	if len(groups) == 0 {
		return
	}
	for _, g := range groups {
		b.Themes = append(b.Themes, Theme{
			Terms:    best(m.terms(g.label), shownTerms, nil),
			Size:     len(g.posts),
			Centroid: c.centroid(g.posts),
		})
	}

	var chosen int
	if o.Choice == ByCentroid {
		chosen = b.nearestTheme()
		b.Expansion = best(m.terms(groups[chosen].label), o.Terms, o.Query)
		for i := range b.Expansion {
			b.Expansion[i].Weight = 1 // the thesis adds its terms unweighted
		}
	} else {
		chosen = mostRelevant(groups, posts)
		b.Expansion = best(groups[chosen].termsByRelevance(posts), o.Terms, o.Query)
	}
	b.Themes[chosen].Chosen = true
}

func (b *Burst) nearestTheme() int {
	gaps := make([]time.Duration, len(b.Themes))
	for i, theme := range b.Themes {
		gaps[i] = theme.Centroid.Time.Sub(b.Centroid.Time).Abs()
	}
	return slices.Index(gaps, slices.Min(gaps))
}

// A group is the posts of one theme, as indexes into the burst's posts.
type group struct {
	label int
	posts []int
}

// groupByLabel returns the themes that have posts, largest first.
func groupByLabel(labels []int, themes int) []group {
	groups := make([]group, themes)
	for post, label := range labels {
		if label != noTheme {
			groups[label] = group{label, append(groups[label].posts, post)}
		}
	}
	slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(len(b.posts), len(a.posts)) })
	return slices.DeleteFunc(groups, func(g group) bool { return len(g.posts) == 0 })
}

func mostRelevant(groups []group, posts []rated) int {
	totals := make([]float64, len(groups))
	for i, g := range groups {
		for _, post := range g.posts {
			totals[i] += posts[post].relevance
		}
	}
	return slices.Index(totals, slices.Max(totals))
}

// termsByRelevance weighs each of the group's terms by the relevance of all the
// burst's posts that hold it. Unlike a probability in the theme, this hardly
// depends on the seed, and a burst of poor matches adds little to the query.
func (g group) termsByRelevance(posts []rated) []Term {
	weights := map[int32]float64{}
	for _, post := range g.posts {
		for _, id := range posts[post].Terms {
			weights[id] = 0
		}
	}
	for _, p := range posts {
		for _, id := range slices.Compact(slices.Sorted(slices.Values(p.Terms))) {
			if _, inGroup := weights[id]; inGroup {
				weights[id] += p.relevance
			}
		}
	}
	terms := make([]Term, 0, len(weights))
	for id, weight := range weights {
		terms = append(terms, Term{id, weight})
	}
	return terms
}

// best returns the n heaviest terms, other than those in except.
func best(terms []Term, n int, except []int32) []Term {
	terms = slices.DeleteFunc(terms, func(t Term) bool { return slices.Contains(except, t.ID) })
	slices.SortFunc(terms, heaviestFirst)
	return slices.Clone(terms[:min(n, len(terms))])
}
