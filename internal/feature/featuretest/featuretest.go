// Package featuretest sets a topic up for the tests of features.
package featuretest

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/parallel"
	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/store"
	"secondpass/sql"
)

var noon = time.Date(2026, 3, 4, 12, 0, 0, 0, time.UTC)

// Must stops the test at an error.
func Must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Scene is a store and one topic, whose candidates are the target's documents in order.
type Scene struct {
	*testing.T
	store   *store.Store
	Input   rank.Input
	Options rank.Options
}

// Dated makes a document from some hours before noon.
func Dated(hoursAgo float64, text string) record.Document {
	return record.Document{Text: text, Time: noon.Add(-time.Duration(hoursAgo * float64(time.Hour)))}
}

// Undated makes a document of each text.
func Undated(texts ...string) (documents []record.Document) {
	for _, text := range texts {
		documents = append(documents, record.Document{Text: text})
	}
	return documents
}

// New makes a scene that lasts as long as the test.
func New(t *testing.T, query string, documents ...record.Document) *Scene {
	t.Helper()
	opened, err := sql.Open(t.Context(), "", sql.Options{Workers: 1})
	Must(t, err)
	t.Cleanup(func() { Must(t, opened.Close()) })
	s := &Scene{T: t, store: (*store.Store)(opened), Input: rank.Input{Query: record.Topic{ID: "1", Text: query, Time: noon}}}
	s.Add(store.Target, "", documents...)
	for i := range documents {
		s.Input.Hits = append(s.Input.Hits, record.Hit{Doc: fmt.Sprint("d", i+1), Score: float64(len(documents) - i)})
	}
	return s
}

// Add numbers documents d1, d2, …
func (s *Scene) Add(collection, role string, documents ...record.Document) {
	s.Helper()
	for i := range documents {
		documents[i].ID = fmt.Sprint("d", i+1)
	}
	Must(s.T, s.store.Import(s.Context(), func(tx *store.Tx) error {
		return errors.Join(tx.Declare(s.Context(), collection, role), tx.AddDocuments(s.Context(), collection, parallel.Items(documents)))
	}))
}

// Try opens the topic with settings such as "mu=10 kl.terms=2".
func (s *Scene) Try(spec rank.Spec, settings string, use func(*rank.Topic, *rank.Model) error) error {
	overrides := map[string]string{}
	for pair := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(pair, "=")
		overrides[name] = value
	}
	model, err := rank.NewModel(spec, overrides, nil)
	if err != nil {
		return err
	}
	return s.store.ReadOne(s.Context(), func(session *store.Session) error {
		plan, err := rank.NewPlan(session.Catalog(), s.Options, nil)
		if err != nil {
			return err
		}
		topic, err := plan.Open(s.Context(), session, s.Input)
		if err != nil {
			return err
		}
		topic.Use(model)
		return use(topic, model)
	})
}

// With is Try for work that needs no model.
func (s *Scene) With(settings string, use func(*rank.Topic)) {
	s.Helper()
	Must(s.T, s.Try(rank.Spec{}, settings, func(t *rank.Topic, _ *rank.Model) error {
		use(t)
		return nil
	}))
}

// Compute returns one feature's values. A spec may hold its SQL.
func (s *Scene) Compute(spec rank.Spec, feature, settings string) (values []float64, err error) {
	spec.Weights = map[string]float64{feature: 1}
	err = s.Try(spec, settings, func(t *rank.Topic, m *rank.Model) error {
		table, err := t.Table(s.Context(), m)
		if err == nil {
			values = table.Column(2).(*array.Float64).Float64Values()
		}
		return err
	})
	return values, err
}

// Values is Compute for a feature that must not fail.
func (s *Scene) Values(feature, settings string) []float64 {
	s.Helper()
	values, err := s.Compute(rank.Spec{}, feature, settings)
	Must(s.T, err)
	return values
}

// Expect checks a feature's values.
func (s *Scene) Expect(feature, settings string, want ...float64) {
	s.Helper()
	if got := s.Values(feature, settings); !Near(got, want) {
		s.Errorf("%s with %q:\n got %v\nwant %v", feature, settings, got, want)
	}
}

// Near compares within 1e-9, with NaN equal to itself.
func Near(a, b []float64) bool {
	for i := range min(len(a), len(b)) {
		if math.IsNaN(a[i]) != math.IsNaN(b[i]) || math.Abs(a[i]-b[i]) > 1e-9 {
			return false
		}
	}
	return len(a) == len(b)
}

// Texts joins terms by spaces.
func Texts(terms []store.Term) string {
	var words []string
	for _, term := range terms {
		words = append(words, term.Text)
	}
	return strings.Join(words, " ")
}

// Small has six tokens: storm 3, wall 2, gull 1.
func Small(t *testing.T, query string) *Scene {
	return New(t, query, Dated(1, "storm wall storm"), Dated(24, "wall gull"), Dated(100, "storm"))
}

// Smoothed is P(w|d) in Small with mu 6, at which mu·p(w) is w's count.
func Smoothed(tf, cf, length float64) float64 { return (tf + cf) / (length + 6) }
