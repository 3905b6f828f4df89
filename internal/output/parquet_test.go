package output

import (
	"bufio"
	"bytes"
	"io"
	"os/exec"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/google/go-cmp/cmp"

	"secondpass/internal/input"
	"secondpass/internal/testenv"
)

var (
	resultFields = []arrow.Field{
		{Name: "z", Type: arrow.BinaryTypes.String, Nullable: true},
		{Name: "n", Type: arrow.PrimitiveTypes.Int64, Nullable: true},
		{Name: "a.b", Type: arrow.PrimitiveTypes.Float64, Nullable: true},
		{Name: "blob", Type: arrow.BinaryTypes.Binary, Nullable: true},
	}
	resultRows = `[{"z": "é", "n": -7, "a.b": 0.1, "blob": "eA=="}, {}, {"z": ""}]`
)

// writeParquet writes the same rows the given number of times.
func writeParquet(t *testing.T, w io.Writer, fields []arrow.Field, rows string, times int) error {
	t.Helper()
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, arrow.NewSchema(fields, nil), strings.NewReader(rows))
	must(t, err)
	return WriteRecords(w, "parquet", func(emit func(arrow.Record) error) error {
		for range times {
			if err := emit(record); err != nil {
				return err
			}
		}
		return nil
	})
}

func parquetOf(t *testing.T, rows string, times int) string {
	t.Helper()
	var file strings.Builder
	must(t, writeParquet(t, &file, resultFields, rows, times))
	return file.String()
}

func TestParquetIsReadBack(t *testing.T) {
	file := parquetOf(t, resultRows, 3)
	if file != parquetOf(t, resultRows, 3) {
		t.Error("the same rows gave other bytes")
	}
	var got strings.Builder
	must(t, input.Read(t.Context(), "-", input.Options{Stdin: strings.NewReader(file)}, func(f *input.File) error {
		return f.Rows("", input.Layout{}, func(row *input.Row) error {
			for _, field := range row.Fields {
				if field.Kind != input.Null {
					got.WriteString(field.Name + "=" + field.Value + " ")
				}
			}
			return got.WriteByte('|')
		})
	}))
	if diff := cmp.Diff(strings.Repeat("z=é n=-7 a.b=0.1 blob=x ||z= |", 3), got.String()); diff != "" {
		t.Error(diff)
	}
}

func TestParquetIsReadByPyArrow(t *testing.T) {
	const describe = `
import sys, pyarrow.parquet as pq
small, empty, large = map(pq.ParquetFile, sys.argv[1:])
print(*small.schema_arrow.types, ascii(small.read().to_pylist()[-3:]))
print(empty.read().num_rows, empty.schema_arrow.names)
print(large.num_row_groups, large.read().num_rows, large.read()["z"].null_count)
`
	const want = `string int64 double binary [{'z': '\xe9', 'n': -7, 'a.b': 0.1, 'blob': b'x'}, ` +
		`{'z': None, 'n': None, 'a.b': None, 'blob': None}, {'z': '', 'n': None, 'a.b': None, 'blob': None}]
0 ['z', 'n', 'a.b', 'blob']
2 600 300
`
	got, err := exec.CommandContext(t.Context(), testenv.Python(t, "pyarrow"), "-c", describe,
		testenv.WriteFile(t, "small", parquetOf(t, resultRows, 7)),
		testenv.WriteFile(t, "empty", parquetOf(t, "[]", 1)),
		testenv.WriteFile(t, "large", parquetOf(t, `[{}, {"z": "`+strings.Repeat("a", 1<<16)+`"}]`, 300)),
	).CombinedOutput()
	if diff := cmp.Diff(want, string(got)); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestParquetRefusals(t *testing.T) {
	var file bytes.Buffer
	for want, err := range map[string]error{
		"give a file with -o":       writeParquet(t, terminalBuffer{bufio.NewWriter(&file)}, resultFields, "[]", 1),
		`two columns are named "z"`: writeParquet(t, &file, []arrow.Field{resultFields[0], resultFields[0]}, "[]", 1),
		"use the Arrow format":      writeParquet(t, &file, []arrow.Field{{Name: "d", Type: arrow.FixedWidthTypes.Date32}}, "[]", 1),
	} {
		if err == nil || !strings.Contains(err.Error(), want) || file.Len() > 0 {
			t.Errorf("error %v after %d bytes, want %q", err, file.Len(), want)
		}
	}
}
