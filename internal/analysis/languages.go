package analysis

import (
	"strings"
	"sync"
	"unicode"

	bleve "github.com/blevesearch/bleve/v2/analysis"
	"github.com/blevesearch/bleve/v2/analysis/lang/ar"
	"github.com/blevesearch/bleve/v2/analysis/lang/bg"
	"github.com/blevesearch/bleve/v2/analysis/lang/ca"
	"github.com/blevesearch/bleve/v2/analysis/lang/cs"
	"github.com/blevesearch/bleve/v2/analysis/lang/da"
	"github.com/blevesearch/bleve/v2/analysis/lang/de"
	"github.com/blevesearch/bleve/v2/analysis/lang/el"
	"github.com/blevesearch/bleve/v2/analysis/lang/es"
	"github.com/blevesearch/bleve/v2/analysis/lang/fa"
	"github.com/blevesearch/bleve/v2/analysis/lang/fi"
	"github.com/blevesearch/bleve/v2/analysis/lang/fr"
	"github.com/blevesearch/bleve/v2/analysis/lang/hi"
	"github.com/blevesearch/bleve/v2/analysis/lang/hr"
	"github.com/blevesearch/bleve/v2/analysis/lang/hu"
	"github.com/blevesearch/bleve/v2/analysis/lang/id"
	"github.com/blevesearch/bleve/v2/analysis/lang/it"
	"github.com/blevesearch/bleve/v2/analysis/lang/nl"
	"github.com/blevesearch/bleve/v2/analysis/lang/no"
	"github.com/blevesearch/bleve/v2/analysis/lang/pt"
	"github.com/blevesearch/bleve/v2/analysis/lang/ro"
	"github.com/blevesearch/bleve/v2/analysis/lang/ru"
	"github.com/blevesearch/bleve/v2/analysis/lang/sv"
	"github.com/blevesearch/bleve/v2/analysis/lang/tr"
)

// language is what is known of one. Its name is also that of its analyzer, if it has one.
type language struct {
	name string
	// tags are its codes in ISO 639-1.
	tags    []string
	scripts []*unicode.RangeTable
	// stopwords is Lucene's list, as Bleve has it. A language that its script tells has none.
	stopwords func() wordSet
	// alien are letters of its script that only other languages have.
	alien string
}

var (
	latin      = []*unicode.RangeTable{unicode.Latin}
	cyrillic   = []*unicode.RangeTable{unicode.Cyrillic}
	arabic     = []*unicode.RangeTable{unicode.Arabic}
	cjkScripts = []*unicode.RangeTable{unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul}
)

// languages is the table of those that can be told apart, English first.
var languages = []language{
	{English, []string{"en"}, latin, functionWords, ""},
	{"arabic", []string{"ar"}, arabic, bleveList(ar.ArabicStopWords), "پچژگکیے"},
	{"bulgarian", []string{"bg"}, cyrillic, bleveList(bg.BulgarianStopWords), "ыэіїєјљњќѓ"},
	{"catalan", []string{"ca"}, latin, bleveList(ca.CatalanStopWords), ""},
	{"cjk", []string{"zh", "ja", "ko"}, cjkScripts, nil, ""},
	{"croatian", []string{"hr", "bs"}, latin, bleveList(hr.CroatianStopWords), ""},
	{"czech", []string{"cs"}, latin, bleveList(cs.CzechStopWords), "łąęż"},
	{"danish", []string{"da"}, latin, bleveList(da.DanishStopWords), "äöðþ"},
	{"dutch", []string{"nl"}, latin, bleveList(nl.DutchStopWords), ""},
	{"finnish", []string{"fi"}, latin, bleveList(fi.FinnishStopWords), "õü"},
	{"french", []string{"fr"}, latin, bleveList(fr.FrenchStopWords, frenchHomonyms...), ""},
	{"german", []string{"de"}, latin, bleveList(de.GermanStopWords), ""},
	{"greek", []string{"el"}, []*unicode.RangeTable{unicode.Greek}, bleveList(el.GreekStopWords), ""},
	{"hindi", []string{"hi"}, []*unicode.RangeTable{unicode.Devanagari}, bleveList(hi.HindiStopWords), ""},
	{"hungarian", []string{"hu"}, latin, bleveList(hu.HungarianStopWords), ""},
	{"indonesian", []string{"id", "in"}, latin, bleveList(id.IndonesianStopWords), ""},
	{"italian", []string{"it"}, latin, bleveList(it.ItalianStopWords), ""},
	{"norwegian", []string{"no", "nb", "nn"}, latin, bleveList(no.NorwegianStopWords), "äöðþ"},
	{"persian", []string{"fa"}, arabic, bleveList(fa.PersianStopWords), ""},
	{"polish", []string{"pl"}, latin, lazyList("polish"), ""},
	{"portuguese", []string{"pt"}, latin, bleveList(pt.PortugueseStopWords), ""},
	{"romanian", []string{"ro"}, latin, bleveList(ro.RomanianStopWords), ""},
	{"russian", []string{"ru"}, cyrillic, bleveList(ru.RussianStopWords), "іїєґўјљњћђәқңөү"},
	{"spanish", []string{"es"}, latin, bleveList(es.SpanishStopWords), ""},
	{"swedish", []string{"sv"}, latin, bleveList(sv.SwedishStopWords), "øæðþ"},
	{"thai", []string{"th", "lo", "km", "my"}, unspacedScripts, nil, ""},
	{"turkish", []string{"tr"}, latin, bleveList(tr.TurkishStopWords), "ə"},
}

// The languages that have a meaning of their own.
const (
	English = english
	// Other is any that is not in the table.
	Other = "other"
)

// languageNamed returns the zero value for a name that is unknown.
func languageNamed(name string) language {
	for _, l := range languages {
		if l.name == name {
			return l
		}
	}
	return language{}
}

// Lucene keeps these, which are nouns too.
var frenchHomonyms = []string{"as", "aura", "auras", "avions", "est", "été", "étés", "fût", "sommes", "son"}

func bleveList(list []byte, except ...string) func() wordSet {
	return sync.OnceValue(func() wordSet {
		set := wordSet{}
		for line := range strings.Lines(string(list)) {
			if comment := strings.IndexAny(line, "|#"); comment >= 0 {
				line = line[:comment]
			}
			for word := range strings.FieldsSeq(line) {
				set.add(word)
			}
		}
		for _, word := range except {
			delete(set, word)
		}
		return set
	})
}

// moreFunctionWords holds, by language, those that its stop list leaves out.
var moreFunctionWords = sync.OnceValue(func() map[string][]string {
	more := map[string][]string{}
	for _, line := range listLines("more") {
		name, words, _ := strings.Cut(line, ":")
		more[name] = append(more[name], strings.Fields(words)...)
	}
	return more
})

// bleveStemmer passes a word through filters of Bleve's.
type bleveStemmer []bleve.TokenFilter

func (bleveStemmer) mayChange(string) bool { return true }

func (filters bleveStemmer) stem(word string) string {
	stream := bleve.TokenStream{{Term: []byte(word)}}
	for _, f := range filters {
		stream = f.Filter(stream)
	}
	return string(stream[0].Term)
}
