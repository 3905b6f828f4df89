package rankers

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/sql"
)

var noon = time.Date(2026, 3, 4, 12, 0, 0, 0, time.UTC)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// scene is a store and one topic, whose candidates are the target's documents in order.
type scene struct {
	*testing.T
	store   *sql.Store
	input   Input
	options Options
}

// dated makes a document from some hours before noon.
func dated(hoursAgo float64, text string) record.Document {
	return record.Document{Text: text, Time: noon.Add(-time.Duration(hoursAgo * float64(time.Hour)))}
}

func undated(texts ...string) (documents []record.Document) {
	for _, text := range texts {
		documents = append(documents, record.Document{Text: text})
	}
	return documents
}

func newScene(t *testing.T, query string, documents ...record.Document) *scene {
	t.Helper()
	store, err := sql.Open(t.Context(), "", sql.Options{Workers: 1})
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	s := &scene{T: t, store: store, input: Input{Query: record.Topic{ID: "1", Text: query, Time: noon}}}
	s.add(sql.Target, "", documents...)
	for i := range documents {
		s.input.Hits = append(s.input.Hits, record.Hit{Doc: fmt.Sprint("d", i+1), Score: float64(len(documents) - i)})
	}
	return s
}

// add numbers documents d1, d2, …
func (s *scene) add(collection, role string, documents ...record.Document) {
	s.Helper()
	for i := range documents {
		documents[i].ID = fmt.Sprint("d", i+1)
	}
	must(s.T, s.store.Import(s.Context(), func(tx *sql.Tx) error {
		return errors.Join(tx.Declare(s.Context(), collection, role), tx.AddDocuments(s.Context(), collection, parallel.Items(documents)))
	}))
}

// try opens the topic with settings such as "mu=10 kl.terms=2".
func (s *scene) try(spec Spec, settings string, use func(*Topic, *Model) error) error {
	overrides := map[string]string{}
	for pair := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(pair, "=")
		overrides[name] = value
	}
	model, err := NewModel(spec, overrides, nil)
	if err != nil {
		return err
	}
	return s.store.ReadOne(s.Context(), func(session *sql.Session) error {
		plan, err := NewPlan(session.Catalog(), s.options, nil)
		if err != nil {
			return err
		}
		topic, err := plan.Open(s.Context(), session, s.input)
		if err != nil {
			return err
		}
		topic.Use(model)
		return use(topic, model)
	})
}

func (s *scene) with(settings string, use func(*Topic)) {
	s.Helper()
	must(s.T, s.try(Spec{}, settings, func(t *Topic, _ *Model) error {
		use(t)
		return nil
	}))
}

func (s *scene) values(feature, settings string) (values []float64) {
	s.Helper()
	s.with(settings, func(t *Topic) {
		var err error
		values, err = t.values(s.Context(), feature)
		must(s.T, err)
	})
	return values
}

func (s *scene) expect(feature, settings string, want ...float64) {
	s.Helper()
	if got := s.values(feature, settings); !near(got, want) {
		s.Errorf("%s with %q:\n got %v\nwant %v", feature, settings, got, want)
	}
}

func near(a, b []float64) bool {
	for i := range min(len(a), len(b)) {
		if math.IsNaN(a[i]) != math.IsNaN(b[i]) || math.Abs(a[i]-b[i]) > 1e-9 {
			return false
		}
	}
	return len(a) == len(b)
}

func texts(terms []sql.Term) string {
	var words []string
	for _, term := range terms {
		words = append(words, term.Text)
	}
	return strings.Join(words, " ")
}
