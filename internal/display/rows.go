package display

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"math"
	"slices"

	"secondpass/internal/store"
)

// Cell writes a value of a SQL result as text.
func Cell(cell any) string { return store.CellText(readable(cell)) }

// readable replaces the values that text formats cannot hold.
func readable(cell any) any {
	switch v := cell.(type) {
	case []byte:
		return hex.EncodeToString(v)
	case float64:
		if math.IsInf(v, 0) {
			return store.CellText(v)
		}
	}
	return cell
}

// Object is a row of a SQL result, as a JSON object whose keys keep the order of the columns.
type Object struct {
	Columns []string
	Cells   []any
}

// MarshalJSON implements json.Marshaler.
func (r Object) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(r.Columns))
	for i, column := range r.Columns {
		member, err := json.Marshal(map[string]any{column: readable(r.Cells[i])})
		if err != nil {
			return nil, err
		}
		members[i] = member[1 : len(member)-1]
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}
