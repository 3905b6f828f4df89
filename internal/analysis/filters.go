package analysis

import (
	"strings"

	"secondpass/internal/record"
)

type lowerCaseFilter struct{}

func (lowerCaseFilter) filter(tokens []record.Token) []record.Token {
	for i := range tokens {
		tokens[i].Word = strings.ToLower(tokens[i].Word)
	}
	return tokens
}

// possessiveFilter removes a final 's from lower-case words.
type possessiveFilter struct{}

func (possessiveFilter) filter(tokens []record.Token) []record.Token {
	for i := range tokens {
		switch word := tokens[i].Word; {
		case strings.HasSuffix(word, "'s") && len(word) > len("'s"):
			tokens[i].Word = word[:len(word)-len("'s")]
		case strings.HasSuffix(word, "’s"), strings.HasSuffix(word, "＇s"):
			if stem := word[:len(word)-len("’s")]; stem != "" {
				tokens[i].Word = stem
			}
		}
	}
	return tokens
}

// stopFilter makes a Term of every word but the stopwords.
type stopFilter struct {
	words wordSet
	keep  bool // stopwords stay, with no Term

	// lengths has a bit for the length of each stopword, by its first byte. That
	// spares most words a look-up.
	lengths [256]uint32
}

func newStopFilter(words wordSet, keep bool) *stopFilter {
	f := &stopFilter{words: words, keep: keep}
	for word := range words {
		if word != "" {
			f.lengths[word[0]] |= lengthBit(word)
		}
	}
	return f
}

func lengthBit(word string) uint32 { return 1 << (len(word) % 32) }

func (f *stopFilter) filter(tokens []record.Token) []record.Token {
	kept := tokens[:0]
	for _, t := range tokens {
		if t.Word == "" || f.lengths[t.Word[0]]&lengthBit(t.Word) == 0 || !f.words.has(t.Word) {
			t.Term = t.Word
		} else if !f.keep {
			continue
		}
		kept = append(kept, t)
	}
	return kept
}

type stemmer interface {
	// mayChange is a quick test that spares many words the stemmer and its cache.
	mayChange(word string) bool
	stem(word string) string
}

// stemFilter replaces each Term by its stem.
type stemFilter struct {
	exact map[string]string
	rules stemmer // nil if there is none
	cache memo
}

func newStemFilter(c Config, l Lexicon) *stemFilter {
	if !c.runs(stepStemming) {
		return &stemFilter{}
	}
	return &stemFilter{exact: c.Stems, rules: c.newStemmer(l)}
}

func (f *stemFilter) filter(tokens []record.Token) []record.Token {
	for i := range tokens {
		tokens[i].Term = f.stem(tokens[i].Term)
	}
	return tokens
}

func (f *stemFilter) stem(word string) string {
	if word == "" {
		return ""
	}
	if stem, ok := f.exact[word]; ok {
		return stem
	}
	if f.rules == nil || !f.rules.mayChange(word) {
		return word
	}
	return f.cache.get(word, f.rules.stem)
}
