package exporter

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"secondpass/internal/analysis"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

func TestMain(m *testing.M) {
	// These runs are too short to repay Java's optimising compiler.
	os.Setenv("JDK_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1")
	m.Run()
}

type export struct {
	statistics []record.Statistic
	topics     []record.Topic
	rankings   []record.Ranking
	documents  []record.Document
	warnings   string
}

func collect[T any](values *[]T) func(T) error {
	return func(v T) error {
		*values = append(*values, v)
		return nil
	}
}

func run(t *testing.T, major int, o Options) export {
	t.Helper()
	var e export
	o.Java, o.Classpath = testenv.Lucene(t, major)
	o.Warn = func(message string) { e.warnings += message + "\n" }
	sink := Sink{collect(&e.statistics), collect(&e.topics), collect(&e.rankings), collect(&e.documents)}
	if err := Export(t.Context(), o, sink); err != nil {
		t.Fatal(err)
	}
	for i := range e.documents {
		e.documents[i].Origin = record.Origin{}
	}
	return e
}

func (e export) wantWarnings(t *testing.T, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(e.warnings, part) {
			t.Errorf("no %q among the warnings:\n%s", part, e.warnings)
		}
	}
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if reflect.DeepEqual(got, want) { // far quicker on a whole collection
		return
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got):\n%.3000s", what, diff)
	}
}

// sampleDocuments returns awkward documents, then random ones of uneven length.
func sampleDocuments() []record.Document {
	docs := []record.Document{
		{ID: "my notes/é %41.txt", Text: "The mayor's ponies — café 東京 😀\n\"running\""},
		{ID: "gone", Text: "ponies ponies ponies"},
		{ID: "hidden", Text: "mayors"},
		{ID: "empty"},
		{ID: "stopped", Text: "to be or not"},
	}
	words := strings.Fields("the of dam dams flood river rivers running mayor city 3.5 don't")
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 60 {
		text := make([]string, 1<<rng.IntN(7))
		for j := range text {
			text[j] = words[rng.IntN(len(words))]
		}
		docs = append(docs, record.Document{
			ID: fmt.Sprint("d", i), Text: strings.Join(text, " "), Time: time.UnixMilli(1296000000123 + rng.Int64N(1e9)).UTC(),
		})
	}
	return docs
}

const spacedID = "my%20notes/é%20%41.txt"

// analysed returns docs as an export should give them.
func analysed(t *testing.T, docs []record.Document) []record.Document {
	t.Helper()
	english, err := analysis.New(analysis.Config{}, analysis.Lexicon{})
	if err != nil {
		t.Fatal(err)
	}
	docs = slices.Clone(docs)
	for i, d := range docs {
		tokens := english.Append(nil, d.Text)
		for j := range tokens {
			tokens[j].Word = ""
		}
		docs[i].ID = strings.ReplaceAll(d.ID, " ", "%20")
		docs[i].Analyzed = &record.Analyzed{Tokens: tokens, Length: len(tokens)}
	}
	return docs
}

func statisticsOf(docs []record.Document) []record.Statistic {
	totals, counts := record.Statistic{Kind: record.Totals}, map[string]record.Statistic{}
	for _, d := range docs {
		totals.DF += int64(min(d.Analyzed.Length, 1))
		totals.CF += int64(d.Analyzed.Length)
		seen := map[string]bool{}
		for _, token := range d.Analyzed.Tokens {
			s := counts[token.Term]
			if !seen[token.Term] {
				s.DF++
			}
			seen[token.Term], counts[token.Term] = true, record.Statistic{Key: token.Term, DF: s.DF, CF: s.CF + 1}
		}
	}
	statistics := []record.Statistic{totals, {Kind: record.VocabularySize, DF: record.Unknown, CF: int64(len(counts))}}
	for _, s := range counts {
		statistics = append(statistics, s)
	}
	slices.SortFunc(statistics[2:], func(a, b record.Statistic) int { return strings.Compare(a.Key, b.Key) })
	return statistics
}

// pick returns the documents that keep accepts, without their text.
func pick(docs []record.Document, keep func(id string) bool) []record.Document {
	var picked []record.Document
	for _, d := range docs {
		if d.Text = ""; keep(d.ID) {
			picked = append(picked, d)
		}
	}
	return picked
}

func listFiles(t *testing.T, folder string) []string {
	t.Helper()
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	var files []string
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, fmt.Sprint(entry.Name(), info.Size(), info.ModTime()))
	}
	return files
}

func TestExport(t *testing.T) {
	for _, major := range testenv.LuceneMajors {
		t.Run(fmt.Sprint("Lucene ", major), func(t *testing.T) {
			t.Parallel()
			layout := testenv.LuceneLayout{SegmentSize: 25, Deleted: []string{"gone"}, SoftDeleted: []string{"hidden"}, Variants: true}
			index := filepath.Join(t.TempDir(), "@an index; é")
			if err := os.Rename(testenv.LuceneIndex(t, major, sampleDocuments(), layout), index); err != nil {
				t.Fatal(err)
			}
			before := listFiles(t, index)
			all := analysed(t, sampleDocuments())
			c := exportCase{major, index, slices.Delete(slices.Clone(all), 1, 3), statisticsOf(all)}
			t.Run("everything", c.everything)
			t.Run("unstored text of some ids", c.someUnstored)
			t.Run("term vectors of the hits", c.hitsFromVectors)
			t.Run("no positions", c.noPositions)
			equal(t, "the index's files", listFiles(t, index), before)
		})
	}
}

type exportCase struct {
	major      int
	index      string
	live       []record.Document
	statistics []record.Statistic // the deleted documents count
}

func (c exportCase) everything(t *testing.T) {
	e := run(t, c.major, Options{Index: c.index, DateField: "date", batchTokens: 50})
	equal(t, "statistics", e.statistics, c.statistics)
	equal(t, "documents", e.documents, c.live)
	e.wantWarnings(t, "deleted documents (2)", "becomes "+spacedID, "3 of 63 documents have no")
}

func (c exportCase) someUnstored(t *testing.T) {
	only := []string{"d59", spacedID, "gone", "d3", "absent", "d30"}
	e := run(t, c.major, Options{Index: c.index, Field: "unstored", DateField: "modified", Only: only})
	equal(t, "documents", e.documents, pick(c.live, func(id string) bool { return slices.Contains(only, id) }))
	e.wantWarnings(t, "2 of the 6 documents asked for")
}

func (c exportCase) hitsFromVectors(t *testing.T) {
	topics := []record.Topic{{ID: "1", Text: "The Dams (flooding)"}, {ID: "2", Text: "the"}}
	e := run(t, c.major, Options{
		Index: c.index, Field: "vectors", IDField: "id_values", DateField: "date_values",
		Topics: topics, Search: "bm25", Hits: 5, OnlyHits: true, Only: []string{"empty"},
	})
	parsed := testenv.LuceneSearch(t, c.major, c.index, testenv.EnglishAnalyzer, topics[:1], 5)
	parsed[0].Tag = "lucene-bm25"
	equal(t, "rankings", e.rankings, parsed)
	equal(t, "hits", len(parsed[0].Hits), 5)

	topics[0].Analyzed = &record.Analyzed{Length: 2, Tokens: []record.Token{{Term: "dam", Word: "dams", Pos: 1}, {Term: "flood", Word: "flooding", Pos: 2}}}
	topics[1].Analyzed = &record.Analyzed{}
	equal(t, "topics", e.topics, topics)
	equal(t, "documents", e.documents, pick(c.live, func(id string) bool {
		return id == "empty" || slices.ContainsFunc(parsed[0].Hits, func(h record.Hit) bool { return h.Doc == id })
	}))
	e.wantWarnings(t, "topic 2 matches no document")
}

func (c exportCase) noPositions(t *testing.T) {
	e := run(t, c.major, Options{Index: c.index, Field: "counts", IDField: "path", TextField: "contents", DateField: "date_text"})
	want := slices.Clone(c.live)
	for i, d := range want {
		tokens := slices.Clone(d.Analyzed.Tokens)
		slices.SortFunc(tokens, func(a, b record.Token) int { return strings.Compare(a.Term, b.Term) })
		for j := range tokens {
			tokens[j].Pos = 8 * j
		}
		want[i].Analyzed = &record.Analyzed{Tokens: tokens, Length: len(tokens)}
	}
	equal(t, "documents", e.documents, want)
	e.wantWarnings(t, "has no positions")
}

func TestFailuresNameTheirCause(t *testing.T) {
	t.Parallel()
	java, jars8 := testenv.Lucene(t, 8)
	_, jars9 := testenv.Lucene(t, 9)
	_, jars10 := testenv.Lucene(t, 10)
	index8 := testenv.LuceneIndex(t, 8, sampleDocuments(), testenv.LuceneLayout{})
	index9 := testenv.LuceneIndex(t, 9, sampleDocuments(), testenv.LuceneLayout{Variants: true})
	folder9, empty := filepath.Dir(filepath.SplitList(jars9)[0]), t.TempDir()
	topics := []record.Topic{{ID: "1", Text: "dam"}}
	cases := map[string]Options{
		"needs Java":                    {Index: index9, Classpath: jars9, Java: filepath.Join(empty, "java")},
		"needs --classpath":             {Index: index9},
		"reading --classpath":           {Index: index9, Classpath: filepath.Join(empty, "lucene.jar")},
		"no lucene-core jar":            {Index: index9, Classpath: empty},
		"opening the Lucene index":      {Index: filepath.Join(empty, "absent"), Classpath: jars9},
		"is not a Lucene index":         {Index: empty, Classpath: folder9},
		"--field one of: contents, id":  {Index: index8, Classpath: jars8, Field: "body"},
		"--id-field one of: contents, ": {Index: index9, Classpath: filepath.Join(folder9, "*"), IDField: "docno"},
		"neither stored nor in doc":     {Index: index9, Classpath: jars9, IDField: "unstored"},
		`field "contents": cannot read`: {Index: index9, Classpath: jars9, DateField: "contents"},
		"lack the analyzer English":     {Index: index9, Classpath: jars9, Topics: topics, AnalyzerClass: "English"},
		"add lucene-backward-codecs":    {Index: index8, Classpath: jars9},
		`unknown search "tfidf"`:        {Index: index9, Classpath: jars9, Topics: topics, Search: "tfidf"},
		"b (2) from 0 to 1":             {Index: index9, Classpath: jars9, B: 2},

		"too old: the index was written by Lucene 9.12": {Index: index9, Classpath: jars8},
	}
	if release := testenv.JavaRelease(java); 0 < release && release < 21 {
		cases["they need Java 21"] = Options{Index: index9, Classpath: jars10}
	}
	for want, o := range cases {
		if o.Java == "" {
			o.Java = java
		}
		if err := Export(t.Context(), o, Sink{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	equal(t, "files in the empty folder", listFiles(t, empty), nil)
}

func TestStoppingLeavesNothingBehind(t *testing.T) {
	// Far more than a pipe holds, so that Java is still running when told to stop.
	docs := []record.Document{{ID: "1"}, {ID: "2", Text: strings.Repeat("dam ", 1<<18)}}
	o := Options{Index: testenv.LuceneIndex(t, 9, docs, testenv.LuceneLayout{})}
	o.Java, o.Classpath = testenv.Lucene(t, 9)
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)

	full := errors.New("the disk is full")
	if err := Export(t.Context(), o, Sink{Document: func(record.Document) error { return full }}); !errors.Is(err, full) {
		t.Errorf("got %v, want the sink's error", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := Export(ctx, o, Sink{Document: func(record.Document) error {
		cancel()
		return nil
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
	equal(t, "temporary files", listFiles(t, temporary), nil)
}

func TestBrokenStreamsAreNeverComplete(t *testing.T) {
	const start, term, end = "JVM notice\n" + greeting, "\x00\x00\x00\x07T\x03dam\x01\x02", "\x00\x00\x00\x01."
	for stream, want := range map[string]error{
		start + term + end:                     nil,
		start + term:                           errCutShort,
		start + term[:6]:                       errCutShort,
		"no greeting":                          errCutShort,
		start + "[gc] Pause Young\n" + end:     errGarbled,
		start + "\x00\x00\x00\x03T\x09d" + end: errGarbled,
		start + "\x00\x00\x00\x02R\x05" + end:  errGarbled,
	} {
		r := receiver{options: Options{Only: []string{}}}
		if err := r.receive(t.Context(), strings.NewReader(stream)); !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", stream, err, want)
		}
	}
}

func TestJavaCompilesWithoutWarnings(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob("java/*.java")
	if err != nil {
		t.Fatal(err)
	}
	files = append(files, filepath.Join(testenv.Root(), "internal", "testenv", "LuceneFixture.java"))
	for _, major := range testenv.LuceneMajors {
		java, classpath := testenv.Lucene(t, major)
		args := []string{"--module", "jdk.compiler/com.sun.tools.javac.Main", "-Xlint:all", "-Werror", "-d", t.TempDir(), "-cp", classpath}
		if major < 10 {
			args = append(args, "--release", "11")
		}
		if out, err := exec.CommandContext(t.Context(), java, append(args, files...)...).CombinedOutput(); err != nil {
			t.Errorf("Lucene %d: %v\n%s", major, err, out)
		}
	}
}

func TestVectorFields(t *testing.T) {
	docs := []record.Document{
		{ID: "a", Text: "dam", Vector: record.Vector{1.5, -2}}, {ID: "none", Text: "dam"}, {ID: "gone", Text: "dam", Vector: record.Vector{9, 9}},
		{ID: "b", Text: "dam", Vector: record.Vector{-3, 4.25}}, {ID: "alone", Text: "dam"},
	}
	for _, major := range []int{9, 10} {
		t.Run(fmt.Sprint(major), func(t *testing.T) {
			t.Parallel()
			index := testenv.LuceneIndex(t, major, docs, testenv.LuceneLayout{SegmentSize: 4, Deleted: []string{"gone"}})
			for field, want := range map[string]string{"embedding": "[[1.5 -2] [] [-3 4.25] []]", "embedding_bytes": "[[1 -2] [] [-3 4] []]"} {
				e := run(t, major, Options{Index: index, VectorField: field})
				var vectors []record.Vector
				for _, d := range e.documents {
					vectors = append(vectors, d.Vector)
				}
				equal(t, field, fmt.Sprint(vectors), want)
				e.wantWarnings(t, "2 of 4 documents have no vector")
			}
			o := Options{Index: index, VectorField: "contents"}
			o.Java, o.Classpath = testenv.Lucene(t, major)
			if err := Export(t.Context(), o, Sink{}); err == nil || !strings.Contains(err.Error(), "one of: embedding, embedding_bytes") {
				t.Errorf("a field of text gives the error %v", err)
			}
		})
	}
}
