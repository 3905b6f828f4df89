package importers

// A record's vector is in the field that the user names: a list in JSON or Arrow,
// or in a table a cell of numbers, as pandas and numpy print them.
//
//	{"id": "d1", "text": "…", "embedding": [0.12, -0.5, 0.03]}

import (
	"fmt"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

// vectorColumn reads nothing unless it has a name.
type vectorColumn struct {
	column
	found, dimensions int
}

func newVectorColumn(o Options) vectorColumn {
	return vectorColumn{column: newColumn("--vector-field", o.VectorField, nil)}
}

func (c *vectorColumn) isWanted() bool { return c.name != "" }

// read returns nil for a record that has none.
func (c *vectorColumn) read(row *input.Row) (record.Vector, error) {
	if !c.isWanted() {
		return nil, nil
	}
	field := c.find(row)
	if field == nil || strings.Trim(field.Value, "[] ") == "" {
		return nil, nil
	}
	vector, err := record.ParseVector(field.Value)
	if err != nil {
		return nil, fmt.Errorf("the vector in %s %w", c.name, err)
	}
	if c.found > 0 && len(vector) != c.dimensions {
		return nil, fmt.Errorf("the vector in %s has %d dimensions, and the earlier ones %d; make them all with one model", c.name, len(vector), c.dimensions)
	}
	c.found++
	c.dimensions = len(vector)
	return vector, nil
}

// report warns if some of the records had none.
func (c *vectorColumn) report(o Options, records int, things string) {
	if c.isWanted() && c.found < records {
		o.warnf("%d of %d %s have no vector in the --vector-field %s", records-c.found, records, things, c.name)
	}
}
