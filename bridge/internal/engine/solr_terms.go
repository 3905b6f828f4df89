package engine

// /analysis/field answers with every stage of the analyzer, as a class and then its tokens:
//
//	{"analysis": {"field_names": {"body": {"index": ["….StandardTokenizer", [{"text": "Ships", "position": 1, …}], …]}}}}
//
// /terms answers with each term that it knows, and then its counts:
//
//	{"terms": {"body": ["ship", {"df": 2, "ttf": 3}, …]}}

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/url"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/bridge/internal/query"
	"secondpass/internal/record"
)

// wordByWord matches the stages whose tokens for a word do not depend on the words around it.
var wordByWord = regexp.MustCompile(`^org\.apache\.lucene\.analysis\..*\.((Standard|Classic|Whitespace|Letter|UAX29URLEmail)Tokenizer|` +
	`\w*(Stem|Snowball|Stop|Case|Possessive|Elision|Apostrophe|Folding|Normalization|KeywordMarker|StemmerOverride|DecimalDigit|Length|Trim|Classic)Filter)$`)

// stages reads the last stage's tokens, and whether the analyzer goes word by word.
func stages(answer gjson.Result, side string) (tokens []record.Token, byWord bool, err error) {
	list := answer.Get("analysis.field_names.*." + side).Array()
	if len(list) < 2 {
		return nil, false, errors.New("its answer has no analysis of the field")
	}
	byWord = true
	for i := 0; i < len(list); i += 2 {
		byWord = byWord && wordByWord.MatchString(list[i].Str)
	}
	for _, token := range list[len(list)-1].ForEach {
		tokens = append(tokens, record.Token{Term: strings.Clone(token.Get("text").Str), Pos: max(int(token.Get("position").Int())-1, 0)})
	}
	return inOrder(tokens), byWord, nil
}

func (s *solr) analyzeText(ctx context.Context, text string) ([]record.Token, bool, error) {
	answer, err := s.ask(ctx, "/analysis/field", url.Values{"analysis.fieldname": {s.Field}, "analysis.fieldvalue": {text + " "}}) // it refuses an empty one
	if err != nil {
		return nil, false, err
	}
	return stages(answer, "index")
}

func (s *solr) Analyze(ctx context.Context, texts []string) ([][]record.Token, error) {
	return s.words.analyze(ctx, texts)
}

func (s *solr) AnalyzeQuery(ctx context.Context, text string) ([]record.Token, error) {
	answer, err := s.ask(ctx, "/analysis/field", url.Values{"analysis.fieldname": {s.Field}, "analysis.query": {text}})
	if err != nil {
		return nil, err
	}
	tokens, _, err := stages(answer, "query")
	return tokens, err
}

var listEscaper = strings.NewReplacer(`\`, `\\`, `,`, `\,`)

// Count does not use the function docfreq, which would stem a term again.
func (s *solr) Count(ctx context.Context, terms []string) (counts []record.Statistic, err error) {
	escaped := make([]string, len(terms))
	for i, term := range terms {
		escaped[i] = listEscaper.Replace(term)
	}
	form := url.Values{"terms": {"true"}, "terms.fl": {s.Field}, "terms.list": {strings.Join(escaped, ",")},
		"terms.ttf": {"true"}, "terms.limit": {"-1"}, "terms.sort": {"index"}}
	if s.shards != nil {
		form["distrib"], form["shards"] = []string{"true"}, []string{strings.Join(s.shards, ",")}
	}
	answer, err := s.ask(ctx, "/terms", form)
	list := answer.Get("terms.*").Array()
	for i := 0; i+1 < len(list); i += 2 {
		counts = append(counts, record.Statistic{Key: list[i].Str, DF: list[i+1].Get("df").Int(), CF: list[i+1].Get("ttf").Int()})
	}
	return counts, err
}

// withField counts the documents that have a field.
func (s *solr) withField(ctx context.Context, name string) (int64, error) {
	answer, err := s.ask(ctx, "/select", url.Values{"q": {query.LuceneText(name) + ":*"}, "defType": {"lucene"}, "rows": {"0"}})
	return answer.Get("response.numFound").Int(), err
}

// Totals asks each shard in turn, since a function sees only the shard of its document.
func (s *solr) Totals(ctx context.Context) (record.Statistic, error) {
	whole, err := s.ask(ctx, "/select", everything(url.Values{"rows": {"0"}}))
	if err != nil {
		return record.Statistic{}, err
	}
	var shards []url.Values
	for _, shard := range s.shards {
		shards = append(shards, url.Values{"shards": {shard}})
	}
	if shards == nil {
		shards = []url.Values{{}}
	}
	var tokens, places int64
	for _, form := range shards {
		form["fl"], form["field"], form["rows"] = []string{"tokens:sumtotaltermfreq($field),places:maxdoc()"}, []string{s.Field}, []string{"1"}
		answer, err := s.ask(ctx, "/select", everything(form))
		if err != nil {
			return record.Statistic{}, err
		}
		tokens += answer.Get("response.docs.0.tokens").Int()
		places += answer.Get("response.docs.0.places").Int()
	}
	having, err := s.withField(ctx, s.Field)
	visible := whole.Get("response.numFound").Int()
	if places > visible {
		having = int64(math.Round(float64(having) * float64(places) / float64(max(visible, 1))))
		s.Warn(fmt.Sprintf("the index has %d deleted or hidden documents. Its counts of terms include them, "+
			"so the number of documents with the field, %d, is an estimate that does too", places-visible, having))
	}
	return record.Statistic{Kind: record.Totals, DF: having, CF: tokens}, err
}
