// Package operators takes the words out of a query that was written for an engine.
//
// People also type brackets, colons, carets and AND, so each reading says how sure it is.
package operators

import "strings"

// Evidence is how clearly a text is an engine's.
type Evidence int

// The degrees of Evidence.
const (
	None     Evidence = iota
	Possible          // as in re:invent or sin^2
	Likely            // as in title:river
	Certain           // nobody types it by chance
)

// A Reading has the words that a query looks for, and what it Held besides.
type Reading struct {
	Words, Held string
	Evidence    Evidence
}

// languages are tried in order.
var languages = []struct {
	name     string
	evidence func(text string) Evidence
	words    func(text string) []string
}{
	{"a search request", certainIf(isRequest), requestWords},
	{"Galago's operators", certainIf(isGalago), galagoWords},
	{"Lucene's operators", luceneEvidence, luceneWords},
}

func certainIf(is func(string) bool) func(string) Evidence {
	return func(text string) Evidence {
		if is(text) {
			return Certain
		}
		return None
	}
}

// Read gives a text for which there is no evidence back as it is.
func Read(text string) Reading {
	for _, language := range languages {
		if evidence := language.evidence(text); evidence != None {
			return Reading{strings.Join(distinct(language.words(text)), " "), language.name, evidence}
		}
	}
	return Reading{Words: text}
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
