package window

import (
	"math"
	"slices"

	"secondpass/internal/postings"
)

// Match is how often an expression occurs in one document.
type Match struct {
	Doc, Length, Count int32
}

// Matches returns the documents in which e occurs. lists must hold e's terms.
func (e Expr) Matches(lists map[string]*postings.List) []Match {
	terms := e.Terms()
	if len(terms) == 0 {
		return nil
	}
	shortest := slices.MinFunc(terms, func(a, b string) int { return len(lists[a].Docs) - len(lists[b].Docs) })
	lead := lists[shortest]
	matches := make([]Match, 0, len(lead.Docs))
	if len(e.Parts) == 0 {
		for i, doc := range lead.Docs {
			matches = append(matches, Match{doc, lead.Lengths[i], int32(len(lead.Positions(i)))})
		}
		return matches
	}

	cursors := make([]cursor, len(terms))
	for i, term := range terms {
		cursors[i].list = lists[term]
	}
	for i, doc := range lead.Docs {
		if !allReach(cursors, doc) {
			continue
		}
		if count := e.count(terms, cursors); count > 0 {
			matches = append(matches, Match{doc, lead.Lengths[i], count})
		}
	}
	return matches
}

// width is Width as a distance between positions, none of which are further apart.
func (e Expr) width() int32 { return int32(min(e.Width, math.MaxInt32)) }

// count takes a cursor for each of e's terms, all at one document.
func (e Expr) count(terms []string, cursors []cursor) int32 {
	isPair := len(e.Parts) == 2 && e.Parts[0].Term != "" && e.Parts[1].Term != "" && e.Width > 0
	switch {
	case isPair && e.Ordered:
		return countOrderedPairs(cursors[0].positions(), cursors[1].positions(), e.width())
	case isPair:
		return countUnorderedPairs(cursors[0].positions(), cursors[1].positions(), e.width())
	}
	return countDisjoint(e.spans(func(term string) []int32 { return cursors[slices.Index(terms, term)].positions() }))
}

type cursor struct {
	list *postings.List
	at   int
}

func (c *cursor) positions() []int32 { return c.list.Positions(c.at) }

// allReach moves the cursors up to doc and reports whether all lists have it.
func allReach(cursors []cursor, doc int32) bool {
	for i := range cursors {
		c := &cursors[i]
		for c.at < len(c.list.Docs) && c.list.Docs[c.at] < doc {
			c.at++
		}
		if c.at == len(c.list.Docs) || c.list.Docs[c.at] != doc {
			return false
		}
	}
	return true
}

// span is the positions from first to last, both included.
type span struct{ first, last int32 }

// spans lists e's occurrences in one document by their start. They may overlap.
func (e Expr) spans(positions func(term string) []int32) []span {
	if len(e.Parts) == 0 {
		at := positions(e.Term)
		spans := make([]span, len(at))
		for i, position := range at {
			spans[i] = span{position, position}
		}
		return spans
	}
	parts := make([][]span, len(e.Parts))
	for i, part := range e.Parts {
		parts[i] = part.spans(positions)
	}
	if e.Ordered {
		return orderedSpans(parts, e.width())
	}
	return unorderedSpans(parts, e.width())
}

// orderedSpans goes from each first part to the nearest next one, and never backtracks.
func orderedSpans(parts [][]span, width int32) []span {
	var spans []span
starts:
	for _, whole := range parts[0] {
		for _, part := range parts[1:] {
			next, ok := firstFrom(part, whole.last+1)
			if !ok || width > 0 && next.first-whole.last > width {
				continue starts
			}
			whole.last = next.last
		}
		spans = append(spans, whole)
	}
	return spans
}

// unorderedSpans takes, from each occurrence of any part, the shortest span that holds them all.
func unorderedSpans(parts [][]span, width int32) []span {
	starts := slices.Concat(parts...)
	slices.SortFunc(starts, func(a, b span) int { return int(a.first - b.first) })
	var spans []span
	for _, whole := range starts {
		for _, part := range parts {
			next, ok := firstFrom(part, whole.first)
			if !ok {
				return spans
			}
			whole.last = max(whole.last, next.last)
		}
		if width == 0 || whole.last-whole.first < width {
			spans = append(spans, whole)
		}
	}
	return spans
}

func firstFrom(spans []span, position int32) (span, bool) {
	i, _ := slices.BinarySearchFunc(spans, position, func(s span, p int32) int { return int(s.first - p) })
	if i == len(spans) {
		return span{}, false
	}
	return spans[i], true
}

// countDisjoint counts, from the left, the spans that start after the last one counted.
func countDisjoint(spans []span) (count int32) {
	last := int32(-1)
	for _, s := range spans {
		if s.first > last {
			count, last = count+1, s.last
		}
	}
	return count
}
