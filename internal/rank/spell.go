package rank

import (
	"context"
	"slices"
	"strings"

	"secondpass/internal/feature"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// endings turn a stem back into something that stems to it, where no real word is at hand.
var endings = []string{"", "e", "s", "es", "ed", "ing", "al", "er", "ion", "ation"}

// Spell returns a word that the analyzer turns into exactly term, or "" if it
// finds none. An engine analyses a query again, and a stem is not always its own
// stem: Porter takes "universe" to "univers", and that to "univ".
func (t *Topic) Spell(ctx context.Context, term string) (string, error) {
	if word := t.wordFor(term, feature.Analyze(t.view.Analyzer, t.input.Query.Text)); word != "" {
		return word, nil
	}
	const documentsTried = 3
	var sources []store.Document
	for _, documents := range [][]store.Document{t.view.Evidence, t.Documents} {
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
		if word := t.wordFor(term, t.view.Analyzer.AppendDocument(nil, &contents[i])); word != "" {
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

// UnseenWords returns the query's words whose stems the engine's statistics lack. Ours may not be the engine's.
func (t *Topic) UnseenWords(ctx context.Context) ([]record.Token, error) {
	if t.view.Collection.Analyzer.EffectiveStemmer() == "none" {
		return nil, nil
	}
	tokens := slices.DeleteFunc(feature.Analyze(t.view.Analyzer, t.input.Query.Text), func(token record.Token) bool { return token.Term == "" })
	return t.session.UnknownToEngine(ctx, t.view.Collection, tokens)
}

func hasTerm(d *store.Document, term string) bool {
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
	tokens := feature.Analyze(t.view.Analyzer, word)
	return len(tokens) == 1 && tokens[0].Term == term
}
