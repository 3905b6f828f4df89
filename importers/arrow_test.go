package importers

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"secondpass/internal/testenv"
)

const writeArrow = `
import datetime, pyarrow as pa, pyarrow.feather as feather
table = pa.table({
    "qid": pa.array(["1", "1"]).dictionary_encode(),
    "id": [30198105513140225, 7],
    "text": pa.array(["a", None], pa.large_string()),
    "time": pa.array([datetime.datetime(2011, 2, 8, 12), None], pa.timestamp("us", "America/New_York")),
    "score": pa.array([2.5, 1], pa.float32()),
})
for codec in "uncompressed", "lz4", "zstd":
    feather.write_feather(table, codec, compression=codec, chunksize=1)
table = table.set_column(2, "text", pa.array(["a", None], pa.string_view()))
with pa.ipc.new_stream("stream", table.schema) as stream:
    stream.write(table)
`

func TestArrowFromPyArrow(t *testing.T) {
	python := exec.CommandContext(t.Context(), testenv.Python(t, "pyarrow"), "-c", writeArrow)
	python.Dir = t.TempDir()
	if out, err := python.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	docs := []Document{
		{ID: "30198105513140225", Text: "a", Time: at("2011-02-08T12:00:00Z")},
		{ID: "7"},
	}
	run := []Ranking{{Topic: "1", Hits: []Hit{{Doc: "30198105513140225", Score: 2.5}, {Doc: "7", Score: 1}}}}
	for _, name := range []string{"uncompressed", "lz4", "zstd", "stream"} {
		content := string(must(os.ReadFile(filepath.Join(python.Dir, name))))
		check(t, allDocuments, []example[[]Document]{
			{name: name, content: content, want: docs},
			{name: name + " gzipped", content: gzipped(content), want: docs},
			{name: name + " cut short", content: content[:len(content)-20], fails: "Arrow data cannot be read"},
		})
		check(t, allRankings, []example[[]Ranking]{{name: name + " run", content: content, want: run}})
	}
}
