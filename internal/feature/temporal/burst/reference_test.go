package burst

import (
	"compress/gzip"
	"encoding/json"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"secondpass/internal/analysis"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// bbcCuts returns the candidates of Microblog topic 1, "BBC World Service staff
// cuts", and the terms that their ids stand for.
func bbcCuts(t testing.TB) (posts []Post, vocabulary []string) {
	file := must(os.Open(testenv.Data(t, "microblog", "docs.jsonl.gz")))
	defer file.Close()
	texts := map[string]string{}
	for docs := json.NewDecoder(must(gzip.NewReader(file))); docs.More(); {
		var doc struct{ ID, Contents string }
		if err := docs.Decode(&doc); err != nil {
			t.Fatal(err)
		}
		texts[doc.ID] = doc.Contents
	}
	analyzer := must(analysis.New(analysis.Config{}, analysis.Lexicon{}))
	for line := range strings.Lines(string(must(os.ReadFile(testenv.Data(t, "microblog", "run.2011.txt"))))) {
		fields := strings.Fields(line)
		if fields[0] != "1" {
			continue
		}
		p := Post{Score: must(strconv.ParseFloat(fields[4], 64))}
		p.Time, _ = record.TweetTime(fields[2])
		for _, token := range analyzer.Append(nil, texts[fields[2]]) {
			if !analyzer.Selectable(token.Term) {
				continue
			}
			if !slices.Contains(vocabulary, token.Term) {
				vocabulary = append(vocabulary, token.Term)
			}
			p.Terms = append(p.Terms, int32(slices.Index(vocabulary, token.Term)))
		}
		posts = append(posts, p)
	}
	return posts, vocabulary
}

var bbcQueryTime = time.Date(2011, 2, 8, 12, 30, 27, 0, time.UTC)

func TestBBCCutsBurstOnTheDayTheyWereAnnounced(t *testing.T) {
	posts, vocabulary := bbcCuts(t)
	timeline := Analyze(posts, bbcQueryTime, DefaultOptions())
	b := burstAt(t, timeline, time.Date(2011, 1, 26, 12, 0, 0, 0, time.UTC))
	var terms []string
	for _, term := range b.Expansion {
		terms = append(terms, vocabulary[term.ID])
	}
	if timeline.Type != Event || !slices.Contains(terms, "cut") {
		t.Errorf("got %s with %v", timeline.Type, terms)
	}
}

func BenchmarkAnalyze(b *testing.B) {
	posts, _ := bbcCuts(b)
	for b.Loop() {
		Analyze(posts, bbcQueryTime, DefaultOptions())
	}
}
