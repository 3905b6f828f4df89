package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

// NoDates is the DateField that leaves the documents undated.
const NoDates = "none"

// usualDates are the names of a document's own date, the likeliest first.
var usualDates = []string{"date", "published", "published_at", "publish_date", "created", "created_at", "time", "timestamp", "@timestamp"}

// chooseDate settles DateField among the index's date fields, unless the user has.
func (s *server) chooseDate(dates []string) {
	if s.DateField == NoDates {
		s.DateField = ""
		return
	}
	if s.DateField != "" || len(dates) == 0 {
		return
	}
	usual := slices.IndexFunc(usualDates, func(name string) bool { return slices.Contains(dates, name) })
	switch {
	case len(dates) == 1:
		s.DateField = dates[0]
	case usual >= 0:
		s.DateField = usualDates[usual]
	default:
		s.Warn("the documents are left undated; give --date-field one of: " + strings.Join(dates, ", "))
		return
	}
	s.Tell(fmt.Sprintf("the dates are from the field %s; --date-field chooses another, or %s", s.DateField, NoDates))
}

// checkFields refuses the fields that the user named and the index lacks.
func (s *server) checkFields(exists func(name string) bool, others []string) error {
	for _, given := range []struct {
		flag  string
		names []string
	}{{"--id-field", []string{s.IDField}}, {"--text-field", s.TextFields}, {"--date-field", []string{s.DateField}}} {
		for _, name := range given.names {
			if name != "" && name != NoDates && !exists(name) {
				return noSuchField("field", name, given.flag, others)
			}
		}
	}
	return nil
}

// takeTextFrom settles TextFields, given those that are copied to the Field.
func (s *server) takeTextFrom(sources []string) {
	s.TextFields = slices.Concat(sources, []string{s.Field})
	if sources != nil {
		s.Tell(fmt.Sprintf("the text is that of %s, which is copied to %s, and any that is stored there; --text-field chooses other fields", strings.Join(sources, ", "), s.Field))
	}
}

// documents takes the values of a hit's fields by name, or nil for a hit that is gone.
func (s *server) documents(hits []Hit, valuesOf func(Hit) map[string]gjson.Result) (documents []record.Document, err error) {
	origin := record.Origin{File: Name(s.URL)}
	for _, hit := range hits {
		values := valuesOf(hit)
		if values == nil {
			continue
		}
		d, err := s.document(hit, values)
		if err != nil {
			return nil, err
		}
		d.Origin = origin
		documents = append(documents, d)
	}
	return documents, nil
}

func (s *server) document(hit Hit, values map[string]gjson.Result) (d record.Document, err error) {
	var lines []string
	for _, field := range s.TextFields {
		earlier := lines
		for _, value := range values[field].Array() {
			// A copied value that is stored is listed under both fields.
			if !slices.Contains(earlier, value.String()) {
				lines = append(lines, value.String())
			}
		}
	}
	d = record.Document{ID: hit.Doc, Text: strings.Join(lines, "\n")}
	if date := first(values[s.DateField]); date != "" {
		d.Time, err = input.ParseTime(date)
	}
	if err != nil {
		return d, fmt.Errorf("document %s, field %q: %w", d.ID, s.DateField, err)
	}
	if vector := values[s.VectorField]; len(vector.Array()) > 0 {
		d.Vector, err = record.ParseVector(vector.Raw)
	}
	if err != nil {
		return d, fmt.Errorf("document %s: the vector in %q %w", d.ID, s.VectorField, err)
	}
	return d, nil
}

// first returns a field's first value, with a number as it was written.
func first(values gjson.Result) string {
	value := values
	if values.IsArray() {
		value = values.Get("0")
	}
	// A part of the answer would keep all of it alive.
	if value.Type == gjson.Number {
		return strings.Clone(value.Raw)
	}
	return strings.Clone(value.String())
}

func scoreOf(value gjson.Result) float64 {
	if value.Type != gjson.Number {
		return math.NaN()
	}
	return value.Num
}

// inOrder sorts tokens by position, and those that share one by term.
func inOrder(tokens []record.Token) []record.Token {
	slices.SortFunc(tokens, func(a, b record.Token) int {
		if a.Pos != b.Pos {
			return a.Pos - b.Pos
		}
		return strings.Compare(a.Term, b.Term)
	})
	return tokens
}
