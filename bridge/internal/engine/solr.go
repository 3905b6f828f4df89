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
	"regexp"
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

// schema returns nothing if the login may search but not read the schema.
func (s *solr) schema(ctx context.Context, part string, parameters url.Values) (gjson.Result, error) {
	maps.Copy(parameters, asJSON())
	answer, err := s.client.Call(ctx, remote.Request{Method: http.MethodGet, Address: at(s.address, "/schema/"+part, parameters)})
	if remote.IsRefusal(err) {
		return gjson.Result{}, nil
	}
	return answer, err
}

var solrDate = regexp.MustCompile(`^\d{4}-\d\d-\d\dT[\d:.]+Z$`)

// inspect goes by a few documents for what is stored, since the schema does not list dynamic fields' names.
func (s *solr) inspect(ctx context.Context) error {
	sample, err := s.ask(ctx, "/select", everything(url.Values{"fl": {"*"}, "rows": {"20"}, "shards.info": {"true"}}))
	if err != nil {
		return err
	}
	if !sample.Get("response.docs").Exists() {
		return errors.New("its answer is not Solr's")
	}
	s.shards = slices.Sorted(maps.Keys(sample.Get(`shards\.info`).Map()))
	stored, dates := map[string]bool{}, map[string]bool{}
	for _, doc := range sample.Get("response.docs").Array() {
		for name, values := range doc.Map() {
			stored[name] = true
			if solrDate.MatchString(first(values)) {
				dates[name] = true
			}
		}
	}
	if len(stored) == 0 {
		return errors.New("it has no documents")
	}
	if err := s.settleFields(ctx, slices.Sorted(maps.Keys(stored))); err != nil {
		return err
	}
	s.chooseDate(slices.Sorted(maps.Keys(dates)))
	return nil
}

// everything matches all documents, whatever parser the handler has by default.
func everything(form url.Values) url.Values {
	form.Set("q", "*:*")
	form.Set("defType", "lucene")
	return form
}

func (s *solr) settleFields(ctx context.Context, stored []string) error {
	key, err := s.schema(ctx, "uniquekey", url.Values{})
	if err != nil {
		return err
	}
	s.uniqueKey = cmp.Or(key.Get("uniqueKey").Str, s.IDField, "id")
	s.IDField = cmp.Or(s.IDField, s.uniqueKey)
	if !slices.Contains(stored, s.IDField) {
		return noSuchField("stored field", s.IDField, "--id-field", stored)
	}
	having, err := s.withField(ctx)
	if remote.IsRefusal(err) || err == nil && having == 0 {
		return noSuchField("indexed text in a field", s.Field, "--field", stored)
	}
	if err != nil || s.TextFields != nil {
		return err
	}
	s.TextFields, err = s.textSources(ctx, stored)
	return err
}

// textSources returns where the field's text is stored: in itself, or in the fields that are copied to it.
func (s *solr) textSources(ctx context.Context, stored []string) ([]string, error) {
	copies, err := s.schema(ctx, "copyfields", url.Values{"dest.fl": {s.Field}})
	if err != nil || slices.Contains(stored, s.Field) {
		return []string{s.Field}, err
	}
	var sources []string
	for _, source := range copies.Get("copyFields.#.source").Array() {
		if !strings.Contains(source.Str, "*") {
			sources = append(sources, source.Str)
			continue
		}
		for _, name := range stored {
			if matched, _ := path.Match(source.Str, name); matched && !strings.HasPrefix(name, "_") {
				sources = append(sources, name)
			}
		}
	}
	return s.filledFrom(sources), nil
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
