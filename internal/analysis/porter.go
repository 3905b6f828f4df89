package analysis

import porterstemmer "github.com/blevesearch/go-porterstemmer"

// The library never takes a whole word for a suffix. Lucene and Indri do,
// which matters for these.
var bareSuffixStems = map[string]string{"ies": "i", "sses": "ss", "eed": "eed", "eeds": "eed"}

type porterStemmer struct{}

// mayChange tests for the last letters of any suffix in Porter's rules.
func (porterStemmer) mayChange(word string) bool {
	if len(word) <= 2 {
		return false
	}
	switch word[len(word)-2:] {
	case "al", "ci", "ed", "er", "gi", "ic", "li", "ll", "ng", "nt", "on", "or", "ou", "sm", "ti", "ul":
		return true
	}
	last := word[len(word)-1]
	return last == 's' || last == 'e' || last == 'y'
}

func (porterStemmer) stem(word string) string {
	if stem, ok := bareSuffixStems[word]; ok {
		return stem
	}
	return string(porterstemmer.StemWithoutLowerCasing([]rune(word)))
}
