package query

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"secondpass/internal/postings"
	"secondpass/internal/window"
)

// boostDigits suits a boost, which is a 32-bit float.
const boostDigits = 6

// formatLucene writes "topic TAB query" in the classic QueryParser's syntax, with
// every clause optional.
func formatLucene(q *Query) string {
	var clauses []string
	for _, unit := range q.boosts() {
		clauses = append(clauses, luceneUnit(q, unit.Expr)+"^"+decimal(unit.Weight, boostDigits))
	}
	return q.Topic + "\t" + strings.Join(clauses, " ") + "\n"
}

// luceneUnit writes a window as the nearest thing that Lucene has, a sloppy
// phrase that allows as many words in between.
func luceneUnit(q *Query, e window.Expr) string {
	words := q.words(e)
	for i, word := range words {
		words[i] = luceneEscape(word)
	}
	if len(words) == 1 {
		return words[0]
	}
	slop := slopOf(e)
	phrase := `"` + strings.Join(words, " ") + `"`
	if slop == 0 {
		return phrase
	}
	return phrase + "~" + strconv.Itoa(slop)
}

// slopOf returns how many other words a window allows between its own.
func slopOf(e window.Expr) int {
	if e.Ordered {
		return max(e.Width-1, 0)
	}
	return max(e.Width-len(e.Terms()), 0)
}

// LuceneText makes plain words of a text for the classic syntax and the servers' dialects of it.
func LuceneText(text string) string {
	// OpenSearch reads < and > as a range even when they are escaped.
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || r == '<' || r == '>' })
	for i, word := range words {
		words[i] = luceneEscape(word)
	}
	return strings.Join(words, " ")
}

func luceneEscape(word string) string {
	if word == "AND" || word == "OR" || word == "NOT" {
		return `\` + word
	}
	var escaped strings.Builder
	for _, r := range postings.Unkey(word) {
		switch {
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			fmt.Fprintf(&escaped, `\u%04x`, r)
		case unicode.IsSpace(r) || strings.ContainsRune(`\+-!():^[]"{}~*?|&/`, r):
			escaped.WriteString(`\` + string(r))
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}
