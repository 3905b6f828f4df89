package importers

import (
	"os"
	"path/filepath"
	"testing"

	"secondpass/internal/record"
)

const (
	solrAnswer = `{"responseHeader": {"params": {"q": "text:harbour bridge"}}, "response": {"docs": [
		{"id": "a", "text": ["toll"], "title": ["T"], "date": ["2020-01-02T00:00:00Z"], "views": 3, "_version_": 9, "score": 2.5}]}}`
	elasticAnswer = `{"took": 1, "hits": {"hits": [
		{"_id": "a", "_score": 2.5, "_source": {"docid": "parent", "text": "toll", "title": "T", "date": "2020-01-02", "views": 3}}]}}`
	rankLLMAnswer = `{"query": {"text": "harbour bridge", "qid": 7}, "candidates": [
		{"docid": "a", "score": 2.5, "doc": {"segment": "toll", "title": "T", "date": "2020-01-02", "views": 3}}]}`
	wholeTable = "qid,query,docno,rank,score,label,title,text,date,views\n7,harbour bridge,a,0,2.5,1,T,toll,2020-01-02,3\n"
)

func known(topics ...Topic) Options {
	return Options{KnownTopics: func() ([]Topic, error) { return topics, nil }}
}

var harbour = known(Topic{ID: "7", Text: "Harbour bridge?"})

func TestOneFileHoldsAWholeJob(t *testing.T) {
	docs := []Document{{ID: "a", Title: "T", Text: "toll", Time: at("2020-01-02T00:00:00Z"), Fields: fields{"views": 3}}}
	run := []Ranking{{Topic: "7", Hits: []Hit{{Doc: "a", Score: 2.5}}}}
	topics := []Topic{{ID: "7", Text: "harbour bridge"}}
	for name, content := range map[string]string{"rank_llm": rankLLMAnswer, "table": wholeTable} {
		check(t, allDocuments, []example[[]Document]{{name: name, content: content, want: docs}})
		check(t, allRankings, []example[[]Ranking]{{name: name, content: content, want: run}})
		check(t, Topics, []example[[]Topic]{{name: name, content: content, want: topics}})
	}
	check(t, allDocuments, []example[[]Document]{
		{name: "Solr", content: solrAnswer, want: docs},
		{name: "Elasticsearch", content: elasticAnswer, want: docs},
		{name: "several searches", content: `{"responses": [` + elasticAnswer + "," + elasticAnswer + "]}", want: docs},
		{name: "repeated", content: wholeTable + "8,tolls,a,0,1,0,T,toll,2020-01-02,3\n", want: docs},
		{name: "repeated with other numbers", content: wholeTable + "8,tolls,a,0,1,0,T,toll,2020-01-02,4\n", want: docs, warns: "in:3…document a differ"},
		{name: "top1000", content: "7\t12\tharbour bridge\tthe toll\n8\t12\ttolls\tthe toll\n", want: []Document{{ID: "12", Text: "the toll"}}},
	})
	check(t, allRankings, []example[[]Ranking]{
		{name: "Solr", content: solrAnswer, options: harbour, want: run},
		{name: "Solr alone", content: solrAnswer, want: []Ranking{{Topic: "harbour_bridge", Hits: run[0].Hits}}},
		{name: "Elasticsearch", content: elasticAnswer, options: Options{TopicIDs: []string{"7"}}, want: run},
		{name: "Elasticsearch alone", content: elasticAnswer, want: []Ranking{{Topic: "1", Hits: run[0].Hits}}, warns: "numbered from 1"},
		{name: "too few answers", content: elasticAnswer, options: Options{TopicIDs: []string{"7", "8"}}, fails: "1 answers…2 topics"},
		{name: "another id", content: elasticAnswer, options: Options{TopicIDs: []string{"7"}, DocIDField: "_source.docid"},
			want: []Ranking{{Topic: "7", Hits: []Hit{{Doc: "parent", Score: 2.5}}}}},
		{name: "sorted by a field", content: `{"qid": 7, "hits": {"hits": [{"_id": "a", "_score": null}, {"_id": "b", "_score": null, "_source": {"score": 5}}]}}`,
			want: []Ranking{{Topic: "7", Hits: []Hit{{Doc: "a", Score: -1}, {Doc: "b", Score: -2}}}}},
		{name: "pages", content: `{"qid": 7, "response": {"docs": [{"id": "a", "pid": 1}]}} {"qid": 7, "response": {"docs": [{"id": "b", "pid": 1}]}}`,
			want: []Ranking{{Topic: "7", Hits: []Hit{{Doc: "a", Score: -1}, {Doc: "b", Score: -2}}}}},
		{name: "an error", content: `{"error": {"reason": "no such index"}, "status": 404}`, fails: "no such index"},
		{name: "top1000", content: "7\t12\tharbour bridge\tthe toll\n", want: []Ranking{{Topic: "7", Hits: []Hit{{Doc: "12"}}}}, warns: "all score 0"},
	})
	check(t, Topics, []example[[]Topic]{
		{name: "Solr", content: solrAnswer, options: harbour, want: topics},
		{name: "Elasticsearch", content: elasticAnswer, fails: "does not hold its query"},
		{name: "repeated", content: wholeTable + "7,harbour bridge,b,1,1,0,U,fee,2021-01-02,3\n", want: topics},
		{name: "top1000", content: "7\t12\tharbour bridge\tthe toll\n7\t13\tharbour bridge\ta fee\n", want: topics},
		{name: "no query", content: "qid,docno,score,text\n7,a,1,toll\n", fails: `no topic has any text…"text"`},
	})
}

func TestAFolderOfAnswersIsNamedByItsFiles(t *testing.T) {
	dir := t.TempDir()
	must(0, os.WriteFile(filepath.Join(dir, "301.json"), []byte(solrAnswer), 0o600))
	must(0, os.WriteFile(filepath.Join(dir, "302.json.gz"), []byte(gzipped(solrAnswer)), 0o600))
	hits := []Hit{{Doc: "a", Score: 2.5}}
	run, err := allRankings(t.Context(), dir, Options{})
	wantEqual(t, run, err, []Ranking{{Topic: "301", Hits: hits}, {Topic: "302", Hits: hits}})
	topics, err := Topics(t.Context(), dir, Options{})
	wantEqual(t, topics, err, []Topic{{ID: "301", Text: "harbour bridge"}, {ID: "302", Text: "harbour bridge"}})
}

func TestOtherRunLayouts(t *testing.T) {
	scored := []Ranking{{Topic: "1", Hits: []Hit{{Doc: "10", Score: 2.5}, {Doc: "11", Score: 1}}}}
	tagged := []Ranking{{Topic: "1", Tag: "t", Hits: scored[0].Hits}}
	check(t, allRankings, []example[[]Ranking]{
		{name: "pandas' columns", content: `{"qid":{"0":1,"1":1},"docno":{"0":10,"1":11},"score":{"0":2.5,"1":1.0}}`, want: scored},
		{name: "with an unknown one first", content: `{"x":{"0":1,"1":1},"qid":{"0":1,"1":1},"docno":{"0":10,"1":11},"score":{"0":2.5,"1":1.0}}`, want: scored},
		{name: "pandas' index", content: `{"0":{"qid":1,"docno":10,"score":2.5},"1":{"qid":1,"docno":11,"score":1}}`, want: scored},
		{name: "pandas' split", content: `{"columns":["qid","docno","score"],"index":[0,1],"data":[[1,10,2.5],[1,11,1]]}`, want: scored},
		{name: "pandas' table", content: `{"schema":{},"data":[{"qid":1,"docno":10,"score":2.5},{"qid":1,"docno":11,"score":1}]}`, want: scored},
		{name: "lists of columns", content: `{"qid":[1,1],"docno":[10,11],"score":[2.5,1]}`, want: scored},
		{name: "pairs by topic", content: `{"1": [["10", 2.5], ["11", 1]]}`, want: scored},
		{name: "ids by topic", content: `{"1": ["10", "11"]}`, want: []Ranking{{Topic: "1", Hits: []Hit{{Doc: "10", Score: -1}, {Doc: "11", Score: -2}}}}},
		{name: "DPR", content: `{"1": {"question": "a", "contexts": [{"docid": "10", "score": "2.5"}, {"docid": "11", "score": "1"}]}}`, want: scored},
		{name: "hits that name the topic", content: `{"query": "a b", "hits": [{"qid": 1, "docid": 10, "score": 2.5}, {"qid": 1, "docid": 11, "score": 1}]}`, want: scored},
		{name: "ColBERT", content: "1\t10\t1\t2.5\n1\t11\t2\t1\n", want: scored},
		{name: "no tag", content: "1 Q0 10 1 2.5\n1 Q0 11 2 1\n", want: scored},
		{name: "no Q0", content: "1 10 1 2.5 t\n1 11 2 1 t\n", want: tagged},
		{name: "NTCIR", content: "<SYSDESC>BM25, then more</SYSDESC>\n1 0 10 1 2.5 t\n1 0 11 2 1 t\n", want: tagged},
		{name: "a passage's own id", content: "qid,docid,pid,score\n1,D,10,2.5\n1,D,11,1\n", want: scored},
		{name: "named", content: `{"q": {"n": 1}, "d": [{"k": 10}], "s": 2.5} {"q": {"n": 1}, "d": [{"k": 11}], "s": 1}`, want: scored,
			options: Options{TopicIDField: "q.n", DocIDField: "d[].k", ScoreField: "s"}},
		{name: "named columns", content: "q,d,s\n1,10,2.5\n1,11,1\n", options: Options{TopicIDField: "q", DocIDField: "d", ScoreField: "s"}, want: scored},
		{name: "a flag for another file", content: "qid,doc,score\n1,10,2.5\n1,11,1\n", options: Options{TopicIDField: "q"}, want: scored, warns: `no --topic-id-field "q"…"qid"`},
		{name: "passages", content: "1 Q0 10#2 1 2.5 t\n1 Q0 10#0 2 2 t\n1 Q0 1#0 3 2 t\n1 Q0 11 4 1 t\n", options: Options{MaxPassage: "#", DropSelf: true}, want: tagged},
		{name: "scores beside ids", content: `{"qid": 1, "docids": [11, 10], "scores": [1, 2.5]}`, want: scored},
		{name: "the score before the rank", content: "1 a 9 1\n1 b 7 2\n", fails: "4 columns"},
		{name: "subtopic qrels", content: "1 1 1005 1\n1 2 1006 0\n", fails: "if this file is qrels"},
		{name: "no score", content: "qid,doc,s\n1,10,2.5\n", fails: `"s"…--score-field`},
		{name: "no score but a tag", content: "1 Q0 10 1 t\n", fails: "5 columns"},
		{name: "qrels", content: "1 0 10 1\n", fails: "if this file is qrels"},
	})
}

func TestOtherQrelsLayouts(t *testing.T) {
	graded := []Judgement{{Topic: "7", Doc: "501", Grade: 3}, {Topic: "7", Doc: "502"}}
	listed := []Judgement{{Topic: "1", Doc: "12", Grade: 1}, {Topic: "1", Doc: "47", Grade: 1}}
	check(t, Qrels, []example[[]Judgement]{
		{name: "prels", content: "7 501 3 1 0.25\n7 502 0 0 1\n", want: graded},
		{name: "subtopics", content: "7 1 501 0\n7 2 501 3\n7 3 501 1\n7 2 502 0\n", want: graded, warns: "by subtopic"},
		{name: "a conflict within a subtopic", content: "7 1 501 0\n7 1 501 3\n", fails: "remove one"},
		{name: "NTCIR", content: "7 501 L3\n7 502 L0\n", want: graded},
		{name: "SMART", content: "1 12  0 0\n1 47  0 0.000000\n", want: listed, warns: "every document listed"},
		{name: "pairs", content: "1\t12\n1\t47\n", want: listed, warns: "every document listed"},
		{name: "lists", content: "1 12 47\n2 5\n3 1 2 3\n", warns: "every document listed", want: append(listed,
			Judgement{Topic: "2", Doc: "5", Grade: 1}, Judgement{Topic: "3", Doc: "1", Grade: 1}, Judgement{Topic: "3", Doc: "2", Grade: 1}, Judgement{Topic: "3", Doc: "3", Grade: 1})},
		{name: "JSON lists", content: `{"1": ["12", "47"]}`, want: listed, warns: "every document listed"},
		{name: "learning to rank", content: "# qid:7: harbour\n3 qid:7 # 501\n0 qid:7 # 502\n", want: graded},
		{name: "with titles and an unrated line", content: "3\tqid:7\t# 501\tThe toll\n0 qid:7 #502 Fee\n qid:7 # 503\n", want: graded, warns: "skipped 1 unrated row"},
		{name: "by text", content: "# qid:1: harbour bridge*1\n3 qid:1 # 501\n0 qid:1 # 502\n", options: harbour, want: graded},
		{name: "LETOR", content: "3 qid:7 1:0.5 #docid = 501 inc = 1\n0 qid:7 1:0 #docid = 502 inc = 1\n", want: graded},
		{name: "our own features", content: "3 qid:1 1:0.5 # 7 501\n0 qid:1 1:0 # 7 502\n", want: graded},
		{name: "Quepid", content: "query,docid,rating\nharbour bridge,501,3.0\nharbour bridge,502,0\nharbour bridge,503,\nferry,,\n", options: harbour,
			want: graded, warns: "skipped 2 unrated rows"},
		{name: "Quepid in detail", options: harbour, want: graded,
			content: "Team Name,Case ID,Query Text,Doc ID,Doc Position,Title,Rating\nx,1,harbour bridge,501,1,T,3\nx,1,harbour bridge,502,2,U,0\n"},
		{name: "Quepid's JSON", content: `{"queries": [{"query_text": "harbour bridge", "ratings": {"501": 3, "502": 0}}]}`, options: harbour, want: graded},
		{name: "rank_eval", content: `{"requests": [{"id": "7", "ratings": [{"_id": "501", "rating": 3}, {"_id": "502", "rating": 0}]}]}`, want: graded},
		{name: "by text with no header", content: "harbour bridge\t501\t3\nharbour bridge\t502\t0\n", options: harbour, want: graded},
		{name: "by text with no topics", content: "query,docid,rating\nharbour bridge,501,3\n", warns: "harbour_bridge…--topics",
			want: []Judgement{{Topic: "harbour_bridge", Doc: "501", Grade: 3}}},
		{name: "named", content: "qid,doc,ann,bob\n7,501,0,3\n7,502,1,0\n", options: Options{GradeField: "bob"}, want: graded},
		{name: "unrated beside a score", content: "qid,docno,rank,score,label\n7,501,1,9,3\n7,503,2,8,\n7,502,3,7,0\n", want: graded, warns: "1 unrated"},
		{name: "unrated in JSON", want: graded[:1], warns: "1 unrated", content: `{"qid": 7, "doc": 501, "score": 9, "label": 3} {"qid": 7, "doc": 503, "score": 8}`},
		{name: "labels beside ids", content: `{"query_id": "7", "documents": ["501", "502"], "labels": [3, 0]}`, want: graded},
		{name: "a named list", content: `{"qid": "1", "pos": ["12", "47"], "neg": ["5"]}`, options: Options{DocIDField: "pos"}, want: listed, warns: "every document listed"},
		{name: "SMART with spaces and tabs", content: "  1   12\t0\t0.000000\n  1   47\t0\t0.000000\n", want: listed, warns: "every document listed"},
		{name: "a counter and a product", content: "id,query_id,product_id,label\n0,7,501,3\n1,7,502,0\n", want: graded},
		{name: "labelled comments", content: "3 qid:7 1:1 # doc 501\n0 qid:7 1:0 #docno=502\n", want: graded},
		{name: "a query that is no topic", content: "# qid:7: ferry\n# qid:8: harbour bridge\n1 qid:7 # 9\n3 qid:8 # 501\n", options: harbour,
			want: []Judgement{graded[0], {Topic: "ferry", Doc: "9", Grade: 1}}},
		{name: "nothing relevant", content: "7 0 502 0\n", want: graded[1:], warns: "no grade is above 0"},

		{name: "no grade", content: "qid,doc,ann,bob\n7,501,0,3\n", fails: `"bob"…--grade-field`},
		{name: "features with no documents", content: "3 qid:7 1:0.5\n", fails: "learning-to-rank"},
		{name: "documents in the second column", content: "7 doc-a 1 1\n7 doc-b 0 1\n", fails: "second of 4 columns"},
		{name: "every document 0", content: "7 12 0 1\n7 47 0 1\n", fails: `the document "0"`},
		{name: "no topics", content: "doc1 L1\ndoc2 L0\n", fails: "end in a grade"},
		{name: "no documents", content: "query,rating\nriver,3\n", fails: "format was not recognised"},
		{name: "every document 1", content: "1 184 1 1\n1 29 1 1\n2 31 1 1\n", fails: `the document "1"`},
		{name: "too few labels", content: `{"qid": "7", "docids": ["501", "502"], "labels": [3]}`, fails: "2 documents and 1 labels"},
		{name: "sampled", content: "7 0 501 1 3\n", fails: "5 columns…header"},
		{name: "CSV by text", content: "harbour bridge,501,3\n", fails: "query,docid,rating"},
		{name: "a run as a table", content: "qid,docno,rank,score\n7,501,1,3\n", fails: "as a run has"},
	})
}

func TestOtherTopicLayouts(t *testing.T) {
	want := []Topic{{ID: "7", Text: "harbour bridge"}}
	numbered := []Topic{{ID: "1", Text: "harbour bridge"}}
	const labelled = "<top>\n<num> Number 7 </num>\n<title>\nDescription of tolls\n</title>\n<desc> Description Find it.\n<narr> Narrative\nharbour bridge\n</narr>\n</top>\n"
	check(t, Topics, []example[[]Topic]{
		{name: "labels with no colon", content: labelled, options: Options{TopicField: "title,desc,narr"}, want: []Topic{{ID: "7", Text: "Description of tolls Find it. harbour bridge"}}},
		{name: "no title", content: "<top>\n<num> Number: 7\n<desc> Description:\nharbour bridge\n</top>", want: want, warns: `take their "desc"`},
		{name: "bare", content: `<topics><topic number="7">harbour <b>bridge</b></topic></topics>`, want: want},
		{name: "CLEF", content: "<top><num>7</num><DE-title>Hafen</DE-title><EN-title>harbour bridge</EN-title></top>", want: want},
		{name: "CLEF in French", content: "<top><num>7</num><FR-title>harbour bridge</FR-title><FR-desc>x</FR-desc></top>", want: want},
		{name: "CLEF eHealth", content: "<queries><query><id>7</id><title>harbour bridge</title></query></queries>", want: want},
		{name: "NTCIR WWW", content: "<queries><query><qid>7</qid><content>harbour bridge</content><description>x</description></query></queries>", want: want},
		{name: "NTCIR CLIR", content: "<TOPIC q=7><SLANG>JA</SLANG><TITLE>harbour bridge</TITLE><NARR><BACK>x</BACK></NARR></TOPIC>", want: want},
		{name: "TREC QA", content: `<trecqa><target id="1" text="x"><qa><q id="7" type="FACTOID">harbour bridge</q></qa></target></trecqa>`, want: want},
		{name: "CACM", content: "<DOC>\n<DOCNO> 7 </DOCNO>\nharbour bridge\n</DOC>", want: want},
		{name: "named tags", content: `<topic n="7"><a><b>harbour</b></a><b>no</b><c>bridge</c></topic>`, options: Options{TopicIDField: "n", TopicField: "a.b,c"}, want: want},
		{name: "SMART", content: ".I 7\n.W\nharbour\nbridge\n.N\nx\n", want: want},
		{name: "Million Query", content: "7:4:harbour bridge\n", want: want},
		{name: "CAR", content: "enwiki:Harbour%20bridge/Tolls\n", want: []Topic{{ID: "enwiki:Harbour%20bridge/Tolls", Text: "Harbour bridge Tolls"}}},
		{name: "CAsT", content: `[{"number": 3, "title": "x", "turn": [{"number": 1, "raw_utterance": "harbour bridge"}]}]`, want: []Topic{{ID: "3_1", Text: "harbour bridge"}}},
		{name: "NeuCLIR", content: `{"topic_id": "7", "topics": [{"topic_title": "harbour bridge"}, {"topic_title": "Hafen"}]}`, want: want},
		{name: "learning to rank", content: "# qid:7: harbour bridge*1\n3 qid:7 # 501\n", want: want},
		{name: "the query over the rest", content: `[{"question_id": "7", "question": "x", "text": "y", "query": "harbour bridge"}]`, want: want},
		{name: "other names", content: `{"qid": "7", "query_txt": "harbour bridge"}`, want: want},
		{name: "its own id", content: `{"topic_id": "7", "id": "7-2", "text": "a"}`, want: []Topic{{ID: "7-2", Text: "a"}}},
		{name: "pandas' index", content: `{"0": {"qid": 7, "query": "harbour bridge"}}`, want: want},
		{name: "pandas' columns", content: `{"query": {"0": "harbour bridge"}, "query_id": {"0": 7}}`, want: want},
		{name: "named", content: `{"k": [7], "turns": [], "v": [{"w": "harbour"}, {"w": "bridge"}]}`, options: Options{TopicIDField: "k", TopicField: "v.w"}, want: want},
		{name: "no ids", content: `{"question": "harbour bridge", "answer": ["x"]}`, want: numbered, warns: "numbered from 1"},
		{name: "a table with no ids", content: "question,answer\nharbour bridge,x\n", want: numbered, warns: "numbered from 1"},
		{name: "Quepid", content: "query,docid,rating\nharbour bridge,a,1\nharbour bridge,b,\n", want: []Topic{{ID: "harbour_bridge", Text: "harbour bridge"}}},
		{name: "a prefix", content: "7\tquery: harbour bridge\n", want: want},
		{name: "a word and no prefix", content: "7\tquery: a\n8\tb\n", want: []Topic{{ID: "7", Text: "query: a"}, {ID: "8", Text: "b"}}},
		{name: "Galago", content: `{"queries": [{"number": "7", "text": "#combine:0=0.8:1=0.2(harbour bridge)"}]}`, want: want, warns: "Galago's…--plain-topics"},
		{name: "Lucene", content: "7\tharbour^0.75 bridge^0.25\n", want: want, warns: "Lucene's"},
		{name: "fields in most", content: "7\tname:harbour bridge\n", want: want, warns: "Lucene's"},
		{name: "a colon in few", content: "1\tstar trek:voyager AND ds9\n7\tharbour bridge\n", want: []Topic{{ID: "1", Text: "star trek:voyager AND ds9"}, want[0]}},
		{name: "a field in few", content: "1\ttext:html parser\n7\tharbour bridge\n", want: []Topic{{ID: "1", Text: "text:html parser"}, want[0]}, warns: "most do not"},
		{name: "SQuAD", content: `{"id": 7, "title": "Sydney", "context": "x", "question": "harbour bridge"}`, want: want},
		{name: "pandas' index as the id", content: `{"query": {"7": "harbour bridge"}}`, want: want},
		{name: "and split", content: `{"columns": ["query"], "index": [7], "data": [["harbour bridge"]]}`, want: want},
		{name: "as it is", content: "7\tharbour^0.75\n", options: Options{PlainTopics: true}, want: []Topic{{ID: "7", Text: "harbour^0.75"}}},
		{name: "Indri among words", content: "7\tharbour #1(bridge)\n", want: []Topic{{ID: "7", Text: "harbour bridge", Structured: "harbour #1(bridge)"}}},

		{name: "some ids", content: `{"query": "a"} {"id": 5, "query": "b"}`, fails: "give each an id"},
		{name: "unknown text", content: `{"qid": 7, "words": "a"}`, fails: `"words"…--topic-field`},
		{name: "only a document", content: "<top><num>7</num><docid>a</docid></top>", fails: `no topic has any text…"docid"`},
	})
}

func TestTheRightFieldOfADocumentWins(t *testing.T) {
	const article = `{"id": "w", "title": "T", "contents": [{"content": "By X", "type": "byline"}, null,
		{"content": "The <a href=\"https://a.example/\">toll</a> rose.", "subtype": "paragraph", "type": "sanitized_html", "mime": "text/html"},
		{"content": 1600000000000, "mime": "text/plain", "type": "date"}, {"fullcaption": "Bridge", "imageURL": "https://a.example/p", "type": "image"}]}`
	toll := []Document{{ID: "a", Text: "toll"}}
	dated := []Document{{ID: "a", Title: "T", Text: "toll", Time: at("2020-01-02T00:00:00Z")}}
	const hit = `{"_id": "a", "_source": {"title": "T", "text": "toll", "date": "2020-01-02"}}`
	views := func(a, b float64) []Document {
		return []Document{{ID: "a", Text: "x", Fields: fields{"views": a}}, {ID: "b", Text: "y", Fields: fields{"views": b}}}
	}
	check(t, allDocuments, []example[[]Document]{
		{name: "blocks", content: article, want: []Document{{ID: "w", Title: "T", Text: "The toll rose.\nBridge"}}},
		{name: "a path through blocks", content: article, options: Options{TextField: "contents.fullcaption"}, want: []Document{{ID: "w", Title: "T", Text: "Bridge"}}},
		{name: "sections", content: `{"id": "a", "body": {"intro": "x", "ref_id": "B1", "link": "http://a.example/", "end": ["y"]}}`, want: []Document{{ID: "a", Text: "x\ny"}}},
		{name: "HTML", content: `{"id": "a", "body": "<p class=\"x\">toll</p>"}`, want: toll},
		{name: "code", content: `{"id": "a", "text": "print('<p>x</p>')"}`, want: []Document{{ID: "a", Text: "print('<p>x</p>')"}}},
		{name: "a passage", content: `{"docid": "parent", "pid": "a", "passage": "toll"}`, want: toll},
		{name: "a hit", content: hit, want: dated},
		{name: "a hit by its path", content: hit, options: Options{TextField: "_source.text"}, want: dated},
		{name: "lists of one", content: `[{"id": ["a"], "title": ["T"], "text": ["toll"], "date": ["2020-01-02T00:00:00Z"]}]`, want: dated},
		{name: "MongoDB", content: `{"_id": {"$oid": "a"}, "title": "T", "text": "toll", "date": {"$date": "2020-01-02T00:00:00Z"}}`, want: dated},
		{name: "by id", content: `{"a1": {"text": "x"}, "b": "y"}`, want: []Document{{ID: "a1", Text: "x"}, {ID: "b", Text: "y"}}},
		{name: "SMART", content: ".I a\n.T\nT\n.A\nX\n.W\ntoll\n.X\n1 5 1\n", want: []Document{{ID: "a", Title: "T", Text: "toll"}}},
		{name: "named tags", content: "<DOC><KEY>a</KEY><S>toll</S><TEXT>x</TEXT></DOC>", options: Options{IDField: "key", TextField: "S"}, want: toll},
		{name: "a post's own topic and score", content: "id,topic_id,score,text\na,3,5,toll\n", want: []Document{{ID: "a", Text: "toll", Fields: fields{"score": 5}}}},
		{name: "an answer's own score", content: `{"id": "a", "question_id": 3, "score": 5, "body": "toll"}`, want: []Document{{ID: "a", Text: "toll", Fields: fields{"score": 5}}}},
		{name: "a chunk's number", content: `{"doc_id": "a", "chunk_id": 0, "text": "toll"}`, want: toll},
		{name: "a chunk's id", content: `{"doc_id": "parent", "chunk_id": "a", "text": "toll"}`, want: toll},
		{name: "a tweet in a block", content: `{"id": "a", "contents": [{"type": "tweet", "content": {"text": "toll", "source": "web"}}]}`, want: toll},
		{name: "keywords and data", content: `{"id": "a", "title": "T", "keywords": "k", "data": {"id": "9", "text": "x"}}`, want: []Document{{ID: "a", Title: "T"}}, warns: "no text field"},
		{name: "any envelope", content: `{"arguments": [{"id": "a", "text": "toll"}]}`, want: toll},
		{name: "another column's comma", content: "id,text,views,of,host\na,x,2.750,\"x1,2\",10.100.200.250\nb,y,1.250,,\n", want: views(2.75, 1.25)},
		{name: "thousands by a point", content: "id;text;views\na;x;2.750\nb;y;3,5\n", want: views(2750, 3.5)},
		{name: "millions by points", content: "id\ttext\tviews\na\tx\t2.750\nb\ty\t1.200.000\n", want: views(2750, 1200000)},
		{name: "a decimal comma between tabs", content: "id\ttext\tviews\na\tx\t2,750\nb\ty\t3,5\n", want: views(2.75, 3.5)},
		{name: "a decimal point between semicolons", content: "id;text;views\na;x;2.750\nb;y;3.5\n", want: views(2.75, 3.5)},
		{name: "several ids", content: `{"id": ["a", "b"], "text": "x"}`, fails: "several values…--id-field"},
		{name: "no such title", content: `{"id": "a", "text": "x"}`, options: Options{TitleField: "t"}, fails: "--title-field"},
	})
}

func TestNamedColumnsOfStatistics(t *testing.T) {
	check(t, allStatistics, []example[[]Statistic]{
		{name: "named", content: "w,docs,all\ntoll,2,5\n", options: Options{TermField: "w", DFField: "docs", CFField: "all"},
			want: []Statistic{{Kind: record.TermCount, Key: "toll", DF: 2, CF: 5}}},
		{name: "unknown", content: `{"term": "toll", "docs": 2}`, fails: `"docs"…--df-field`},
	})
}
