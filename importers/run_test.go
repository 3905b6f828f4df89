package importers

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"secondpass/internal/input"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

func twoTopics(tag string, scores ...float64) []Ranking {
	return []Ranking{
		{Topic: "2", Tag: tag, Hits: []Hit{{Doc: "0001", Score: scores[0]}, {Doc: "1", Score: scores[1]}}},
		{Topic: "10", Tag: tag, Hits: []Hit{{Doc: "a#b", Score: scores[2]}}},
	}
}

func TestRunFormats(t *testing.T) {
	tagged, untagged, ranked := twoTopics("t", 2.5, 1, -3), twoTopics("", 2.5, 1, -3), twoTopics("", -1, -2, -1)
	check(t, allRankings, []example[[]Ranking]{
		{name: "scattered", content: "2 Q0 1 2 1 t\n10\tQ0\ta#b\t1\t -3\tt\n# note\n2 Q0 0001 1 2.5 t\n", want: tagged},
		{name: "extra columns", content: "2 Q0 0001 1 2.5 t and more\n2 Q0 1 2 1 t\n10 Q0 a#b 1 -3 t\n", want: tagged},
		{name: "remark on the columns", content: "# topic, doc, score\n2 Q0 0001 1 2.5 t\n2 Q0 1 2 1 t\n10 Q0 a#b 1 -3 t\n", want: tagged},
		{name: "ranks disagree", content: "2 Q0 0001 2 2.5 t\n2 Q0 1 1 1 t\n10 Q0 a#b 1 -3 t\n", want: tagged, warns: "in:2: ranks and scores disagree…topic 2"},
		{name: "exception", want: tagged, warns: "in:3: Indri failed on topic 5",
			content: "# query: x\n2 Q0 0001 1 2.5 t\n# EXCEPTION in query 5: a.cpp(1): no\n\tb.cpp(2): why\n\n2 Q0 1 2 1 t\n10 Q0 a#b 1 -3 t\n"},
		{name: "keep best", content: "2 Q0 0001 3 0 t\n2 Q0 0001 1 2.5 t\n2 Q0 1 2 1 t\n10 Q0 a#b 1 -3 t\n", options: Options{KeepBest: true}, want: tagged},
		{name: "MS MARCO", content: "2\t1\t2\n2\t0001\t1\n10\ta#b\t1\n", want: ranked},
		{name: "MS MARCO through pandas", content: "2,1,2.0\n2,0001,1.0\n10,a#b,1.0\n", want: ranked},
		{name: "three columns with scores", content: "2 0001 2.5\n2 1 1\n10 a#b -3\n", want: untagged},
		{name: "three columns that may be scores", content: "2 0001 8\n2 1 9\n10 a#b 7\n", want: twoTopics("", -8, -9, -7), warns: "read as ranks"},
		{name: "ranks with a header", content: "rank,qid,pid\n1,2,0001\n2,2,1\n1,10,a#b\n", want: ranked},
		{name: "CSV without a header", content: "2,Q0,0001,1,2.5,t\n2,Q0,1,2,1,t\n10,Q0,a#b,1,-3,t\n", want: tagged},
		{name: "PyTerrier", content: ",qid,docid,docno,score,query\n0,2,7,0001,2.5,a b\n1,2,8,1,1,a b\n2,10,9,a#b,-3,c\n", want: untagged},
		{name: "spreadsheet", content: "My run;;\n;;\nSCORE;Doc ID;TOPIC\n2,5;=\"0001\";2\n1;1;2\n;;\n−3;a#b;10\n", want: untagged},
		{name: "nested JSON", content: `{"10": {"a#b": -3}, "2": {"1": 1, "0001": 2.5}}`, want: untagged},
		{name: "JSONL", want: untagged,
			content: `{"qid":2,"docid":"0001","score":2.5}` + "\n" + `{"qid":2,"docid":1,"score":1}` + "\n" + `{"qid":10,"docid":"a#b","score":-3}`},
		{name: "ties", content: "1 Q0 a 1 1 t\n1 Q0 b 2 1 t\n", want: []Ranking{{Topic: "1", Tag: "t", Hits: []Hit{{Doc: "b", Score: 1}, {Doc: "a", Score: 1}}}}},
	})
}

func TestRunRefusals(t *testing.T) {
	const good = "1 Q0 a 1 2 t\n"
	check(t, allRankings, []example[[]Ranking]{
		{name: "twice", content: good + "2 Q0 a 1 2 t\n1 Q0 a 2 1 t\n", fails: "in:3…lines 1 and 3…--keep-best"},
		{name: "twice in JSON", content: "{\"1\": {\n\"a\": 1,\n\"a\": 2}}", fails: "lines 2 and 3"},
		{name: "NaN", content: good + "1 Q0 b 2 NaN t\n", fails: `in:2: the score "NaN"`},
		{name: "inf", content: good + "1 Q0 b 2 -inf t\n", fails: `in:2: the score "-inf"`},
		{name: "short line", content: good + "1 Q0 b 2 t\n", fails: "in:2: the line has 5 columns"},
		{name: "short first line", content: "1 Q0 7\n" + good, fails: "in:1: the line has 3 columns"},
		{name: "short row", content: "qid,doc,rank,score\n1,a,1\n", fails: "in:2…fewer cells"},
		{name: "score missing from a record", content: `{"qid":1,"doc":"a","score":1} {"qid":1,"doc":"b","rank":2}`, fails: "has no score"},
		{name: "space in an id", content: good + "1 Q0 my doc 2 1.5 t\n", fails: `in:2…"my doc"…space`},
		{name: "space and a number in an id", content: good + "1 Q0 doc 7 2 1.5 t\n", fails: `in:2…"doc 7"…space`},
		{name: "space in a cell", content: "qid,doc,score\n1,my doc,1\n", fails: "in:2…space"},
		{name: "rank and score swapped", content: "1 Q0 a 2.5 1 t\n", fails: "order of the columns"},
		{name: "rounded id", content: "1 Q0 3.01981E+16 1 2 t\n", fails: "3.01981E+16…spreadsheet"},
		{name: "two decimal marks", content: "qid\tdoc\tscore\n1\ta\t1,234\n1\tb\t2.5\n", fails: "in:3…different decimal marks"},
		{name: "qrels", content: "1 0 a 1\n", fails: "qrels"},
		{name: "empty", content: "\n", fails: "no records"},
		{name: "unknown format", content: good, options: Options{Format: "xls"}, fails: "--run-format…trec"},
		{name: "too many candidates", content: strings.Repeat(good, input.MaxCandidates+1), fails: "in:1000001…limit"},
	})
}

func TestIndriPlainRun(t *testing.T) {
	lines := func(scores ...float64) (text string) {
		for i, score := range scores {
			text += fmt.Sprintf("%g\td%d\t0\t9\n", score, i)
		}
		return text
	}
	ranking := func(topic string, first int, scores ...float64) Ranking {
		r := Ranking{Topic: topic}
		for i, score := range scores {
			r.Hits = append(r.Hits, Hit{Doc: fmt.Sprint("d", first+i), Score: score})
		}
		return r
	}
	two, three := Options{TopicIDs: []string{"1", "2"}}, Options{TopicIDs: []string{"1", "2", "3"}}
	check(t, allRankings, []example[[]Ranking]{
		{name: "a rise at each boundary", content: lines(-2, -3, -1), options: two, want: []Ranking{ranking("1", 0, -2, -3), ranking("2", 2, -1)}},
		{name: "equal blocks", content: lines(-1, -2, -3, -4, -1, -2), options: three, warns: "3 topics of 2 lines",
			want: []Ranking{ranking("1", 0, -1, -2), ranking("2", 2, -3, -4), ranking("3", 4, -1, -2)}},
		{name: "printQuery", content: "# query: a\n" + lines(-1) + "# query: b\n# query: c\n" + lines(-2), options: three,
			want: []Ranking{ranking("1", 0, -1), ranking("3", 0, -2)}},
		{name: "exception", content: lines(-2) + "# EXCEPTION in query 2: x\n\ty\n" + lines(-1), options: three, warns: "topic 2",
			want: []Ranking{ranking("1", 0, -2), ranking("3", 0, -1)}},
		{name: "no rise", content: lines(-1, -2, -3, -4), options: two, fails: "not certain…trecFormat"},
		{name: "a topic may have no hits", content: lines(-1, -2, -3, -1, -2, -3), options: three, fails: "not certain"},
		{name: "no topics", content: lines(-1), fails: "--topics"},
	})
}

func randomRun(random *rand.Rand, topics, depth int) []string {
	var lines []string
	for topic := range topics {
		for rank, doc := range random.Perm(depth) {
			lines = append(lines, fmt.Sprintf("%d Q0 %d %d %.6f run%d\n", topic, 3e16+doc, rank+1, float64(-rank/3)/7, doc%2))
		}
	}
	return lines
}

func shuffled(random *rand.Rand, lines []string) Options {
	random.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	return Options{Stdin: strings.NewReader(strings.Join(lines, ""))}
}

func TestShufflingARunChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		topics, depth := 1+random.IntN(15), 1+random.IntN(40)
		lines := randomRun(random, topics, depth)
		want := must(allRankings(t.Context(), testenv.WriteFile(t, "run", strings.Join(lines, "")), Options{}))
		if len(want) != topics || slices.ContainsFunc(want, func(r Ranking) bool { return len(r.Hits) != depth }) {
			t.Fatalf("lost candidates of %d topics at depth %d", topics, depth)
		}
		got, err := allRankings(t.Context(), "-", shuffled(random, lines))
		wantEqual(t, got, err, want)
	}
}

func TestSpoolSpillsInOrderAndLeavesNoFile(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	random := rand.New(rand.NewPCG(3, 4))
	want, got := map[string][]string{}, map[string][]string{}
	var order []string
	s := newSpool(t.Context())
	defer s.close()
	s.limit = 100
	for i := range 2000 {
		key, text := fmt.Sprint(random.IntN(30)), fmt.Sprint(i)
		want[key] = append(want[key], text)
		must(0, s.add(must(s.group(key)), appendText(nil, text)))
	}
	if left := must(os.ReadDir(temp)); s.written == 0 || len(left) > 0 {
		t.Errorf("spilled %d bytes, and the folder shows %v", s.written, left)
	}
	err := s.drain(func(key string, count int, entries *decoder) error {
		order = append(order, key)
		for range count {
			got[key] = append(got[key], entries.text())
		}
		return nil
	})
	if wantEqual(t, got, err, want); !slices.IsSortedFunc(order, record.CompareTopics) {
		t.Errorf("keys out of order: %v", order)
	}
}

func BenchmarkRun(b *testing.B) {
	path := testenv.WriteFile(b, "run", strings.Join(randomRun(rand.New(rand.NewPCG(1, 2)), 90, 1000), ""))
	for b.Loop() {
		must(allRankings(b.Context(), path, Options{}))
	}
}
