package integration

import (
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"secondpass/internal/testenv"
)

func importQuietly(t *testing.T, flags ...string) (db string) {
	t.Helper()
	db = filepath.Join(t.TempDir(), "job.db")
	said, err := exec.CommandContext(t.Context(), program(t), append([]string{"import", "lucene", "--db", db}, flags...)...).CombinedOutput()
	if err != nil || strings.Contains(string(said), "warning") {
		t.Fatalf("%v: %s", err, said)
	}
	return db
}

func TestAnserinisIndexImportsWithoutAWarning(t *testing.T) {
	t.Parallel()
	java, jars := testenv.Anserini(t)
	topics := testenv.WriteFile(t, "topics.tsv", "1\tuniversities")
	for collection, c := range map[string]struct{ file, want string }{
		"JsonCollection":     {`{"id": "p1", "contents": "@dean the university's\ngates", "year": "old"}`, "p1 1 @dean the university's gates"},
		"BeirFlatCollection": {`{"_id": "p1", "title": "Gates", "text": "of a university"}`, "p1 0 Gates of a university"},
		"TrecCollection":     {"<DOC>\n<DOCNO> p1 </DOCNO>\n<TEXT>\nA university\n</TEXT>\n</DOC>\n", "p1 0 A university"},
	} {
		index, input := t.TempDir(), filepath.Dir(testenv.WriteFile(t, "docs.jsonl", c.file))
		output(t, exec.CommandContext(t.Context(), java, "--class-path", jars, "io.anserini.index.IndexCollection", "-collection", collection,
			"-input", input, "-index", index, "-threads", "1", "-storePositions", "-storeDocvectors", "-storeRaw"))
		db := importQuietly(t, "--index", index, "--classpath", jars, "--java", java, "--topics", topics, "--search", "bm25",
			"--analyzer-class", "io.anserini.analysis.DefaultEnglishAnalyzer")
		expect(t, db, "select doc, reply, replace(text, char(10), ' ') from documents", c.want)
	}
}

func TestOpenSearchsShardsAreReadAsOneIndex(t *testing.T) {
	t.Parallel()
	var docs []fields
	// Their ids are packed as digits, as Base64 with and without an escape, and as UTF-8.
	for _, id := range []string{"007", "42", "QUJD", "_-8A", "doc-a", "é.7"} {
		docs = append(docs, fields{"id": id, "english": "the bridges of town " + id, "group": "unindexed"})
	}
	i := newOpenSearchIndex(t, docs)
	send(t, http.MethodPost, i.url+"/_flush", "")
	stats := send(t, http.MethodGet, i.url+"/_stats?level=shards", "").Get("indices.*")
	shards, err := filepath.Glob(filepath.Join(stats.Get("shards.0.0.shard_path.data_path").Str, "indices", stats.Get("uuid").Str, "?", "index"))
	check(t, err)
	db := importQuietly(t, append([]string{"--classpath", testenv.ServerJars(t, "opensearch"), "--field", "english", "--id-field", "_id", "--index"}, shards...)...)
	expect(t, db, "select doc from documents where text = 'the bridges of town ' || doc order by 1", "007|42|QUJD|_-8A|doc-a|é.7")
	expect(t, db, "select df, cf from terms where term = 'bridg'", "6 6")
}
