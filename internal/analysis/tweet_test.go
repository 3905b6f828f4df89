package analysis

import (
	"slices"
	"strings"
	"testing"

	"secondpass/internal/record"
)

func smallLexicon() Lexicon {
	return countWords([]record.Document{{Text: "ukraine war world cup you tube youtube youtube youtube ps3 news"}})
}

func TestEachTweetStepCanBeSkipped(t *testing.T) {
	const post = "@ann_b the gr8 floods! #ukrainewar :-D 😀 http://example.org/big-dam.html"
	for step, want := range map[string]string{
		"":                "great flood ukrain war big dam",
		StepURLs:          "great flood ukrain war example.org big dam.html",
		stepMentions:      "ann_b great flood ukrain war big dam",
		stepHashtags:      "great flood ukrainewar big dam",
		stepEmoticons:     "great flood ukrain war :-d 😀 big dam",
		stepAbbreviations: "gr8 flood ukrain war big dam",
		stepPunctuation:   "great floods! ukrain war big dam",
		stepStopwords:     "the great flood ukrain war big dam",
		stepStemming:      "great floods ukraine war big dam",
	} {
		a := mustNew(t, Config{Name: tweet, Skip: strings.Fields(step)}, smallLexicon())
		if got := joined(a.Append(nil, post)); got != want {
			t.Errorf("skipping %q: got %q, want %q", step, got, want)
		}
	}
}

func TestTweetCleaning(t *testing.T) {
	a := mustNew(t, Config{
		Name:          tweet,
		Skip:          []string{stepStemming, stepStopwords},
		Abbreviations: map[string]string{"SotU": "state of the union", "pic": "pic"},
		Pages:         map[string]string{"http://bit.ly/x1": "Dam Opens, water"},
	}, smallLexicon())
	for _, c := range []struct{ text, url, want string }{
		{"SOTU 2day, w/o pic", "", "state of the union today without pic"},
		{"b4/after ppl,pls", "", "before after people please"},
		{"#worldcup#YouTube (#ps3)", "", "world cup youtube ps3"},
		{"#BBCNews #free_Cairo #jan25 #zzqnews", "", "bbc news free cairo jan 25 zzqnews"},
		{"# worldcup R&B # ukrainewar", "", "world cup r b ukraine war"},
		{"C# #1 ann@example.org", "", "c 1 ann example.org"},
		{"fish &amp; chips &lt;3 xD o_O : p", "", "fish chips"},
		{"plan d: 3 at 8:30", "", "plan d 3 at 8 30"},
		{"see (http://bit.ly/x1#top). http://bit.ly/unsaved", "", "see dam opens water"},
		{"see http://bit.ly/x1 now", "http://bit.ly/x1", "see now dam opens water"},
		{"see https://t.co/Ab3", "http://example.org/2011/new-dam", "see new dam"},
	} {
		got := joined(a.AppendDocument(nil, &record.Document{Text: c.text, URL: c.url}))
		if got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func TestPlainWords(t *testing.T) {
	got := slices.Collect(PlainWords("@ann Big dam,#flood opens:http://example.org/x 😀 today"))
	if want := []string{"big", "dam", "opens", "today"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestURLWords(t *testing.T) {
	for link, want := range map[string]string{
		"http://example.org/2011/01/BBC-cuts_Jobs-5f3a9.html?utm=feed#top": "bbc cuts jobs",
		"example.org/article/caf%C3%A9+noir/index.php":                     "café noir",
		"http://example.org/eYERFa/xkqzt/100%":                             "",
		"https://WWW.bit.ly/hello":                                         "",
		"http://example.org":                                               "",
		"":                                                                 "",
	} {
		if got := URLWords(link); got != want {
			t.Errorf("URLWords(%q) = %q, want %q", link, got, want)
		}
	}
}

func TestDescribe(t *testing.T) {
	flags := map[string]float64{record.FieldRetweet: 0, record.FieldReply: 1}
	for _, c := range []struct {
		doc  record.Document
		want Signals
	}{
		{record.Document{}, Signals{English: true}},
		{record.Document{Text: "RT @ann: #dam opens www.example.org"}, Signals{HasURL: true, Retweet: true, English: true, Hashtags: 1, Mentions: 1}},
		{record.Document{Text: "so true rt @ ann # dam # 1"}, Signals{Retweet: true, English: true, Hashtags: 1, Mentions: 1}},
		{record.Document{Text: " @ann @bo please RT this"}, Signals{Reply: true, English: true, Mentions: 2}},
		{record.Document{Text: "rt the news", URL: "x", Lang: "pt-BR", Fields: flags}, Signals{HasURL: true, Reply: true}},
		{record.Document{Text: "hoy no tengo tiempo", Lang: "en-GB"}, Signals{English: true}},
		{record.Document{Text: "hoy no tengo tiempo", Lang: "und"}, Signals{}},
		{record.Document{Text: "Москва сегодня, ok"}, Signals{}},
		{record.Document{Text: "Ich weiß es nicht."}, Signals{}},
		{record.Document{Text: "los angeles mayor vetoes budget"}, Signals{English: true}},
		{record.Document{Text: "toyota recalls 1.7m cars"}, Signals{English: true}},
	} {
		if got := Describe(&c.doc); got != c.want {
			t.Errorf("%q: got %+v, want %+v", c.doc.Text, got, c.want)
		}
	}
}
