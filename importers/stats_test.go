package importers

import (
	"testing"

	"secondpass/internal/record"
)

func TestStatistics(t *testing.T) {
	const none = record.Unknown
	terms := []Statistic{{Key: "#a:b", DF: 2044, CF: 3054}, {Key: "documents", DF: 1, CF: 1}}
	totals := []Statistic{{Kind: record.Totals, DF: 11, CF: 4000}, {Kind: record.VocabularySize, DF: none, CF: 8}}
	const highFreq = "body:#a:b \t totalTF = 3,054 \t docFreq = 2,044 \nbody:documents \t totalTF = 1 \t docFreq = 1 \n"
	check(t, allStatistics, []example[[]Statistic]{
		{name: "vocabulary", content: "TOTAL 4000 11\n#a:b 3054 2044\ndocuments 1 1\n", want: append(totals[:1:1], terms...)},
		{name: "table", content: "CF\tTerm\tDF\n3054\t#a:b\t2044\n1\tdocuments\t1\n", want: terms},
		{name: "table with grouping", content: "term;df;cf\n#a:b;2.044;3 054\ndocuments;1;1\n", want: terms},
		{name: "no header", content: "a 5 2\nb 1 1\n", want: []Statistic{{Key: "a", DF: 2, CF: 5}, {Key: "b", DF: 1, CF: 1}}},
		{name: "df alone", content: "term,df\ndocuments,3\ntokens,2\n", want: []Statistic{{Key: "documents", DF: 3, CF: none}, {Key: "tokens", DF: 2, CF: none}}},
		{name: "HighFreqTerms", content: highFreq, want: append([]Statistic{{Kind: record.TopTermsOnly, DF: none, CF: none}}, terms...)},
		{name: "dumpindex stats", content: "Repository statistics:\ndocuments:\t11\nunique terms:\t8\ntotal terms:\t4000\nfields:\t\t\n", want: totals},
		{name: "Lucene totals", content: "maxDoc\t12\ndocCount\t11\nsumTotalTermFreq\t4000\nuniqueTerms\t8\n", want: totals},
		{name: "JSON totals", content: `{"documents": 11, "total_terms": 4000, "unique_terms": 8}`, want: totals},
		{name: "manifest", want: totals, content: "<parameters><corpus><total-documents>11</total-documents><total-terms>4000</total-terms>" +
			"<unique-terms>8</unique-terms></corpus></parameters>"},
		{name: "xcount", file: "xcount.txt", content: "#1(a b):1.23624e+06\n", warns: "six digits",
			want: []Statistic{{Kind: record.ExpressionCount, Key: "#1(a b)", DF: none, CF: 1236240}}},
		{name: "dxcount", content: "a:2\n", options: Options{Format: "dxcount"}, want: []Statistic{{Kind: record.ExpressionCount, Key: "a", DF: 2, CF: none}}},
		{name: "words that name totals", file: "xcount", content: "documents:2\ntokens:3\n", want: []Statistic{
			{Kind: record.ExpressionCount, Key: "documents", DF: none, CF: 2}, {Kind: record.ExpressionCount, Key: "tokens", DF: none, CF: 3}}},
		{name: "either count", content: "a:2\n", fails: "--stats-format xcount"},
		{name: "swapped", content: "term,df,cf\na,5,2\n", fails: "in:2…swapped"},
		{name: "cut short", content: "TOTAL 9 3\na 5\n", fails: "in:2…truncated"},
		{name: "negative", content: "term,df,cf\na,-5,2\n", fails: `in:2: "-5" is not a count`},
		{name: "two fields", content: highFreq + "id:7 \t totalTF = 1 \t docFreq = 1\n", fails: `in:3…"body"…"id"`},
		{name: "the other manifest", content: "<parameters><stemmer/></parameters>", fails: "--indri-manifest"},
	})
}
