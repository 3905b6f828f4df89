package engine

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/bridge/internal/query"
	"secondpass/internal/record"
	"secondpass/internal/remote"
)

// solr uses /select, and the handlers that every core has: /schema, /terms and /analysis/field.
type solr struct {
	server
	uniqueKey string
	// shards are as the parameter of that name lists them, or nil for a single core.
	shards []string
	words  wordAnalyzer
}

func openSolr(ctx context.Context, base server) (Engine, error) {
	if name := path.Base(base.address.Path); name == "solr" || name == "." || name == "select" {
		return nil, errors.New("the address must end in a core or a collection, as in http://localhost:8983/solr/NAME")
	}
	s := &solr{server: base}
	s.words.whole = s.analyzeText
	return s, s.inspect(ctx)
}

// asJSON overrides what a handler's defaults may say.
func asJSON() url.Values {
	return url.Values{"wt": {"json"}, "json.nl": {"flat"}, "indent": {"false"}, "omitHeader": {"false"}, "echoParams": {"none"}}
}

// ask sends parameters that are text, in which Solr must expand no ${macro}.
func (s *solr) ask(ctx context.Context, handler string, form url.Values) (gjson.Result, error) {
	form.Set("expandMacros", "false")
	return s.send(ctx, handler, "application/x-www-form-urlencoded; charset=UTF-8", form.Encode())
}

func (s *solr) send(ctx context.Context, handler, contentType, body string) (gjson.Result, error) {
	return s.client.Call(ctx, remote.Request{Method: http.MethodPost, Address: at(s.address, handler, asJSON()),
		ContentType: contentType, Body: []byte(body), Lack: solrLack})
}

func solrLack(answer gjson.Result) string {
	switch header := answer.Get("responseHeader"); {
	case header.Get("partialResults").Exists() && header.Get("partialResults").Type != gjson.False:
		return cmp.Or(header.Get("partialResultsDetails").Str, "a shard is down or the time ran out")
	case header.Get("segmentTerminatedEarly").Bool():
		return "the search ended early"
	}
	return ""
}

// everything matches all documents, whatever parser the handler has by default.
func everything(form url.Values) url.Values {
	form.Set("q", "*:*")
	form.Set("defType", "lucene")
	return form
}

func (s *solr) Request() Request {
	return Request{"query": Request{"lucene": Request{"df": s.Field, "q.op": "OR", "query": textMark}}}
}

func (s *solr) Search(ctx context.Context, request Request, filters []any, most int) (hits []Hit, err error) {
	if own, isSet := request["filter"]; isSet {
		filters = append(listOf(own), filters...)
	}
	if len(filters) > 0 {
		request["filter"] = filters
	}
	if parameters, isSet := request["params"].(Request); isSet {
		maps.DeleteFunc(parameters, func(name string, _ any) bool { return name == "rows" || name == "start" || name == "fl" })
	}
	request["fields"] = []string{s.uniqueKey, s.IDField, "score"}
	for len(hits) < most {
		wanted := min(pageSize, most-len(hits))
		request["offset"], request["limit"] = len(hits), wanted
		page, err := s.page(ctx, request)
		hits = append(hits, page...)
		if err != nil || len(page) < wanted {
			return hits, err
		}
	}
	return hits, nil
}

func listOf(value any) []any {
	if list, isList := value.([]any); isList {
		return list
	}
	return []any{value}
}

func (s *solr) page(ctx context.Context, request Request) (hits []Hit, err error) {
	body, err := json.Marshal(request)
	if err != nil {
		return nil, err
	}
	answer, err := s.send(ctx, "/select", "application/json", query.WithoutMacros(string(body)))
	docs := answer.Get("response.docs")
	if err == nil && !docs.Exists() {
		err = errors.New("its answer has no list of documents; leave grouping out, or set group.main")
	}
	for _, doc := range docs.ForEach {
		values := doc.Map()
		hits = append(hits, Hit{Hit: record.Hit{Doc: first(values[s.IDField]), Score: scoreOf(values["score"])}, key: first(values[s.uniqueKey])})
	}
	return hits, err
}

func (s *solr) Fetch(ctx context.Context, hits []Hit) (documents []record.Document, err error) {
	const separator = "\x1f"
	keys := make([]string, len(hits))
	for i, hit := range hits {
		keys[i] = hit.key
	}
	fields := slices.DeleteFunc(append([]string{s.uniqueKey, s.DateField, s.VectorField}, s.TextFields...), func(name string) bool { return name == "" })
	answer, err := s.ask(ctx, "/select", url.Values{"q": {"{!terms f=$key separator=$separator v=$keys}"}, "defType": {"lucene"},
		"key": {s.uniqueKey}, "separator": {separator}, "keys": {strings.Join(keys, separator)}, "fl": fields, "rows": {fmt.Sprint(len(hits))}})
	found := map[string]map[string]gjson.Result{}
	for _, doc := range answer.Get("response.docs").ForEach {
		values := doc.Map()
		found[first(values[s.uniqueKey])] = values
	}
	if err != nil {
		return nil, err
	}
	return s.documents(hits, func(hit Hit) map[string]gjson.Result { return found[hit.key] })
}
