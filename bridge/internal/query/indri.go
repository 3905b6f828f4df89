package query

import (
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"

	"secondpass/internal/window"
)

// Indri's query language has no escapes, and its XML reader decodes no entities.
// Its index has no punctuation either, so a word is cut where Indri would cut it.
var (
	indriPiece  = regexp.MustCompile(`^-[0-9]+$|[\pL\pN\pM]+`)
	apostrophes = strings.NewReplacer("'", "")
)

func indriPieces(word string) []string {
	return indriPiece.FindAllString(apostrophes.Replace(word), -1)
}

func formatIndri(q *Query) string {
	clauses := make([]string, len(q.Clauses))
	for i, clause := range q.Clauses {
		clauses[i] = indriClause(q, clause)
	}
	text := clauses[0]
	if len(clauses) > 1 {
		text = indriWeight(clauses, func(i int) float64 { return q.Clauses[i].Weight })
	}
	return fmt.Sprintf("<query>\n<number>%s</number>\n<text>%s</text>\n</query>\n", html.EscapeString(q.Topic), text)
}

func indriClause(q *Query, clause Clause) string {
	units := make([]string, len(clause.Units))
	for i, unit := range clause.Units {
		units[i] = unit.Expr.Format(func(term string) string { return indriWord(q.Words[term], q.Analyzed && !q.Unsure[term]) })
	}
	if slices.ContainsFunc(clause.Units, func(u window.Unit) bool { return u.Weight != clause.Units[0].Weight }) {
		return indriWeight(units, func(i int) float64 { return clause.Units[i].Weight })
	}
	return "#combine(" + strings.Join(units, " ") + ")"
}

func indriWeight(parts []string, weight func(int) float64) string {
	const digits = 12
	weighted := make([]string, len(parts))
	for i, part := range parts {
		weighted[i] = decimal(weight(i), digits) + " " + part
	}
	return "#weight(" + strings.Join(weighted, " ") + ")"
}

// indriWord quotes an index term, so that it is neither stemmed nor stopped again.
func indriWord(word string, analyzed bool) string {
	pieces := indriPieces(word)
	if analyzed {
		for i, piece := range pieces {
			pieces[i] = `"` + piece + `"`
		}
	}
	if len(pieces) == 1 {
		return pieces[0]
	}
	return "#1(" + strings.Join(pieces, " ") + ")"
}

// IndriExpression writes an expression over index terms for dumpindex. It reports
// false if a term could not be in an Indri index.
func IndriExpression(e window.Expr) (string, bool) {
	for _, term := range e.Terms() {
		if !slices.Equal(indriPieces(term), []string{term}) {
			return "", false
		}
	}
	return e.String(), !e.Stopped()
}
