package engine

// The term vectors of a document that is sent along, and not indexed, give both the
// analysis of a text and one shard's counts of its terms:
//
//	{"term_vectors": {"body": {"field_statistics": {"doc_count": 9, "sum_ttf": 80},
//	  "terms": {"ship": {"doc_freq": 2, "ttf": 3, "tokens": [{"position": 0}]}}}}}
//
// The document has only a field that is mapped, so it cannot change the mapping.

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/record"
)

// vectorOf asks for the terms of a text or of a list of them, by the field's analyzer unless another is named.
func (s *openSearch) vectorOf(value any, analyzer string, withCounts bool) Request {
	request := Request{"doc": Request{s.sourceKey: value}, "fields": []string{s.Field}, "offsets": false, "payloads": false,
		"positions": !withCounts, "term_statistics": withCounts, "field_statistics": withCounts}
	if analyzer != "" {
		request["per_field_analyzer"] = Request{s.Field: analyzer}
	}
	return request
}

func (s *openSearch) Analyze(ctx context.Context, texts []string) ([][]record.Token, error) {
	return s.analyze(ctx, texts, "")
}

func (s *openSearch) AnalyzeQuery(ctx context.Context, text string) ([]record.Token, error) {
	field := s.fields[s.Field]
	analyzer := field.Get("search_analyzer").Str
	if analyzer == "" && cmp.Or(field.Get("analyzer").Str, "default") == "default" {
		analyzer = "default_search" // where an index has none of that name, its default stands in
	}
	all, err := s.analyze(ctx, []string{text}, analyzer)
	if err != nil {
		return nil, err
	}
	return all[0], nil
}

func (s *openSearch) analyze(ctx context.Context, texts []string, analyzer string) (all [][]record.Token, err error) {
	docs := make([]Request, len(texts))
	for i, text := range texts {
		docs[i] = s.vectorOf(text, analyzer, false)
	}
	answer, err := s.ask(ctx, http.MethodPost, at(s.cluster, "/"+s.indexes[0]+"/_mtermvectors", nil), Request{"docs": docs})
	if err != nil {
		return nil, err
	}
	for _, doc := range answer.Get("docs").ForEach {
		if failure := doc.Get("error"); failure.Exists() {
			return nil, fmt.Errorf("it failed to analyse a text: %.300s", failure.Get("reason").Str)
		}
		all = append(all, tokensOf(doc))
	}
	if len(all) != len(texts) {
		return nil, fmt.Errorf("it analysed %d of %d texts", len(all), len(texts))
	}
	return all, nil
}

func tokensOf(doc gjson.Result) (tokens []record.Token) {
	for key, entry := range doc.Get("term_vectors.*.terms").ForEach {
		term := strings.Clone(key.Str)
		for _, token := range entry.Get("tokens").ForEach {
			tokens = append(tokens, record.Token{Term: term, Pos: int(token.Get("position").Int())})
		}
	}
	return inOrder(tokens)
}

// pinnedRoutes returns the address of each shard's term vectors.
func (s *openSearch) pinnedRoutes(ctx context.Context) (routes []*url.URL, err error) {
	for _, index := range s.indexes {
		search, err := s.ask(ctx, http.MethodPost, at(s.cluster, "/"+index+"/_search", nil), Request{"size": 0, "track_total_hits": false})
		if err != nil {
			return nil, err
		}
		for shard := range search.Get("_shards.total").Int() {
			pinned := url.Values{"preference": {fmt.Sprint("_shards:", shard)}}
			routes = append(routes, at(s.cluster, "/"+index+"/_termvectors", pinned))
		}
	}
	return routes, nil
}

// eachShard gives use what every shard counts of terms, which the analyzer keyword leaves as they are.
func (s *openSearch) eachShard(ctx context.Context, terms []string, use func(field gjson.Result)) error {
	routes, err := s.shards()
	if err != nil {
		return err
	}
	request := s.vectorOf(terms, "keyword", true)
	for _, route := range routes {
		answer, err := s.ask(ctx, http.MethodPost, route, request)
		if err != nil {
			return err
		}
		use(answer.Get("term_vectors.*"))
	}
	return nil
}

func (s *openSearch) Totals(ctx context.Context) (record.Statistic, error) {
	totals := record.Statistic{Kind: record.Totals}
	err := s.eachShard(ctx, []string{"any"}, func(field gjson.Result) {
		totals.DF += max(field.Get("field_statistics.doc_count").Int(), 0)
		totals.CF += max(field.Get("field_statistics.sum_ttf").Int(), 0)
	})
	return totals, err
}

func (s *openSearch) Count(ctx context.Context, terms []string) ([]record.Statistic, error) {
	counts := map[string]record.Statistic{}
	err := s.eachShard(ctx, terms, func(field gjson.Result) {
		for key, entry := range field.Get("terms").ForEach {
			if df := entry.Get("doc_freq").Int(); df > 0 {
				sum := counts[key.Str]
				counts[key.Str] = record.Statistic{Key: key.Str, DF: sum.DF + df, CF: sum.CF + entry.Get("ttf").Int()}
			}
		}
	})
	return slices.Collect(maps.Values(counts)), err
}
