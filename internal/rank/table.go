package rank

import (
	"context"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/column"
)

// idColumns is how many columns of a feature table come before the features.
const idColumns = 2

// tableSchema returns the layout of a feature table: topic, doc, and then the features.
func tableSchema(names []string) *arrow.Schema {
	fields := []arrow.Field{{Name: "topic", Type: arrow.BinaryTypes.String}, {Name: "doc", Type: arrow.BinaryTypes.String}}
	for _, name := range names {
		fields = append(fields, arrow.Field{Name: name, Type: arrow.PrimitiveTypes.Float64, Nullable: true})
	}
	return arrow.NewSchema(fields, nil)
}

// Table computes a model's features, with a row for each candidate in
// first-stage order. A topic works with one model.
func (t *Topic) Table(ctx context.Context, m *Model) (arrow.Record, error) {
	t.Use(m)
	n := len(t.Documents)
	columns := []arrow.Array{
		column.Strings(n, func(int) string { return t.ID() }),
		column.Strings(n, func(i int) string { return t.Documents[i].ID }),
	}
	for _, f := range m.features {
		r, err := t.view.Feature(ctx, f)
		if err != nil {
			return nil, err
		}
		columns = append(columns, r.Values)
	}
	return array.NewRecord(tableSchema(m.Features()), columns, int64(n)), nil
}
