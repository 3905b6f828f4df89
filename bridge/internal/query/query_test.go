package query

import (
	"encoding/xml"
	"math/rand/v2"
	"strings"
	"testing"

	"secondpass/internal/indri"
	"secondpass/internal/window"
)

func term(text string) window.Expr { return window.Expr{Term: text} }

func written(t *testing.T, syntax string, q Query) string {
	t.Helper()
	var out strings.Builder
	w, err := NewWriter(&out, syntax)
	if err != nil {
		t.Fatal(err)
	}
	if err := w.Write(q); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestSyntaxes(t *testing.T) {
	a, b := term("univers"), term("u.s")
	q := Query{Topic: "7", Text: "x", Method: "m", Words: map[string]string{"univers": "universe", "u.s": "u.s", "AND": "AND", "c++": "c++"},
		Clauses: []Clause{
			{0.5, window.Share(1, []window.Expr{a, b})},
			{0.25, window.Share(1, []window.Expr{window.Ordered(1, a, b), window.Unordered(8, a, b)})},
			{0.25, []window.Unit{{Expr: term("AND"), Weight: 3e-7}, {Expr: term("c++"), Weight: 1e-7}}},
		}}
	for syntax, want := range map[string]string{
		"lucene": `7	universe^0.25 u.s^0.25 "universe u.s"^0.125 "u.s universe"~6^0.125 \AND^0.1875 c\+\+^0.0625` + "\n",
		"indri": "<parameters>\n<query>\n<number>7</number>\n<text>#weight(0.5 #combine(universe #1(u s)) " +
			"0.25 #combine(#1(universe #1(u s)) #uw8(#1(u s) universe)) 0.25 #weight(0.0000003 AND 0.0000001 c))</text>\n</query>\n</parameters>\n",
	} {
		if got := written(t, syntax, q); got != want {
			t.Errorf("%s:\n got %s\nwant %s", syntax, got, want)
		}
	}
	if got := written(t, "json", q); !strings.Contains(got, `{"term":"univers","word":"universe","weight":0.25}`) {
		t.Errorf("json: %s", got)
	}
	if _, err := NewWriter(nil, "galago"); err == nil {
		t.Error("an unknown syntax was accepted")
	}
}

func TestNoWordBecomesIndriSyntax(t *testing.T) {
	random, alphabet := rand.New(rand.NewPCG(3, 3)), []rune(`ab1é#()<>&"'.,:- `)
	for range 500 {
		word := make([]rune, 1+random.IntN(8))
		for i := range word {
			word[i] = alphabet[random.IntN(len(alphabet))]
		}
		q := Query{Topic: "<1>", Analyzed: random.IntN(2) == 0, Words: map[string]string{"t": string(word)},
			Clauses: []Clause{{1, window.Share(1, []window.Expr{term("t")})}}}
		if !CanWrite("indri", &q, term("t")) {
			continue
		}
		var file struct {
			Number string `xml:"query>number"`
			Text   string `xml:"query>text"`
		}
		if err := xml.Unmarshal([]byte(written(t, "indri", q)), &file); err != nil || file.Number != "<1>" {
			t.Fatalf("%q: number %q, %v", string(word), file.Number, err)
		}
		node, err := indri.Parse(file.Text)
		if err != nil || len(node.Children) != 1 || strings.ContainsAny(node.Words(), `#()<>&".,:`) {
			t.Fatalf("%q became %s: %v", string(word), file.Text, err)
		}
	}
}
