package integration

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tidwall/gjson"

	"secondpass/internal/testenv"
)

// fields are a document's. Both engines have those of testenv's configset for Solr.
type fields = map[string]any

// index is one in a real server.
type index struct {
	testing.TB
	engine, url string
}

// layouts make an index of documents.
var layouts = map[string]func(testing.TB, []fields) index{
	"solr": func(t testing.TB, docs []fields) index {
		base, _ := testenv.Solr(t)
		return newSolrIndex(t, base, "/admin/cores?action=CREATE&configSet=test", docs)
	},
	"solrcloud": func(t testing.TB, docs []fields) index {
		_, base := testenv.Solr(t)
		return newSolrIndex(t, base, "/admin/collections?action=CREATE&collection.configName=test&numShards=2", docs)
	},
	"opensearch": newOpenSearchIndex,
}

func eachLayout(t *testing.T, docs []fields, test func(*testing.T, index)) {
	t.Parallel()
	for name, create := range layouts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, create(t, docs))
		})
	}
}

var indexes atomic.Int64

func newSolrIndex(t testing.TB, base, create string, docs []fields) index {
	name := fmt.Sprint("index", indexes.Add(1))
	send(t, http.MethodGet, base+create+"&name="+name, "")
	i := index{t, "solr", base + "/" + name}
	i.add(docs)
	return i
}

const openSearchSchema = `{
	"settings": {"number_of_shards": 3, "number_of_replicas": 0, "analysis": {
		"filter": {"places": {"type": "synonym", "synonyms": ["new york => nyc"]}},
		"analyzer": {"plain": {"tokenizer": "whitespace", "filter": ["lowercase"]}, "phrases": {"tokenizer": "standard", "filter": ["lowercase", "places"]}}}},
	"mappings": {"dynamic": "strict", "properties": {
		"id": {"type": "keyword"}, "group": {"type": "keyword"}, "published": {"type": "date"}, "embedding": {"type": "float"},
		"english": {"type": "text", "analyzer": "english", "fields": {"standard": {"type": "text"}}},
		"body": {"type": "text", "analyzer": "english"},
		"french": {"type": "text", "analyzer": "french"},
		"plain": {"type": "text", "analyzer": "plain", "copy_to": "phrases"},
		"phrases": {"type": "text", "analyzer": "phrases"}}}}`

func newOpenSearchIndex(t testing.TB, docs []fields) index {
	i := index{t, "opensearch", fmt.Sprint(testenv.OpenSearch(t), "/index", indexes.Add(1))}
	send(t, http.MethodPut, i.url, openSearchSchema)
	i.add(docs)
	return i
}

func asJSON(value any) string {
	encoded, _ := json.Marshal(value)
	return string(encoded)
}

func (i index) add(docs []fields) {
	if i.engine == "solr" {
		send(i, http.MethodPost, i.url+"/update?commit=true", asJSON(docs))
		return
	}
	var lines strings.Builder
	for _, doc := range docs {
		fmt.Fprintf(&lines, "{\"index\": {\"_id\": %s}}\n%s\n", asJSON(doc["id"]), asJSON(doc))
	}
	if answer := send(i, http.MethodPost, i.url+"/_bulk?refresh=true", lines.String()); answer.Get("errors").Bool() {
		i.Fatalf("%.1000s", answer.Raw)
	}
}

func send(t testing.TB, method, url, body string) gjson.Result {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	check(t, err)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	check(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s: %v\n%.1000s", url, err, answer)
	}
	return gjson.ParseBytes(answer)
}

// either returns what is for the index's engine.
func (i index) either(solr, openSearch string) string {
	if i.engine == "solr" {
		return solr
	}
	return openSearch
}

// attempt runs an import with some variables set, and returns what it said.
func (i index) attempt(db string, variables []string, flags ...string) (string, error) {
	cmd := exec.CommandContext(i.Context(), program(i), append([]string{"import", i.engine, "--db", db, "--url", i.url}, flags...)...)
	var said bytes.Buffer
	cmd.Env, cmd.Stderr = append(cmd.Environ(), variables...), &said
	err := cmd.Run()
	return said.String(), err
}

// imported returns a new database, and what its import said.
func (i index) imported(field, topics string, flags ...string) (db, said string) {
	i.Helper()
	db = filepath.Join(i.TempDir(), "job.db")
	said, err := i.attempt(db, nil, append([]string{"--field", field, "--topics", testenv.WriteFile(i, "topics.tsv", topics)}, flags...)...)
	if err != nil {
		i.Fatalf("%v: %s", err, said)
	}
	return db, said
}

// rows returns a query's values on one line, with a bar between rows.
func rows(t testing.TB, db, sql string) string {
	t.Helper()
	_, body, _ := strings.Cut(secondpass(t, "sql", "--db", db, "--format", "tsv", sql), "\n")
	return strings.NewReplacer("\t", " ", "\n", "|").Replace(strings.TrimSuffix(body, "\n"))
}

func expect(t testing.TB, db, sql, want string) {
	t.Helper()
	if got := rows(t, db, sql); got != want {
		t.Errorf("%s\n got %.1000s\nwant %.1000s", sql, got, want)
	}
}
