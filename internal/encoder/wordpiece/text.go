package wordpiece

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/rangetable"
)

// This file is BertNormalizer and BertPreTokenizer.

// classified holds the characters that the reference has a category for. Its tables are Unicode 8's.
var classified = rangetable.Assigned("8.0.0")

// formerly has the Unicode 8 categories of the characters that have changed since.
var formerly = map[rune]*unicode.RangeTable{
	0x166D: unicode.P, 0x111C9: unicode.P, 0x1734: unicode.Mn, 0x1171E: unicode.Mn, 0x1885: unicode.Lo, 0x1886: unicode.Lo, 0xA9BD: unicode.Mc,
}

func isIn(r rune, categories ...*unicode.RangeTable) bool {
	if category, changed := formerly[r]; changed {
		return slices.Contains(categories, category)
	}
	return unicode.In(r, categories...) && unicode.Is(classified, r)
}

// ideographs has the reference's ranges, which skip a few of Unicode's.
var ideographs = &unicode.RangeTable{
	R16: []unicode.Range16{{Lo: 0x3400, Hi: 0x4DBF, Stride: 1}, {Lo: 0x4E00, Hi: 0x9FFF, Stride: 1}, {Lo: 0xF900, Hi: 0xFAFF, Stride: 1}},
	R32: []unicode.Range32{{Lo: 0x20000, Hi: 0x2A6DF, Stride: 1}, {Lo: 0x2A700, Hi: 0x2B81F, Stride: 1},
		{Lo: 0x2B920, Hi: 0x2CEAF, Stride: 1}, {Lo: 0x2F800, Hi: 0x2FA1F, Stride: 1}},
}

type normalizer struct {
	clean, spaceIdeographs, stripAccents, lower bool
}

func (n normalizer) apply(text string) string {
	if n.clean {
		text = strings.Map(cleaned, text)
	}
	if n.spaceIdeographs {
		text = spacedIdeographs(text)
	}
	if n.stripAccents {
		text = strings.Map(withoutMark, norm.NFD.String(text))
	}
	if n.lower {
		// Go's simple case mapping differs from the full one in this letter alone.
		text = strings.ToLower(strings.ReplaceAll(text, "İ", "i\u0307"))
	}
	return text
}

func cleaned(r rune) rune {
	switch {
	case r == '\t' || r == '\n' || r == '\r':
		return ' '
	case r == utf8.RuneError || isIn(r, unicode.Cc, unicode.Cf, unicode.Co):
		return -1
	case unicode.IsSpace(r):
		return ' '
	}
	return r
}

func withoutMark(r rune) rune {
	if isIn(r, unicode.Mn) {
		return -1
	}
	return r
}

func spacedIdeographs(text string) string {
	var spaced strings.Builder
	for _, r := range text {
		if unicode.Is(ideographs, r) {
			spaced.WriteString(" " + string(r) + " ")
		} else {
			spaced.WriteRune(r)
		}
	}
	return spaced.String()
}

// isPunctuation counts ASCII's symbols too.
func isPunctuation(r rune) bool {
	return isIn(r, unicode.P) || r < utf8.RuneSelf && unicode.IsSymbol(r)
}

// eachWord splits at white space, and makes each punctuation mark a word.
func eachWord(text string, yield func(string) bool) bool {
	for field := range strings.FieldsSeq(text) {
		for field != "" {
			end := strings.IndexFunc(field, isPunctuation)
			switch end {
			case -1:
				end = len(field)
			case 0:
				_, end = utf8.DecodeRuneInString(field)
			}
			if !yield(field[:end]) {
				return false
			}
			field = field[end:]
		}
	}
	return true
}
