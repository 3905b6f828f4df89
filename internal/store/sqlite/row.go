package sqlite

import (
	"database/sql/driver"
	"math"
)

// Row is one result row. Its cells are nil, int64, float64, string or []byte.
type Row []driver.Value

// Int returns cell i as an integer, with NULL as 0.
func (r Row) Int(i int) int64 {
	if f, ok := r[i].(float64); ok {
		return int64(f)
	}
	n, _ := r[i].(int64)
	return n
}

// Bool reports whether cell i is a number other than 0.
func (r Row) Bool(i int) bool { return r.Int(i) != 0 }

// Float returns cell i as a number, with NULL as NaN.
func (r Row) Float(i int) float64 {
	switch v := r[i].(type) {
	case float64:
		return v
	case int64:
		return float64(v)
	}
	return math.NaN()
}

// Text returns cell i as text, with NULL as "".
func (r Row) Text(i int) string {
	s, _ := r[i].(string)
	return s
}

// Bytes returns cell i if it is a blob.
func (r Row) Bytes(i int) []byte {
	b, _ := r[i].([]byte)
	return b
}
