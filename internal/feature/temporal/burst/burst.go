// Package burst finds when a topic's posts came thick and fast, and what they
// were about then. It follows Kouider Aki and Ghellal (2023): type the query
// from its histogram, find the bursts, fit themes to each, and take expansion
// terms from one theme a burst.
package burst

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// A Post is one of a topic's candidates.
type Post struct {
	Time  time.Time // a post with the zero time is left out
	Score float64   // from the first stage, on any scale; higher is better
	Terms []int32   // the selectable terms in text order; ties go to the smaller id
}

// Type says how a query depends on time.
type Type string

// The types of query.
const (
	Insensitive Type = "insensitive" // no peak stands out
	Recent      Type = "recent"      // one peak, just before the query
	Event       Type = "event"       // any other peaks
)

// A Timeline is what Analyze finds for one topic.
type Timeline struct {
	Type      Type
	Histogram Histogram
	Bursts    []Burst // in time order; none if the topic is insensitive
}

// A Burst is a spell of unusually many posts.
type Burst struct {
	Start, End time.Time // End is the first instant after it
	Count      int
	Centroid   Point
	Themes     []Theme // largest first
	// Expansion is the chosen theme's best terms that are not in the query.
	// Over all of a timeline's bursts the weights add up to 1.
	Expansion []Term
}

// A Theme is a group of a burst's posts that share their words.
type Theme struct {
	Terms    []Term // the likeliest, weighted by their probability in the theme
	Size     int    // in posts
	Centroid Point
	Chosen   bool
}

// A Point is a place on the curve of a burst's density over time.
type Point struct {
	Time    time.Time
	Density float64 // in shares of the burst a day
}

// A Term is a term's id with a weight.
type Term struct {
	ID     int32
	Weight float64
}

// Analyze types a topic and finds its bursts and their themes. The posts come
// in first-stage order, now is the topic's time, and o must be valid.
func Analyze(posts []Post, now time.Time, o Options) Timeline {
	posts = slices.DeleteFunc(slices.Clone(posts), func(p Post) bool { return p.Time.IsZero() })
	if len(posts) == 0 {
		return Timeline{Type: Insensitive}
	}
	h := newHistogram(posts, o.BinWidth)
	t := Timeline{Type: classify(h, now, o), Histogram: h}
	if t.Type == Insensitive {
		return t
	}
	all := rate(posts)
	for _, s := range largestSpells(h, o) {
		b := Burst{Start: h.BinStart(s.from), End: h.BinStart(s.to), Count: s.count}
		b.describe(b.postsAmong(all), o)
		t.Bursts = append(t.Bursts, b)
	}
	t.normalizeExpansion()
	return t
}

// Expansion merges the bursts' expansion terms, heaviest first. Their weights
// add up to 1.
func (t Timeline) Expansion() []Term {
	var merged []Term
	for _, b := range t.Bursts {
		for _, term := range b.Expansion {
			if i := slices.IndexFunc(merged, func(m Term) bool { return m.ID == term.ID }); i >= 0 {
				merged[i].Weight += term.Weight
			} else {
				merged = append(merged, term)
			}
		}
	}
	slices.SortFunc(merged, heaviestFirst)
	return merged
}

func (t Timeline) normalizeExpansion() {
	var total float64
	for _, term := range t.Expansion() {
		total += term.Weight
	}
	for _, b := range t.Bursts {
		for i := range b.Expansion {
			b.Expansion[i].Weight /= total
		}
	}
}

func heaviestFirst(a, b Term) int {
	return cmp.Or(cmp.Compare(b.Weight, a.Weight), cmp.Compare(a.ID, b.ID))
}

// relevanceDecay is the number of ranks over which relevance falls e times.
const relevanceDecay = 30

// A rated post has a relevance in (0, 1].
type rated struct {
	Post
	relevance float64
}

// rate goes by how many posts scored higher, which means the same for any engine.
func rate(posts []Post) []rated {
	all := make([]rated, len(posts))
	var higher int
	for i, p := range posts {
		if p.Score != posts[higher].Score {
			higher = i
		}
		// The floor keeps the deepest posts of a long run from underflowing to 0.
		all[i] = rated{p, max(math.Exp(-float64(higher)/relevanceDecay), 1e-100)}
	}
	return all
}

func (b *Burst) postsAmong(all []rated) []rated {
	return slices.DeleteFunc(slices.Clone(all), func(p rated) bool {
		return p.Time.Before(b.Start) || !p.Time.Before(b.End)
	})
}
