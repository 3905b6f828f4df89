package analysis

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// Evidence gathers what texts show of their language: their script, and the
// function words of each language that has that script. The zero value is empty.
type Evidence struct {
	words, accented int
	// inScript counts the words in each language's scripts, and hits those on its list.
	// merit shares each hit out among the languages that list the word.
	inScript, hits, merit [mostLanguages]float64
	// lastHit and varied tell whether a language has more than one word to its name.
	lastHit [mostLanguages]string
	varied  [mostLanguages]bool
}

const mostLanguages = 32

// listedBy maps a function word to the places in languages of those that have it.
var listedBy = sync.OnceValue(func() map[string][]int {
	byWord := map[string][]int{}
	for i, l := range languages {
		if l.stopwords == nil {
			continue
		}
		for word := range l.functionWords() {
			// Single Latin letters are as often initials or symbols.
			if len(word) > 1 {
				byWord[word] = append(byWord[word], i)
			}
		}
	}
	return byWord
})

// Add reads the start of a text, without its links, mentions and hashtags.
func (e *Evidence) Add(text string) {
	for word := range PlainWords(text[:min(len(text), describedBytes)]) {
		if first, _ := utf8.DecodeRuneInString(word); unicode.IsLetter(first) {
			e.addWord(word, first)
		}
	}
}

func (e *Evidence) addWord(word string, first rune) {
	// A run of a script without spaces is many words.
	const lettersAWord = 5
	count := 1
	if unspacedRun(word) > 0 {
		count += utf8.RuneCountInString(word) / lettersAWord
	}
	e.words += count
	accented := strings.ContainsFunc(word, isAccented)
	if accented {
		e.accented += count
	}
	isLatin := unicode.Is(unicode.Latin, first)
	for i, l := range languages {
		if isLatin && l.scripts[0] == unicode.Latin || !isLatin && unicode.In(first, l.scripts...) {
			e.inScript[i] += float64(count)
		}
		if accented && strings.ContainsAny(word, l.alien) {
			e.hits[i]--
			e.merit[i]--
		}
	}
	listers := listedBy()[word]
	for _, i := range listers {
		e.hits[i]++
		e.merit[i] += 1 / float64(len(listers))
		e.varied[i] = e.varied[i] || e.lastHit[i] != "" && e.lastHit[i] != word
		e.lastHit[i] = word
	}
}

// Language returns the name of the texts' language, or Other, or "" if they could be English or anything.
func (e *Evidence) Language() string {
	// Running text has twice this share of function words in any of the languages.
	const leastShare, leastMerit = 0.06, 1
	// Latin words turn up in every language, so another script needs no majority.
	const scriptShare = 0.3
	script := 0 // English's
	for i := range languages {
		if languages[i].scripts[0] != unicode.Latin && e.inScript[i] > scriptShare*float64(e.words) && (script == 0 || e.inScript[i] > e.inScript[script]) {
			script = i
		}
	}
	best := script
	for i, l := range languages {
		// One word proves nothing, however often it comes: "sea" is Spanish and "die" German.
		proven := e.varied[i] || e.accented > 0 || script != 0
		if l.scripts[0] == languages[script].scripts[0] && proven && e.merit[i] > e.merit[best] {
			best = i
		}
	}
	switch {
	case languages[best].stopwords == nil:
		return languages[best].name
	case e.merit[best] >= leastMerit && e.hits[best] >= leastShare*e.inScript[best] && 2*e.inScript[best] > float64(e.words)*scriptShare:
		return languages[best].name
	case e.accented > 2 && 10*e.accented > e.words:
		return Other
	}
	return ""
}

// Contradicts reports whether the texts are plainly in another language than one.
func (e *Evidence) Contradicts(name string) bool {
	const margin = 1
	i := slices.IndexFunc(languages, func(l language) bool { return l.name == name })
	if i < 0 {
		return e.Language() != "" && e.Language() != Other
	}
	return e.words > 0 && e.inScript[i] == 0 || e.Language() != name && slices.Max(e.merit[:]) > e.merit[i]+margin
}

// LanguageOfTag reads a tag such as "pt-BR". It returns "" for one that names no language.
func LanguageOfTag(tag string) string {
	isEnglish, known := isEnglishTag(tag)
	switch {
	case !known:
		return ""
	case isEnglish:
		return English
	}
	code := strings.ToLower(tag[:span(tag, isLetter)])
	for _, l := range languages {
		if code == l.name || slices.Contains(l.tags, code) {
			return l.name
		}
	}
	return Other
}

// For returns the analyzer that suits a language that Evidence found.
func For(language string) Config {
	switch {
	case language == "":
		return Config{Name: english}
	case languageNamed(language).name != "" && slices.Contains(Names(), language):
		return Config{Name: language}
	}
	return Config{Name: standard}
}

// functionWords returns the language's stop list and more.
func (l language) functionWords() wordSet {
	words := newWordSet(moreFunctionWords()[l.name])
	if l.stopwords != nil {
		maps.Copy(words, l.stopwords())
	}
	return words
}
