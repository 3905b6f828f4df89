package analysis

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/blevesearch/bleve/v2/analysis/lang/cjk"

	"secondpass/internal/record"
)

// This file holds the analyzers of scripts that put no space between words.

var (
	cjkRecipe = recipe{name: "cjk", luceneClass: lucenePackage + "cjk.CJKAnalyzer",
		tokenizer: always(cjkTokenizer{}), filters: []filter{lowerCaseFilter{}}, stopwords: cjkStopwords}
	// Lucene splits Thai by Java's dictionary, so no class equals this.
	thaiRecipe = recipe{name: "thai", tokenizer: always(unspacedTokenizer{}), filters: []filter{lowerCaseFilter{}, wordFilter(plainDigits)}}
)

var cjkStopwords = sync.OnceValue(func() wordSet {
	return newWordSet(strings.Fields(`a and are as at be but by for if in into is it no not of on or s such t
		that the their then there these they this to was will with www`))
})

// cjkTokenizer turns each run of Chinese, Japanese or Korean into its pairs of characters.
type cjkTokenizer struct{}

func (cjkTokenizer) tokenize(dst []record.Token, text string) []record.Token {
	var run strings.Builder
	flush := func() {
		dst = appendPairs(dst, run.String(), func(rune) bool { return true })
		run.Reset()
	}
	for _, token := range (standardTokenizer{}).tokenize(nil, text) {
		gap := strings.Index(text, token.Word)
		text = text[gap+len(token.Word):]
		word := usualWidth(token.Word)
		joins := isCJK(word)
		if gap > 0 || !joins {
			flush()
		}
		if joins {
			run.WriteString(word)
		} else {
			dst = append(dst, record.Token{Word: word})
		}
	}
	flush()
	return dst
}

func isCJK(word string) bool {
	const prolongedSound = 'ー'
	return !strings.ContainsFunc(word, func(r rune) bool {
		return r < utf8.RuneSelf || r != prolongedSound && !unicode.In(r, cjkScripts...) && !unicode.IsMark(r)
	})
}

// usualWidth narrows wide Latin letters, and widens narrow kana.
func usualWidth(word string) string {
	if !strings.ContainsFunc(word, func(r rune) bool { return '\uff00' <= r && r <= '\uffef' }) {
		return word
	}
	return bleveStemmer{cjk.NewCJKWidthFilter()}.stem(word)
}

// unspacedTokenizer turns each run of Thai, Lao, Khmer or Burmese into its pairs of
// letters, each with its marks. Pairs rank better than threes or fours.
type unspacedTokenizer struct{}

func (unspacedTokenizer) tokenize(dst []record.Token, text string) []record.Token {
	for _, token := range (standardTokenizer{}).tokenize(nil, text) {
		if unspacedRun(token.Word) == 0 {
			dst = append(dst, token)
		} else {
			dst = appendPairs(dst, token.Word, unicode.IsLetter)
		}
	}
	return dst
}

// appendPairs appends every two units of a run, or its only one. A unit
// goes from one rune that starts one to the next.
func appendPairs(dst []record.Token, run string, startsUnit func(rune) bool) []record.Token {
	var starts []int
	for at, r := range run {
		if at == 0 || startsUnit(r) {
			starts = append(starts, at)
		}
	}
	n := min(2, len(starts))
	starts = append(starts, len(run))
	for i := 0; n > 0 && i+n < len(starts); i++ {
		dst = append(dst, record.Token{Word: run[starts[i]:starts[i+n]]})
	}
	return dst
}
