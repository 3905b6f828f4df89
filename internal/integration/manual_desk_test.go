package integration

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"secondpass/examples"
	"secondpass/importers"
	"secondpass/internal/encoder/encodertest"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

// A desk is what a page's reader has: a copy of the sample, and whatever else its commands name.
type desk struct {
	t            *testing.T
	folder       string // of the sample
	start        string // where the first command runs
	path         []string
	variables    []string
	replacements []string // pairs of what the page says and what the test has
}

// provisions are made for the pages whose commands have their text.
var provisions = []struct {
	text    string
	provide func(*desk)
}{
	{"IndriRunQuery", (*desk).indri},
	{"--classpath lib", (*desk).lucene},
	{"bridge/lucene", (*desk).rescorer},
	{solrURL, func(d *desk) { d.server("solr", solrURL) }},
	{openSearchURL, func(d *desk) { d.server("opensearch", openSearchURL) }},
	{"serve ", (*desk).port},
	{"minilm", func(d *desk) { encodertest.MiniLM(d.t) }},
	{"ms-marco", func(d *desk) { d.replace("ms-marco", encodertest.NewServer(d.t).URL) }},
	{"import lightgbm", func(d *desk) { d.python("lightgbm") }},
	{"import cohere", func(d *desk) { d.python("cohere") }},
	{"spark-submit", (*desk).spark},
	{"./python", func(d *desk) { d.path = append(d.path, emptyVenv(d.t)) }},
	{"import pyterrier", func(d *desk) { d.variables = append(d.variables, terrierVariables(d.t)...) }},
	{"go mod", func(d *desk) { d.replace("../secondpass", testenv.Root()) }},
	{"go install", (*desk).goTools},
}

const (
	solrURL       = "http://localhost:8983/solr/news"
	openSearchURL = "http://localhost:9200/news"
)

func newDesk(t *testing.T, commands string) *desk {
	d := &desk{t: t, folder: filepath.Join(t.TempDir(), "sample"), path: []string{filepath.Dir(program(t))}}
	d.start = d.folder
	if strings.Contains(commands, "demo --save sample") {
		d.start = filepath.Dir(d.folder)
	} else {
		check(t, os.CopyFS(d.folder, examples.Sample))
	}
	for _, p := range provisions {
		if strings.Contains(commands, p.text) {
			p.provide(d)
		}
	}
	return d
}

func (d *desk) environment() []string {
	path := strings.Join(append(d.path, os.Getenv("PATH")), string(filepath.ListSeparator))
	return append(append(os.Environ(), d.variables...), "PATH="+path, "CLONE="+testenv.Root(), "PYTHONDONTWRITEBYTECODE=1")
}

func (d *desk) replace(said, local string) { d.replacements = append(d.replacements, said, local) }

func (d *desk) link(name, target string) {
	path := filepath.Join(d.folder, name)
	check(d.t, os.MkdirAll(filepath.Dir(path), 0o700))
	check(d.t, os.Symlink(target, path))
}

func (d *desk) news() (docs []record.Document) {
	for doc, err := range importers.Documents(d.t.Context(), filepath.Join(testenv.Root(), "examples", "news.jsonl"), importers.Options{}) {
		check(d.t, err)
		docs = append(docs, doc)
	}
	return docs
}

// indri replays what Indri printed for the Vaswani collection.
func (d *desk) indri() {
	d.variables = append(d.variables, "RECORDED="+testenv.Data(d.t, "vaswani", "indri"))
	d.path = append(d.path, filepath.Join(testenv.Root(), "internal", "integration", "testdata", "indri"))
	d.link("queries.xml", testenv.Data(d.t, "vaswani", "indri", "queries.ql.xml"))
	d.link("index/manifest", testenv.Data(d.t, "vaswani", "indri", "manifest.xml"))
	d.link("corpus/docs.gz", testenv.Data(d.t, "vaswani", "docs.trec.gz"))
}

func (d *desk) lucene() {
	const major = 9
	_, jars := testenv.Lucene(d.t, major)
	d.link("lib", filepath.Dir(filepath.SplitList(jars)[0]))
	d.link("index", testenv.LuceneIndex(d.t, major, d.news(), testenv.LuceneLayout{}))
}

// rescorer copies its sources, so that the build leaves the repository clean.
func (d *desk) rescorer() {
	testenv.Program(d.t, "mvn")
	check(d.t, os.CopyFS(filepath.Join(d.folder, "..", "secondpass", "bridge", "lucene"), os.DirFS(filepath.Join(testenv.Root(), "bridge", "lucene"))))
}

func (d *desk) server(layout, url string) {
	var docs []fields
	for _, doc := range d.news() {
		docs = append(docs, fields{"id": doc.ID, "body": doc.Content(), "published": doc.Time.UTC().Format(time.RFC3339)})
	}
	d.replace(url, layouts[layout](d.t, docs).url)
}

func (d *desk) port() {
	testenv.Program(d.t, "curl")
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(d.t, err)
	d.replace("127.0.0.1:8080", listener.Addr().String())
	check(d.t, listener.Close())
}

func (d *desk) python(module string) {
	d.path = append(d.path, filepath.Dir(testenv.Python(d.t, module)))
}

func (d *desk) spark() {
	testenv.Program(d.t, "java")
	d.python("pyspark")
	d.replace("../secondpass", testenv.Root())
}

func (d *desk) goTools() {
	d.variables = append(d.variables, "GOBIN="+d.t.TempDir())
	// All the tests would include this one.
	d.replace("go test ./...", "go test ./examples")
}
