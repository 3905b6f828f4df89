// Package window counts terms and proximity windows exactly as Indri does.
package window

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Expr is a term or a window over other expressions. The zero Expr stands for a
// stopword and matches nothing.
type Expr struct {
	Term    string
	Parts   []Expr
	Ordered bool
	Width   int // 0 is unlimited
}

// Stopped reports whether e is the zero Expr.
func (e Expr) Stopped() bool { return e.Term == "" && len(e.Parts) == 0 }

// Ordered is Indri's #N. Outer stopwords are dropped; an inner run of k
// stopwords splits the window into halves that may be k+1 times as far apart.
func Ordered(width int, parts ...Expr) Expr {
	for len(parts) > 0 && parts[0].Stopped() {
		parts = parts[1:]
	}
	for len(parts) > 0 && parts[len(parts)-1].Stopped() {
		parts = parts[:len(parts)-1]
	}
	gap := slices.IndexFunc(parts, Expr.Stopped)
	if gap < 0 {
		return enclose(Expr{Parts: parts, Ordered: true, Width: width})
	}
	stopped := slices.IndexFunc(parts[gap:], func(e Expr) bool { return !e.Stopped() })
	halves := []Expr{Ordered(width, parts[:gap]...), Ordered(width, parts[gap:]...)}
	return Expr{Parts: halves, Ordered: true, Width: width * (stopped + 1)}
}

// Unordered is Indri's #uwN, or #band with width 0. Stopwords are dropped, and
// so are repeats, since one position can stand for all copies of a term.
func Unordered(width int, parts ...Expr) Expr {
	parts = slices.DeleteFunc(slices.Clone(parts), Expr.Stopped)
	slices.SortFunc(parts, func(a, b Expr) int { return cmp.Compare(a.String(), b.String()) })
	parts = slices.CompactFunc(parts, func(a, b Expr) bool { return a.String() == b.String() })
	return enclose(Expr{Parts: parts, Width: width})
}

// enclose reduces a window of fewer than two parts to what it holds.
func enclose(e Expr) Expr {
	switch len(e.Parts) {
	case 0:
		return Expr{}
	case 1:
		return e.Parts[0]
	}
	return e
}

// Terms returns the terms that every match must contain.
func (e Expr) Terms() []string {
	if e.Term != "" {
		return []string{e.Term}
	}
	var terms []string
	for _, part := range e.Parts {
		terms = append(terms, part.Terms()...)
	}
	return terms
}

// String writes e in Indri's syntax, with terms quoted so that they are not
// stemmed again. Equivalent expressions give the same string.
func (e Expr) String() string {
	return e.Format(func(term string) string { return `"` + term + `"` })
}

// Format writes e in Indri's syntax with each term spelled by spell.
func (e Expr) Format(spell func(term string) string) string {
	if len(e.Parts) == 0 {
		return spell(e.Term)
	}
	parts := make([]string, len(e.Parts))
	for i, part := range e.Parts {
		parts[i] = part.Format(spell)
	}
	return e.operator() + "(" + strings.Join(parts, " ") + ")"
}

func (e Expr) operator() string {
	switch {
	case e.Ordered && e.Width == 0:
		return "#od"
	case e.Ordered:
		return fmt.Sprintf("#%d", e.Width)
	case e.Width == 0:
		return "#band"
	}
	return fmt.Sprintf("#uw%d", e.Width)
}
