package operators

// Solr and OpenSearch take a search as JSON:
//
//	{"query": {"bool": {"should": [{"match": {"body": {"query": "river", "boost": 0.7}}}]}}}
//	{"query": {"boost": {"b": "0.7", "query": {"term": {"f": "body", "query": "river"}}}}}

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

const maxNesting = 100

var (
	unsought = []string{"must_not", "filter", "negative"}
	// byField are the queries that map a field to its text.
	byField = []string{"match", "match_phrase", "match_phrase_prefix", "match_bool_prefix", "term", "span_term", "prefix", "fuzzy"}
	// parsed are those whose text is in Lucene's syntax. The request itself has no name.
	parsed = []string{"", "lucene", "edismax", "dismax", "query_string", "simple_query_string"}
)

func isRequest(text string) bool {
	return strings.HasPrefix(text, "{") && nesting(text) <= maxNesting && gjson.Valid(text) && gjson.Get(text, "query").Exists()
}

// nesting keeps a recursive parser from what is too deep.
func nesting(text string) (deepest int) {
	depth := 0
	for _, c := range quoted.ReplaceAllString(text, "") {
		switch c {
		case '{', '[':
			depth++
			deepest = max(deepest, depth)
		case '}', ']':
			depth--
		}
	}
	return deepest
}

func requestWords(text string) []string {
	return memberWords("", "query", gjson.Get(text, "query"))
}

// memberWords returns the words in one member of the object called parent.
func memberWords(parent, name string, value gjson.Result) (words []string) {
	switch {
	case slices.Contains(unsought, name):
	case value.Type == gjson.String:
		return stringWords(parent, name, value.Str)
	case value.IsObject() && value.Get("query").Type == gjson.String:
		return stringWords(name, "query", value.Get("query").Str)
	case value.IsObject() || value.IsArray():
		value.ForEach(func(key, inner gjson.Result) bool {
			words = append(words, memberWords(name, key.Str, inner)...)
			return true
		})
	}
	return words
}

func stringWords(parent, name, text string) (words []string) {
	switch {
	case parent == "surround":
		for _, phrase := range quoted.FindAllString(text, -1) {
			words = append(words, clause{body: phrase}.words()...)
		}
	case name == "query" && slices.Contains(parsed, parent):
		return luceneWords(text)
	case name == "query" || name == "value" || slices.Contains(byField, parent):
		return strings.Fields(text)
	}
	return words
}
