package engine

import (
	"context"
	"slices"
	"strings"
	"sync"

	"secondpass/internal/record"
)

// wordAnalyzer asks an engine about each word only once, where that gives the same
// tokens as whole texts do. Solr answers with over a kilobyte for each token.
type wordAnalyzer struct {
	// whole also reports whether the analyzer goes word by word.
	whole func(ctx context.Context, text string) (tokens []record.Token, byWord bool, err error)

	mu     sync.Mutex
	probed bool
	fence  string // the term of fenceWord, or "" if texts must go whole
	known  map[string]word
}

// word is what the engine makes of the text between two spaces.
type word struct {
	tokens []record.Token // with positions from 0
	width  int            // in positions, those of stopwords included
}

const (
	// fenceWord goes between the words of a request. Its positions show where each word's end.
	fenceWord = "zqxjk"
	// wordsAtOnce keeps an answer to a few megabytes.
	wordsAtOnce = 1000
	mostKnown   = 1_000_000
)

func (w *wordAnalyzer) analyze(ctx context.Context, texts []string) (all [][]record.Token, err error) {
	if err := w.probe(ctx); err != nil {
		return nil, err
	}
	words, err := w.learn(ctx, texts)
	all = make([][]record.Token, len(texts))
	for i := 0; i < len(texts) && err == nil; i++ {
		tokens, isWhole := compose(texts[i], words)
		if !isWhole {
			tokens, _, err = w.whole(ctx, texts[i])
		}
		all[i] = tokens
	}
	return all, err
}

func (w *wordAnalyzer) probe(ctx context.Context) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.probed {
		return nil
	}
	tokens, byWord, err := w.whole(ctx, fenceWord)
	if byWord && len(tokens) == 1 {
		w.fence = tokens[0].Term
	}
	w.probed, w.known = err == nil, map[string]word{}
	return err
}

// isBreak is true only of the spaces at which every tokenizer breaks.
func isBreak(r rune) bool { return r == ' ' || r == '\n' || r == '\t' || r == '\r' }

// compose fails if a word is unknown.
func compose(text string, words map[string]word) (tokens []record.Token, isWhole bool) {
	position := 0
	for spelling := range strings.FieldsFuncSeq(text, isBreak) {
		found, isKnown := words[spelling]
		if !isKnown {
			return nil, false
		}
		for _, token := range found.tokens {
			tokens = append(tokens, record.Token{Term: token.Term, Pos: position + token.Pos})
		}
		position += found.width
	}
	return tokens, true
}

// learn returns the words of texts.
func (w *wordAnalyzer) learn(ctx context.Context, texts []string) (map[string]word, error) {
	if w.fence == "" {
		return nil, nil
	}
	words, unknown := w.recall(texts)
	for batch := range slices.Chunk(unknown, wordsAtOnce) {
		tokens, _, err := w.whole(ctx, strings.Join(batch, " "+fenceWord+" ")+" "+fenceWord)
		if err != nil {
			return nil, err
		}
		// If a word has the fence's term too, the texts with any of them go whole.
		if found := w.split(tokens); len(found) == len(batch) {
			w.remember(batch, found, words)
		}
	}
	return words, nil
}

func (w *wordAnalyzer) recall(texts []string) (words map[string]word, unknown []string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	words = map[string]word{}
	for _, text := range texts {
		for spelling := range strings.FieldsFuncSeq(text, isBreak) {
			if found, isKnown := w.known[spelling]; isKnown {
				words[spelling] = found
			} else {
				unknown = append(unknown, spelling)
			}
		}
	}
	slices.Sort(unknown)
	return words, slices.Compact(unknown)
}

func (w *wordAnalyzer) split(tokens []record.Token) (words []word) {
	var current word
	start := 0
	for _, token := range tokens {
		token.Pos -= start
		if token.Term != w.fence {
			current.tokens = append(current.tokens, token)
			continue
		}
		current.width = token.Pos
		words = append(words, current)
		start += token.Pos + 1
		current = word{}
	}
	return words
}

func (w *wordAnalyzer) remember(spellings []string, found []word, also map[string]word) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for i, spelling := range spellings {
		also[spelling] = found[i]
		if len(w.known) < mostKnown {
			w.known[strings.Clone(spelling)] = found[i]
		}
	}
}
