package analysis

import (
	"strings"
	"sync"
)

// Krovetz's stemmer removes suffixes until it reaches a word in its
// dictionary. Every stem that an engine made is in that engine's vocabulary,
// so the vocabulary can stand in for the dictionary.
type krovetzStemmer struct {
	known func(term string) bool // nil if there is no vocabulary
}

const (
	shortestKrovetzWord = 3
	longestKrovetzWord  = 24
	shortestKrovetzStem = 3
	mostKrovetzSuffixes = 3 // as in magnetic-al-ly, or linear-iz-ation-s
)

// undouble is the ending that turns the "stopp" of "stopped" into "stop".
const undouble = "-"

// suffixRule lists the endings that may replace a suffix, the likeliest first.
type suffixRule struct {
	suffix  string
	endings []string
}

// Inflections come first, then derivations; a suffix precedes those it ends in.
var krovetzRules = []suffixRule{
	{"ies", []string{"ie", "y"}},
	{"s", []string{""}},
	{"es", []string{""}},
	{"ices", []string{"ex", "ix"}},
	{"ied", []string{"ie", "y"}},
	{"ed", []string{"e", "", undouble}},
	{"ing", []string{"e", "", undouble}},
	{"ying", []string{"ie"}},
	{"ility", []string{"le"}},
	{"ity", []string{"", "e"}},
	{"iness", []string{"y"}},
	{"ness", []string{""}},
	{"ization", []string{"ize"}},
	{"ication", []string{"y"}},
	{"ition", []string{"e"}},
	{"ation", []string{"ate", "e", ""}},
	{"ion", []string{"e", ""}},
	{"ier", []string{"y"}},
	{"er", []string{"e", "", undouble}},
	{"or", []string{"e", ""}},
	{"ily", []string{"y"}},
	{"ly", []string{"le", ""}},
	{"al", []string{"", "e", "um", "on"}},
	{"ical", []string{"ics", "y"}},
	{"ial", []string{""}},
	{"ive", []string{"", "e", "ion"}},
	{"ize", []string{"", "e", undouble}},
	{"ment", []string{""}},
	{"able", []string{"", "e", "ate", undouble}},
	{"ible", []string{"", "e"}},
	{"ism", []string{""}},
	{"ic", []string{"ical", "y", "e", ""}},
	{"ncy", []string{"nt", "nce"}},
	{"ance", []string{"e", ""}},
	{"ence", []string{"e", ""}},
}

func (krovetzStemmer) mayChange(word string) bool {
	return shortestKrovetzWord <= len(word) && len(word) <= longestKrovetzWord && isLowerASCII(word)
}

func (k krovetzStemmer) stem(word string) string {
	if k.known == nil {
		return safeInflection(word)
	}
	forms := []string{word}
	for range mostKrovetzSuffixes + 1 {
		var shorter []string
		for _, form := range forms {
			if k.known(form) {
				return form
			}
			if base, isIrregular := irregularForms()[form]; isIrregular && k.known(base) {
				return base
			}
			shorter = appendBaseForms(shorter, form)
		}
		forms = shorter
	}
	return safeInflection(word)
}

// irregularForms are the words that Krovetz looks up, and no suffix rule leads from.
var irregularForms = sync.OnceValue(func() map[string]string {
	forms := map[string]string{}
	for _, line := range listLines("krovetz") {
		word, base, _ := strings.Cut(line, " ")
		forms[word] = base
	}
	return forms
})

// appendBaseForms appends what word could be with one suffix less.
func appendBaseForms(forms []string, word string) []string {
	for _, rule := range krovetzRules {
		root, ok := strings.CutSuffix(word, rule.suffix)
		if !ok || root == "" || rule.suffix == "s" && strings.HasSuffix(root, "s") {
			continue
		}
		for _, ending := range rule.endings {
			form := root + ending
			if ending == undouble {
				last := len(root) - 1
				if last == 0 || root[last] != root[last-1] {
					continue
				}
				form = root[:last]
			}
			if len(form) >= shortestKrovetzStem {
				forms = append(forms, form)
			}
		}
	}
	return forms
}

// safeInflection undoes the inflections that seldom need a dictionary.
func safeInflection(word string) string {
	switch n := len(word); {
	case n > len("ties") && hasAnySuffix(word, "ies", "ied"):
		return word[:n-len("ies")] + "y"
	case n > len("axes") && hasAnySuffix(word, "sses", "ches", "shes", "xes"):
		return word[:n-len("es")]
	case n > len("gas") && word[n-1] == 's' && !hasAnySuffix(word, "ss", "us", "is"):
		return word[:n-1]
	}
	return word
}
