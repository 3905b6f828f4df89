package analysis

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"secondpass/internal/record"
)

// indriTokenizer is Indri's TextTokenizer, a scanner that takes the longest of
// its patterns at each place.
type indriTokenizer struct{ injectsURL bool }

func (t indriTokenizer) tokenizeDocument(dst []record.Token, d *record.Document) []record.Token {
	for _, part := range [...]string{d.Margins.Top, d.Title, d.Margins.Middle, d.Text, d.Margins.Bottom} {
		dst = t.tokenize(dst, part)
	}
	if !t.injectsURL || !d.Margins.IsPage {
		return dst
	}
	// Indri takes the runs of ASCII letters and digits after the last two slashes.
	address := d.URL[strings.LastIndex(d.URL, "//")+1:]
	for word := range strings.FieldsFuncSeq(address, func(r rune) bool { return r >= utf8.RuneSelf || !isAlnum(byte(r)) }) {
		dst = append(dst, record.Token{Word: word})
	}
	return dst
}

func (indriTokenizer) tokenize(dst []record.Token, text string) []record.Token {
	markup := newMarkupScanner(text)
	for i := 0; i < len(text); {
		if n := markup.lengthAt(i); n > 0 {
			i += n
			continue
		}
		rest := text[i:]
		ascii := max(span(rest, isIndriWordByte), acronymLength(rest), negativeNumberLength(rest))
		mixed := span(rest, func(c byte) bool { return isAlnum(c) || c >= utf8.RuneSelf })
		if mixed > ascii {
			dst = appendIndriUnicode(dst, rest[:mixed])
		} else if ascii > 0 {
			word := strings.ReplaceAll(strings.ReplaceAll(rest[:ascii], "'", ""), ".", "")
			dst = append(dst, record.Token{Word: word})
		}
		i += max(ascii, mixed, 1)
	}
	return dst
}

func isIndriWordByte(c byte) bool { return isAlnum(c) || c == '\'' }

// acronymLength measures a leading "U.S.A." or "1.2.".
func acronymLength(s string) int {
	n := 0
	for n+1 < len(s) && s[n+1] == '.' && (isUpper(s[n]) || isDigit(s[n])) {
		n += 2
	}
	return n
}

// negativeNumberLength measures a leading "-19" or "-3.14".
func negativeNumberLength(s string) int {
	if len(s) < 2 || s[0] != '-' || !isDigit(s[1]) {
		return 0
	}
	n := 1 + span(s[1:], isDigit)
	if n+1 < len(s) && s[n] == '.' && isDigit(s[n+1]) {
		n += 1 + span(s[n+1:], isDigit)
	}
	return n
}

// appendIndriUnicode splits a run that holds non-ASCII characters. A symbol or
// space ends the word before it even when there is none, and that empty word
// takes up a position.
func appendIndriUnicode(dst []record.Token, run string) []record.Token {
	start := 0
	for i := 0; i < len(run); {
		r, size := utf8.DecodeRuneInString(run[i:])
		word, char := run[start:i], run[i:i+size]
		i += size
		if unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) {
			continue
		}
		if word != "" || !unicode.IsPunct(r) && size > 1 {
			dst = append(dst, record.Token{Word: word})
		}
		if unicode.Is(unicode.Sc, r) {
			dst = append(dst, record.Token{Word: char})
		}
		start = i
	}
	if start < len(run) {
		dst = append(dst, record.Token{Word: run[start:]})
	}
	return dst
}

var entityPattern = regexp.MustCompile(`^&([a-zA-Z]+|#[0-9]+|#[xX][0-9a-fA-F]+);`)

// markupScanner finds tags, comments and entities. It knows where the last of
// them can end, so that many unclosed tags do not cost quadratic time.
type markupScanner struct {
	text                       string
	lastTagEnd, lastCommentEnd int
}

func newMarkupScanner(text string) markupScanner {
	if !strings.Contains(text, "<") {
		return markupScanner{text: text}
	}
	return markupScanner{text, strings.LastIndex(text, ">"), strings.LastIndex(text, "-->")}
}

func (m markupScanner) lengthAt(i int) int {
	switch rest := m.text[i:]; {
	case rest[0] == '&':
		return len(entityPattern.FindString(rest))
	case rest[0] != '<' || i >= m.lastTagEnd:
		return 0
	case strings.HasPrefix(rest, "<!--"):
		if i >= m.lastCommentEnd {
			return 0
		}
		return strings.Index(rest, "-->") + len("-->")
	case isLetter(rest[1]) || rest[1] == '/' || rest[1] == '!' || strings.HasPrefix(rest, "<?xml"):
		return strings.IndexByte(rest, '>') + 1
	}
	return 0
}
