package input

// TREC's SGML, and much that calls itself XML, has bare ampersands, stray
// angle brackets and unclosed tags, so no XML parser reads it.

import (
	"html"
	"iter"
	"regexp"
	"strings"
)

// Piece is a tag, or the text between tags.
type Piece struct {
	Tag        string // in lower case, after a / if it closes; empty for text
	Text       string // the text with its entities decoded, or the tag as written
	Start, End int
}

// Plain returns what the piece adds to running text.
func (p Piece) Plain() string {
	if p.Tag == "" {
		return p.Text
	}
	return Gap(strings.TrimPrefix(p.Tag, "/"))
}

// Gap returns the space that a tag leaves: none if it may stand inside a word.
func Gap(tag string) string {
	switch tag {
	case "b", "i", "u", "em", "strong", "sub", "sup", "wbr":
		return ""
	}
	return " "
}

// Pieces splits markup. It drops comments, declarations, scripts and styles,
// and takes a < that opens no tag for text.
func Pieces(markup string) iter.Seq[Piece] {
	return func(yield func(Piece) bool) {
		for at := 0; at < len(markup); {
			piece, n := nextPiece(markup[at:])
			piece.Start, piece.End = at, at+n
			if at += n; piece.Text != "" && !yield(piece) {
				return
			}
		}
	}
}

func nextPiece(s string) (piece Piece, length int) {
	if text, ok := strings.CutPrefix(s, "<![CDATA["); ok {
		text, rest, _ := strings.Cut(text, "]]>")
		return Piece{Text: text}, len(s) - len(rest)
	}
	if strings.HasPrefix(s, "<!--") {
		_, rest, _ := strings.Cut(s, "-->")
		return Piece{}, len(s) - len(rest)
	}
	name, n := cutTag(s)
	switch {
	case n == 0:
		if n = strings.IndexByte(s[1:], '<') + 1; n == 0 {
			n = len(s)
		}
		return Piece{Text: unescape(s[:n])}, n
	case name[0] == '!' || name[0] == '?':
		return Piece{}, n
	case (name == "script" || name == "style") && s[n-2] != '/':
		if end := IndexTag(s, "/"+name); end >= 0 {
			return Piece{}, end
		}
		return Piece{}, len(s)
	}
	return Piece{Tag: name, Text: s[:n]}, n
}

// cutTag returns the name and length of the tag that starts s, if one does.
func cutTag(s string) (name string, length int) {
	if len(s) < len("<a>") || s[0] != '<' {
		return "", 0
	}
	end := strings.IndexAny(s[1:], "<>") + 1
	first := s[1]
	if first == '/' || first == '!' || first == '?' {
		first = s[2]
	}
	if s[end] != '>' || first|0x20 < 'a' || first|0x20 > 'z' {
		return "", 0
	}
	name = s[1:end]
	if i := strings.IndexAny(name[1:], " \t\n/"); i >= 0 {
		// In "a<b and c>d" nothing is an attribute.
		if rest := strings.Trim(name[i+1:], " \t\n/"); rest != "" && !strings.Contains(rest, "=") && name[0] != '!' {
			return "", 0
		}
		name = name[:i+1]
	}
	return strings.ToLower(name), end + 1
}

// IndexTag returns where the first tag of that name starts, in any case, or -1.
func IndexTag(s, name string) int {
	for at := 0; ; at++ {
		i := strings.IndexByte(s[at:], '<')
		if i < 0 {
			return -1
		}
		at += i
		end := at + 1 + len(name)
		if end <= len(s) && strings.EqualFold(s[at+1:end], name) && (end == len(s) || strings.IndexByte("> \t\r\n", s[end]) >= 0) {
			return at
		}
	}
}

// Elements yields the offset and the markup of each element of that name. One
// that is not closed ends where the next begins.
func Elements(markup, name string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		start := -1
		for piece := range Pieces(markup) {
			if piece.Tag != name && piece.Tag != "/"+name {
				continue
			}
			if start >= 0 && !yield(start, markup[start:piece.Start]) {
				return
			}
			if start = -1; piece.Tag == name {
				start = piece.Start
			}
		}
		if start >= 0 {
			yield(start, markup[start:])
		}
	}
}

// ElementText returns, on one line, the text of the first element that has one
// of names. If it is not closed, it ends at the next tag.
func ElementText(markup string, names ...string) string {
	for _, name := range names {
		for _, element := range Elements(markup, name) {
			closed := IndexTag(markup, "/"+name) >= 0
			var text strings.Builder
			for piece := range Pieces(element) {
				if piece.Tag != "" && piece.Start > 0 && !closed {
					break
				}
				text.WriteString(piece.Plain())
			}
			return OneLine(text.String())
		}
	}
	return ""
}

var attribute = regexp.MustCompile(`([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))`)

// Attributes returns those of the tag that starts element.
func Attributes(element string) (fields []Field) {
	_, n := cutTag(element)
	for _, m := range attribute.FindAllStringSubmatch(element[:n], MaxColumns) {
		fields = append(fields, Field{Name: m[1], Key: Key(m[1]), Value: strings.TrimSpace(unescape(m[2] + m[3] + m[4]))})
	}
	return fields
}

// Attribute returns one of Attributes, or "".
func Attribute(element, name string) string {
	return (&Row{Fields: Attributes(element)}).Get([]string{Key(name)})
}

// unescape wants the semicolon, so that the &copy of a URL stays as it is.
func unescape(text string) string {
	if !strings.Contains(text, "&") {
		return text
	}
	const longestEntity = 34
	var plain strings.Builder
	for start := strings.IndexByte(text, '&'); start >= 0; start = strings.IndexByte(text, '&') {
		plain.WriteString(text[:start])
		text = text[start:]
		end := strings.IndexAny(text[1:min(len(text), longestEntity)], ";&= ") + 1
		if text[end] != ';' {
			end = 0
		}
		plain.WriteString(decodeEntity(text[:end+1]))
		text = text[end+1:]
	}
	return plain.String() + text
}

func decodeEntity(entity string) string {
	switch entity {
	case "&hyph;": // these two are the Federal Register's, on the TREC disks
		return "-"
	case "&blank;":
		return " "
	}
	return html.UnescapeString(entity)
}

// OneLine reduces each run of white space to one space, and trims the ends.
func OneLine(text string) string {
	var line strings.Builder
	for word := range strings.FieldsSeq(text) {
		if line.Len() > 0 {
			line.WriteByte(' ')
		}
		line.WriteString(word)
	}
	return line.String()
}
