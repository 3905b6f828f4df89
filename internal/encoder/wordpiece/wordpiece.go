// Package wordpiece makes the token ids that Hugging Face's tokenizers makes from
// the tokenizer.json of a model of the BERT family. That library is in Rust, and
// linking it would take more than a C compiler.
package wordpiece

import (
	"iter"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// Tokenizer is safe for concurrent use.
type Tokenizer struct {
	normalizer normalizer
	// Added tokens are looked for in the text as written, or once it is normalised.
	written, normalized addedTokens

	starts, continuations map[string]int64
	unknown               int64
	longestWord           int // in characters

	single, pair template
}

// Encoding is a model's input.
type Encoding struct {
	IDs   []int64
	Types []int64 // which text of a pair each token is of
}

// Encode returns at most limit tokens, the special ones included. It reads no more of text than it needs.
func (t *Tokenizer) Encode(text string, limit int) Encoding {
	return t.single.fill(t.first(text, limit-t.single.specials()))
}

// EncodePair cuts the longer text first.
func (t *Tokenizer) EncodePair(a, b string, limit int) Encoding {
	room := limit - t.pair.specials()
	first := t.first(a, math.MaxInt)
	second := t.first(b, max(room, len(first)))
	shorter, longer := &first, &second
	if len(first) > len(second) {
		shorter, longer = longer, shorter
	}
	*shorter = (*shorter)[:min(len(*shorter), room/2)]
	*longer = (*longer)[:min(len(*longer), room-len(*shorter))]
	return t.pair.fill(first, second)
}

// first returns a text's first n tokens.
func (t *Tokenizer) first(text string, n int) (ids []int64) {
	for word, added := range t.words(text) {
		if len(ids) >= n {
			break
		}
		if added == notAdded {
			ids = t.appendPieces(ids, word)
		} else {
			ids = append(ids, added)
		}
	}
	return ids[:min(len(ids), n)]
}

// words yields each word with notAdded, and each added token with its id.
func (t *Tokenizer) words(text string) iter.Seq2[string, int64] {
	inField := func(field string, yield func(string, int64) bool) bool {
		return t.normalized.split(t.normalizer.apply(field), yield, func(rest string) bool {
			return eachWord(rest, func(word string) bool { return yield(word, notAdded) })
		})
	}
	return func(yield func(string, int64) bool) {
		t.written.split(text, yield, func(rest string) bool {
			// Nothing reaches across a space, so a long text can be normalised bit by bit.
			for field := range strings.SplitSeq(rest, " ") {
				if !inField(field, yield) {
					return false
				}
			}
			return true
		})
	}
}

// appendPieces spells a word with the longest pieces first, or else as one unknown token.
func (t *Tokenizer) appendPieces(ids []int64, word string) []int64 {
	if utf8.RuneCountInString(word) > t.longestWord {
		return append(ids, t.unknown)
	}
	before := len(ids)
	for pieces := t.starts; word != ""; pieces = t.continuations {
		id, length := longestPrefix(pieces, word)
		if length == 0 {
			return append(ids[:before], t.unknown)
		}
		ids = append(ids, id)
		word = word[length:]
	}
	return ids
}

func longestPrefix(pieces map[string]int64, word string) (id int64, length int) {
	for length = len(word); length > 0; length-- {
		if id, ok := pieces[word[:length]]; ok {
			return id, length
		}
	}
	return 0, 0
}

// A template puts special tokens around one text or two.
type template []slot

// slot holds special tokens, or if they are nil a text's.
type slot struct {
	special []int64
	text    int
	typeID  int64
}

func (t template) specials() (n int) {
	for _, s := range t {
		n += len(s.special)
	}
	return n
}

func (t template) fill(texts ...[]int64) (e Encoding) {
	for _, s := range t {
		ids := s.special
		if ids == nil {
			ids = texts[s.text]
		}
		e.IDs = append(e.IDs, ids...)
		e.Types = append(e.Types, slices.Repeat([]int64{s.typeID}, len(ids))...)
	}
	return e
}
