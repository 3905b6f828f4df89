package analysis

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// These share a Porter stem with a function word, and would be lost with it.
var lookalikes = []string{"severe", "exception", "quote"}

// Selectable reports whether an index term may be chosen for feedback or
// expansion. Function words, single letters and punctuation may not.
func (a *Analyzer) Selectable(term string) bool {
	if r, size := utf8.DecodeRuneInString(term); size == len(term) {
		return unicode.Is(unicode.Han, r) // an ideograph is a word
	}
	if a.unselectable == nil {
		a.unselectable = a.functionTerms()
	}
	return !a.unselectable.has(strings.ToLower(term)) && strings.ContainsFunc(term, isLetterOrDigit)
}

// functionTerms returns the function words, both as written and as stemmed.
func (a *Analyzer) functionTerms() wordSet {
	terms := wordSet{}
	for _, list := range []wordSet{functionWords(), fillerWords()} {
		for word := range list {
			terms.add(word)
			terms.add(a.stemmer.stem(word))
		}
	}
	for _, word := range lookalikes {
		delete(terms, a.stemmer.stem(word))
	}
	return terms
}
