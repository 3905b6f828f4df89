package exporter

import (
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

func gunzip(t *testing.T, path ...string) string {
	t.Helper()
	file, err := os.Open(testenv.Data(t, path...))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	var text strings.Builder
	r, err := gzip.NewReader(file)
	if err == nil {
		_, err = io.Copy(&text, r)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func vaswaniDocuments(t *testing.T) []record.Document {
	t.Helper()
	var docs []record.Document
	for _, m := range regexp.MustCompile(`<DOCNO>(\d+)</DOCNO>([^<]*)`).FindAllStringSubmatch(gunzip(t, "vaswani", "docs.trec.gz"), -1) {
		docs = append(docs, record.Document{ID: m[1], Text: m[2]})
	}
	return docs
}

func vaswaniLines(t *testing.T, name string) []string {
	t.Helper()
	data, err := os.ReadFile(testenv.Data(t, "vaswani", name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(data)), "\n")
}

func TestVaswaniMatchesLucenesOwnOutput(t *testing.T) {
	t.Parallel()
	docs := vaswaniDocuments(t)
	var topics []record.Topic
	for _, line := range vaswaniLines(t, "queries.tsv") {
		id, text, _ := strings.Cut(line, "\t")
		topics = append(topics, record.Topic{ID: id, Text: text})
	}
	const major = 8 // as in the reference
	index := testenv.LuceneIndex(t, major, docs, testenv.LuceneLayout{SegmentSize: 4000})
	e := run(t, major, Options{Index: index, Topics: topics, Search: "bm25"})
	checkVaswaniCounts(t, e)
	checkScores(t, e.rankings, "lucene/run.bm25.txt")
	equal(t, "documents", e.documents, analysed(t, docs))

	e = run(t, major, Options{Index: index, Topics: topics, Search: "dirichlet", Only: []string{}})
	checkScores(t, e.rankings, "lucene/run.lmdir.txt")
	equal(t, "documents when none is asked for", e.documents, nil)
}

func TestEnglishAnalyzerMatchesLuceneOnTweets(t *testing.T) {
	t.Parallel()
	var docs []record.Document
	for line := range strings.Lines(gunzip(t, "microblog", "docs.jsonl.gz")) {
		docs = append(docs, record.Document{ID: gjson.Get(line, "id").Str, Text: gjson.Get(line, "contents").Str})
	}
	e := run(t, 10, Options{Index: testenv.LuceneIndex(t, 10, docs, testenv.LuceneLayout{})})
	equal(t, "documents", e.documents, analysed(t, docs))
}

func checkVaswaniCounts(t *testing.T, e export) {
	t.Helper()
	equal(t, "totals", e.statistics[:2], []record.Statistic{
		{Kind: record.Totals, DF: 11429, CF: 306495},
		{Kind: record.VocabularySize, DF: record.Unknown, CF: 7963},
	})
	var terms, queries []string
	for _, s := range e.statistics[2:] {
		terms = append(terms, fmt.Sprintf("%s\t%d\t%d", s.Key, s.DF, s.CF))
	}
	equal(t, "terms", terms, vaswaniLines(t, "lucene/terms.tsv")[1:])
	for _, topic := range e.topics {
		var query []string
		for _, token := range topic.Analyzed.Tokens {
			query = append(query, token.Term)
		}
		queries = append(queries, topic.ID+"\t"+strings.Join(query, " "))
	}
	equal(t, "topics", queries, vaswaniLines(t, "lucene/queries.analyzed.tsv"))
}

func checkScores(t *testing.T, rankings []record.Ranking, reference string) {
	t.Helper()
	scores := map[[2]string]float64{}
	for _, ranking := range rankings {
		for _, hit := range ranking.Hits {
			scores[[2]string{ranking.Topic, hit.Doc}] = hit.Score
		}
	}
	for _, line := range vaswaniLines(t, reference) {
		row := strings.Fields(line)
		want, err := strconv.ParseFloat(row[4], 64)
		if got, ok := scores[[2]string{row[0], row[2]}]; err != nil || !ok || math.Abs(got-want) > 1e-5 {
			t.Fatalf("%s has %q, but the score is %v", reference, line, got)
		}
	}
}
