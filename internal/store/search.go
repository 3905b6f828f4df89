package store

import (
	"cmp"
	"context"
	"slices"

	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
	"secondpass/internal/window"
)

// Search is a query over the imported documents of one collection.
type Search struct {
	Units []window.Unit
	Mu    float64
	// Synonyms lists, for a term, others whose occurrences count as its own.
	Synonyms map[string][]string
	// MinTerms is how many of the units that are plain terms a document must have.
	MinTerms int
	// Accept may refuse documents; they do not count towards Limit.
	Accept func(*Document) bool
	Limit  int
}

// Search returns the best documents as Indri would score them, with ties in
// trec_eval's order.
func (s *Session) Search(ctx context.Context, c *Collection, q Search) ([]Document, error) {
	units, err := s.matchCollection(ctx, c, q)
	if err != nil {
		return nil, err
	}
	numbers, lengths := renumber(units, func(unit int) bool { return len(q.Units[unit].Expr.Parts) == 0 }, q.MinTerms)
	if err := s.loadUnits(units, sqlite.Serial(len(numbers)), sqlite.Ints(lengths)); err != nil {
		return nil, err
	}
	rank := func(best int) (ranked []scoredNumber, err error) {
		err = s.scoreUnits(ctx, q.Mu, best, func(doc int32, score float64) { ranked = append(ranked, scoredNumber{numbers[doc], score}) })
		return ranked, err
	}
	// A short list spares sorting the rest. It will do unless a tie runs off its end.
	var ranked []scoredNumber
	if q.Accept == nil {
		ranked, err = rank(10 * q.Limit)
	}
	if n := len(ranked); err == nil && n < len(numbers) && (n == 0 || ranked[n-1].score == ranked[q.Limit-1].score) {
		ranked, err = rank(everyDocument)
	}
	if err != nil {
		return nil, err
	}
	return s.fetchBest(ctx, ranked, q)
}

type scoredNumber struct {
	no    int32
	score float64
}

func (s *Session) matchCollection(ctx context.Context, c *Collection, q Search) ([]matchedUnit, error) {
	lists := map[string]*postings.List{}
	units := make([]matchedUnit, len(q.Units))
	for i, unit := range q.Units {
		synonyms := q.Synonyms[unit.Expr.Term]
		if err := s.postingLists(ctx, c, slices.Concat(unit.Expr.Terms(), synonyms), lists); err != nil {
			return nil, err
		}
		matches := unit.Expr.Matches(lists)
		for _, synonym := range synonyms {
			matches = mergeMatches(matches, window.Expr{Term: synonym}.Matches(lists))
		}
		cf := occurrences(matches)
		if unit.Expr.Term != "" && c.Statistics.FromEngine {
			stats, err := s.readTermStats(ctx, c, []string{unit.Expr.Term})
			if err != nil {
				return nil, err
			}
			cf = max(cf, stats[0].cf)
		}
		units[i] = matchedUnit{unit.Weight, c.Statistics.probability(cf), matches}
	}
	return units, nil
}

func mergeMatches(a, b []window.Match) []window.Match {
	if len(b) == 0 {
		return a
	}
	all := slices.Concat(a, b)
	slices.SortFunc(all, func(x, y window.Match) int { return cmp.Compare(x.Doc, y.Doc) })
	merged := all[:1]
	for _, match := range all[1:] {
		if last := &merged[len(merged)-1]; last.Doc == match.Doc {
			last.Count += match.Count
		} else {
			merged = append(merged, match)
		}
	}
	return merged
}

// renumber gives the documents that match at least need of the counted units the
// numbers 0, 1, …, which frames can index, and drops the matches of the others.
// It returns their numbers in the store and their lengths.
func renumber(units []matchedUnit, counted func(unit int) bool, need int) (numbers, lengths []int32) {
	var last int32
	for _, unit := range units {
		if n := len(unit.matches); n > 0 {
			last = max(last, unit.matches[n-1].Doc)
		}
	}
	// Both go by the number in the store.
	matched := make([]int32, last+1)
	renumbered := make([]int32, last+1)
	enough := int32(max(need, 1))
	for i, unit := range units {
		if !counted(i) {
			continue
		}
		for _, match := range unit.matches {
			matched[match.Doc]++
			if matched[match.Doc] == enough {
				renumbered[match.Doc] = int32(len(numbers))
				numbers = append(numbers, match.Doc)
				lengths = append(lengths, match.Length)
			}
		}
	}
	for i := range units {
		kept := units[i].matches[:0]
		for _, match := range units[i].matches {
			if matched[match.Doc] >= enough {
				match.Doc = renumbered[match.Doc]
				kept = append(kept, match)
			}
		}
		units[i].matches = kept
	}
	return numbers, lengths
}

// fetchBest reads documents from the top until it has enough. It never stops
// inside a group of equal scores, whose order depends on the ids.
func (s *Session) fetchBest(ctx context.Context, ranked []scoredNumber, q Search) ([]Document, error) {
	var best []Document
	for size := q.Limit; len(ranked) > 0 && len(best) < q.Limit; size *= 2 {
		end := min(size, len(ranked))
		for end < len(ranked) && ranked[end].score == ranked[end-1].score {
			end++
		}
		documents, err := s.documentsByNumber(ctx, project(ranked[:end], func(r *scoredNumber) int32 { return r.no }))
		if err != nil {
			return nil, err
		}
		for first := 0; first < end; {
			next := first + 1
			for next < end && ranked[next].score == ranked[first].score {
				next++
			}
			slices.SortFunc(documents[first:next], func(a, b Document) int { return cmp.Compare(b.ID, a.ID) })
			first = next
		}
		for i := range documents {
			if q.Accept == nil || q.Accept(&documents[i]) {
				best = append(best, documents[i])
			}
		}
		ranked = ranked[end:]
	}
	return best[:min(q.Limit, len(best))], nil
}
