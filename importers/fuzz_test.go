package importers

import (
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"secondpass/internal/record"
)

// fuzz checks that read never panics, that its errors say where, and that
// whatever it returns is valid.
func fuzz[T any](f *testing.F, read reader[[]T], invalid func(T) bool, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		records, err := read(t.Context(), "-", Options{Stdin: strings.NewReader(content), TopicIDs: []string{"1", "2"}})
		if err != nil && !strings.HasPrefix(err.Error(), "standard input") {
			t.Errorf("the error does not name the file: %v", err)
		}
		if i := slices.IndexFunc(records, invalid); i >= 0 {
			t.Errorf("invalid record %+v", records[i])
		}
	})
}

func badID(id string) bool {
	return id == "" || strings.ContainsAny(id, " \t\r\n") || !utf8.ValidString(id)
}

func FuzzRun(f *testing.F) {
	fuzz(f, allRankings, func(r Ranking) bool {
		sorted := slices.Clone(r.Hits)
		record.SortHits(sorted)
		return badID(r.Topic) || len(sorted) == 0 || !slices.Equal(sorted, r.Hits) ||
			slices.ContainsFunc(sorted, func(h Hit) bool { return badID(h.Doc) || math.IsInf(h.Score, 0) })
	}, "1 Q0 a 1 2.5 t\n# EXCEPTION in query 2: x\n\ty\n", "1\ta\t1\n", "qid;doc;score\n1;\"a\";2,5\n", `{"1": {"a": 1}}`,
		"# query: a\n-2.5\ta\t0\t9\n# query: b\n-1.5\ta\t0\t9\n", `[{"qid": 1, "doc": "a", "rank": 1}]`,
		`{"qid": {"0": 1}, "doc": {"0": "a"}, "score": {"0": 2}}`, `{"columns": ["qid", "doc", "rank"], "data": [[1, "a", 1]]}`, `{"1": ["a", ["b", 2]]}`,
		`{"hits": {"hits": [{"_id": "a", "_score": 1, "_source": {"n": [1]}}]}}`, `{"query": {"text": "a b"}, "candidates": [{"docid": "a", "doc": {}}]}`,
		"<SYSDESC>x</SYSDESC>\n1 a 1 2.5\n", "1\t7\ta b\tc d\n")
}

func FuzzQrels(f *testing.F) {
	fuzz(f, Qrels, func(j Judgement) bool { return badID(j.Topic) || badID(j.Doc) },
		"1 0 a 1\n1 0 a 1\n", "query-id\tcorpus-id\tscore\n1\ta\t1\n", `{"1": {"a": 1}}`,
		"# qid:1: a b\n3 qid:1 1:0.5 #docid = a\n", "1 a 1 1 0.5\n", "1 7 0 0\n", "1 7\n2 8 9\n3 4 5 6\n", "1 1 a L1\n1 2 a 0\n", "query,doc,rating\na b,c,\na b,d,1\n",
		`{"queries": [{"query_text": "a b", "ratings": {"a": 1}}]}`)
}

func FuzzTopics(f *testing.F) {
	fuzz(f, Topics, func(t Topic) bool { return badID(t.ID) || strings.Contains(t.Text, "\n") || !utf8.ValidString(t.Text) },
		"<top><num>1<title>a<querytime>Tue Feb 08 10:34:12 +0000 20</top><top><num>2<querytime>2011-01-01", "1\ta\t03/04/2011\n", "1 a\n",
		`<topic number="1"><query><![CDATA[a]]></query></topic>`, "<parameters><query>#combine(a #1(b c))</query>", `{"1": {"text": "a"}}`,
		`{"topics": [{"id": 1, "text": "a"}]}`, `[{"number": 1, "turn": [{"number": 1, "utterance": "a^0.5"}]}]`, ".I 1\n.W\na\n", "1:2:a\n", "enwiki:a%20b/c\n",
		"<queries><query><qid>1</qid><EN-title>a</EN-title><x/>b</query>", "qid,query,docno,rank\n1,#sdm(a),b,1\n", "# qid:1: a\n1 qid:1 # b\n")
}

func FuzzDocuments(f *testing.F) {
	fuzz(f, allDocuments, func(d Document) bool { return badID(d.ID) || !utf8.ValidString(d.Content()) },
		`{"id": "1", "text": "a", "metadata": {"n": 1}, "time": 5}`, "id,text,date\n1,\"a\nb\",3/4/11\n", "1\t\"a\n\"\n",
		`{"data": [{"id": "1", "text": "RT @a: b", "referenced_tweets": [{"type": "retweeted", "id": "2"}]}], "includes": {"tweets": [{"id": "2"}]}}`,
		"<DOC><DOCNO>1</DOCNO><HL>a<TEXT>b &amp; <!-- c --></TEXT></DOC>", "<DOC><DOCNO>1</DOCNO><DOCHDR>u\nDate: x</DOCHDR><title>a</title><meta name=a></DOC>",
		`{"id": ["1"], "contents": [{"type": "html", "content": "<b>a</b>"}, {"x": {"y": "z"}}], "date": ["2011-02-08"]}`, `{"d1": {"text": "a"}}`,
		`{"response": {"docs": [{"id": "a", "text": ["b"]}]}}`, "qid;id;text;n\n1;a;b;2.750\n2;a;b;3,5\n", ".I 1\n.T\na\n.W\nb\n",
		"2 1\na 2 1\n\t1 2 0 1\n")
}

func FuzzStatistics(f *testing.F) {
	fuzz(f, allStatistics, func(s Statistic) bool { return s.DF < record.Unknown || s.CF < record.Unknown },
		"TOTAL 5 2\na 3 2\n", "term,df,cf\na,1,\"1,200\"\n", "f:a \t totalTF = 3 \t docFreq = 2\n", "documents:\t3\ntotal terms:\t9\n", "a:1\n",
		"<parameters><total-documents>1</total-documents>")
}

func FuzzWords(f *testing.F) {
	fuzz(f, Words, func(word string) bool { return word == "" }, "a | b\n# c\n", manifest)
}
