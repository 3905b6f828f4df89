package examples

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"

	"secondpass/importers"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

var update = flag.Bool("update", false, "search the sample again and rewrite its runs")

func TestRunsAreLucenes(t *testing.T) {
	topics, err := importers.Topics(t.Context(), "topics.tsv", importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for run, docs := range map[string]string{"run.txt": "news.jsonl", "posts-run.txt": "posts.jsonl"} {
		t.Run(run, func(t *testing.T) {
			t.Parallel()
			searched := search(t, docs, topics)
			if *update {
				if err := os.WriteFile(run, searched, 0o644); err != nil {
					t.Fatal(err)
				}
			}
			shipped, err := os.ReadFile(run)
			if diff := cmp.Diff(string(searched), string(shipped)); err != nil || diff != "" {
				t.Errorf("error %v, difference (-Lucene +shipped):\n%s", err, diff)
			}
		})
	}
}

// search returns Lucene's BM25 run over the documents in a file.
func search(t *testing.T, path string, topics []record.Topic) []byte {
	const major = 9
	var docs []record.Document
	for doc, err := range importers.Documents(t.Context(), path, importers.Options{}) {
		if err != nil {
			t.Fatal(err)
		}
		docs = append(docs, doc)
	}
	index := testenv.LuceneIndex(t, major, docs, testenv.LuceneLayout{})
	var run bytes.Buffer
	for _, ranking := range testenv.LuceneSearch(t, major, index, testenv.EnglishAnalyzer, topics, len(docs)) {
		for i, hit := range ranking.Hits {
			fmt.Fprintf(&run, "%s Q0 %s %d %.4f bm25\n", ranking.Topic, hit.Doc, i+1, hit.Score)
		}
	}
	return run.Bytes()
}
