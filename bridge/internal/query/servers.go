package query

// Both servers get "topic TAB request", where the request is the JSON body of a search.

import (
	"fmt"
	"strings"

	"secondpass/internal/output"
	"secondpass/internal/postings"
	"secondpass/internal/window"
)

type object = map[string]any

// requestHits is the depth of a TREC run.
const requestHits = 1000

func requestLine(q *Query, request object) string {
	var line strings.Builder
	_ = output.WriteJSON(&line, request) // text and finite numbers cannot fail
	return q.Topic + "\t" + line.String()
}

// plainWords returns those of e as the engine spells them.
func (q *Query) plainWords(e window.Expr) []string {
	words := q.words(e)
	for i, word := range words {
		words[i] = postings.Unkey(word)
	}
	return words
}

func formatOpenSearch(q *Query) string {
	var clauses []object
	for _, unit := range q.boosts() {
		clauses = append(clauses, openSearchUnit(q, unit.Expr, float32(unit.Weight)))
	}
	return requestLine(q, object{"query": object{"bool": object{"should": clauses}}, "size": requestHits, "_source": false})
}

func openSearchUnit(q *Query, e window.Expr, boost float32) object {
	words := q.plainWords(e)
	switch {
	case len(words) == 1 && q.Analyzed:
		return object{"term": object{q.Field: object{"value": words[0], "boost": boost}}}
	case len(words) == 1:
		return object{"match": object{q.Field: object{"query": words[0], "boost": boost}}}
	}
	phrase := object{"query": strings.Join(words, " "), "slop": slopOf(e), "boost": boost}
	if q.Analyzed {
		phrase["analyzer"] = "whitespace"
	}
	return object{"match_phrase": object{q.Field: phrase}}
}

func formatSolr(q *Query) string {
	var clauses []object
	for _, unit := range q.boosts() {
		clauses = append(clauses, object{"boost": object{"b": decimal(unit.Weight, boostDigits), "query": solrUnit(q, unit.Expr)}})
	}
	return WithoutMacros(requestLine(q, object{"query": object{"bool": object{"should": clauses}}, "limit": requestHits, "fields": "*,score"}))
}

var surroundEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// solrUnit gives index terms to the two parsers that do not analyse them.
func solrUnit(q *Query, e window.Expr) object {
	words := q.plainWords(e)
	switch {
	case !q.Analyzed:
		return object{"lucene": object{"df": q.Field, "query": luceneUnit(q, e)}}
	case len(words) == 1:
		return object{"term": object{"f": q.Field, "query": words[0]}}
	}
	for i, word := range words {
		words[i] = `"` + surroundEscaper.Replace(word) + `"`
	}
	operator := "n"
	if e.Ordered {
		operator = "w"
	}
	// The parser reads a distance from 2 to 99, and takes none for 1.
	if distance := min(slopOf(e)+1, 99); distance > 1 {
		operator = fmt.Sprint(distance, operator)
	}
	return object{"surround": object{"df": q.Field, "query": operator + "(" + strings.Join(words, ",") + ")"}}
}

// WithoutMacros spells JSON so that Solr finds no ${macro} in it, which it would expand before parsing.
func WithoutMacros(json string) string { return strings.ReplaceAll(json, "${", `\u0024{`) }
