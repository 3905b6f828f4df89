package indri

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func TestParse(t *testing.T) {
	got, err := Parse(`#weight( 0.85 #combine(a "b") 1e-1 #od2(a b) .05 #UW8(a b) 1 #band(a) 1 #syn(a) )`)
	a, b := Node{Word: "a"}, Node{Word: "b"}
	want := Node{Op: Weight, Weights: []float64{0.85, 0.1, 0.05, 1, 1}, Children: []Node{
		{Op: Combine, Children: []Node{a, {Word: "b", Quoted: true}}},
		{Op: Ordered, Width: 2, Children: []Node{a, b}},
		{Op: Unordered, Width: 8, Children: []Node{a, b}},
		{Op: Unordered, Children: []Node{a}},
		{Op: Other, Word: "syn", Children: []Node{a}},
	}}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v (-want +got)\n%s", err, diff)
	}
}

var queries = []struct{ query, written, words string }{
	{"a b a", "#combine(a b a)", "a b a"},
	{"#od1( a  b )", "#1(a b)", "a b"},
	{"#uw(a b)", "#band(a b)", "a b"},
	{"<a b> {c d}", "#combine(#syn(a b) #syn(c d))", "a b c d"},
	{"#weight(0.8 #combine(a b a) 0.2 #combine(#1(a b) #1(b a)))", "", "a b a"},
	{"#weight(0.2 #combine(#1(a b) #1(b c)) 0.8 #combine(a b c))", "", "a b c"},
	{"#weight(0.8 a 0.8 b 0.1 #1(a b))", "", "a b"},
	{`#weight(0.5 #combine(#combine(a b)) 0.5 #weight(0.3 "c" 0.2 "a"))`, "", "a b"},
	{"#weight(0.5 #weight(0.9 #combine(a b) 0.1 #1(a b)) 0.5 #weight(1 c))", "", "a b"},
	{"#weight(0.7 #combine(a b) 0.3 #combine(c))", "", "a b c"},
	{"#combine[title](a.title b.(body) u.s. #1(c d).title)", "", "a b u.s. c d"},
	{"#filreq(#less(year 2000) #combine(a #not(b) #prior(RECENT) #any:person))", "", "a"},
	{"#combine(#base64(Qysr) #date:after(2004))", "", "C++"},
}

func TestStringAndWords(t *testing.T) {
	for _, q := range queries {
		node, err := Parse(q.query)
		if q.written == "" {
			q.written = q.query
		}
		if err != nil || node.String() != q.written || node.Words() != q.words {
			t.Errorf("%s: written %q, words %q, error %v", q.query, node, node.Words(), err)
		}
	}
}

func TestParseRefusals(t *testing.T) {
	for query, want := range map[string]string{
		" ":                         "empty",
		"#combine(a":                "closing )",
		"a)":                        "unexpected )",
		`"a`:                        "quote",
		"#weight(a b)":              "expected a weight",
		"#weight(1 a 2)":            "nothing follows",
		strings.Repeat("#1(", 1000): "nested deeper",
		strings.Repeat("a ", 1<<20): "over the limit",
	} {
		if _, err := Parse(query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: error %v, want %q", query, err, want)
		}
	}
}

func TestHasOperators(t *testing.T) {
	for text, want := range map[string]bool{"a #uw8(b c)": true, "#combine[title] (a)": true, "#jan25 (Egypt)": false, "C# and F#": false} {
		if HasOperators(text) != want {
			t.Errorf("HasOperators(%q) is not %v", text, want)
		}
	}
}

func FuzzWrittenQueryReadsBack(f *testing.F) {
	for _, q := range queries {
		f.Add(q.query)
	}
	f.Fuzz(func(t *testing.T, query string) {
		node, err := Parse(query)
		if err != nil {
			return
		}
		again, err := Parse(node.String())
		if diff := cmp.Diff(node, again, cmpopts.EquateEmpty()); err != nil || diff != "" || again.Words() != node.Words() {
			t.Errorf("%q reads back with error %v and difference\n%s", node, err, diff)
		}
	})
}
