package query

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"secondpass/internal/postings"
	"secondpass/internal/window"
)

// formatLucene writes "topic TAB query" in the classic QueryParser's syntax, with
// every clause optional.
func formatLucene(q *Query) string {
	const digits = 6 // a boost is a float
	var clauses []string
	for _, unit := range q.boosts() {
		clauses = append(clauses, luceneUnit(q, unit.Expr)+"^"+decimal(unit.Weight, digits))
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
	slop := e.Width - len(words)
	if e.Ordered {
		slop = e.Width - 1
	}
	phrase := `"` + strings.Join(words, " ") + `"`
	if slop <= 0 {
		return phrase
	}
	return phrase + "~" + strconv.Itoa(slop)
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
