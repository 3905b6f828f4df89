package analysis

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// These share a Porter stem with a function word, and would be lost with it.
var lookalikes = []string{"severe", "exception", "quote"}

// Selectable reports whether an index term may be chosen for feedback or
// expansion. Function words, single letters, punctuation and the hosts of links may not.
func (a *Analyzer) Selectable(term string) bool {
	// An ideograph is a word.
	if r, size := utf8.DecodeRuneInString(term); size == len(term) && !unicode.Is(unicode.Han, r) {
		return false
	}
	if a.unselectable == nil {
		a.unselectable = a.functionTerms()
	}
	return !a.unselectable.has(strings.ToLower(term)) && strings.ContainsFunc(term, isLetterOrDigit) && !isHost(term)
}

// hostEndings are those of most links in posts. Porter turns .ly into .li.
var hostEndings = []string{"com", "org", "net", "co", "ly", "li", "gl", "me", "uk", "gov", "edu"}

// isHost spots what Lucene's tokenizer keeps of a link, such as t.co.
func isHost(term string) bool {
	dot := strings.LastIndexByte(term, '.')
	return dot > 0 && (strings.HasPrefix(term, "www.") || slices.Contains(hostEndings, term[dot+1:]))
}

// functionTerms returns the function words, both as written and as stemmed.
func (a *Analyzer) functionTerms() wordSet {
	if name := a.language.name; name != "" && name != English {
		return a.foreignFunctionTerms()
	}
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

// foreignFunctionTerms leaves out the words that the stop list removes, since their
// stems can then only come from other words.
func (a *Analyzer) foreignFunctionTerms() wordSet {
	terms := wordSet{}
	for _, list := range []wordSet{a.language.functionWords(), linkWords} {
		for word := range list {
			for _, token := range a.Append(nil, word) {
				terms.add(token.Term)
			}
		}
	}
	return terms
}

// linkWords are what posts in any language leave of links and retweets.
var linkWords = newWordSet([]string{"http", "https", "www", "rt", "amp"})
