package analysis

import (
	"embed"
	"strings"
	"sync"
)

//go:embed lists/*.txt
var lists embed.FS

// listLines returns the lines of a built-in list, without comments.
func listLines(name string) []string {
	data, err := lists.ReadFile("lists/" + name + ".txt")
	if err != nil {
		panic(err) // the name is a constant and the file is compiled in
	}
	var lines []string
	for line := range strings.Lines(string(data)) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	return lines
}

// lazyList reads a list of words on first use. A word with an apostrophe is
// entered with the typographic one too.
func lazyList(name string) func() wordSet {
	return sync.OnceValue(func() wordSet {
		set := wordSet{}
		for _, line := range listLines(name) {
			for word := range strings.FieldsSeq(line) {
				set.add(word)
				set.add(strings.ReplaceAll(word, "'", "’"))
			}
		}
		return set
	})
}

var (
	functionWords = lazyList("function")
	fillerWords   = lazyList("filler")

	luceneStopwords = newWordSet(strings.Fields(`a an and are as at be but by for if in into is it
		no not of on or such that the their then there these they this to was will with`))
)

type wordSet map[string]struct{}

func newWordSet(words []string) wordSet {
	set := make(wordSet, len(words))
	for _, word := range words {
		set.add(word)
	}
	return set
}

func (s wordSet) add(word string) { s[word] = struct{}{} }

func (s wordSet) has(word string) bool {
	_, ok := s[word]
	return ok
}
