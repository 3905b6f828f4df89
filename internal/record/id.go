package record

import (
	"net/url"
	"strings"
	"unicode"
)

// EscapeID spells an engine's id for a run, whose columns white space would split: "a b" becomes a%20b.
func EscapeID(id string) string {
	splits := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	if !strings.ContainsFunc(id, splits) {
		return id
	}
	var escaped strings.Builder
	for _, r := range id {
		if splits(r) {
			escaped.WriteString(url.PathEscape(string(r)))
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}
