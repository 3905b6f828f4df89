package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

const (
	english    = "english"
	standard   = "standard"
	indri      = "indri"
	tweet      = "tweet"
	whitespace = "whitespace"
)

const (
	noStemmer = "none"
	porter    = "porter"
	krovetz   = "krovetz"
)

// The steps of the tweet analyzer, as Config.Skip names them. The indri analyzer has the first too.
const (
	StepURLs          = "urls"
	stepMentions      = "mentions"
	stepHashtags      = "hashtags"
	stepEmoticons     = "emoticons"
	stepAbbreviations = "abbreviations"
	stepPunctuation   = "punctuation"
	stepStopwords     = "stopwords"
	stepStemming      = "stemming"
)

// TweetSteps lists the values of Config.Skip, in the order that the steps run.
func TweetSteps() []string {
	return []string{
		StepURLs, stepMentions, stepHashtags, stepEmoticons,
		stepAbbreviations, stepPunctuation, stepStopwords, stepStemming,
	}
}

// Config describes an analyzer. The zero value is Lucene's EnglishAnalyzer.
type Config struct {
	// Name is one of Names.
	Name string `json:"name,omitempty"`
	// Stemmer is one of Stemmers, or empty for the analyzer's own.
	Stemmer string `json:"stemmer,omitempty"`
	// Stopwords replaces the analyzer's own list unless it is nil.
	Stopwords []string `json:"stopwords,omitzero"`
	// Stems maps words to their exact stems, and is tried before the stemmer.
	Stems map[string]string `json:"stems,omitempty"`

	// Skip names the TweetSteps that are switched off.
	Skip []string `json:"skip,omitempty"`
	// Abbreviations adds to the tweet analyzer's list. Case is ignored.
	Abbreviations map[string]string `json:"abbreviations,omitempty"`
	// Pages maps a URL to its page's title and keywords, for the tweet analyzer.
	Pages map[string]string `json:"pages,omitempty"`
}

// Lexicon is what the collection knows about words. Either function may be nil.
type Lexicon struct {
	// HasTerm tests the engine's vocabulary, which stands in for Krovetz's dictionary.
	HasTerm func(term string) bool
	// WordCount counts a word among the collection's PlainWords, to split hashtags.
	WordCount func(word string) int64
	// Words is the sum of WordCount over all words.
	Words int64
	// Language is what Evidence found in its documents.
	Language string
}

// Validate reports the first setting that is unknown or cannot take effect.
func (c Config) Validate() error {
	if err := checkChoice("analyzer", c.name(), Names()); err != nil {
		return err
	}
	if err := checkChoice("stemmer", cmp.Or(c.Stemmer, noStemmer), Stemmers()); err != nil {
		return err
	}
	skipsOwnStep := c.name() == indri && slices.Equal(c.Skip, []string{StepURLs})
	if c.name() != tweet && (len(c.Skip) > 0 && !skipsOwnStep || len(c.Abbreviations)+len(c.Pages) > 0) {
		return fmt.Errorf("skipped steps, abbreviations and pages apply to the tweet analyzer, not to %s", c.name())
	}
	for _, step := range c.Skip {
		if err := checkChoice("tweet step", step, TweetSteps()); err != nil {
			return err
		}
	}
	for _, short := range slices.Sorted(maps.Keys(c.Abbreviations)) {
		if short == "" || strings.ContainsFunc(short, isSpace) {
			return fmt.Errorf("abbreviation %q must be one word", short)
		}
	}
	return nil
}

func checkChoice(kind, value string, choices []string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("unknown %s %q: choose from %s", kind, value, strings.Join(choices, ", "))
}

// UsesVocabulary reports whether the terms depend on Lexicon.HasTerm.
func (c Config) UsesVocabulary() bool { return c.stemmer() == krovetz && c.runs(stepStemming) }

// UsesWordCounts reports whether the terms depend on Lexicon.WordCount.
func (c Config) UsesWordCounts() bool { return c.name() == tweet && c.runs(stepHashtags) }

func (c Config) name() string { return cmp.Or(c.Name, english) }

func (c Config) runs(step string) bool { return !slices.Contains(c.Skip, step) }

func (c Config) stopwords() wordSet {
	switch {
	case !c.runs(stepStopwords):
		return nil
	case c.Stopwords != nil && c.recipe().keepsCase:
		return newWordSet(c.Stopwords)
	case c.Stopwords != nil:
		set := make(wordSet, len(c.Stopwords))
		for _, word := range c.Stopwords {
			set.add(strings.ToLower(word))
		}
		return set
	case c.recipe().stopwords != nil:
		return c.recipe().stopwords()
	}
	return nil
}
