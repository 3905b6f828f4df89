// Package operators takes the words out of a query that was written for an engine.
//
// People also type brackets, colons and AND, so a text counts as an engine's only
// if it has something that nobody types by chance.
package operators

import "strings"

// languages are tried in order.
var languages = []struct {
	name      string
	recognise func(text string) bool
	words     func(text string) []string
}{
	{"a search request", isRequest, requestWords},
	{"Galago's operators", isGalago, galagoWords},
	{"Lucene's operators", isLucene, luceneWords},
}

// Strip returns the words that a query looks for, and what it held besides. A plain
// text comes back as it is, with "".
func Strip(text string) (words, held string) {
	for _, language := range languages {
		if language.recognise(text) {
			return strings.Join(distinct(language.words(text)), " "), language.name
		}
	}
	return text, ""
}

// distinct drops the repeats that come of searching several fields, or for phrases too.
func distinct(words []string) (kept []string) {
	seen := map[string]bool{}
	for _, word := range words {
		if !seen[word] {
			seen[word] = true
			kept = append(kept, word)
		}
	}
	return kept
}
