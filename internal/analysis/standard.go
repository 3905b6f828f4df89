package analysis

import (
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/words"

	"secondpass/internal/record"
)

// maxLuceneToken is where Lucene cuts a long token, in UTF-16 code units.
const maxLuceneToken = 255

// standardTokenizer is Lucene's StandardTokenizer: the word boundaries of
// Unicode Standard Annex #29, keeping words, numbers and emoji.
type standardTokenizer struct{}

// A space is always a boundary, so only the stretch between the spaces around
// a non-ASCII character needs the full rules.
func (standardTokenizer) tokenize(dst []record.Token, text string) []record.Token {
	for {
		other := span(text, func(c byte) bool { return c < utf8.RuneSelf })
		if other == len(text) {
			return appendASCIIWords(dst, text)
		}
		start := strings.LastIndexByte(text[:other], ' ') + 1
		end := other + span(text[other:], func(c byte) bool { return c != ' ' })
		dst = appendASCIIWords(dst, text[:start])
		dst = appendUnicodeWords(dst, text[start:end])
		text = text[end:]
	}
}

// The ASCII characters' roles in the word boundary rules.
const (
	asciiLetter = 1 << iota
	asciiDigit
	asciiUnderscore
	joinsLetters
	joinsDigits

	asciiAlnum = asciiLetter | asciiDigit
	asciiWord  = asciiAlnum | asciiUnderscore
)

var asciiRoles = func() (roles [256]uint8) {
	for c := range byte(utf8.RuneSelf) {
		if isLetter(c) {
			roles[c] = asciiLetter
		} else if isDigit(c) {
			roles[c] = asciiDigit
		}
	}
	roles['_'] = asciiUnderscore
	roles[':'] = joinsLetters
	roles[','], roles[';'] = joinsDigits, joinsDigits
	roles['.'], roles['\''] = joinsLetters|joinsDigits, joinsLetters|joinsDigits
	return roles
}()

// appendASCIIWords is appendUnicodeWords for ASCII text, only faster.
func appendASCIIWords(dst []record.Token, text string) []record.Token {
	for i := 0; i < len(text); i++ {
		start, seen := i, uint8(0)
		for ; i < len(text); i++ {
			role := asciiRoles[text[i]]
			if role&asciiWord == 0 && (role == 0 || i == start || !joinsNeighbours(text, i)) {
				break
			}
			seen |= role
		}
		switch word := text[start:i]; {
		case len(word) > maxLuceneToken:
			dst = appendUnicodeWords(dst, word)
		case seen&asciiAlnum != 0:
			dst = append(dst, record.Token{Word: word})
		}
	}
	return dst
}

// joinsNeighbours reports whether text[i] is like the apostrophe of "don't" or
// the point of "3.14".
func joinsNeighbours(text string, i int) bool {
	if i+1 == len(text) {
		return false
	}
	role, both := asciiRoles[text[i]], asciiRoles[text[i-1]]&asciiRoles[text[i+1]]
	return role&joinsLetters != 0 && both == asciiLetter || role&joinsDigits != 0 && both == asciiDigit
}

func appendUnicodeWords(dst []record.Token, text string) []record.Token {
	segments := words.FromString(text)
	for end := 0; segments.Next(); {
		if segments.Start() < end {
			continue
		}
		word := segments.Value()
		if n := unspacedRun(text[segments.Start():]); n > len(word) {
			word = text[segments.Start():][:n]
		}
		end = segments.Start() + len(word)
		for word != "" {
			var piece string
			piece, word = cutLuceneToken(word)
			if strings.ContainsFunc(piece, makesToken) {
				dst = append(dst, record.Token{Word: piece})
			}
		}
	}
	return dst
}

// Lucene keeps a run of these scripts whole, as only a dictionary could split it.
var unspacedScripts = []*unicode.RangeTable{
	unicode.Thai, unicode.Lao, unicode.Myanmar, unicode.Khmer,
	unicode.Tai_Le, unicode.New_Tai_Lue, unicode.Tai_Tham, unicode.Tai_Viet,
}

// unspacedRun returns the length of the run of unspacedScripts that starts text.
func unspacedRun(text string) int {
	const firstThai = 0x0e01
	for i, r := range text {
		if r < firstThai || !unicode.In(r, unspacedScripts...) || !unicode.In(r, unicode.Letter, unicode.Mark) {
			return i
		}
	}
	return len(text)
}

func makesToken(r rune) bool {
	return isLetterOrDigit(r) || unicode.Is(unicode.Nl, r) || isEmoji(r)
}

// cutLuceneToken splits word after the longest token that Lucene allows.
func cutLuceneToken(word string) (token, rest string) {
	if len(word) <= maxLuceneToken {
		return word, ""
	}
	units := 0
	for i, r := range word {
		if units += utf16.RuneLen(r); units > maxLuceneToken {
			return word[:i], word[i:]
		}
	}
	return word, ""
}

// whitespaceTokenizer is Lucene's WhitespaceTokenizer.
type whitespaceTokenizer struct{}

func (whitespaceTokenizer) tokenize(dst []record.Token, text string) []record.Token {
	for word := range strings.FieldsFuncSeq(text, isSpace) {
		for word != "" {
			var piece string
			piece, word = cutLuceneToken(word)
			dst = append(dst, record.Token{Word: piece})
		}
	}
	return dst
}
