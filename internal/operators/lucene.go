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
	prose  = regexp.MustCompile(`(?:[^\\][,;?:]|\p{Ll}{4}\.)(?:\s|$)|[^\\^][=$]|::`)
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

// evidence is that of one clause. Powers such as m^2 and 10^3 are none.
func (c clause) evidence() Evidence {
	isWord := utf8.RuneCountInString(c.body) > 2 && strings.ContainsFunc(c.body, unicode.IsLetter)
	switch {
	case c.isPhrase() && len(c.slop+c.boost) > 1, c.isRange() && c.field != "", isWord && strings.Contains(c.boost, "."):
		return Certain
	case textField.MatchString(c.field):
		return Likely
	case isWord && len(c.slop+c.boost) > 1, c.body == ")" && strings.Contains(c.boost, "."), len(c.field) > 1 && c.body[0] != '/':
		return Possible
	}
	return None
}

func luceneEvidence(text string) (evidence Evidence) {
	if preamble.MatchString(text) {
		return Certain
	}
	if !strings.ContainsAny(text, "^~:") {
		return None
	}
	clauses := clausesOf(text)
	allBoosted := !slices.ContainsFunc(clauses, func(c clause) bool { return c.boost == "" })
	unlikePower := func(c clause) bool { return c.boost == "^1" || strings.Contains(c.boost, ".") }
	if allBoosted && slices.ContainsFunc(clauses, unlikePower) {
		return Certain
	}
	if prose.MatchString(quoted.ReplaceAllString(text, `""`)) {
		return None
	}
	for _, c := range clauses {
		evidence = max(evidence, c.evidence())
	}
	return evidence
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
