package store

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
)

func TestRecordsWidenToHoldEveryValue(t *testing.T) {
	// Only the last row, past the first record, shows that the columns are mixed.
	query := fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
		SELECT i, iif(i = %[1]d, 0.5, i), iif(i = %[1]d, 'x', i), NULL FROM n`, recordRows)
	var sizes []int64
	var last string
	read(t, openStore(t, ""), func(s *Session) {
		must(t, s.Records(t.Context(), query, func(r arrow.Record) error {
			sizes, last = append(sizes, r.NumRows()), ""
			for _, column := range r.Columns() {
				last += fmt.Sprint(column.DataType(), "=", column.ValueStr(0), " ")
			}
			return nil
		}))
		must(t, s.Records(t.Context(), "SELECT * FROM runs", func(r arrow.Record) error {
			sizes = append(sizes, r.NumRows()+r.NumCols())
			return nil
		}))
	})
	if !slices.Equal(sizes, []int64{recordRows, 1, 5}) || last != "int64=65536 float64=0.5 utf8=x utf8=(null) " {
		t.Errorf("sizes %v, last record %s", sizes, last)
	}
}

func TestFeatureBodyPlacesValuesByRank(t *testing.T) {
	if got := FeatureBody([]int{1, 3, 4}, []float64{0.1, math.NaN(), -2}); got != "[0.1,null,null,-2]" {
		t.Errorf("got %s", got)
	}
}

func TestLuceneLength(t *testing.T) {
	for length, want := range map[int]int{0: 0, 23: 23, 40: 40, 41: 40, 100: 96, 1000: 984} {
		if got := luceneLength(length); got != want {
			t.Errorf("%d: got %d, want %d", length, got, want)
		}
	}
}

func TestEveryAggregateCompilesAndOpensWithItsFormula(t *testing.T) {
	read(t, openStore(t, ""), func(s *Session) {
		for name, a := range s.store.scripts.aggregates {
			if err := s.conn.Exec(t.Context(), nil, "EXPLAIN "+a.query); err != nil || a.query[:3] != "-- " {
				t.Errorf("%s: %v", name, err)
			}
		}
	})
}
