package engine

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"secondpass/internal/record"
)

func TestATemplateGetsTheTopicAsText(t *testing.T) {
	topic := record.Topic{Text: `a:"b" OR {{time}}`, Time: time.Date(2025, 1, 2, 3, 4, 5, 0, time.UTC)}
	const escaped = `a\\:\\\"b\\\" \\OR \\{\\{time\\}\\}`
	for _, c := range []struct{ kind, template, want string }{
		{OpenSearch, `{"match":["{{query}}",1.0,"{{time}}"]}`, `{"match":["a:\"b\" OR {{time}}",1.0,"2025-01-02T03:04:05Z"]}`},
		{OpenSearch, `{"query_string":{"query":"({{query}})"}}`, `{"query_string":{"query":"(` + escaped + `)"}}`},
		{OpenSearch, `{"script":{"params":{"q":"{{query}}"}}}`, `{"script":{"params":{"q":"a:\"b\" OR {{time}}"}}}`},
		{OpenSearch, `{"script":{"source":"{{query}}"}}`, "a pattern or a program"},
		{Solr, `{"query":"{!edismax}{{query}}"}`, `{"query":"{!edismax}` + escaped + `"}`},
		{Solr, `{"query":"{!edismax v='{{query}}'}"}`, "cannot be quoted inside"},
		{OpenSearch, `{"match":{"script":"{{query}}"}}`, `{"match":{"script":"a:\"b\" OR {{time}}"}}`},
		{Solr, `{"query":{"field":{"query":"{{query}}"}}}`, `{"query":{"field":{"query":"a:\"b\" OR {{time}}"}}}`},
		{Solr, `{"query":"{{query}}",}`, "not valid at byte 22"},
		{Solr, `{"query":"*:*"}`, "it has no {{query}}"},
		{Solr, `{"query":"{{query}}"} {}`, "there is more after"},
		{Solr, `["{{query}}"]`, "not the JSON object"},
	} {
		request, err := parseTemplate(c.template)
		if err == nil {
			request, err = fill(c.kind, request, topic)
		}
		got, _ := json.Marshal(request)
		if err == nil && string(got) != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s gives %s, and the error %v", c.template, got, err)
		}
	}
	if _, err := fill(Solr, []any{"date:[* TO {{time}}]"}, record.Topic{}); err == nil {
		t.Error("an undated topic is given a time")
	}
}

// splitting breaks at dashes too, and drops the word x.
func splitting(text string) (tokens []record.Token) {
	for position, word := range strings.FieldsFunc(text, func(r rune) bool { return r == '-' || isBreak(r) }) {
		if word != "x" {
			tokens = append(tokens, record.Token{Term: word, Pos: position})
		}
	}
	return tokens
}

func TestWordsAddUpToWhatWholeTextsGive(t *testing.T) {
	random, sent := rand.New(rand.NewPCG(1, 2)), 0
	w := wordAnalyzer{whole: func(_ context.Context, text string) ([]record.Token, bool, error) {
		sent++
		return splitting(text), true, nil
	}}
	pieces := []string{"a", "b", "x", "x", "-", " ", " ", "\n"}
	const rounds, textsARound = 50, 20
	for round := range rounds {
		texts := make([]string, textsARound)
		for i := range texts {
			for range random.IntN(20) {
				texts[i] += pieces[random.IntN(len(pieces))]
			}
		}
		if round == 0 {
			texts[0] += "-" + fenceWord
		}
		all, err := w.analyze(t.Context(), texts)
		if err != nil || !slices.EqualFunc(all, texts, func(got []record.Token, text string) bool { return slices.Equal(got, splitting(text)) }) {
			t.Fatalf("%q give %v, and the error %v", texts, all, err)
		}
	}
	if sent > 1+rounds+textsARound {
		t.Errorf("%d requests were sent", sent)
	}
}

func TestOnlyLucenesOwnSimpleStagesGoWordByWord(t *testing.T) {
	for class, want := range map[string]bool{
		"org.apache.lucene.analysis.en.PorterStemFilter":          true,
		"org.apache.lucene.analysis.standard.StandardTokenizer":   true,
		"org.apache.lucene.analysis.synonym.SynonymGraphFilter":   false,
		"org.apache.lucene.analysis.ja.JapaneseTokenizer":         false,
		"org.apache.lucene.analysis.charfilter.MappingCharFilter": false,
		"com.example.ContextStemFilter":                           false,
	} {
		if wordByWord.MatchString(class) != want {
			t.Errorf("%s: want %v", class, want)
		}
	}
}
