package analysis

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// isEnglishTag reads a language tag such as "en-GB". It reports known as false
// for the tags that name no language, Twitter's "qme" and its kin among them.
func isEnglishTag(tag string) (english, known bool) {
	switch code := strings.ToLower(tag[:span(tag, isLetter)]); {
	case code == "en", code == "eng", code == "english":
		return true, true
	case code == "", code == "und", code == "zxx", code == "mul", code == "unknown", len(code) == 3 && code[0] == 'q':
		return false, false
	}
	return false, true
}

// languageEvidence weighs a text's common words and its script. A headline may
// hold no common word at all, so text is English until shown to be foreign.
type languageEvidence struct {
	english, foreign     int // weights of common words
	latin, otherAlphabet int // bytes of words
}

// A word that English text borrows now and then needs a second to count.
const (
	weakWord   = 1
	strongWord = 2
)

// wordWeights is positive for English words and negative for foreign ones.
var wordWeights = sync.OnceValue(func() map[string]int {
	weights := map[string]int{}
	for _, list := range []struct {
		words  wordSet
		weight int
	}{
		{functionWords(), strongWord},
		{lazyList("english")(), strongWord},
		{lazyList("shared")(), 0},
		{lazyList("borrowed")(), -weakWord},
		{lazyList("foreign")(), -strongWord},
	} {
		for word := range list.words {
			weights[word] = list.weight
		}
	}
	return weights
})

func (e *languageEvidence) add(word string) {
	first, _ := utf8.DecodeRuneInString(word)
	switch {
	case !unicode.IsLetter(first):
		return
	case first >= utf8.RuneSelf && !unicode.Is(unicode.Latin, first):
		e.otherAlphabet += len(word)
		return
	}
	e.latin += len(word)
	weight, listed := wordWeights()[strings.ToLower(word)]
	switch {
	case weight > 0:
		e.english += weight
	case listed:
		e.foreign -= weight
	case !unicode.IsUpper(first) && strings.ContainsFunc(word, isAccented):
		e.foreign += weakWord
	}
}

func isAccented(r rune) bool { return r >= utf8.RuneSelf && unicode.IsLetter(r) }

func (e *languageEvidence) isEnglish() bool {
	return e.otherAlphabet <= e.latin && (e.foreign < strongWord || e.foreign <= e.english)
}
