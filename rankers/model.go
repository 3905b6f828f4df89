package rankers

import (
	"github.com/apache/arrow/go/v15/arrow"

	"secondpass/internal/rank"
)

// Model is a checked Spec, ready to score topics. It is safe for concurrent use.
type Model rank.Model

func (m *Model) inner() *rank.Model { return (*rank.Model)(m) }

// NewModel checks a spec. The overrides win over its settings. The columns of
// its feature table are those named, or if that is nil its weights' in order of name.
func NewModel(spec Spec, overrides map[string]string, columns []string) (*Model, error) {
	m, err := rank.NewModel(spec, overrides, columns)
	return (*Model)(m), err
}

// Spec returns the model's spec with its overrides and SQL folded in.
func (m *Model) Spec() Spec { return m.inner().Spec() }

// Features names the columns of the model's feature table.
func (m *Model) Features() []string { return m.inner().Features() }

// Normalize returns the feature columns of a table that the model's Table made.
func (m *Model) Normalize(table arrow.Record) [][]float64 { return m.inner().Normalize(table) }

// Ranked is a topic in its new order.
type Ranked rank.Ranked

// Contributions splits the score of the i-th hit, without the terms.
func (r Ranked) Contributions(m *Model, i int) []Contribution {
	return rank.Ranked(r).Contributions(m.inner(), i)
}
