package integration

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"secondpass/importers"
	"secondpass/internal/testenv"
)

func documentsOf(t testing.TB, path, field string) (docs []fields) {
	for d, err := range importers.Documents(t.Context(), path, importers.Options{}) {
		check(t, err)
		docs = append(docs, fields{"id": d.ID, field: d.Content()})
	}
	return docs
}

func content(t testing.TB, path string) string {
	text, err := os.ReadFile(path)
	check(t, err)
	return string(text)
}

func meanAP(t *testing.T, qrels, run string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(strings.Fields(secondpass(t, "eval", "-m", "map", qrels, testenv.WriteFile(t, "run.txt", run)))[2], 64)
	check(t, err)
	return value
}

const totals = "select json_extract(statistics, '$.documents'), json_extract(statistics, '$.tokens') from collection where name = 'target'"

func TestVaswaniGoesFromAServerToABetterRun(t *testing.T) {
	qrels, topics := testenv.Data(t, "vaswani", "qrels.txt"), content(t, testenv.Data(t, "vaswani", "queries.tsv"))
	lucene := map[string]bool{}
	for line := range strings.Lines(content(t, testenv.Data(t, "vaswani", "lucene", "terms.tsv"))) {
		lucene[strings.Join(strings.Fields(line), " ")] = true
	}
	eachLayout(t, documentsOf(t, testenv.Data(t, "vaswani", "docs.trec.gz"), "english"), func(t *testing.T, i index) {
		db, said := i.imported("english", topics, "--hits", "100")
		first, better := meanAP(t, qrels, secondpass(t, "export", "run", "--db", db)), meanAP(t, qrels, secondpass(t, "rerank", "--db", db))
		if better < first+0.03 || strings.Contains(said, "warning") {
			t.Errorf("MAP goes from %v to %v, after: %s", first, better, said)
		}

		expect(t, db, totals, "11429 306495")
		expect(t, db, "select count(*) from term where term not in (select term from terms)", "0")
		for counts := range strings.SplitSeq(rows(t, db, "select term, df, cf from terms where source = 'engine'"), "|") {
			if !lucene[counts] {
				t.Fatalf("the whole index has other counts than %q", counts)
			}
		}

		for _, method := range []string{"rm3", "sdm"} {
			requests := testenv.WriteFile(t, "requests.tsv", secondpass(t, "expand", "--db", db, "--run", i.engine, "--method", method, "--syntax", i.engine))
			if said, err := i.attempt(db, nil, "--field", "english", "--requests", requests, "--name", method, "--hits", "100"); err != nil || strings.Contains(said, "warning") {
				t.Fatalf("%v: %s", err, said)
			}
			second := meanAP(t, qrels, secondpass(t, "export", "run", "--db", db, "--run", method))
			t.Logf("MAP is %v, reranked %v, and by %s %v", first, better, method, second)
			if second == first || second < first-0.02 {
				t.Errorf("MAP goes from %v to %v by %s", first, second, method)
			}
		}

		everything := testenv.WriteFile(t, "all.json", i.either(`{"query": "*:* english:{{query}}"}`,
			`{"query": {"bool": {"should": [{"match_all": {}}, {"match": {"english": "{{query}}"}}]}}}`))
		paged, _ := i.imported("english", "1\tliquid", "--template", everything, "--hits", "11000")
		expect(t, paged, "select count(distinct doc), (select count(*) from documents) from runs", "11000 11000")
	})
}

func TestAFrenchIndexWorksTheSameWay(t *testing.T) {
	folder := testenv.Data(t, "collections", "piaf")
	qrels, docs := filepath.Join(folder, "qrels.txt"), documentsOf(t, filepath.Join(folder, "docs.jsonl.gz"), "french")
	var texts []string
	for _, doc := range docs {
		texts = append(texts, doc["french"].(string))
	}
	tokens := len(strings.Fields(strings.Join(testenv.LuceneTerms(t, 9, "org.apache.lucene.analysis.fr.FrenchAnalyzer", texts), " ")))
	eachLayout(t, docs, func(t *testing.T, i index) {
		db, said := i.imported("french", content(t, filepath.Join(folder, "topics.tsv")), "--hits", "20")
		first, better := meanAP(t, qrels, secondpass(t, "export", "run", "--db", db)), meanAP(t, qrels, secondpass(t, "rerank", "--db", db))
		t.Logf("MAP goes from %v to %v", first, better)
		if better <= first || !strings.Contains(said, "the analyzer is french") || strings.Contains(said, "does not fit") {
			t.Errorf("MAP goes from %v to %v, after: %s", first, better, said)
		}
		expect(t, db, totals, fmt.Sprint(len(docs), tokens))
	})
}

var harbour = []fields{
	{"id": "a 1", "group": "x", "english": "The universities' ships", "plain": []string{"ships to New York,", "ferry"}, "published": "2025-01-02T03:04:05Z", "embedding": []float64{1, 2}},
	{"id": "b,2", "group": "x", "english": "A university of ships and a ship", "plain": `a,b c\d "q" ${x} {!y} AND -ships id:b* </p> ferry`, "published": "2025-03-01T00:00:00Z"},
	{"id": "c", "group": "y", "english": "ferry", "plain": "york is new"},
}

func TestAServersOwnTermsDatesAndCountsAreImported(t *testing.T) {
	eachLayout(t, harbour, func(t *testing.T, i index) {
		db, _ := i.imported("english", "1\tuniversity\n2\tnothing", "--vector-field", "embedding")
		expect(t, db, "select doc, time, length, terms from documents order by 1",
			"a%201 2025-01-02T03:04:05.000Z 2  univers ship|b,2 2025-03-01T00:00:00.000Z 3  univers  ship   ship")
		expect(t, db, "select term, df, cf from terms", "ship 2 3|univers 2 2")
		expect(t, db, "select doc, cosine(vector, '[1, 0]') > 0.4 from document_vectors", "a%201 1")
		expect(t, db, totals, "3 6")

		// A later import keeps the earlier run's terms counted, in the index as it is now.
		i.add([]fields{{"id": "d", "english": "ferry to the ship"}})
		said, err := i.attempt(db, nil, "--field", "english", "--name", "later", "--topics", testenv.WriteFile(t, "later.tsv", "3\tferries"))
		if err != nil || strings.Contains(said, "replaced") {
			t.Fatalf("%v: %s", err, said)
		}
		expect(t, db, "select term, df, cf from terms", "ferri 2 2|ship 3 4|univers 2 2")

		// This field is filled from another, and its terms depend on the words around them.
		db, _ = i.imported("phrases", "1\tNew York")
		expect(t, db, "select doc, terms, text like 'ships to%ferry' from documents", "a%201 ships to nyc ferry 1")

		db, _ = i.imported("english", "1\tships", "--id-field", "group", "--date-field", "none")
		expect(t, db, "select doc, time is null from documents", "x 1")
	})
}

func TestAMultiFieldHasItsOwnTermsAndAnAliasAllItsIndexes(t *testing.T) {
	t.Parallel()
	first, second := newOpenSearchIndex(t, harbour[:1]), newOpenSearchIndex(t, harbour[1:])
	for _, i := range []index{first, second} {
		send(t, "PUT", i.url+"/_alias/harbour", "")
	}
	db, said := index{t, "elasticsearch", testenv.OpenSearch(t) + "/harbour/"}.imported("english.standard", "1\tships")
	expect(t, db, "select df, cf from terms where term in ('a', 'ships')", "1 2|2 2")
	expect(t, db, totals, "3 11")
	if !strings.Contains(said, "the analyzer is standard") || strings.Contains(said, "does not fit") {
		t.Errorf("it said: %s", said)
	}
}

func TestFieldsThatTheFirstDocumentsLackAreFound(t *testing.T) {
	var docs []fields
	for n := range 50 {
		docs = append(docs, fields{"id": n, "english": "filler"})
	}
	eachLayout(t, append(docs, harbour[0]), func(t *testing.T, i index) {
		db, _ := i.imported("english", "1\tships", "--id-field", "group")
		expect(t, db, "select doc, time from documents", "x 2025-01-02T03:04:05.000Z")
	})
}

func TestOpenSearchsRarerSettingsAreMet(t *testing.T) {
	t.Parallel()
	create := func(name, schema string, docs ...fields) index {
		i := index{t, "opensearch", testenv.OpenSearch(t) + "/" + name}
		send(t, "PUT", i.url, schema)
		i.add(docs)
		return i
	}
	db, _ := create("rare-copies", `{"settings": {"max_result_window": 1, "analysis": {"analyzer": {"default": {"type": "english"}, "default_search": {"type": "whitespace"}}}},
		"mappings": {"properties": {"title": {"type": "text", "copy_to": "body"}, "body": {"type": "text"}}}}`,
		fields{"id": "1", "title": "News", "body": "of ships"}, fields{"id": "2", "body": "tulips"},
	).imported("body", "1\tship Ships\n2\ttulip", "--hits", "1")
	expect(t, db, "select terms from documents order by doc", "new  ship|tulip")
	expect(t, db, "select terms from engine_query", "ship Ships|tulip")

	db, _ = create("rare-stored", `{"mappings": {"_source": {"enabled": false}, "properties": {"body": {"type": "text", "store": true, "analyzer": "standard"}, "date": {"type": "date"}}}}`,
		fields{"id": "1", "body": "swans", "date": "2025-01-02"}).imported("body", "1\tswans")
	expect(t, db, "select text, time from documents", "swans 2025-01-02T00:00:00.000Z")

	said, _ := index{t, "opensearch", testenv.OpenSearch(t) + "/rare-*"}.attempt(filepath.Join(t.TempDir(), "job.db"), nil,
		"--field", "body", "--hits", "1", "--topics", testenv.WriteFile(t, "topics.tsv", "1\tship\n2\tswans"))
	if !strings.Contains(said, "different documents under one id") || !strings.Contains(said, "different analyzers") {
		t.Errorf("it said: %s", said)
	}
}

func TestATopicsTextStaysText(t *testing.T) {
	words := []string{`a,b`, `c\d`, `"q"`, `${x}`, `{!y}`, `AND`, `-ships`, `id:b*`}
	var topics, want []string
	for n, word := range words {
		topics, want = append(topics, fmt.Sprintf(`{"id": %d, "text": %s}`, n, asJSON(word+" ( >a *:*"))), append(want, fmt.Sprint(n, " b,2"))
	}
	// Without --plain-topics, {!y} would be read as Solr's syntax and never be sent.
	eachLayout(t, harbour, func(t *testing.T, i index) {
		template := testenv.WriteFile(t, "template.json", i.either(`{"query": {"edismax": {"qf": "plain^2", "query": "{{query}}"}}}`,
			`{"query": {"query_string": {"default_field": "plain", "query": "{{query}}"}}}`))
		for _, flags := range [][]string{{"--plain-topics"}, {"--plain-topics", "--template", template}} {
			db, _ := i.imported("plain", strings.Join(topics, "\n"), flags...)
			expect(t, db, "select topic, doc from runs order by 1", strings.Join(want, "|"))
			expect(t, db, "select count(*) from term where term not in (select term from terms)", "0")
		}
	})
}

func TestExpandedTermsAndWindowsReachTheServerAsTheyAre(t *testing.T) {
	docs := []fields{
		{"id": "source", "english": "university agreed decisions", "plain": `anchor c\d "q" ${x} {!y} a,b`},
		{"id": "apart", "english": "agreed by no university", "plain": `"q" far c\d`},
		{"id": "decoy", "english": "univ agr deci", "plain": "cd q x y a b"},
	}
	eachLayout(t, docs, func(t *testing.T, i index) {
		for field, topic := range map[string]string{"english": "university agreed", "plain": `c\d "q" ${x} {!y} a,b`} {
			topics := fmt.Sprintf(`{"id": 1, "text": %s}`, asJSON(topic))
			db, _ := i.imported(field, topics)
			fromFiles := []string{"--run", testenv.WriteFile(t, "run.txt", "1 Q0 source 1 1 x"), "--topics", testenv.WriteFile(t, "topics.jsonl", topics),
				"--docs", testenv.WriteFile(t, "docs.jsonl", asJSON(docs)), "--text-field", field, "--field", field}
			if field == "plain" {
				fromFiles = append(fromFiles, "--analyzer", "whitespace")
			}
			for _, flags := range [][]string{{"--db", db}, fromFiles} {
				for _, method := range []string{"rm3", "sdm"} {
					requests := secondpass(t, append([]string{"expand", "--syntax", i.engine, "--method", method}, flags...)...)
					second, _ := i.imported(field, topics, "--requests", testenv.WriteFile(t, "requests.tsv", requests))
					expect(t, second, "select doc from runs order by 1", "apart|source")
					expect(t, second, "select doc from runs where rank = 1", "source")
				}
			}
		}
	})
}

func TestFiltersAndTemplatesShapeTheSearch(t *testing.T) {
	eachLayout(t, harbour, func(t *testing.T, i index) {
		topics := "1\tships ferry\t2025-02-01\n2\tships ferry\t2025-04-01"
		db, _ := i.imported("english", topics, "--filter", "published:[* TO {{time}}]", "--filter", i.either(`{"term": {"f": "group", "query": "x"}}`, `{"term": {"group": "x"}}`))
		expect(t, db, "select topic, doc from runs order by 1, 2", "1 a%201|2 a%201|2 b,2")

		sorted := testenv.WriteFile(t, "sorted.json", i.either(`{"query": "english:({{query}})", "sort": "id asc", "limit": 1}`,
			`{"query": {"match": {"english": "{{query}}"}}, "sort": "id", "size": 1}`))
		db, _ = i.imported("english", topics, "--template", sorted)
		expect(t, db, "select doc, score from runs where topic = '1'", "a%201 -1|b,2 -2|c -3")
	})
}

// BenchmarkImportServer sets an import beside a plain client that fetches the same hits with their text, as many at once.
func BenchmarkImportServer(b *testing.B) {
	docs, topics := documentsOf(b, testenv.Data(b, "vaswani", "docs.trec.gz"), "english"), content(b, testenv.Data(b, "vaswani", "queries.tsv"))
	for _, name := range slices.Sorted(maps.Keys(layouts)) {
		b.Run(name, func(b *testing.B) {
			i := layouts[name](b, docs)
			timed := func(work func()) time.Duration {
				start := time.Now()
				work()
				return time.Since(start)
			}
			round := func() (fetching, importing time.Duration) {
				return timed(func() { i.fetchAll(topics) }), timed(func() { i.imported("english", topics) })
			}
			for range 3 { // until the server's code is compiled
				round()
			}
			var fetching, importing time.Duration
			for b.Loop() {
				plain, ours := round()
				fetching, importing = fetching+plain, importing+ours
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(fetching.Seconds()/float64(b.N), "s/fetch")
			b.ReportMetric(importing.Seconds()/float64(b.N), "s/import")
			b.ReportMetric(importing.Seconds()/fetching.Seconds(), "ratio")
		})
	}
}

// fetchAll decodes each answer, and keeps nothing.
func (i index) fetchAll(topics string) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for line := range strings.Lines(topics) {
		_, text, _ := strings.Cut(strings.TrimSpace(line), "\t")
		request := i.either(`{"query": {"lucene": {"df": "english", "query": %s}}, "limit": 1000, "fields": "id,score,english"}`,
			`{"query": {"match": {"english": %s}}, "size": 1000, "_source": ["english"]}`)
		route := i.either("/select?indent=false", "/_search?search_type=dfs_query_then_fetch")
		group.Go(func() error {
			return json.Unmarshal([]byte(send(i, "POST", i.url+route, fmt.Sprintf(request, asJSON(text))).Raw), new(any))
		})
	}
	check(i, group.Wait())
}
