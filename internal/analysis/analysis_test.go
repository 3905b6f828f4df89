package analysis

import (
	"cmp"
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"secondpass/internal/record"
)

func mustNew(t testing.TB, c Config, l Lexicon) *Analyzer {
	t.Helper()
	a, err := New(c, l)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// terms spells an empty term as Indri's dumps do.
func terms(tokens []record.Token) []string {
	var list []string
	for _, token := range tokens {
		list = append(list, cmp.Or(token.Term, "[OOV]"))
	}
	return list
}

func joined(tokens []record.Token) string { return strings.Join(terms(tokens), " ") }

func randomText(rng *rand.Rand, pieces []string, most int) string {
	var text strings.Builder
	for range rng.IntN(most) {
		text.WriteString(pieces[rng.IntN(len(pieces))])
	}
	return text.String()
}

func TestAnalyzers(t *testing.T) {
	for _, c := range []struct {
		config     Config
		text, want string
	}{
		{Config{}, "The Mayor’s ponies aren't running at 3.5 km/h", "mayor poni aren't run 3.5 km h"},
		{Config{Stemmer: noStemmer}, "the ponies", "ponies"},
		{Config{Stopwords: []string{}}, "the ponies", "the poni"},
		{Config{Stopwords: []string{"Ponies"}}, "the ponies", "the"},
		{Config{Stems: map[string]string{"mice": "mouse"}}, "Mice running", "mouse run"},
		{Config{Name: standard}, "The naïve_user's 東京 👍🏽 ไทยง่าย", "the naïve_user's 東 京 👍🏽 ไทยง่าย"},
		{Config{Name: whitespace}, " The\tend,\u00a0really.\n", "The end,\u00a0really."},
		{Config{Name: indri}, "<p>Ann's U.K. trip &amp; B-2<!-- x --> costs 9€", "anns uk trip b -2 costs 9 €"},
		{Config{Name: indri, Stemmer: porter, Stopwords: []string{"be"}}, "be being", "[OOV] be"},
		{Config{Name: indri, Stemmer: krovetz}, "flies boxes cats glass virus 90s", "fly box cat glass virus 90s"},
	} {
		if got := joined(mustNew(t, c.config, Lexicon{}).Append(nil, c.text)); got != c.want {
			t.Errorf("%+v on %q = %q, want %q", c.config, c.text, got, c.want)
		}
	}
}

func TestStopwordsKeepTheirPositions(t *testing.T) {
	earlier := record.Token{Term: "Earlier", Word: "Earlier", Pos: 7}
	cats := record.Token{Term: "cat", Word: "cats", Pos: 1}
	for name, want := range map[string][]record.Token{
		english: {earlier, cats},
		indri:   {earlier, {Word: "the"}, cats},
	} {
		a := mustNew(t, Config{Name: name, Stemmer: porter, Stopwords: []string{"the"}}, Lexicon{})
		if got := a.AppendDocument([]record.Token{earlier}, &record.Document{Title: "The", Text: "Cats"}); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestKrovetzStopsAtAKnownTerm(t *testing.T) {
	vocabulary := newWordSet(strings.Fields("hop hope news magnet amplify"))
	a := mustNew(t, Config{Name: indri, Stemmer: krovetz}, Lexicon{HasTerm: vocabulary.has})
	got := joined(a.Append(nil, "hopping hoping news magnetically amplifications zebras"))
	if want := "hop hope news magnet amplify zebra"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFastPathEqualsTheUnicodeRules(t *testing.T) {
	pieces := strings.Split(`a|Z|7|0|_|.|,|;|:|'|"| | |é|’|東|😀|`+"\u0301|\n|"+strings.Repeat("x", 130), "|")
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		text := randomText(rng, append(pieces, string(rune(rng.IntN(128)))), 12)
		if got, want := (standardTokenizer{}).tokenize(nil, text), appendUnicodeWords(nil, text); !slices.Equal(got, want) {
			t.Fatalf("%q: got %v, want %v", text, got, want)
		}
	}
}

func TestPorterSkipsOnlyWordsThatItLeavesAlone(t *testing.T) {
	pieces := strings.Fields("a b c d e f g i l m n o r s t u y z al ent ion ism ful ator logi iti enci ing")
	rng := rand.New(rand.NewPCG(5, 6))
	for range 50_000 {
		word := "form" + randomText(rng, pieces, 5)
		if p := (porterStemmer{}); !p.mayChange(word) && p.stem(word) != word {
			t.Fatalf("%q is skipped, but stems to %q", word, p.stem(word))
		}
	}
}

func TestAnyTextGivesOrderedTokens(t *testing.T) {
	pieces := strings.Split("a|e|y|s|ed|ing|ies|ion|ll|A.|1|-|'|’|<|>|<!--|-->|&|;|#|@|_|:|)|/|.|%|http://|www.|rt| | |é|İ|😀|\xff|\u00a0", "|")
	lexicon := Lexicon{HasTerm: func(s string) bool { return len(s)%3 == 0 }, WordCount: func(s string) int64 { return int64(len(s) % 2) }}
	rng := rand.New(rand.NewPCG(3, 4))
	for _, name := range Names() {
		for _, stemmer := range Stemmers() {
			a := mustNew(t, Config{Name: name, Stemmer: stemmer}, lexicon)
			for range 5000 {
				d := record.Document{Text: randomText(rng, pieces, 10), URL: randomText(rng, pieces, 10)}
				last := -1
				for _, token := range a.AppendDocument(nil, &d) {
					if token.Pos <= last || token.Term == "" && name != indri {
						t.Fatalf("%s, %s: %q gives %+v after position %d", name, stemmer, d.Text, token, last)
					}
					last = token.Pos
				}
				if s := Describe(&d); s.Reply && s.Mentions == 0 {
					t.Fatalf("%q is a reply to nobody", d.Text)
				}
			}
		}
	}
}

func TestKnownLowerCaseWordsAllocateNothing(t *testing.T) {
	a, tokens := mustNew(t, Config{}, Lexicon{}), make([]record.Token, 0, 16)
	if n := testing.AllocsPerRun(10, func() { a.Append(tokens, "the pony's at it, to be a pony") }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestMemoIsBounded(t *testing.T) {
	var m memo
	for i := range 3 * mostMemoSlots {
		if key := strconv.Itoa(i); m.get(key, strings.Clone) != key || len(m.slots) > mostMemoSlots {
			t.Fatalf("wrong value or %d slots at %s", len(m.slots), key)
		}
	}
}

func TestSelectable(t *testing.T) {
	const (
		function = "the was has does very themselves because don't couldn’t we've n't 's rt http x 7 ... 😀"
		content  = "egypt severe exception quote mining news war haven accord name 2022 東"
	)
	for _, name := range Names() {
		if name != english && languageNamed(name).name != "" {
			continue
		}
		for _, stemmer := range Stemmers() {
			a := mustNew(t, Config{Name: name, Stemmer: stemmer}, Lexicon{})
			for text, want := range map[string]bool{function: false, content: true} {
				for _, token := range a.Append(nil, text) {
					if a.Selectable(token.Term) != want {
						t.Errorf("%s, %s: Selectable(%q) is not %v", name, stemmer, token.Term, want)
					}
				}
			}
		}
	}
}

func TestHostsAreNotSelectable(t *testing.T) {
	a := mustNew(t, Config{}, Lexicon{})
	for text, want := range map[string]bool{"t.co bit.ly www.example.de example.org": false, "node.js 3.14 u.s.a": true} {
		for _, token := range a.Append(nil, text) {
			if a.Selectable(token.Term) != want {
				t.Errorf("Selectable(%q) is not %v", token.Term, want)
			}
		}
	}
}

func TestValidateNamesTheFault(t *testing.T) {
	for want, c := range map[string]Config{
		`unknown analyzer "elvish"`:  {Name: "elvish"},
		`unknown stemmer "snowball"`: {Stemmer: "snowball"},
		`unknown tweet step "url"`:   {Name: tweet, Skip: []string{"url"}},
		"not to english":             {Skip: []string{StepURLs}},
		`"a b" must be one word`:     {Name: tweet, Abbreviations: map[string]string{"a b": "c"}},
	} {
		if _, err := New(c, Lexicon{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", c, err, want)
		}
	}
}

func TestNoStopwordsSurviveJSON(t *testing.T) {
	for _, want := range []Config{{}, {Stopwords: []string{}}} {
		data, err := json.Marshal(want)
		if err != nil {
			t.Fatal(err)
		}
		var got Config
		if err := json.Unmarshal(data, &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s reads as %#v, %v", data, got, err)
		}
	}
}
