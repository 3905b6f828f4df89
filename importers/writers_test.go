package importers

import (
	"context"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"secondpass/internal/input"
	"secondpass/internal/testenv"
)

// allValues spells each row as its values with bars between.
func allValues(ctx context.Context, path string, o Options) (rows []string, err error) {
	err = o.read(ctx, path, func(f *input.File) error {
		return f.Rows("", input.Layout{Lists: o.VectorField != ""}, func(row *input.Row) error {
			var values []string
			for _, field := range row.Fields {
				values = append(values, field.Value)
			}
			rows = append(rows, strings.Join(values, "|"))
			return nil
		})
	})
	return rows, err
}

// TestFilesOfRealWriters starts Python once, since that takes longer than all the rest.
func TestFilesOfRealWriters(t *testing.T) {
	t.Parallel()
	interpreter := testenv.Python(t, "pyarrow", "pandas", "openpyxl", "warcio")
	python := exec.CommandContext(t.Context(), interpreter, must(filepath.Abs("testdata/write_binary.py")))
	python.Dir = t.TempDir()
	if out, err := python.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	written := os.DirFS(python.Dir)
	file := func(name string) string { return string(must(fs.ReadFile(written, name))) }

	t.Run("types", func(t *testing.T) {
		want := []string{
			"30198105513140225|-3|4294967295|18446744073709551615|0.1|1234567|-0.05|12345678901234567890.5|2011-02-08|" +
				strings.Repeat("1969-12-31T23:59:59.25Z|", 3) + "00000000-0000-0000-0000-0000000000ff|",
			strings.Repeat("|", 13),
		}
		check(t, allValues, []example[[]string]{
			{name: "pyarrow", content: file("types.parquet"), want: want},
			{name: "as Spark has them", content: file("types-spark.parquet"), want: want},
			{name: "gzipped", content: gzipped(file("types.parquet")), want: want},
			{name: "empty", content: file("empty.parquet")},
		})
	})

	t.Run("layouts", func(t *testing.T) {
		lists := Options{VectorField: "vector"}
		want := must(allValues(t.Context(), filepath.Join(python.Dir, "rows.jsonl"), lists))
		var withoutVectors []string
		for _, row := range want {
			withoutVectors = append(withoutVectors, row[:strings.LastIndex(row, "|")+1])
		}
		for _, name := range must(fs.Glob(written, "rows-*")) {
			check(t, allValues, []example[[]string]{
				{name: name, content: file(name), options: lists, want: want},
				{name: name + " without vectors", content: file(name), want: withoutVectors},
			})
		}
	})

	t.Run("documents", func(t *testing.T) {
		frame := []Document{{ID: "a", Text: "river"}, {ID: "c", Text: "river"}}
		got, err := allDocuments(t.Context(), filepath.Join(python.Dir, "hive"), Options{Warn: func(message string) { t.Error(message) }})
		wantEqual(t, got, err, frame)

		noon := at("2011-02-08T12:30:00Z")
		sheet := []Document{{ID: "123456789012345", Text: "river \"flood\"\nrises", Time: noon, Fields: fields{"seen": 1}}}
		check(t, allDocuments, []example[[]Document]{
			{name: "pandas", content: file("frame.xlsx"), options: Options{Format: "xlsx"}, want: frame},
			{name: "1900", content: file("1900.xlsx"), want: sheet},
			{name: "1904", content: gzipped(file("1904.xlsx")), want: sheet},
			{name: "warcio", content: file("crawl.warc.gz"),
				want: []Document{crawled(Document{ID: "urn:uuid:1", Title: "Flood", Text: "река", URL: "http://a.example/", Time: noon})}},
		})
	})

	t.Run("runs and qrels", func(t *testing.T) {
		run := []Ranking{{Topic: "q", Hits: []Hit{{Doc: "a", Score: 2}, {Doc: "c"}}}}
		check(t, allRankings, []example[[]Ranking]{
			{name: "Parquet", content: file("hive/lang=en/part-0"), want: run},
			{name: "a header", content: file("frame.xlsx"), want: run},
			{name: "no header", content: file("run.xlsx"), want: []Ranking{{Topic: "q", Tag: "tag", Hits: run[0].Hits}}},
		})
		check(t, Qrels, []example[[]Judgement]{
			{name: "qrels", content: file("qrels.xlsx"), want: []Judgement{{Topic: "1", Doc: "a", Grade: 2}}},
			{name: "rounded", content: file("rounded.xlsx"), fails: "in:3: …3.01981E+16 has been rounded"},
		})
	})
}
