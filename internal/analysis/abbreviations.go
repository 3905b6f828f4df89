package analysis

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// abbreviations maps lower-case short forms to their expansions.
type abbreviations map[string]string

var builtInAbbreviations = sync.OnceValue(func() abbreviations {
	a := abbreviations{}
	for _, line := range listLines("abbreviations") {
		long, shorts, _ := strings.Cut(line, ":")
		for short := range strings.FieldsSeq(shorts) {
			a[short] = long
		}
	}
	return a
})

// newAbbreviations lays the user's entries over the built-in ones.
func newAbbreviations(own map[string]string) abbreviations {
	a := maps.Clone(builtInAbbreviations())
	for _, short := range slices.Sorted(maps.Keys(own)) { // so that "lol" always wins over "LOL"
		a[strings.ToLower(short)] = own[short]
	}
	return a
}

func (a abbreviations) expand(field string) (string, bool) {
	field = strings.ToLower(field)
	long, ok := a[field]
	if bare := strings.TrimFunc(field, isSentencePunctuation); !ok && bare != field {
		long, ok = a[bare]
	}
	return long, ok
}

func isSentencePunctuation(r rune) bool { return r != '/' && unicode.IsPunct(r) }
