package bridge

import (
	"fmt"
	"strings"
	"testing"

	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

// luceneRows returns a query's rows as text.
func luceneRows(t *testing.T, db *DB, query string) (rows string) {
	t.Helper()
	err := db.QueryRows(t.Context(), query, func([]string) error { return nil }, func(row []any) error {
		rows += fmt.Sprint(row)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestAServerAnalysesQueriesAsItsLuceneIndexDid(t *testing.T) {
	const french = "org.apache.lucene.analysis.fr.FrenchAnalyzer"
	java, jars := testenv.Lucene(t, 9)
	docs := []record.Document{{ID: "a", Text: "Un cheval sort de l'écurie"}, {ID: "b", Text: "Les chevaux courent"}, {ID: "c", Text: "Il pleut"}}
	index := LuceneIndex{Dir: testenv.LuceneIndex(t, 9, docs, testenv.LuceneLayout{Analyzer: french}),
		Java: java, Classpath: jars, Search: "bm25", AnalyzerClass: french}
	w := newWorkbench(t)
	must(t, w.ImportLucene(t.Context(), index, Inputs{Topics: []string{w.file("topics.tsv", "1\tchevaux écuries\n")}}))
	batch := w.features(Job{}, "bm25")

	s := serviceAt(t, w.path, Job{}, Ranker{Name: "bm25"}, Limits{})
	a := serviceAsk(t, s, `{"query": "chevaux écuries", "features": true, "candidates": [{"id": "a", "score": 1}, {"id": "b", "score": 2}]}`)
	for _, c := range a.Candidates {
		if got, want := *c.Features["bm25"], batch[cell{"1", c.ID, "bm25"}]; got != want || want == 0 {
			t.Errorf("%s: served %v, and %v in a batch", c.ID, got, want)
		}
	}
	if a.order() != "a b" || len(w.warnings) > 0 {
		t.Errorf("got %q, with the warnings %q", a.order(), w.warnings)
	}
}

func TestImportLucene(t *testing.T) {
	java, jars := testenv.Lucene(t, 9)
	docs := []record.Document{{ID: "a", Text: "Bridges closed"}, {ID: "b", Text: "a bridge"}, {ID: "c", Text: "ferry"}}
	dir := testenv.LuceneIndex(t, 9, docs, testenv.LuceneLayout{Analyzer: testenv.StandardAnalyzer})
	topics := []string{testenv.WriteFile(t, "topics.tsv", "1\tbridges\n")}
	standard := Analyzer{Name: "standard"}

	for name, c := range map[string]struct {
		index LuceneIndex
		in    Inputs
		// stored lists the hits and then the documents; said is part of the error or of a warning.
		stored, said string
	}{
		"a search follows our analyzer": {index: LuceneIndex{Search: "bm25"}, in: Inputs{Topics: topics, Analyzer: standard}, stored: "[lucene a][target a]"},
		"a resource keeps its own run": {index: LuceneIndex{Search: "dirichlet", WholeIndex: true},
			in: Inputs{Topics: topics, Analyzer: standard, Collection: "news"}, stored: "[news a][news a][news b][news c]"},
		"a class that we lack": {index: LuceneIndex{Search: "bm25", AnalyzerClass: "org.apache.lucene.analysis.core.SimpleAnalyzer"},
			in: Inputs{Topics: topics}, stored: "[lucene a][target a]", said: "no built-in analyzer equals"},
		"an analyzer that Lucene lacks": {index: LuceneIndex{Search: "bm25"}, in: Inputs{Topics: topics, Analyzer: Analyzer{Name: "tweet"}}, said: "--analyzer-class"},
		"a search without topics":       {index: LuceneIndex{Search: "bm25"}, said: "no topics"},
		"a search and a run":            {index: LuceneIndex{Search: "bm25"}, in: Inputs{Run: "run.txt"}, said: "not both"},
		"a failure stores nothing": {index: LuceneIndex{Field: "body"},
			in: Inputs{Run: testenv.WriteFile(t, "run.txt", "1 Q0 a 1 1 x\n")}, said: `"body"`},
	} {
		t.Run(name, func(t *testing.T) {
			var said string
			db := servedDB(t, "", Options{Warn: func(message string) { said += message }})
			c.index.Dir, c.index.Java, c.index.Classpath = dir, java, jars
			if err := db.ImportLucene(t.Context(), c.index, c.in); err != nil {
				said = err.Error()
			}
			stored := luceneRows(t, db, "select run, doc from runs") + luceneRows(t, db, "select collection, doc from documents order by doc")
			if stored != c.stored || !strings.Contains(said, c.said) {
				t.Errorf("stored %s and said %q, want %s and %q", stored, said, c.stored, c.said)
			}
		})
	}
}
