package analysis

import (
	"cmp"
	"maps"
	"slices"
)

// recipe describes one analyzer. Its steps run in the order of the fields.
type recipe struct {
	name string
	// luceneClass gives the same terms, if any class does.
	luceneClass string

	tokenizer func(Config, Lexicon) tokenizer
	filters   []filter
	// stopwords may be nil. With keepsStopwords they count in a text's length,
	// and with keepsCase a user's list is taken as it is written.
	stopwords                 func() wordSet
	keepsStopwords, keepsCase bool
	stemmer                   string // a name in stemmers, or that of ownStemmer; empty for none
	ownStemmer                stemmer
}

// recipes is the table of analyzers, the default first.
var recipes = append([]recipe{
	{
		name:        english,
		luceneClass: lucenePackage + "en.EnglishAnalyzer",
		tokenizer:   always(standardTokenizer{}),
		filters:     []filter{lowerCaseFilter{}, possessiveFilter{}},
		stopwords:   func() wordSet { return luceneStopwords },
		stemmer:     porter,
	},
	{
		name:        standard,
		luceneClass: lucenePackage + "standard.StandardAnalyzer",
		tokenizer:   always(standardTokenizer{}),
		filters:     []filter{lowerCaseFilter{}},
	},
	{
		name:           indri,
		tokenizer:      func(c Config, _ Lexicon) tokenizer { return indriTokenizer{injectsURL: c.runs(StepURLs)} },
		filters:        []filter{lowerCaseFilter{}},
		keepsStopwords: true,
	},
	{
		name:      tweet,
		tokenizer: func(c Config, l Lexicon) tokenizer { return newTweetTokenizer(c, l) },
		filters:   []filter{lowerCaseFilter{}, possessiveFilter{}},
		stopwords: functionWords,
		stemmer:   porter,
	},
	{
		name:        whitespace,
		luceneClass: lucenePackage + "core.WhitespaceAnalyzer",
		tokenizer:   always(whitespaceTokenizer{}),
		keepsCase:   true,
	},
}, languageRecipes...)

// stemmers makes each by its name.
var stemmers = map[string]func(Lexicon) stemmer{
	noStemmer: func(Lexicon) stemmer { return nil },
	porter:    func(Lexicon) stemmer { return porterStemmer{} },
	krovetz:   func(l Lexicon) stemmer { return krovetzStemmer{known: l.HasTerm} },
}

func always(t tokenizer) func(Config, Lexicon) tokenizer {
	return func(Config, Lexicon) tokenizer { return t }
}

// recipe returns the zero value for a name that is unknown.
func (c Config) recipe() recipe {
	i := slices.IndexFunc(recipes, func(r recipe) bool { return r.name == c.name() })
	if i < 0 {
		return recipe{}
	}
	return recipes[i]
}

func (c Config) stemmer() string { return cmp.Or(c.Stemmer, c.recipe().stemmer, noStemmer) }

func (c Config) newStemmer(l Lexicon) stemmer {
	if build, ok := stemmers[c.stemmer()]; ok {
		return build(l)
	}
	return c.recipe().ownStemmer
}

// Names lists the analyzers, the default first.
func Names() (names []string) {
	for _, r := range recipes {
		names = append(names, r.name)
	}
	return names
}

// Stemmers lists the values of Config.Stemmer.
func Stemmers() []string { return slices.Sorted(maps.Keys(stemmers)) }

// LuceneClass names the class that equals an analyzer, or returns "".
func LuceneClass(name string) string { return Config{Name: name}.recipe().luceneClass }

// LikeLucene names the analyzer that equals a class, or returns "".
func LikeLucene(class string) string {
	if class == "io.anserini.analysis.DefaultEnglishAnalyzer" {
		return english
	}
	for _, r := range recipes {
		if r.luceneClass == class && class != "" {
			return r.name
		}
	}
	return ""
}
