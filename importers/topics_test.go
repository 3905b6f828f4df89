package importers

import "testing"

func TestTopicFormats(t *testing.T) {
	want := []Topic{{ID: "051", Text: "R&D, AND (why) #not?"}, {ID: "7", Text: "it's 3.14: u.s."}}
	const sgml = "<top>\n<num> Number: 051\n<dom> Domain: x\n<title> Topic: R&D, AND\n(why) #not?\n\n<desc> Description:\nFind a < b.\n<narr> Narrative: Any.\n</top>\n" +
		"<TOP><NUM>7</NUM><TITLE>it's 3.14: u.s.</TITLE>"
	check(t, Topics, []example[[]Topic]{
		{name: "SGML", content: sgml, want: want},
		{name: "other parts", content: sgml, options: Options{TopicField: "desc,narr"}, want: []Topic{{ID: "051", Text: "Find a < b. Any."}, {ID: "7"}}},
		{name: "Web track", want: want, content: `<?xml version="1.0"?><webtrack><topic number="051" type="x"><query>R&amp;D, AND (why) #not?</query>` +
			`<subtopic number="1">no</subtopic></topic><!-- <topic number="9"> --><topic number='7'><query><![CDATA[it's 3.14: u.s.]]></query></topic></webtrack>`},
		{name: "Indri without operators", want: want, content: "<parameters><query><number>051</number><text>R&amp;D, AND (why) #not?</text></query>" +
			"<query><text>it's 3.14: u.s.</text><number>7</number></query></parameters>"},
		{name: "Indri", content: "<parameters><query>#weight(0.9 #combine(a b a) 0.1 #1(a b))</query></parameters>",
			want: []Topic{{ID: "0", Text: "a b a", Structured: "#weight(0.9 #combine(a b a) 0.1 #1(a b))"}}},
		{name: "TSV, a row repeated", content: "051\tR&D, AND (why) #not?\n7\tit's 3.14: u.s.\n7\tit's 3.14: u.s.\n", want: want},
		{name: "text that reads like a header", content: "1\ta\n2\tb, number, question\n", want: []Topic{{ID: "1", Text: "a"}, {ID: "2", Text: "b, number, question"}}},
		{name: "SGML that reads like a header", content: "<top><num>1<title>\nnumber, question\n</top>", want: []Topic{{ID: "1", Text: "number, question"}}},
		{name: "a tab in the text", content: "1\ta\tb\n", want: []Topic{{ID: "1", Text: "a b"}}, warns: "in:1…added to the text"},
		{name: "CSV", content: "Our topics\nQUERY,QID\n\"R&D, AND (why) #not?\",051\nit's 3.14: u.s.,7\n", want: want},
		{name: "lines", content: "051 R&D, AND (why) #not?\n7:it's 3.14: u.s.\n", want: want},
		{name: "JSONL", content: `{"_id": "051", "text": "R&D, AND (why) #not?"}` + "\n" + `{"qid": 7, "title": "it's 3.14: u.s."}`, want: want},
		{name: "JSON map", content: `{"051": "R&D, AND (why) #not?", "7": {"title": "it's 3.14: u.s."}}`, want: want},
		{name: "JSON envelope", content: `{"topics": [{"id": "051", "query": "R&D, AND (why) #not?"}, {"id": 7, "query": "it's 3.14: u.s."}]}`, want: want},
		{name: "two ways", content: "1\ta\n1\tb\n", fails: "in:2…lines 1 and 2"},
		{name: "no text", content: "<top><num>1<about>a</top>", fails: `"about"…--topic-field`},
		{name: "no id", content: "\n<top><title>a</top>", fails: "in:2: the topic id is empty"},
		{name: "bad Indri", content: "<parameters>\n<query><number>4</number><text>#combine(a</text></query>", fails: "in:2: query 4…)"},
		{name: "unknown part", content: sgml, options: Options{TopicField: "body"}, fails: "--topic-field"},
		{name: "prose", content: "just some words\n", fails: "--topics-format"},
	})
}

func TestTopicTimes(t *testing.T) {
	top := func(id, rest string) string { return "<top><num>" + id + "</num><query>a</query>" + rest + "</top>\n" }
	dated := func(id, instant string) Topic { return Topic{ID: id, Text: "a", Time: at(instant)} }
	const cut = "<querytime> Tue Feb 08 10:34:12 +0000 20 </querytime>"
	check(t, Topics, []example[[]Topic]{
		{name: "EST", content: top("1", "<querytime>Tue Feb 08 07:30:27 EST 2011</querytime>"), want: []Topic{dated("1", "2011-02-08T12:30:27Z")}},
		{name: "the tweet wins", content: top("1", cut+"<querytweettime> 34922941233762304 </querytweettime>"),
			want: []Topic{{ID: "1", Text: "a", Time: at("2011-02-08T10:34:12.684Z"), TweetTimes: true}}},
		{name: "year from another topic", content: top("1", cut) + top("2", "<querytime>2011-01-24</querytime>"),
			want: []Topic{dated("1", "2011-02-08T10:34:12Z"), dated("2", "2011-01-24T00:00:00Z")}},
		{name: "year unknown", content: top("1", cut), fails: "in:1…cut short"},
		{name: "order from a later row", content: "1\ta\t03/04/2011\n2\ta\t04/13/2011\n",
			want: []Topic{dated("1", "2011-03-04T00:00:00Z"), dated("2", "2011-04-13T00:00:00Z")}},
		{name: "first row undated", content: "1\ta\t\n2\ta\t2011-02-08\n", want: []Topic{{ID: "1", Text: "a"}, dated("2", "2011-02-08T00:00:00Z")}},
		{name: "order from the flag", content: "1\ta\t03/04/2011\n", options: Options{DateOrder: "dmy"}, want: []Topic{dated("1", "2011-04-03T00:00:00Z")}},
		{name: "order unknown", content: "1\ta\t03/04/2011\n", fails: "in:1…03/04/2011…--date-order"},
		{name: "both orders", content: "1\ta\t13/04/2011\n2\ta\t04/13/2011\n", fails: "in:2…another order"},
		{name: "rounded tweet", content: "id,text,querytweettime\n1,a,3.49E+16\n", fails: "spreadsheet"},
	})
}
