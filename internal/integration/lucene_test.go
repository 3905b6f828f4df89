package integration

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

var expansionMethods = []string{"sdm", "rm3", "context", "fresh", "burst"}

func eachLucene(t *testing.T, test func(t *testing.T, major int)) {
	t.Parallel()
	for _, major := range testenv.LuceneMajors {
		t.Run(strconv.Itoa(major), func(t *testing.T) {
			t.Parallel()
			test(t, major)
		})
	}
}

// importLucene returns a new database.
func importLucene(t *testing.T, major int, index string, options ...string) string {
	t.Helper()
	java, jars := testenv.Lucene(t, major)
	db := filepath.Join(t.TempDir(), "job.db")
	secondpass(t, append([]string{"import", "lucene", "--db", db, "--index", index, "--classpath", jars, "--java", java}, options...)...)
	return db
}

// query returns the values of one column.
func query(t *testing.T, db, sql string) []string {
	t.Helper()
	return strings.Fields(secondpass(t, "sql", "--db", db, "--format", "tsv", sql))[1:]
}

// expand returns queries whose ids are "METHOD TOPIC".
func expand(t *testing.T, db, method string, options ...string) (queries []record.Topic) {
	t.Helper()
	for line := range strings.Lines(secondpass(t, append([]string{"expand", "--db", db, "--syntax", "lucene", "--method", method}, options...)...)) {
		topic, text, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		queries = append(queries, record.Topic{ID: method + " " + topic, Text: text})
	}
	return queries
}

func TestFromIndexToSecondRetrieval(t *testing.T) {
	eachLucene(t, func(t *testing.T, major int) {
		c := newCorpus()
		layout := testenv.LuceneLayout{SegmentSize: 100, Variants: true, Deleted: []string{c.docs[3].ID, c.docs[400].ID}}
		index := testenv.LuceneIndex(t, major, c.docs, layout)
		first := runOf(testenv.LuceneSearch(t, major, index, testenv.EnglishAnalyzer, c.topics, 1000))
		topics, firstFile := c.topicsFile(t, ""), first.save(t)

		whole := importLucene(t, major, index, "--date-field", "date")
		reranked := parseRun(t, secondpass(t, "rerank", "--db", whole, "--run", firstFile, "--topics", topics))
		checkDocuments(t, whole, len(c.docs)-len(layout.Deleted))

		candidates := importLucene(t, major, index, "--date-field", "date", "--run", firstFile, "--topics", topics)
		sameOrder(t, reranked, parseRun(t, secondpass(t, "rerank", "--db", candidates)))
		checkDocuments(t, candidates, len(first.documents()))

		searched := importLucene(t, major, index, "--date-field", "date", "--search", "bm25", "--topics", topics)
		sameOrder(t, first, parseRun(t, secondpass(t, "export", "run", "--db", searched)))
		sameOrder(t, reranked, parseRun(t, secondpass(t, "rerank", "--db", searched)))

		// Lucene's demo indexer stores a path, and neither text nor term vectors.
		demo := importLucene(t, major, index, "--field", "unstored", "--id-field", "path", "--date-field", "modified", "--search", "bm25", "--topics", topics)
		byTerms := []string{"rerank", "--weights", "base=1,kl=-1,sdm=1,recency=0.3", "--db"}
		sameOrder(t, parseRun(t, secondpass(t, append(byTerms, searched)...)), parseRun(t, secondpass(t, append(byTerms, demo)...)))

		for _, db := range []string{whole, candidates, demo} {
			checkBM25(t, first, db)
		}
		checkSecondRetrieval(t, major, index, c, first, map[string]string{"whole": whole, "demo": demo})
	})
}

func checkDocuments(t *testing.T, db string, want int) {
	t.Helper()
	if got := len(query(t, db, "select doc from documents")); got != want {
		t.Errorf("%d documents were imported, want %d", got, want)
	}
}

func checkBM25(t *testing.T, lucene run, db string) {
	t.Helper()
	largestError := func(options ...string) (largest float64) {
		ours := parseRun(t, secondpass(t, append([]string{"rerank", "--db", db, "--ranker", "bm25"}, options...)...))
		for topic, hits := range lucene {
			for _, hit := range hits {
				i := slices.IndexFunc(ours[topic], func(h record.Hit) bool { return h.Doc == hit.Doc })
				if i < 0 {
					t.Fatalf("topic %s lost %s", topic, hit.Doc)
				}
				largest = max(largest, math.Abs(ours[topic][i].Score-hit.Score))
			}
		}
		return largest
	}
	if stored, exact := largestError("--set", "bm25.lengths=lucene"), largestError(); stored > 1e-4 || exact < 1e-3 {
		t.Errorf("bm25 is off Lucene's by %g with its lengths, and by %g with true ones", stored, exact)
	}
}

// checkSecondRetrieval has Lucene run the queries of every method, and each of their clauses alone.
func checkSecondRetrieval(t *testing.T, major int, index string, c corpus, first run, databases map[string]string) {
	t.Helper()
	var queries []record.Topic
	docs := c.docsFile(t)
	for name, db := range databases {
		secondpass(t, "import", "docs", "--db", db, "--collection", "copy", docs)
		for _, method := range expansionMethods {
			expanded := expand(t, db, method)
			if len(expanded) != len(c.topics) {
				t.Fatalf("%s has %d queries by %s, want %d", name, len(expanded), method, len(c.topics))
			}
			for _, q := range expanded {
				queries = append(queries, record.Topic{ID: name + " " + q.ID, Text: q.Text})
			}
		}
	}
	second := runOf(testenv.LuceneSearch(t, major, index, testenv.EnglishAnalyzer, append(queries, singleWords(queries)...), 1000))
	for id, hits := range second {
		if len(hits) == 0 {
			t.Errorf("Lucene finds nothing for %s", id)
		}
	}
	// Topic 3 is about posts, some of which lack the query's words.
	for name := range databases {
		for _, method := range expansionMethods[1:] {
			if found := len(second[name+" "+method+" 3"]); found <= len(first["3"]) {
				t.Errorf("%s, %s: the expanded query finds %d documents, and the plain one %d", name, method, found, len(first["3"]))
			}
		}
	}
}

// singleWords makes a query of each distinct clause that is not a phrase.
func singleWords(queries []record.Topic) (words []record.Topic) {
	for _, q := range queries {
		for clause := range strings.FieldsSeq(q.Text) {
			boost := strings.LastIndex(clause, "^")
			if boost < 0 || strings.Contains(strings.ReplaceAll(clause, `\"`, ""), `"`) {
				continue
			}
			if word := (record.Topic{ID: clause[:boost], Text: clause[:boost]}); !slices.Contains(words, word) {
				words = append(words, word)
			}
		}
	}
	return words
}

// TestTermsSurviveAnalysis gives each awkward word a document of its own, and
// puts them all in the one document that the query finds. The expanded query must
// find those, and not the decoy, which has what they would be mangled into.
func TestTermsSurviveAnalysis(t *testing.T) {
	eachLucene(t, func(t *testing.T, major int) {
		// The decoys are the words stemmed twice: university, univers, univ.
		stemmed := newSurvival(t, major, testenv.EnglishAnalyzer, "anchor", "university agreed decisions ceased", "univ agr deci cea")
		stemmed.check(t, testenv.EnglishAnalyzer)
		stemmed.check(t, testenv.WhitespaceAnalyzer, "--analyzed")

		newSurvival(t, major, testenv.WhitespaceAnalyzer, "anchor AND OR NOT",
			`AND OR NOT c++ title:x -minus wi*d wh?t (a) [b] {c} x^2 fuzz~ a/b/c back\slash a&&b !bang say"so`,
			"wild what fuzzy backslash bang").check(t, testenv.WhitespaceAnalyzer)
	})
}

type survival struct {
	major     int
	index, db string
	want      []string
}

func newSurvival(t *testing.T, major int, analyzer, query, words, decoys string) survival {
	t.Helper()
	s := survival{major: major, want: []string{"source"}}
	docs := []record.Document{{ID: "source", Text: "anchor " + words}, {ID: "decoy", Text: decoys}}
	for i, word := range strings.Fields(words) {
		id := fmt.Sprint("word", i)
		docs, s.want = append(docs, record.Document{ID: id, Text: word}), append(s.want, id)
	}
	slices.Sort(s.want)
	s.index = testenv.LuceneIndex(t, major, docs, testenv.LuceneLayout{Analyzer: analyzer})
	s.db = importLucene(t, major, s.index, "--analyzer-class", analyzer, "--search", "bm25", "--topics", testenv.WriteFile(t, "topics.tsv", "1\t"+query))
	return s
}

func (s survival) check(t *testing.T, parser string, options ...string) {
	t.Helper()
	queries := expand(t, s.db, "rm3", options...)
	if got := runOf(testenv.LuceneSearch(t, s.major, s.index, parser, queries, 100)).documents(); !slices.Equal(got, s.want) {
		t.Errorf("%s finds %v, want %v", queries[0].Text, got, s.want)
	}
}

func TestStackedTokensCountOnceInALength(t *testing.T) {
	t.Parallel()
	docs := []record.Document{{ID: "short", Text: "ships sailed"}, {ID: "long", Text: "ships " + strings.Repeat("left port ", 47)}, {ID: "other", Text: "gardens"}}
	index := testenv.LuceneIndex(t, 9, docs, testenv.LuceneLayout{Analyzer: testenv.StackingAnalyzer})
	db := importLucene(t, 9, index, "--search", "bm25", "--topics", testenv.WriteFile(t, "topics.tsv", "1\tship"))
	expect(t, db, "select doc, length from documents order by 2", "short 2|long 95")
	checkBM25(t, parseRun(t, secondpass(t, "export", "run", "--db", db)), db)
}
