package rankers

import (
	"context"
	"slices"
	"strings"

	"secondpass/internal/record"
	"secondpass/sql"
)

// endings turn a stem back into something that stems to it, where no real word is at hand.
var endings = []string{"", "e", "s", "es", "ed", "ing", "al", "er", "ion", "ation"}

// Spell returns a word that the analyzer turns into exactly term, or "" if it
// finds none. An engine analyses a query again, and a stem is not always its own
// stem: Porter takes "universe" to "univers", and that to "univ".
func (t *Topic) Spell(ctx context.Context, term string) (string, error) {
	if word := t.wordFor(term, t.analyze(t.input.Query.Text)); word != "" {
		return word, nil
	}
	const documentsTried = 3
	var sources []sql.Document
	for _, documents := range [][]sql.Document{t.evidence, t.Documents} {
		for i := 0; i < len(documents) && len(sources) < documentsTried; i++ {
			if hasTerm(&documents[i], term) {
				sources = append(sources, documents[i])
			}
		}
	}
	contents, err := t.session.Contents(ctx, sources)
	if err != nil {
		return "", err
	}
	for i := range contents {
		if word := t.wordFor(term, t.analyzer.AppendDocument(nil, &contents[i])); word != "" {
			return word, nil
		}
	}
	for _, ending := range endings {
		if t.yields(term+ending, term) {
			return term + ending, nil
		}
	}
	if word := strings.TrimSuffix(term, "i") + "y"; t.yields(word, term) {
		return word, nil
	}
	return "", nil
}

func hasTerm(d *sql.Document, term string) bool {
	for _, own := range d.Terms() {
		if own == term {
			return true
		}
	}
	return false
}

func (t *Topic) wordFor(term string, tokens []record.Token) string {
	if i := slices.IndexFunc(tokens, func(token record.Token) bool { return token.Term == term && t.yields(token.Word, term) }); i >= 0 {
		return tokens[i].Word
	}
	return ""
}

func (t *Topic) yields(word, term string) bool {
	tokens := t.analyze(word)
	return len(tokens) == 1 && tokens[0].Term == term
}
