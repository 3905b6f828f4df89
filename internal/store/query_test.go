package store

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/apache/arrow/go/v15/arrow"

	"secondpass/internal/store/sqlite"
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

// compiles reports whether a query compiles where only some frames exist.
func compiles(t *testing.T, query string, frames []string) bool {
	conn, err := sqlite.Open(":memory:")
	must(t, err)
	defer conn.Close()
	must(t, conn.Script(t.Context(), "CREATE TABLE document (no, collection, time, id_time)"))
	for _, layout := range frameLayouts {
		if slices.Contains(frames, layout.name) {
			_, err := conn.Declare(layout.name, layout.keys, layout.columns...)
			must(t, err)
		}
	}
	return conn.Exec(t.Context(), nil, "EXPLAIN "+query) == nil
}

func TestEveryAggregateOpensWithItsFormulaAndDeclaresJustTheFramesItReads(t *testing.T) {
	for name, a := range openStore(t, "").scripts.aggregates {
		if !compiles(t, a.query, a.frames) || a.query[:3] != "-- " {
			t.Errorf("%s does not compile with %v, or has no formula", name, a.frames)
		}
		for i, frame := range a.frames {
			if compiles(t, a.query, slices.Delete(slices.Clone(a.frames), i, i+1)) {
				t.Errorf("%s does not read %s", name, frame)
			}
		}
	}
}

func TestAnAggregateMustDeclareKnownFrames(t *testing.T) {
	for query, want := range map[string]string{"select 1 from model": "no line starts with", "-- Frames: modle\nselect 1": "no frame modle"} {
		_, err := loadScripts(fstest.MapFS{"features/f.sql": {Data: []byte(query)}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", query, err)
		}
	}
}
