// Package analysis turns text into index terms, as Lucene and Indri do, and
// cleans and describes microblog posts.
package analysis

import (
	"slices"

	"secondpass/internal/record"
)

// A tokenizer appends the words of a text to dst, setting only Word.
type tokenizer interface {
	tokenize(dst []record.Token, text string) []record.Token
}

// A filter changes or drops tokens in place.
type filter interface {
	filter(tokens []record.Token) []record.Token
}

// Analyzer is a tokenizer followed by filters. It is cheap to make and not
// safe for concurrent use.
type Analyzer struct {
	tokenizer tokenizer
	filters   []filter
	stemmer   *stemFilter

	language     language // whose function words are not Selectable; English if it has no name
	unselectable wordSet  // made on first use
}

// New returns the analyzer that c describes.
func New(c Config, l Lexicon) (*Analyzer, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	r := c.recipe()
	a := &Analyzer{tokenizer: r.tokenizer(c, l), stemmer: newStemFilter(c, l)}
	a.language = languageNamed(l.Language)
	if own := languageNamed(r.name); own.name != "" && own.name != English {
		a.language = own
	}
	a.filters = slices.Concat(r.filters, []filter{newStopFilter(c.stopwords(), r.keepsStopwords), a.stemmer})
	return a, nil
}

// Append appends the tokens of text to dst, with positions from 0. Their number
// is the text's length as the engine counts it: Lucene's analyzers drop a
// stopword and leave a gap, while indri keeps it with an empty Term.
//
// The tokens may share memory with text.
func (a *Analyzer) Append(dst []record.Token, text string) []record.Token {
	return a.filterFrom(a.tokenizer.tokenize(dst, text), len(dst))
}

// AppendDocument is Append for a document's title and text. The tweet analyzer
// also adds the words that stand for its URL, and indri those in its margins.
func (a *Analyzer) AppendDocument(dst []record.Token, d *record.Document) []record.Token {
	switch t := a.tokenizer.(type) {
	case *tweetTokenizer:
		return a.filterFrom(t.tokenizePost(dst, d.Content(), d.URL), len(dst))
	case indriTokenizer:
		return a.filterFrom(t.tokenizeDocument(dst, d), len(dst))
	}
	return a.Append(dst, d.Content())
}

func (a *Analyzer) filterFrom(all []record.Token, start int) []record.Token {
	tokens := all[start:]
	for i := range tokens {
		tokens[i].Pos = i
	}
	for _, f := range a.filters {
		tokens = f.filter(tokens)
	}
	return all[:start+len(tokens)]
}
