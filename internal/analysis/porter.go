package analysis

import (
	"strings"

	porterstemmer "github.com/blevesearch/go-porterstemmer"
)

// The library never takes a whole word for a suffix. Lucene and Indri do,
// which matters for these.
var bareSuffixStems = map[string]string{"ies": "i", "sses": "ss", "eed": "eed", "eeds": "eed"}

func porterStem(word string) string {
	if stem, ok := bareSuffixStems[word]; ok {
		return stem
	}
	// Every suffix in Porter's rules ends in one of these letters.
	if strings.IndexByte("cdegilmnrstuy", word[len(word)-1]) < 0 {
		return word
	}
	return string(porterstemmer.StemWithoutLowerCasing([]rune(word)))
}
