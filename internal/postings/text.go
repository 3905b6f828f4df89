// Package postings encodes analysed text for the store: forwards, as a
// document's terms in order, and inverted, as a term's documents and positions.
package postings

import (
	"iter"
	"strings"

	"secondpass/internal/record"
)

// A document's terms are stored as text that people can read in SQL. Each space
// starts the next position, so a stopword shows as a wider gap.
const (
	nextPosition = ' '
	samePosition = '\x1e' // between synonyms, which an engine stacks
	innerSpace   = '\x1f' // a space inside a term
)

var termEscaper = strings.NewReplacer(string(nextPosition), string(innerSpace), string(samePosition), string(innerSpace))

// Key returns a term as the store spells it.
func Key(term string) string {
	for i := range len(term) {
		if term[i] == nextPosition || term[i] == samePosition {
			return termEscaper.Replace(term)
		}
	}
	return term
}

// Unkey gives a stored term its spaces back.
func Unkey(term string) string { return strings.ReplaceAll(term, string(innerSpace), " ") }

// Encode joins the indexed terms among tokens.
func Encode(tokens []record.Token) string {
	var text strings.Builder
	size := 0
	for _, token := range tokens {
		size += len(token.Term) + 2
	}
	text.Grow(size)
	position, occupied := 0, false
	for _, token := range tokens {
		if token.Term == "" {
			continue
		}
		for ; position < token.Pos; position++ {
			text.WriteByte(nextPosition)
			occupied = false
		}
		if occupied {
			text.WriteByte(samePosition)
		}
		text.WriteString(Key(token.Term))
		occupied = true
	}
	return text.String()
}

// Terms yields the positions and terms of an encoded text.
func Terms(encoded string) iter.Seq2[int32, string] {
	return func(yield func(int32, string) bool) {
		position, start := int32(0), 0
		for i := 0; i <= len(encoded); i++ {
			if i < len(encoded) && encoded[i] != nextPosition && encoded[i] != samePosition {
				continue
			}
			if i > start && !yield(position, encoded[start:i]) {
				return
			}
			if i < len(encoded) && encoded[i] == nextPosition {
				position++
			}
			start = i + 1
		}
	}
}

// Tokens is the inverse of Encode.
func Tokens(encoded string) []record.Token {
	var tokens []record.Token
	for position, term := range Terms(encoded) {
		tokens = append(tokens, record.Token{Term: term, Pos: int(position)})
	}
	return tokens
}

// Positions returns one more than the last position of encoded terms.
func Positions(encoded string) int { return strings.Count(encoded, string(nextPosition)) + 1 }
