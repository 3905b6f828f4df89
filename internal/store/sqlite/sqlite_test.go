package sqlite

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-sqlite3"
)

func open(t *testing.T) *Conn {
	t.Helper()
	c, err := Open(":memory:")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.Close() })
	return c
}

func dump(t *testing.T, c *Conn, query string) string {
	t.Helper()
	var out strings.Builder
	if err := c.Each(t.Context(), query, nil, func(row Row) { fmt.Fprint(&out, row) }); err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	return out.String()
}

func TestFrameHoldsEveryType(t *testing.T) {
	c := open(t)
	frame, _ := c.Declare("f", 1, "k", "big", "x", "s", "b")
	err := frame.Load(Serial(2), Int64s([]int64{1 << 60, -1}), Floats([]float64{0.5, math.NaN()}),
		Texts([]string{"", "it's"}), Blobs([][]byte{{1, 2}, nil}))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := dump(t, c, "SELECT * FROM f"), "[0 1152921504606846976 0.5  [1 2]][1 -1 <nil> it's []]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for name, columns := range map[string][]Column{
		"too few":      {Serial(1)},
		"ragged":       {Serial(1), Serial(2), Serial(1), Serial(1), Serial(1)},
		"negative key": {Ints([]int32{-1}), Serial(1), Serial(1), Serial(1), Serial(1)},
	} {
		if frame.Load(columns...) == nil {
			t.Errorf("%s: loaded", name)
		}
	}
}

func TestFrameAnswersLikeATable(t *testing.T) {
	c := open(t)
	frame, _ := c.Declare("f", 2, "a INTEGER", "b INTEGER")
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		a, b := make([]int32, random.IntN(40)), []int32{}
		for i := range a {
			a[i], b = random.Int32N(8), append(b, random.Int32N(8))
		}
		if err := frame.Load(Ints(a), Ints(b)); err != nil {
			t.Fatal(err)
		}
		if err := c.Script(t.Context(), "DROP TABLE IF EXISTS t; CREATE TABLE t AS SELECT * FROM f"); err != nil {
			t.Fatal(err)
		}
		for _, query := range []string{
			"SELECT b, sum(a) FROM @ GROUP BY b",
			"SELECT a FROM @ ORDER BY a DESC",
			"SELECT x.a, count(y.a) FROM @ x LEFT JOIN @ y ON y.b = x.a + 2 GROUP BY x.a",
			"SELECT count(*) FROM @ WHERE a IN (1, 3, 99, -1, 2.5, NULL, 'x', '4')",
		} {
			if got, want := dump(t, c, strings.ReplaceAll(query, "@", "f")), dump(t, c, strings.ReplaceAll(query, "@", "t")); got != want {
				t.Fatalf("%s: got %s, want %s", query, got, want)
			}
		}
	}
}

func TestFunctions(t *testing.T) {
	got := dump(t, open(t), "SELECT ln(exp(2)), ln(0), sqrt(NULL), pow(2, 10), log2(8), floor(-0.5)")
	if want := "[2 <nil> <nil> 1024 3 -1]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func guarded(ctx context.Context, c *Conn, query string) error {
	return c.Guarded(ctx, query, nil, []string{"secret"}, func([]string) error { return nil }, func(Row) error { return nil })
}

func TestGuardAllowsOnlyReading(t *testing.T) {
	c := open(t)
	if err := c.Script(t.Context(), "CREATE TABLE t(x); CREATE TABLE secret(x); CREATE VIEW v AS SELECT x FROM secret"); err != nil {
		t.Fatal(err)
	}
	other := filepath.Join(t.TempDir(), "other.db")
	for query, allowed := range map[string]bool{
		"SELECT * FROM t; -- done":              true,
		"SELECT * FROM json_each('[1]')":        true,
		"PRAGMA user_version":                   true,
		"DELETE FROM t":                         false,
		"SELECT 1; DELETE FROM t":               false,
		"SELECT 1; SELECT 2":                    false,
		"PRAGMA user_version = 7":               false,
		"PRAGMA query_only = 0":                 false,
		"CREATE TEMP TABLE u(x)":                false,
		"ATTACH '" + other + "' AS o":           false,
		"VACUUM INTO '" + other + "'":           false,
		"SELECT count(*) FROM SECRET":           false,
		"SELECT x FROM v":                       false,
		"SELECT 1 FROM t JOIN secret USING (x)": false,
		"SELECT 1 FROM t NATURAL JOIN secret":   false,
		"SELECT :x":                             false,
		"-- nothing":                            false,
	} {
		if err := guarded(t.Context(), c, query); (err == nil) != allowed {
			t.Errorf("%s: got error %v", query, err)
		}
	}
	if err := c.Script(t.Context(), "INSERT INTO t VALUES (1)"); err != nil {
		t.Errorf("the guard outlived its query: %v", err)
	}
}

func TestCancellationStopsAnEndlessQuery(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	err := guarded(ctx, open(t), "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n")
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestADriverThatKeepsItsHandleElsewhereIsRefused(t *testing.T) {
	type renamed struct{ handle *int }
	type retyped struct{ db *int }
	for _, connection := range []any{&renamed{handle: new(int)}, &retyped{db: new(int)}, &sqlite3.SQLiteConn{}} {
		if _, err := privateHandle(connection); err == nil || !strings.Contains(err.Error(), "go-sqlite3") {
			t.Errorf("%T: got %v", connection, err)
		}
	}
}
