package importers

import (
	"context"
	"testing"
)

const manifest = "<parameters><stemmer><name>Krovetz</name></stemmer><stopper>\n<word>a</word><word> the </word></stopper></parameters>"

func TestIndriManifest(t *testing.T) {
	read := func(ctx context.Context, path string, o Options) ([]string, error) {
		stemmer, stopwords, err := IndriManifest(ctx, path, o)
		return append([]string{stemmer}, stopwords...), err
	}
	check(t, read, []example[[]string]{
		{name: "both", content: manifest, want: []string{"krovetz", "a", "the"}},
		{name: "neither", content: "<parameters><field><name>title</name></field></parameters>", want: []string{""}},
		{name: "counts", content: "<parameters><total-documents>1</total-documents></parameters>", fails: "--stats"},
		{name: "cut short", content: manifest[:80], fails: "not a whole Indri manifest"},
	})
}

func TestWords(t *testing.T) {
	check(t, Words, []example[[]string]{
		{name: "lines", content: "# a note\na | Snowball's note\n\nthe\n", want: []string{"a", "the"}},
		{name: "stopper", content: manifest, want: []string{"a", "the"}},
		{name: "none", content: ""},
	})
}

func TestPairs(t *testing.T) {
	want := map[string]string{"word": "word", "#b": "by the way"}
	check(t, Pairs, []example[map[string]string]{
		{name: "no header", content: "word\tword\n#b\tby the way\n", want: want},
		{name: "unknown header", content: "word\tindri_krovetz\nword\tword\n#b\tby the way\n", want: want},
		{name: "known header", content: "n,stem,term\n1,word,word\n2,by the way,#b\n", want: want},
		{name: "conflict", content: "a\tb\na\tc\n", fails: `in:2…"b" and "c"`},
		{name: "three columns", content: "a\tb\tc\n", fails: "in:1…3 cells"},
	})
}

func TestFreshTerms(t *testing.T) {
	check(t, FreshTerms, []example[map[string][]string]{
		{name: "both kinds", content: "topic\twords\n#jan25 a\nMB001\tb c\nMB001\td\n", want: map[string][]string{"": {"#jan25", "a"}, "MB001": {"b", "c", "d"}}},
		{name: "CSV", content: "1,a b\n2,c\n", want: map[string][]string{"1": {"a", "b"}, "2": {"c"}}},
		{name: "empty", content: "# nothing\n", fails: "no records"},
	})
}

func TestPages(t *testing.T) {
	const page = "<html><title>A &amp; B</title><META content='c, d' NAME=Keywords><p>no</p></html>"
	want := map[string]string{"http://a.example/": "A & B c, d"}
	check(t, Pages, []example[map[string]string]{
		{name: "JSONL", content: `{"url": "http://a.example/", "html": "` + page + `"}`, want: want},
		{name: "CSV, saved twice", content: "url,title,keywords\nhttp://a.example/,A & B,\"c, d\"\nhttp://a.example/,Gone,\n", want: want},
		{name: "TSV without a header", content: "http://a.example/\t" + page + "\n", want: want},
		{name: "trecweb", content: "<DOC><DOCNO>1</DOCNO><DOCHDR>\nhttp://a.example/\n</DOCHDR>" + page + "</DOC>", want: want},
		{name: "no url", content: `{"title": "A"}`, fails: "in:1…no url"},
	})
}
