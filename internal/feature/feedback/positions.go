package feedback

import (
	"context"
	"slices"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/postings"
	"secondpass/internal/store"
	"secondpass/internal/window"
)

// This file holds the features of where in a document the query's terms stand.

var (
	leadWords    = feature.Declare("lead.words", "20", "position at which a term counts half as much as at the start", feature.Positive)
	nearWindow   = feature.Declare("near.window", "8", "a pair of query terms is near if it fits in this many words", feature.Whole(2, 1000))
	passageWords = feature.Declare("passage.words", "30", "length of a passage", feature.Count)
)

var (
	leading  = feature.Feature{Name: "lead", About: "how early it has the query's terms, as in its title", Compute: lead}
	nearness = feature.Feature{Name: "near", About: "BM25 over the pairs of neighbouring query terms that it has close together", Compute: near}
	passages = feature.Feature{Name: "passage", About: "how well its best passage covers the query", Compute: passage}
)

// occurrence is a query term, by its place in Query.Content, at a position.
type occurrence = postings.Occurrence

func placesOf(terms []store.Term) map[string]int32 {
	places := make(map[string]int32, len(terms))
	for i, term := range terms {
		places[term.Text] = int32(i)
	}
	return places
}

// occurrences lists them for each candidate, in order.
var occurrences = feature.Once(func(ctx context.Context, t *feature.Topic) ([][]occurrence, error) {
	all, err := t.Sums.QueryOccurrences(ctx)
	places := slices.Repeat([]int32{-1}, len(t.Query.Terms)) // by number
	for place, term := range t.Query.Content {
		places[t.Sums.Number(term.Text)] = int32(place)
	}
	byDocument := make([][]occurrence, len(all))
	for doc, found := range all {
		byDocument[doc] = make([]occurrence, 0, len(found))
		for _, o := range found {
			if place := places[o.Term]; place >= 0 {
				byDocument[doc] = append(byDocument[doc], occurrence{Term: place, Position: o.Position})
			}
		}
	}
	return byDocument, err
})

// located returns the weighted query, and where each candidate has its terms.
func located(ctx context.Context, t *feature.Topic) ([]store.Term, [][]occurrence, error) {
	query, err := weightedQuery(ctx, t)
	if err != nil {
		return nil, nil, err
	}
	found, err := occurrences(ctx, t)
	return query, found, err
}

func lead(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	query, found, err := located(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	units := make([]store.Unit, len(query))
	for i, term := range query {
		units[i].Weight = term.Weight
	}
	for doc := range found {
		for _, o := range found[doc] {
			if unit := &units[o.Term]; !unit.Has(int32(doc)) {
				unit.Matches = append(unit.Matches, window.Match{Doc: int32(doc), Count: o.Position})
			}
		}
	}
	values, err := t.Sums.AggregateUnits(ctx, "lead", units, map[string]any{"h": leadWords.Of(t)})
	return feature.Result{Values: values, Terms: query}, err
}

// partner is the other term of a pair, and that pair's unit.
type partner struct {
	term int32
	unit int
}

// pairsOf weighs each pair of neighbouring terms by the commoner of the two.
func pairsOf(t *feature.Topic, rarity []float64) (units []store.Unit, partners [][]partner) {
	places := placesOf(t.Query.Content)
	partners = make([][]partner, len(places))
	weightOf := func(place int32) float64 { return rarity[t.Sums.Number(t.Query.Content[place].Text)] }
	previous := int32(-1)
	for _, token := range t.Query.IndexedTokens {
		place, isContent := places[token.Term]
		if !isContent {
			continue
		}
		if previous >= 0 && previous != place {
			partners[previous] = append(partners[previous], partner{place, len(units)})
			partners[place] = append(partners[place], partner{previous, len(units)})
			units = append(units, store.Unit{Weight: min(weightOf(previous), weightOf(place))})
		}
		previous = place
	}
	return units, partners
}

func near(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	query, found, err := located(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	rarity, err := termRarity(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	units, partners := pairsOf(t, rarity)
	width := int32(nearWindow.Of(t))
	for doc := range found {
		lastSeen := slices.Repeat([]int32{-width}, len(query))
		for _, o := range found[doc] {
			for _, p := range partners[o.Term] {
				if o.Position-lastSeen[p.term] < width {
					units[p.unit].Count(int32(doc))
				}
			}
			lastSeen[o.Term] = o.Position
		}
	}
	values, err := t.Sums.AggregateUnits(ctx, "near", units, map[string]any{"k1": matchK1.Of(t), "b": matchB.Of(t)})
	return feature.Result{Values: values, Terms: query}, err
}

// passage is the most that any window scores by Σ weight·tf / (tf + k).
func passage(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	query, found, err := located(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	values := column.Missing(len(found))
	for doc := range found {
		if t.Documents[doc].Found {
			values[doc] = bestWindow(found[doc], query, int32(passageWords.Of(t)))
		}
	}
	return feature.Result{Values: column.Of(values), Terms: query}, nil
}

// BestParts cuts a candidate into equal parts, and orders them as passage would score them.
func BestParts(ctx context.Context, t *feature.Topic, doc, parts int) ([]int, error) {
	query, found, err := located(ctx, t)
	if err != nil {
		return nil, err
	}
	positions := store.Positions(&t.Documents[doc])
	byPart := make([][]occurrence, parts)
	for _, o := range found[doc] {
		part := int(o.Position) * parts / positions
		byPart[part] = append(byPart[part], o)
	}
	scores := make([]float64, parts)
	for part := range scores {
		scores[part] = bestWindow(byPart[part], query, int32(positions))
	}
	return column.Descending(scores), nil
}

func bestWindow(found []occurrence, query []store.Term, width int32) (best float64) {
	// In so few words a repeat adds little, so k is small.
	const k = 0.3
	counts := make([]float64, len(query))
	// gain is what one more of a term adds to those that are counted.
	gain := func(term int32) float64 {
		tf := counts[term]
		return query[term].Weight * ((tf+1)/(tf+1+k) - tf/(tf+k))
	}
	score, first := 0.0, 0
	for _, o := range found {
		for ; o.Position-found[first].Position >= width; first++ {
			counts[found[first].Term]--
			score -= gain(found[first].Term)
		}
		score += gain(o.Term)
		counts[o.Term]++
		best = max(best, score)
	}
	return best
}
