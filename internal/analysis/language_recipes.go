package analysis

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	bleve "github.com/blevesearch/bleve/v2/analysis"
	"github.com/blevesearch/bleve/v2/analysis/lang/ar"
	"github.com/blevesearch/bleve/v2/analysis/lang/da"
	"github.com/blevesearch/bleve/v2/analysis/lang/de"
	"github.com/blevesearch/bleve/v2/analysis/lang/es"
	"github.com/blevesearch/bleve/v2/analysis/lang/fi"
	"github.com/blevesearch/bleve/v2/analysis/lang/fr"
	"github.com/blevesearch/bleve/v2/analysis/lang/hu"
	"github.com/blevesearch/bleve/v2/analysis/lang/it"
	"github.com/blevesearch/bleve/v2/analysis/lang/nl"
	"github.com/blevesearch/bleve/v2/analysis/lang/no"
	"github.com/blevesearch/bleve/v2/analysis/lang/pt"
	"github.com/blevesearch/bleve/v2/analysis/lang/ru"
	"github.com/blevesearch/bleve/v2/analysis/lang/sv"
	"github.com/blevesearch/bleve/v2/analysis/lang/tr"

	"secondpass/internal/record"
)

// languageRecipes are the analyzers that are named for a language other than English.
var languageRecipes = []recipe{
	likeLucene("arabic", "ar.ArabicAnalyzer", ar.NewArabicNormalizeFilter(), ar.NewArabicStemmerFilter()).
		with(lowerCaseFilter{}, wordFilter(plainDigits)),
	cjkRecipe,
	likeLucene("danish", "da.DanishAnalyzer", da.NewDanishStemmerFilter()),
	likeLucene("dutch", "nl.DutchAnalyzer", stemStep(stemDutch)),
	likeLucene("finnish", "fi.FinnishAnalyzer", fi.NewFinnishStemmerFilter()),
	likeLucene("french", "fr.FrenchAnalyzer", fr.NewFrenchLightStemmerFilter()).
		with(lowerCaseFilter{}, elision("l m t qu n s j d c jusqu quoiqu lorsqu puisqu")),
	likeLucene("german", "de.GermanAnalyzer", de.NewGermanNormalizeFilter(), de.NewGermanLightStemmerFilter()),
	likeLucene("hungarian", "hu.HungarianAnalyzer", hu.NewHungarianStemmerFilter()),
	likeLucene("italian", "it.ItalianAnalyzer", it.NewItalianLightStemmerFilterFilter()).
		with(lowerCaseFilter{}, elision("c l all dall dell nell sull coll pell gl agl dagl degl negl sugl un m t s v d")),
	likeLucene("norwegian", "no.NorwegianAnalyzer", no.NewNorwegianStemmerFilter()),
	likeLucene("portuguese", "pt.PortugueseAnalyzer", pt.NewPortugueseLightStemmerFilter()),
	likeLucene("russian", "ru.RussianAnalyzer", stemStep(withoutYo), ru.NewRussianStemmerFilter()),
	likeLucene("spanish", "es.SpanishAnalyzer", stemStep(unaccentLongSpanish), es.NewSpanishLightStemmerFilter()),
	likeLucene("swedish", "sv.SwedishAnalyzer", sv.NewSwedishStemmerFilter()),
	thaiRecipe,
	likeLucene("turkish", "tr.TurkishAnalyzer", tr.NewTurkishStemmerFilter()).
		with(wordFilter(beforeApostrophe), wordFilter(turkishLowerCase)),
}

const lucenePackage = "org.apache.lucene.analysis."

// likeLucene makes the usual analyzer of a language: lower case, its stop list, and a stemmer.
func likeLucene(name, class string, stemming ...bleve.TokenFilter) recipe {
	return recipe{name: name, luceneClass: lucenePackage + class, tokenizer: always(standardTokenizer{}), filters: []filter{lowerCaseFilter{}},
		stopwords: languageNamed(name).stopwords, stemmer: name, ownStemmer: bleveStemmer(stemming)}
}

// with replaces the filters.
func (r recipe) with(filters ...filter) recipe {
	r.filters = filters
	return r
}

// wordFilter rewrites each word.
type wordFilter func(word string) string

func (rewrite wordFilter) filter(tokens []record.Token) []record.Token {
	for i := range tokens {
		tokens[i].Word = rewrite(tokens[i].Word)
	}
	return tokens
}

func cutApostrophe(word string) (before, after string) {
	at := strings.IndexAny(word, "'’")
	if at < 0 {
		return word, ""
	}
	_, size := utf8.DecodeRuneInString(word[at:])
	return word[:at], word[at+size:]
}

// elision removes an article that an apostrophe joins to its word, as in l'eau.
func elision(articles string) wordFilter {
	elided := strings.Fields(articles)
	return func(word string) string {
		if article, rest := cutApostrophe(word); rest != "" && slices.Contains(elided, article) {
			return rest
		}
		return word
	}
}

// beforeApostrophe removes the endings that Turkish sets apart from a name.
func beforeApostrophe(word string) string {
	name, _ := cutApostrophe(word)
	return name
}

func turkishLowerCase(word string) string {
	const dottedByMark = "I\u0307"
	return strings.ToLowerSpecial(unicode.TurkishCase, strings.ReplaceAll(word, dottedByMark, "i"))
}

// plainDigits writes the digits of any script as 0 to 9.
func plainDigits(word string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf || !unicode.IsDigit(r) {
			return r
		}
		// Unicode keeps digits in runs of ten.
		first := r
		for unicode.IsDigit(first - 1) {
			first--
		}
		return '0' + (r-first)%10
	}, word)
}

// stemStep makes one of Bleve's filters of a function. Those below are where Lucene differs from Bleve.
type stemStep func(word string) string

func (step stemStep) Filter(stream bleve.TokenStream) bleve.TokenStream {
	stream[0].Term = []byte(step(string(stream[0].Term)))
	return stream
}

var dutchExceptions = map[string]string{"fiets": "fiets", "bromfiets": "bromfiets", "ei": "eier", "kind": "kinder"}

func stemDutch(word string) string {
	if stem, ok := dutchExceptions[word]; ok {
		return stem
	}
	return bleveStemmer{nl.NewDutchStemmerFilter()}.stem(word)
}

func withoutYo(word string) string { return strings.ReplaceAll(word, "ё", "е") }

func unaccentLongSpanish(word string) string {
	const shortestStemmed = 5
	if utf8.RuneCountInString(word) < shortestStemmed {
		return word
	}
	return bleveStemmer{es.NewSpanishNormalizeFilter()}.stem(word)
}
