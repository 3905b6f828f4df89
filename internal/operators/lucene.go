package operators

// Lucene's classic syntax is a list of clauses. Solr may put {!parameters} first,
// and Terrier a control.
//
//	+title:river^2 "flood warning"~3^0.5 -(dam OR weir) date:[2011 TO 2012]

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	preamble      = regexp.MustCompile(`^\s*(?:\{![^}]*\}|applypipeline:\w+)`)
	clausePattern = regexp.MustCompile(`([-+!]?)(?:([A-Za-z_][\w.]*):)?` +
		`("(?:[^"\\]|\\.)*"|[\[{][^\[\]{}]* TO [^\[\]{}]*[\]}]|[()]|(?:[^\s()"^~\\]|\\.)+)` +
		`(~[\d.]*)?(\^=?[\d.]+(?:[eE]-?\d+)?)?`)
	escaped = regexp.MustCompile(`\\(?:u[0-9a-fA-F]{4}|.)`)
	// prose is what sentences and formulas have outside quotes, and queries do not.
	prose  = regexp.MustCompile(`[^\\][,.;?:](?:\s|$)|[^\\^][=$]|::`)
	quoted = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)

	textField   = regexp.MustCompile(`(?i)^(?:(?:all)?in)?(?:title|text|body|contents?|abstract|headline|description|keywords|anchor)$|^\w+_(?:t|txt|text|en)$|^_text_$`)
	filterField = regexp.MustCompile(`(?i)^(?:site|lang|language|filetype|date|year|since|until)$`)
)

type clause struct{ sign, field, body, slop, boost string }

func clausesOf(text string) (clauses []clause) {
	for _, m := range clausePattern.FindAllStringSubmatch(preamble.ReplaceAllString(text, ""), -1) {
		clauses = append(clauses, clause{m[1], m[2], m[3], m[4], m[5]})
	}
	return clauses
}

func (c clause) isPhrase() bool { return c.body[0] == '"' }
func (c clause) isRange() bool  { return !c.isPhrase() && strings.Contains(c.body, " TO ") }
func (c clause) isBoolean() bool {
	return slices.Contains([]string{"AND", "OR", "NOT", "&&", "||"}, c.body)
}

// isMarked reports whether the clause shows the syntax by itself. Powers such as m^2 and 10^3 do not.
func (c clause) isMarked() bool {
	isWord := utf8.RuneCountInString(c.body) > 3 && strings.ContainsFunc(c.body, unicode.IsLetter)
	switch {
	case c.isPhrase() && len(c.slop) > 1, c.isRange() && c.field != "", textField.MatchString(c.field):
		return true
	case c.boost != "":
		return isWord || strings.Contains(c.boost, ".") && len(c.body) > 1
	}
	return false
}

func isLucene(text string) bool {
	if preamble.MatchString(text) {
		return true
	}
	if !strings.ContainsAny(text, "^~:") {
		return false
	}
	clauses := clausesOf(text)
	allBoosted := !slices.ContainsFunc(clauses, func(c clause) bool { return c.boost == "" })
	unlikePower := func(c clause) bool { return c.boost == "^1" || strings.Contains(c.boost, ".") }
	if allBoosted && slices.ContainsFunc(clauses, unlikePower) {
		return true
	}
	hasField := slices.ContainsFunc(clauses, func(c clause) bool { return c.field != "" && c.body[0] != '/' })
	marked := slices.ContainsFunc(clauses, clause.isMarked) || hasField && slices.ContainsFunc(clauses, clause.isBoolean)
	return marked && !prose.MatchString(quoted.ReplaceAllString(text, `""`))
}

// luceneWords leaves out what a query excludes or only filters by.
func luceneWords(text string) (words []string) {
	var groups []bool // whether each open bracket is left out
	negated := false
	for _, c := range clausesOf(text) {
		inOmitted := len(groups) > 0 && groups[len(groups)-1]
		omitted := inOmitted || negated || c.sign == "-" || c.sign == "!" || filterField.MatchString(c.field)
		negated = c.body == "NOT"
		switch {
		case c.body == "(":
			groups = append(groups, omitted)
		case c.body == ")":
			groups = groups[:max(0, len(groups)-1)]
		case !omitted && !c.isBoolean() && !c.isRange():
			words = append(words, c.words()...)
		}
	}
	return words
}

func (c clause) words() []string {
	body := c.body
	switch {
	case body == "*:*":
		return nil
	case c.isPhrase():
		body = body[1 : len(body)-1]
	case c.field != "" && body[0] == '/': // an address, and no field
		body = c.field + ":" + body
	case !strings.HasSuffix(body, `\*`):
		body = strings.Trim(body, "*")
	}
	return strings.Fields(escaped.ReplaceAllStringFunc(body, unescape))
}

func unescape(sequence string) string {
	if code, err := strconv.ParseUint(strings.TrimPrefix(sequence, `\u`), 16, 16); err == nil {
		return string(rune(code))
	}
	return sequence[1:]
}
