package importers

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

type fields = map[string]float64

func TestDocumentRecords(t *testing.T) {
	plain := []Document{{ID: "30198105513140225", Text: `"a" b`}, {ID: "01"}}
	full := []Document{{ID: "d", Title: "T", Text: "a,\nb", URL: "http://a.example/", Time: at("2011-02-18T00:00:00Z"), Fields: fields{"likes": 1234, "ok": 1}}}
	long := strings.Repeat("word ", 2<<20) + "end"
	check(t, allDocuments, []example[[]Document]{
		{name: "Anserini", content: `{"id": 30198105513140225, "contents": "\"a\" b"}` + "\n" + `{"id": "01", "contents": null}`, want: plain},
		{name: "array", content: "[\n {\"docid\": 30198105513140225,\n  \"text\": \"\\\"a\\\" b\"},\n {\"docid\": \"01\", \"text\": NaN}\n]", want: plain},
		{name: "TSV without quoting", content: "30198105513140225\t\"a\" b\n01\t\n", want: plain},
		{name: "TSV with quoting", content: "id\ttext\n30198105513140225\t\"\"\"a\"\" b\"\n01\t\n", want: plain},
		{name: "TSV with stray quotes", content: "1\t\"a\n2\tb\"\n", want: []Document{{ID: "1", Text: `"a`}, {ID: "2", Text: `b"`}}},
		{name: "BEIR", want: full,
			content: `{"_id": "d", "title": "T", "text": "a,\nb", "ok": true, "metadata": {"url": "http://a.example/", "date": 20110218, "likes": 1234}}`},
		{name: "CSV", content: "ID,Title,Text,URL,Date,Likes,OK,user_id\nd,T,\"a,\nb\",http://a.example/,18/02/2011,\"1,234\",TRUE,7\n", want: full},
		{name: "TSV over lines", content: "id\ttitle\ttext\turl\tdate\tlikes\tok\nd\tT\t\"a,\nb\"\thttp://a.example/\t2011-02-18\t1234\ttrue\n", want: full},
		{name: "hashtag first", content: "text,id\n#a,1\n", want: []Document{{ID: "1", Text: "#a"}}},
		{name: "MS MARCO documents", content: "D1\thttp://a.example/\tT\ta\n", want: []Document{{ID: "D1", URL: "http://a.example/", Title: "T", Text: "a"}}},
		{name: "named fields", content: `{"key": "d", "q": "a", "ans": ["b", "c"], "m": {"at": 1297987200}}`,
			options: Options{IDField: "key", TextField: "q,ans", TimeField: "m.at"}, want: []Document{{ID: "d", Text: "a\nb\nc", Time: at("2011-02-18T00:00:00Z")}}},
		{name: "10 MB on a line", content: `{"id": "d", "text": "` + long + `"}`, want: []Document{{ID: "d", Text: long}}},
		{name: "order of dates from a later row", content: "id,text,date\n1,a,03/04/2011\n2,b,\n3,c,13/04/2011\n", want: []Document{
			{ID: "1", Text: "a", Time: at("2011-04-03T00:00:00Z")}, {ID: "2", Text: "b"}, {ID: "3", Text: "c", Time: at("2011-04-13T00:00:00Z")}}},

		{name: "no id", content: `{"key": "d", "text": "a"}`, fails: `in:1…"key"…--id-field`},
		{name: "no text", content: `{"id": "d", "words": "a"}`, fails: `"words"…--text-field`},
		{name: "no time", content: `{"id": "d", "text": "a"}`, options: Options{TimeField: "when"}, fails: "--time-field"},
		{name: "unknown header", content: "post_id,words\n1,a\n", fails: "--id-field"},
		{name: "malformed", content: `{"id": "1", "text": "a"}` + "\n" + `{"id": "2", "text": a}`, fails: "in:2: malformed JSON"},
		{name: "cut short", content: `{"id": "1", "text": "a"` + "\n" + `{"id": "2", "text": "b"}`, fails: "in:1: malformed JSON"},
		{name: "array cut short", content: `[{"id": "1", "text": "a"},`, fails: "truncated"},
		{name: "open quote", content: "id,text\n1,\"a\n2,b\n", fails: "in:2…not closed"},
		{name: "unquoted comma", content: "id,text\n1,a,b\n", fails: "in:2…3 cells…double quotes"},
		{name: "bad date", content: "id,text,date\n1,a,soon\n", fails: `in:2…"soon"`},
		{name: "rounded id", content: `{"id": 3.0198105513140224e16, "text": "a"}`, fails: "spreadsheet"},
	})
}

func TestTweets(t *testing.T) {
	noon := at("2011-02-08T12:30:27Z")
	check(t, allDocuments, []example[[]Document]{
		{name: "v1", content: `{"delete": {"status": {"id": 5}}}
{"id": 1.0, "id_str": "11", "created_at": "Tue Feb 08 12:30:27 +0000 2011", "text": "a…", "lang": "en", "retweet_count": "100+",
 "extended_tweet": {"full_text": "a &amp; b", "entities": {"urls": [{"url": "http://t.example/", "expanded_url": "http://a.example/"}]}},
 "in_reply_to_status_id": 7, "user": {"followers_count": 3}}
{"id_str": "12", "full_text": "RT @x: c…", "retweeted_status": {"full_text": "c d"}, "in_reply_to_status_id": null, "lang": "und"}
{"id_str": "13", "text": "RT @x: typed"}`,
			want: []Document{
				{ID: "11", Text: "a & b", URL: "http://a.example/", Time: noon, Lang: "en",
					Fields: fields{"is_retweet": 0, "is_reply": 1, "retweet_count": 100, "followers_count": 3}},
				{ID: "12", Text: "RT @x: c d", Fields: fields{"is_retweet": 1, "is_reply": 0}},
				{ID: "13", Text: "RT @x: typed", Fields: fields{}},
			}},
		{name: "v2", content: `{"data": [{"id": "21", "text": "RT @x: c…", "author_id": "9", "created_at": "2011-02-08T12:30:27.000Z",
 "referenced_tweets": [{"type": "retweeted", "id": "5"}], "public_metrics": {"retweet_count": 2, "like_count": 4}}],
 "includes": {"users": [{"id": "9", "public_metrics": {"followers_count": 3}}], "tweets": [{"id": "5", "text": "c d"}]}}
{"meta": {"result_count": 0}}
{"data": {"id": "22", "text": "e…", "note_tweet": {"text": "e f"}, "referenced_tweets": [{"type": "replied_to", "id": "5"}]}}`,
			want: []Document{
				{ID: "21", Text: "RT @x: c d", Time: noon,
					Fields: fields{"is_retweet": 1, "is_reply": 0, "retweet_count": 2, "like_count": 4, "followers_count": 3}},
				{ID: "22", Text: "e f", Fields: fields{"is_retweet": 0, "is_reply": 1}},
			}},
	})
}

func TestTRECDocuments(t *testing.T) {
	check(t, allDocuments, []example[[]Document]{
		{name: "trectext", content: "<DOC>\n<DOCNO> d </DOCNO><BYLINE>no</BYLINE><DATE><P>January 1, 1989, Sunday, Home</P></DATE>\n" +
			"<HEADLINE><P>Big\nnews</P></HEADLINE><TEXT>AT&T &lt;&#233;&hyph; x<y <script>no()</script>z</TEXT></DOC>",
			want: []Document{{ID: "d", Title: "Big news", Text: "AT&T <é- x<y  z", Time: at("1989-01-01T00:00:00Z"),
				Margins: record.Margins{Top: "January 1, 1989, Sunday, Home"}}}},
		{name: "without TEXT, on one line", content: "<doc><docno>1</docno>a</doc><doc><docno>2</docno><date>910514</date></doc>",
			want: []Document{{ID: "1", Text: "a"}, {ID: "2", Time: at("1991-05-14T00:00:00Z"), Margins: record.Margins{Top: "910514"}}}},
		{name: "odd date", content: "<DOC><DOCNO>1</DOCNO><DATE>Spring</DATE>a</DOC>", want: []Document{{ID: "1", Text: "a", Margins: record.Margins{Top: "Spring"}}}, warns: "Spring…undated"},
		{name: "trecweb", content: "<DOC>\n<DOCNO>w</DOCNO>\n<DOCHDR>\nhttp://a.example/ 200\nDate: Tue, 08 Feb 2011 12:30:27 GMT\n</DOCHDR>\n" +
			"<html><title>T &amp; U</title><style>p{}</style><p>a<b>b</b></p>c<script>if (x<y) no()</script><!-- no --><noscript><img src=x></noscript>\n</DOC>",
			want: []Document{{ID: "w", Title: "T & U", Text: "ab c", URL: "http://a.example/", Time: at("2011-02-08T12:30:27Z"), Margins: record.Margins{IsPage: true}}}},
		{name: "truncated", content: "<DOC><DOCNO>1</DOCNO></DOC>\n<DOC><DOCNO>2</DOCNO>a", fails: "in:2…no </DOC>"},
		{name: "run together", content: "<DOC><DOCNO>1</DOCNO>\n<DOC><DOCNO>2</DOCNO></DOC>", fails: "in:1…no </DOC>"},
		{name: "no opening", content: "<DOC><DOCNO>1</DOCNO></DOC>\n<DOCNO>2</DOCNO></DOC>", fails: "in:2…outside"},
		{name: "no id", content: "<DOC>a</DOC>", fails: "no <DOCNO>"},
	})
}

func TestIndriDumps(t *testing.T) {
	const invlist, dv = "5 2\na 3 2\n\t2 2 0 2 \n\t10 1 0 \nb 1 1\n\t2 1 1 \n", "--- Fields ---\n--- Terms ---\n0 1 a\n1 0 [OOV]\n"
	aba := &record.Analyzed{Tokens: []record.Token{{Term: "a"}, {Term: "b", Pos: 1}, {Term: "a", Pos: 2}}, Length: 3}
	a := func(length int) *record.Analyzed {
		return &record.Analyzed{Tokens: []record.Token{{Term: "a"}}, Length: length}
	}
	named := Options{Docnos: testenv.WriteFile(t, "docnos", "2\tx\n")}
	check(t, allDocuments, []example[[]Document]{
		{name: "invlist", content: invlist, want: []Document{{ID: "2", Analyzed: aba}, {ID: "10", Analyzed: a(1)}}, warns: "4 of the index's 5 tokens…--docnos"},
		{name: "some docnos", content: invlist, options: named, want: []Document{{ID: "x", Analyzed: aba}}, warns: "1 documents are left out"},
		{name: "dv", file: "dv.002.txt", content: dv, options: named, want: []Document{{ID: "x", Analyzed: a(2)}}},
		{name: "dv with no number", content: dv, fails: "file's name"},
		{name: "two dv in one", file: "1", content: dv + dv, fails: "1:5…one document"},
		{name: "posting cut short", content: invlist + "\t3 2 0", fails: "in:7…truncated"},
	})
}

func TestFolder(t *testing.T) {
	dir := t.TempDir()
	files := map[string]string{
		"a/1.gz": gzipped("1\ta\n"), "b.json": `{"id": "2", "text": "b"}`, "empty": "", "README": "About these files\n", ".hidden": "3\tc\n",
	}
	must(0, os.Mkdir(filepath.Join(dir, "a"), 0o700))
	must(0, os.Symlink(dir, filepath.Join(dir, "a", "loop")))
	for name, content := range files {
		must(0, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	var warnings []string
	var read, total int64
	docs, err := collected(Documents)(t.Context(), dir, Options{
		Warn:     func(message string) { warnings = append(warnings, message) },
		Progress: func(r, all int64) { read, total = r, all },
	})
	wantEqual(t, docs, err, []Document{
		{ID: "1", Text: "a", Origin: record.Origin{File: filepath.Join(dir, "a", "1.gz"), Line: 1}},
		{ID: "2", Text: "b", Origin: record.Origin{File: filepath.Join(dir, "b.json"), Line: 1}},
	})
	if len(warnings) != 1 || !holds(warnings[0], "left out…README") || read != total || total == 0 {
		t.Errorf("warnings %q, progress %d of %d", warnings, read, total)
	}
	for _, err := range Documents(t.Context(), dir, Options{}) {
		must(0, err)
		break // the iterator panics if it goes on
	}
	must(0, os.WriteFile(filepath.Join(dir, "segments_1"), nil, 0o600))
	_, err = allDocuments(t.Context(), dir, Options{})
	wantError(t, err, "import lucene")
}

func BenchmarkTweets(b *testing.B) {
	path := testenv.Data(b, "microblog", "docs.jsonl.gz")
	for b.Loop() {
		for _, err := range Documents(b.Context(), path, Options{}) {
			must(0, err)
		}
	}
}
