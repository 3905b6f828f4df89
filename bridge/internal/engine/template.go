package engine

// A template is the JSON body of a search, in whose strings {{query}} stands for the
// topic's text and {{time}} for its time:
//
//	{"query": {"edismax": {"qf": "title^2 body", "query": "{{query}}"}}}
//	{"query": {"multi_match": {"fields": ["title^2", "body"], "query": "{{query}}"}}}

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"secondpass/bridge/internal/query"
	"secondpass/internal/record"
)

// Request is the JSON body of a search.
type Request = map[string]any

const (
	textMark = "{{query}}"
	timeMark = "{{time}}"
)

// parseRequest keeps numbers as they are written.
func parseRequest(text string) (request Request, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	err = decoder.Decode(&request)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("its JSON is not valid at byte %d: %w", syntax.Offset, syntax)
	}
	if err != nil || request == nil {
		return nil, fmt.Errorf("it is not the JSON object of a search: %.60q", text)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("there is more after its JSON object")
	}
	return request, nil
}

// parseTemplate refuses one that would give every topic the same search.
func parseTemplate(text string) (Request, error) {
	if !strings.Contains(text, textMark) {
		return nil, errors.New("it has no " + textMark + " to put a topic's text in")
	}
	return parseRequest(text)
}

// ParseFilter takes a clause in JSON, or a query in the engine's own syntax.
func ParseFilter(kind, text string) (any, error) {
	isJSON := strings.HasPrefix(text, "{") && !strings.HasPrefix(text, "{!")
	switch {
	case isJSON:
		return parseRequest(text)
	case kind == OpenSearch:
		return Request{"query_string": Request{"query": text}}, nil
	}
	return text, nil
}

// filling puts one topic into a template, and remembers the first error.
type filling struct {
	kind  string
	topic record.Topic
	err   error
}

// fill returns a copy of a template, or of filters, for one topic.
func fill[T Request | []any](kind string, template T, topic record.Topic) (T, error) {
	f := filling{kind: kind, topic: topic}
	filled, _ := f.value(template, nil).(T)
	return filled, f.err
}

// value takes the keys that lead to it.
func (f *filling) value(template any, keys []string) any {
	switch template := template.(type) {
	case Request:
		filled := make(Request, len(template))
		for key, member := range template {
			step := key
			if len(keys) > 0 && slices.Contains(keyedByField, keys[len(keys)-1]) && f.kind == OpenSearch {
				step = "" // a field may have any name, such as script
			}
			filled[key] = f.value(member, append(keys, step))
		}
		return filled
	case []any:
		filled := make([]any, len(template))
		for i, item := range template {
			filled[i] = f.value(item, keys)
		}
		return filled
	case string:
		return f.text(template, keys)
	}
	return template
}

// keyedByField are OpenSearch's queries whose one key is a field.
var keyedByField = []string{"match", "match_phrase", "match_phrase_prefix", "match_bool_prefix", "term", "terms", "prefix", "fuzzy", "span_term", "intervals", "neural"}

var (
	inLocalParameters = regexp.MustCompile(`\{![^}]*\{\{query\}\}`)
	// These find Solr's parsers that have no syntax, at the start of a string and at the end of a path of keys.
	afterPlainParser = regexp.MustCompile(`^\{!(field|term|prefix|raw)\s[^}]*\}\{\{query\}\}$`)
	underPlainParser = regexp.MustCompile(`/(field|term|prefix|raw)/query$`)
)

func (f *filling) text(template string, keys []string) string {
	under := func(names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(keys, name) })
	}
	text := f.topic.Text
	switch {
	case strings.Contains(template, timeMark) && f.topic.Time.IsZero():
		f.err = errors.New("it has no time to put in " + timeMark)
	case !strings.Contains(template, textMark):
	case f.kind == Solr && inLocalParameters.MatchString(template):
		f.err = errors.New(textMark + " cannot be quoted inside {!…}; put it after the brace, or in a parameter that v=$NAME reads")
	case f.kind == Solr && (afterPlainParser.MatchString(template) || underPlainParser.MatchString(strings.Join(keys, "/"))):
	case f.kind == Solr || under("query_string", "simple_query_string"):
		text = query.LuceneText(text)
	case under("wildcard", "regexp", "wrapper") || under("script") && !under("params"):
		f.err = errors.New(textMark + " would be read there as a pattern or a program; give it to a script in its params")
	}
	return strings.NewReplacer(textMark, text, timeMark, f.topic.Time.UTC().Format(time.RFC3339Nano)).Replace(template)
}
