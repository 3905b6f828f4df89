package analysis

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

const (
	longestHashtag     = 64 // longer ones are left whole
	longestHashtagWord = 20
)

// hashtagSplitter finds the words in a hashtag.
type hashtagSplitter struct {
	lexicon Lexicon
	cache   memo
}

// split returns the words of a tag, separated by spaces.
func (h *hashtagSplitter) split(tag string) string { return h.cache.get(tag, h.splitAnew) }

func (h *hashtagSplitter) splitAnew(tag string) string {
	if whole := strings.ToLower(tag); h.isWord(whole) { // #YouTube, #ps3
		tag = whole
		if !strings.Contains(tag, "_") {
			return strings.Join(h.likeliestWords(tag), " ")
		}
	}
	var words []string
	for _, part := range markedParts(tag) {
		words = append(words, h.likeliestWords(strings.ToLower(part))...)
	}
	return strings.Join(words, " ")
}

// markedParts splits a tag where its writer did: at underscores, before
// capitals and around numbers.
func markedParts(tag string) []string {
	var spaced strings.Builder
	runes := []rune(strings.ReplaceAll(tag, "_", " "))
	for i, r := range runes {
		if i > 0 {
			before := runes[i-1]
			endsAcronym := unicode.IsUpper(before) && i+2 < len(runes) && unicode.IsLower(runes[i+1])
			if unicode.IsDigit(r) != unicode.IsDigit(before) || unicode.IsUpper(r) && (unicode.IsLower(before) || endsAcronym) {
				spaced.WriteByte(' ')
			}
		}
		spaced.WriteRune(r)
	}
	return strings.Fields(spaced.String())
}

// likeliestWords returns the split of s into the collection's words that a
// unigram model finds likeliest, or s whole if there is none.
func (h *hashtagSplitter) likeliestWords(s string) []string {
	if len(s) > longestHashtag || span(s, isDigit) == len(s) {
		return []string{s}
	}
	// cost[i] is the least cost of s[:i], whose last word starts at from[i].
	cost, from := make([]float64, len(s)+1), make([]int, len(s)+1)
	for end := 1; end <= len(s); end++ {
		cost[end] = math.Inf(1)
		for start := max(0, end-longestHashtagWord); start < end; start++ {
			if math.IsInf(cost[start], 1) {
				continue
			}
			if c := cost[start] + h.cost(s[start:end]); c < cost[end] {
				cost[end], from[end] = c, start
			}
		}
	}
	var words []string
	for end := len(s); end > 0; end = from[end] {
		words = append(words, s[from[end]:end])
	}
	slices.Reverse(words)
	return words
}

func (h *hashtagSplitter) isWord(s string) bool { return !math.IsInf(h.cost(s), 1) }

// cost is a word's negative log probability. Nearly any few letters occur
// somewhere in a large collection, so a short word has to be a common one.
func (h *hashtagSplitter) cost(word string) float64 {
	if h.lexicon.WordCount == nil || len(word) == 1 && word != "a" && word != "i" {
		return math.Inf(1)
	}
	count := h.lexicon.WordCount(word)
	if count <= 0 {
		return math.Inf(1)
	}
	p := float64(count) / float64(max(h.lexicon.Words, count))
	if len(word) == 2 && p < 2e-4 || len(word) == 3 && p < 1e-5 {
		return math.Inf(1)
	}
	return -math.Log(p)
}
