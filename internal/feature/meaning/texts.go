package meaning

import (
	"context"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"secondpass/internal/feature"
	"secondpass/internal/feature/feedback"
	"secondpass/internal/store"
)

// A model reads only the start of a text. So a long document is also cut into
// equal passages, of which those that best cover the query's terms are read too.
// The cuts do not depend on the query, so topics share the passages' vectors.

// termsRead is about how much is read of a document at most.
func termsRead(t *feature.Topic) int { return (1 + passagesRead.Of(t)) * passageTerms.Of(t) }

func isLong(t *feature.Topic, d *store.Document) bool { return d.Length > termsRead(t) }

// trust falls as the error of a sample grows: by the root of the share that is read.
func trust(t *feature.Topic, d *store.Document) float64 {
	if !isLong(t, d) {
		return 1
	}
	return math.Sqrt(float64(termsRead(t)) / float64(d.Length))
}

// withinDepth takes candidates in order, until their texts fill the depth.
func withinDepth(t *feature.Topic, order []int) []int {
	texts := 0
	for n, doc := range order {
		if texts >= depth.Of(t) {
			return order[:n]
		}
		texts++
		if isLong(t, &t.Documents[doc]) {
			texts += passagesRead.Of(t)
		}
	}
	return order
}

// A reading returns the texts that stand for each of some candidates, or of the first
// of them. The first text is the whole, and there is none for a candidate with no text.
type reading func(ctx context.Context, t *feature.Topic, docs []int) ([][]string, error)

func documentsAt(t *feature.Topic, docs []int) []store.Document {
	documents := make([]store.Document, len(docs))
	for i, doc := range docs {
		documents[i] = t.Documents[doc]
	}
	return documents
}

func wholeTexts(ctx context.Context, t *feature.Topic, docs []int) ([][]string, error) {
	contents, err := t.Sources.Contents(ctx, documentsAt(t, docs))
	texts := make([][]string, len(contents))
	for i := range contents {
		if whole := contents[i].Content(); !isBlank(whole) {
			texts[i] = []string{whole}
		} else if t.Documents[docs[i]].Length > 0 {
			t.Note("some candidates have terms but no text, so no model can read them; import their text")
		}
	}
	return texts, err
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }

func bestTextsWithinDepth(ctx context.Context, t *feature.Topic, order []int) ([][]string, error) {
	return bestTexts(ctx, t, withinDepth(t, order))
}

func bestTexts(ctx context.Context, t *feature.Topic, docs []int) ([][]string, error) {
	texts, err := wholeTexts(ctx, t, docs)
	if err != nil {
		return nil, err
	}
	for i, doc := range docs {
		if texts[i] == nil || !isLong(t, &t.Documents[doc]) {
			continue
		}
		parts := t.Documents[doc].Length / passageTerms.Of(t)
		best, err := feedback.BestParts(ctx, t, doc, parts)
		if err != nil {
			return nil, err
		}
		texts[i] = append(texts[i], passagesAt(texts[i][0], parts, best[:min(len(best), passagesRead.Of(t))])...)
	}
	return texts, nil
}

// passagesAt returns the chosen ones of a text's equal parts. The store knows the terms'
// positions and not their offsets, so it goes by the share of the words before a part.
func passagesAt(text string, parts int, chosen []int) (passages []string) {
	starts := wordStarts(text)
	words := len(starts)
	starts = append(starts, len(text))
	for _, part := range chosen {
		if passage := strings.TrimSpace(text[starts[words*part/parts]:starts[words*(part+1)/parts]]); passage != "" {
			passages = append(passages, passage)
		}
	}
	return passages
}

// unspaced scripts have about a term for each letter.
var unspaced = []*unicode.RangeTable{unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar}

func wordStarts(text string) (starts []int) {
	inWord := false
	for offset, r := range text {
		isLetter := unicode.IsLetter(r) || unicode.IsDigit(r)
		if isLetter && (!inWord || r >= utf8.RuneSelf && unicode.In(r, unspaced...)) {
			starts = append(starts, offset)
		}
		inWord = isLetter || inWord && (r == '\'' || r == '’' || r == '_' || r >= utf8.RuneSelf && unicode.IsMark(r))
	}
	return starts
}
