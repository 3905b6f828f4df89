package integration

import (
	"bytes"
	"encoding/json"
	"net/http"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"secondpass/internal/encoder/encodertest"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

// TestEveryWayGivesTheSameOrder reranks one first stage with auto, by every way there is.
func TestEveryWayGivesTheSameOrder(t *testing.T) {
	t.Parallel()
	c := newCorpus()
	index := testenv.LuceneIndex(t, 9, c.docs, testenv.LuceneLayout{SegmentSize: 100})
	first := runOf(testenv.LuceneSearch(t, 9, index, testenv.EnglishAnalyzer, c.topics, 1000))
	firstFile, docs := first.save(t), c.docsFile(t)

	db := filepath.Join(t.TempDir(), "job.db")
	batch := parseRun(t, secondpass(t, "rerank", "--db", db, "--run", firstFile, "--topics", c.topicsFile(t, "MB00"), "--docs", docs))
	for topic, ids := range first.order() {
		if len(ids) < 50 || slices.Equal(ids, batch.order()[topic]) {
			t.Fatalf("topic %s has %d hits, or none moved, so agreeing would show little", topic, len(ids))
		}
	}
	stats := exportStatistics(t, db)

	t.Run("HTTP with ids", func(t *testing.T) { sameOrder(t, batch, overHTTP(t, serve(t, "--db", db), c.topics, first, nil)) })
	t.Run("HTTP with text", func(t *testing.T) { sameOrder(t, batch, overHTTP(t, serve(t, "--db", stats), c.topics, first, c.docs)) })
	t.Run("Spark", func(t *testing.T) {
		t.Parallel()
		topics := testenv.WriteFile(t, "topics.jsonl", secondpass(t, "sql", "--db", db, "--format", "json", "select * from topics"))
		sameOrder(t, batch, onSpark(t, "--run", firstFile, "--topics", topics, "--docs", docs, "--stats", stats))
	})
	t.Run("Rescorer with ids", func(t *testing.T) {
		sameOrder(t, batch, searchExample(t, 9, index, c.topicsFile(t, ""), serve(t, "--db", db)))
	})
	// The index holds less about a post than the file does, so it has a batch of its own.
	t.Run("Rescorer with stored text", func(t *testing.T) {
		topics := c.topicsFile(t, "")
		imported := importLucene(t, 9, index, "--topics", topics, "--search", "bm25", "--date-field", "date")
		want := parseRun(t, secondpass(t, "rerank", "--db", imported))
		sameOrder(t, want, searchExample(t, 9, index, topics, serve(t, "--db", exportStatistics(t, imported)), "send-text"))
	})
}

func exportStatistics(t *testing.T, db string) string {
	t.Helper()
	stats := filepath.Join(t.TempDir(), "stats.db")
	secondpass(t, "export", "stats", "--db", db, "-o", stats)
	return stats
}

// overHTTP sends each topic's hits worst first, with the contents of those that are in supplied.
func overHTTP(t *testing.T, url string, topics []record.Topic, first run, supplied []record.Document) run {
	t.Helper()
	reranked := run{}
	for i, topic := range topics {
		var candidates []map[string]any
		for _, hit := range slices.Backward(first[topic.ID]) {
			candidates = append(candidates, candidate(hit, supplied))
		}
		request := map[string]any{"query": topic.Text, "candidates": candidates}
		if !topic.Time.IsZero() {
			request["time"] = topic.Time
		}
		answer := post(t, url, request)
		if want := map[bool]string{true: "posts", false: "text"}[themes[i].posts]; answer.Ranker != want {
			t.Fatalf("topic %s is ranked by %q, want %s; error: %s", topic.ID, answer.Ranker, want, answer.Error)
		}
		for _, ranked := range answer.Candidates {
			reranked[topic.ID] = append(reranked[topic.ID], record.Hit{Doc: ranked.ID})
		}
	}
	return reranked
}

func candidate(hit record.Hit, supplied []record.Document) map[string]any {
	c := map[string]any{"id": hit.Doc, "score": hit.Score}
	if i := slices.IndexFunc(supplied, func(d record.Document) bool { return d.ID == hit.Doc }); i >= 0 {
		d := supplied[i]
		c["text"], c["url"], c["lang"], c["fields"] = d.Text, d.URL, d.Lang, d.Fields
		if !d.Time.IsZero() {
			c["date"] = d.Time.UnixMilli()
		}
	}
	return c
}

type answer struct {
	Ranker, Error string
	Candidates    []struct{ ID string }
}

func post(t *testing.T, url string, request any) (a answer) {
	t.Helper()
	body, err := json.Marshal(request)
	check(t, err)
	response, err := http.Post(url+"/v1/rerank", "application/json", bytes.NewReader(body))
	check(t, err)
	defer response.Body.Close()
	check(t, json.NewDecoder(response.Body).Decode(&a))
	return a
}

// The job points the executors at what it has shipped, and away from the cache of this machine.
func TestSparkRanksByMeaningAsABatchDoes(t *testing.T) {
	t.Parallel()
	folder := encodertest.MiniLM(t)
	example := func(name string) string { return filepath.Join(testenv.Root(), "examples", name) }
	db := filepath.Join(t.TempDir(), "job.db")
	plain := parseRun(t, secondpass(t, "rerank", "--db", db, "--run", example("run.txt"), "--topics", example("topics.tsv"), "--docs", example("news.jsonl")))
	batch := parseRun(t, secondpass(t, "rerank", "--db", db, "--encoder", folder))
	if reflect.DeepEqual(plain.order(), batch.order()) {
		t.Fatal("the encoder moves nothing, so agreeing would show little")
	}
	topics := testenv.WriteFile(t, "topics.jsonl", secondpass(t, "sql", "--db", db, "--format", "json", "select * from topics"))
	sameOrder(t, batch, onSpark(t, "--run", example("run.txt"), "--topics", topics, "--docs", example("news.jsonl"),
		"--stats", exportStatistics(t, db), "--", "--encoder="+folder))
}
