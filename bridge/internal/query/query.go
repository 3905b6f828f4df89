// Package query writes weighted queries in the engines' languages. No character
// of a term can become syntax.
package query

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"secondpass/internal/window"
)

// Query is one topic's weighted query.
type Query struct {
	Topic, Text, Method string
	// Field is the one to search, for a server.
	Field   string
	Clauses []Clause
	// Words says how to write each term. Analyzed says that they are index terms,
	// which the engine must not analyse again.
	Words    map[string]string
	Analyzed bool
	// Unsure has the terms whose Words are words all the same, since their stems are only a guess.
	Unsure map[string]bool
}

// Clause is a group of terms or windows with its share of the query.
type Clause struct {
	Weight float64
	Units  []window.Unit
}

func (c Clause) total() (sum float64) {
	for _, unit := range c.Units {
		sum += unit.Weight
	}
	return sum
}

// boosts flattens the query into distinct units whose weights add up to 1.
func (q *Query) boosts() (units []window.Unit) {
	total, place := 0.0, map[string]int{}
	for _, clause := range q.Clauses {
		total += clause.Weight
	}
	for _, clause := range q.Clauses {
		scale := clause.Weight / total / clause.total()
		for _, unit := range clause.Units {
			key := unit.Expr.String()
			if _, ok := place[key]; !ok {
				place[key], units = len(units), append(units, window.Unit{Expr: unit.Expr})
			}
			units[place[key]].Weight += scale * unit.Weight
		}
	}
	return units
}

func (q *Query) words(e window.Expr) []string {
	words := e.Terms()
	for i, term := range words {
		words[i] = q.Words[term]
	}
	return words
}

// syntax is a query language, with what goes around a file of its queries.
type syntax struct {
	head, tail string
	format     func(*Query) string
	needsField bool
}

var syntaxes = map[string]syntax{
	"indri":         {head: "<parameters>\n", tail: "</parameters>\n", format: formatIndri},
	"lucene":        {format: formatLucene},
	"json":          {format: formatJSON},
	"solr":          {format: formatSolr, needsField: true},
	"opensearch":    {format: formatOpenSearch, needsField: true},
	"elasticsearch": {format: formatOpenSearch, needsField: true},
}

// NeedsField reports whether a syntax names the field in each query.
func NeedsField(syntax string) bool { return syntaxes[syntax].needsField }

// CanWrite reports whether a syntax has a way to ask for e.
func CanWrite(syntax string, q *Query, e window.Expr) bool {
	return syntax != "indri" || !slices.ContainsFunc(q.words(e), func(word string) bool { return len(indriPieces(word)) == 0 })
}

// Writer writes a file of queries.
type Writer struct {
	w io.Writer
	syntax
}

// NewWriter takes the name of a syntax. It writes nothing yet.
func NewWriter(w io.Writer, name string) (*Writer, error) {
	s, ok := syntaxes[name]
	if !ok {
		return nil, fmt.Errorf("there is no syntax %q; choose from %s", name, strings.Join(slices.Sorted(maps.Keys(syntaxes)), ", "))
	}
	return &Writer{w, s}, nil
}

// Write adds a query.
func (w *Writer) Write(q Query) error { return w.put(w.format(&q)) }

// Close ends the file.
func (w *Writer) Close() error { return w.put(w.tail) }

func (w *Writer) put(text string) error {
	text, w.head = w.head+text, ""
	_, err := io.WriteString(w.w, text)
	return err
}

// decimal writes a positive weight with no exponent, which neither engine reads.
func decimal(weight float64, digits int) string {
	places := max(1, digits-1-int(math.Floor(math.Log10(max(weight, 1e-30)))))
	text := strings.TrimRight(strconv.FormatFloat(weight, 'f', places, 64), "0")
	if strings.HasSuffix(text, ".") {
		return text + "0"
	}
	return text
}
