package store

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/column"
	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
	"secondpass/internal/window"
)

// matchedUnit is a term or window with what sdm.sql needs to know of it.
type matchedUnit struct {
	weight, p float64
	matches   []window.Match
}

// Windows scores the candidates by a weighted sum of terms and windows. It also
// returns the windows whose collection frequency had to be estimated.
func (w *Workspace) Windows(ctx context.Context, units []window.Unit, mu float64) (*array.Float64, []window.Expr, error) {
	var terms []string
	for _, unit := range units {
		terms = append(terms, unit.Expr.Terms()...)
	}
	lists, err := w.candidateLists(ctx, terms)
	if err != nil {
		return nil, nil, err
	}
	matched := make([]matchedUnit, len(units))
	var estimated []window.Expr
	for i, unit := range units {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		matches := unit.Expr.Matches(lists)
		cf, exact, err := w.frequency(ctx, unit.Expr)
		if err != nil {
			return nil, nil, err
		}
		if !exact {
			cf, estimated = max(cf, occurrences(matches)), append(estimated, unit.Expr)
		}
		matched[i] = matchedUnit{unit.Weight, w.target.Statistics.probability(cf), matches}
	}
	found := w.found()
	values := column.Missing(len(w.Documents))
	if err := w.session.loadUnits(matched, sqlite.Ints(found), intsOf(found, func(i *int32) int { return w.Documents[*i].Length })); err != nil {
		return nil, nil, err
	}
	err = w.session.scoreUnits(ctx, mu, everyDocument, func(doc int32, score float64) { values[doc] = score })
	return column.Of(values), estimated, err
}

// Unit is something that Go has found in the candidates, for SQL to sum.
type Unit struct {
	Weight float64
	// Matches are by rising place of the candidate.
	Matches []window.Match
}

// Has reports whether the last of the matches is in a candidate.
func (u *Unit) Has(doc int32) bool {
	return len(u.Matches) > 0 && u.Matches[len(u.Matches)-1].Doc == doc
}

// Count adds one to the match in a candidate.
func (u *Unit) Count(doc int32) {
	if !u.Has(doc) {
		u.Matches = append(u.Matches, window.Match{Doc: doc})
	}
	u.Matches[len(u.Matches)-1].Count++
}

// AggregateUnits is Aggregate for a file that reads the frames unit and unit_match.
func (w *Workspace) AggregateUnits(ctx context.Context, name string, units []Unit, args map[string]any) (*array.Float64, error) {
	matched := project(units, func(u *Unit) matchedUnit { return matchedUnit{weight: u.Weight, matches: u.Matches} })
	if err := w.session.loadUnits(matched, sqlite.Ints(nil), sqlite.Ints(nil)); err != nil {
		return nil, err
	}
	return w.Aggregate(ctx, name, Input{Args: args})
}

// candidateLists inverts the candidates for a few terms.
func (w *Workspace) candidateLists(ctx context.Context, terms []string) (map[string]*postings.List, error) {
	sought := postings.DictionaryOf(terms)
	byNumber, lists := make([]postings.List, sought.Len()), make(map[string]*postings.List, sought.Len())
	for i := range byNumber {
		lists[sought.Term(int32(i))] = &byNumber[i]
	}
	return lists, w.scan(ctx, sought, func(doc int, found []postings.Occurrence) {
		for _, o := range found {
			byNumber[o.Term].Add(int32(doc), int32(w.Documents[doc].Length), o.Position)
		}
	})
}

// frequency returns an expression's count in the whole collection. For a window
// that the engine did not count it is the count in the imported documents, which
// is exact only if they are all here, and otherwise a lower bound.
func (w *Workspace) frequency(ctx context.Context, e window.Expr) (cf float64, exact bool, err error) {
	stats, err := w.session.targetStats(ctx, e.Terms())
	if err != nil || slices.ContainsFunc(stats, func(s termStat) bool { return s.cf == 0 }) || e.Stopped() {
		return 0, true, err
	}
	if len(e.Parts) == 0 {
		return stats[0].cf, true, nil
	}
	if count, err := w.session.engineCount(ctx, w.target, e.String()); err != nil || !math.IsNaN(count.cf) {
		return count.cf, true, err
	}
	if err := w.session.postingLists(ctx, w.target, e.Terms(), w.indexedLists); err != nil {
		return 0, false, err
	}
	return occurrences(e.Matches(w.indexedLists)), w.target.Complete(), nil
}

func occurrences(matches []window.Match) (total float64) {
	for _, match := range matches {
		total += float64(match.Count)
	}
	return total
}

// loadUnits fills the frames of sdm.sql. docs are small numbers.
func (s *Session) loadUnits(units []matchedUnit, docs, lengths sqlite.Column) error {
	var doc, unit, tf []int32
	for i := range units {
		for _, match := range units[i].matches {
			doc, unit, tf = append(doc, match.Doc), append(unit, int32(i)), append(tf, match.Count)
		}
	}
	return errors.Join(
		s.load("unit", sqlite.Serial(len(units)),
			floatsOf(units, func(u *matchedUnit) float64 { return u.weight }),
			floatsOf(units, func(u *matchedUnit) float64 { return u.p })),
		s.load("unit_match", sqlite.Ints(doc), sqlite.Ints(unit), sqlite.Ints(tf)),
		s.load("scored", docs, lengths),
	)
}

const everyDocument = -1

// scoreUnits visits the best of the loaded documents, best first.
func (s *Session) scoreUnits(ctx context.Context, mu float64, best int, visit func(doc int32, score float64)) error {
	return s.conn.Each(ctx, s.store.scripts.aggregates["sdm"].query, sqlite.Args{"mu": mu, "best": best},
		func(row sqlite.Row) { visit(int32(row.Int(0)), row.Float(1)) })
}
