package rank

import (
	"github.com/apache/arrow/go/v15/arrow"

	"secondpass/internal/column"
	"secondpass/internal/feature"
)

// Signals lists the columns of 0 and 1 that are not normalised.
func (m *Model) Signals() (columns []int) {
	for i, f := range m.features {
		if m.isSignal(f) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (m *Model) isSignal(f feature.Feature) bool { return f.Binary && m.spec.Norm == column.ZButBinary }

// Normalize returns the feature columns of a table that the model's Table made.
// Without the topic it trusts every value alike.
func (m *Model) Normalize(table arrow.Record) [][]float64 { return m.columns(table, nil) }

// Normalize returns the columns that the model's scorer sees of the topic's Table.
func (t *Topic) Normalize(m *Model, table arrow.Record) [][]float64 { return m.columns(table, t.view) }

func (m *Model) columns(table arrow.Record, t *feature.Topic) [][]float64 {
	columns := make([][]float64, len(m.features))
	for i, f := range m.features {
		columns[i] = m.normalized(f, featureColumn(table, i), t)
	}
	return columns
}

func (m *Model) normalized(f feature.Feature, raw []float64, t *feature.Topic) []float64 {
	switch {
	case m.isSignal(f):
		return column.Norms[column.None](raw)
	case !f.Partial:
		return m.normalize(raw)
	}
	values := column.OfPresent(raw, m.normalize)
	// Only a z-score is neutral at 0.
	if f.Trust != nil && t != nil && (m.spec.Norm == column.Z || m.spec.Norm == column.ZButBinary) {
		for i := range values {
			values[i] *= f.Trust(t, &t.Documents[i])
		}
	}
	return column.LowestForMissing(values)
}
