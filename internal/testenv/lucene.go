package testenv

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"secondpass/internal/record"
)

// LuceneMajors lists the versions of Lucene that tests run against.
var LuceneMajors = []int{8, 9, 10}

// The classes of some of Lucene's analyzers.
const (
	EnglishAnalyzer    = "org.apache.lucene.analysis.en.EnglishAnalyzer"
	StandardAnalyzer   = "org.apache.lucene.analysis.standard.StandardAnalyzer"
	WhitespaceAnalyzer = "org.apache.lucene.analysis.core.WhitespaceAnalyzer"
	// These are no classes, but filters that the fixture puts after the whitespace tokenizer.
	KStemAnalyzer = "+kStem"
	// StackingAnalyzer puts each word and its stem at one position.
	StackingAnalyzer = "+keywordRepeat+porterStem"
)

// Lucene returns the jars of a major version, as .ci/fetch-lucene leaves them
// in $SECONDPASS_LUCENE or the user's cache, and a Java that can run them.
func Lucene(t testing.TB, major int) (java, classpath string) {
	t.Helper()
	folder := filepath.Join(cached(t, "SECONDPASS_LUCENE", "lucene"), strconv.Itoa(major))
	jars, _ := filepath.Glob(filepath.Join(folder, "*.jar"))
	if len(jars) == 0 {
		Missing(t, "no Lucene jars in %s (run .ci/fetch-lucene)", folder)
	}
	classpath = strings.Join(jars, string(filepath.ListSeparator))
	if major < 10 {
		return Program(t, "java"), classpath
	}
	return java21(t), classpath
}

// java21 returns $SECONDPASS_JAVA21, a JDK or its java, or else finds such a JDK.
func java21(t testing.TB) string {
	t.Helper()
	if java := os.Getenv("SECONDPASS_JAVA21"); java != "" {
		if info, err := os.Stat(java); err == nil && info.IsDir() {
			return filepath.Join(java, "bin", "java")
		}
		return java
	}
	for _, pattern := range []string{"/usr/lib/jvm/*", "/Library/Java/JavaVirtualMachines/*/Contents/Home"} {
		compilers, _ := filepath.Glob(filepath.Join(pattern, "bin", "javac"))
		for _, javac := range compilers {
			if java := filepath.Join(filepath.Dir(javac), "java"); JavaRelease(java) >= 21 {
				return java
			}
		}
	}
	Missing(t, "Lucene 10 needs JDK 21 or later (set SECONDPASS_JAVA21)")
	return ""
}

// JavaRelease returns the version of a java program, such as 17, or 0 if its
// installation does not say.
func JavaRelease(java string) int {
	java, err := filepath.EvalSymlinks(java)
	if err != nil {
		return 0
	}
	release, _ := os.ReadFile(filepath.Join(filepath.Dir(java), "..", "release"))
	m := regexp.MustCompile(`JAVA_VERSION="(\d+)`).FindSubmatch(release)
	if m == nil {
		return 0
	}
	n, _ := strconv.Atoi(string(m[1]))
	return n
}

// LuceneLayout shapes a test's index. Every index has the fields "id" (a stored
// keyword), "id_values" (doc values), "contents" (stored, with positions) and,
// for a dated document, "date" (stored milliseconds). From Lucene 9 on, a document's
// Vector goes in "embedding", and cut to whole numbers in "embedding_bytes".
type LuceneLayout struct {
	Analyzer    string   // a class; EnglishAnalyzer by default
	SegmentSize int      // documents in a segment, from 2; by default all
	Deleted     []string // ids to delete after indexing
	SoftDeleted []string // ids to mark as deleted, as Elasticsearch does

	// Variants adds the text as "unstored", "vectors" (with term vectors) and
	// "counts" (without positions); the id as "path" (only stored); and the time
	// as "modified" (a point), "date_values" and "date_text" (by DateTools).
	Variants bool
}

// LuceneIndex builds a real index of docs and returns its folder.
func LuceneIndex(t testing.TB, major int, docs []record.Document, layout LuceneLayout) string {
	t.Helper()
	action := "add"
	if layout.Variants {
		action = "add variants"
	}
	var rows [][]string
	for _, d := range docs {
		millis := ""
		if !d.Time.IsZero() {
			millis = strconv.FormatInt(d.Time.UnixMilli(), 10)
		}
		rows = append(rows, []string{action, d.ID, d.Content(), millis, strings.Trim(fmt.Sprint(d.Vector), "[]")})
	}
	for _, id := range layout.Deleted {
		rows = append(rows, []string{"delete", id})
	}
	for _, id := range layout.SoftDeleted {
		rows = append(rows, []string{"soft delete", id})
	}
	index := t.TempDir()
	runFixture(t, major, rows, "index", index, cmp.Or(layout.Analyzer, EnglishAnalyzer), strconv.Itoa(layout.SegmentSize))
	return index
}

// LuceneSearch has Lucene's classic QueryParser read each query's Text with an
// analyzer class, and searches "contents" of a LuceneIndex by BM25 (k1 0.9,
// b 0.4). It returns a ranking for each query, and fails if one does not parse.
func LuceneSearch(t testing.TB, major int, index, analyzer string, queries []record.Topic, hits int) []record.Ranking {
	t.Helper()
	rows, run := make([][]string, len(queries)), make([]record.Ranking, len(queries))
	for i, query := range queries {
		rows[i], run[i] = []string{query.Text}, record.Ranking{Topic: query.ID, Tag: "lucene"}
	}
	for line := range strings.Lines(runFixture(t, major, rows, "search", index, analyzer, strconv.Itoa(hits))) {
		var (
			query   int
			score   float64
			encoded string
		)
		_, scanErr := fmt.Sscan(line, &query, &score, &encoded)
		id, err := base64.StdEncoding.DecodeString(encoded)
		if err := cmp.Or(scanErr, err); err != nil {
			t.Fatalf("Lucene printed %q: %v", line, err)
		}
		run[query].Hits = append(run[query].Hits, record.Hit{Doc: string(id), Score: score})
	}
	for _, ranking := range run {
		record.SortHits(ranking.Hits)
	}
	return run
}

// LuceneTerms has an analyzer class turn each text into its terms, with a space
// before each for every step in position.
func LuceneTerms(t testing.TB, major int, analyzer string, texts []string) (terms []string) {
	t.Helper()
	rows := make([][]string, len(texts))
	for i, text := range texts {
		rows[i] = []string{text}
	}
	for line := range strings.Lines(runFixture(t, major, rows, "analyze", t.TempDir(), analyzer)) {
		decoded, err := base64.StdEncoding.DecodeString(line)
		if err != nil {
			t.Fatalf("Lucene printed %q: %v", line, err)
		}
		terms = append(terms, string(decoded))
	}
	return terms
}

func runFixture(t testing.TB, major int, rows [][]string, args ...string) string {
	t.Helper()
	java, classpath := Lucene(t, major)
	var stdin, stderr bytes.Buffer
	for _, row := range rows {
		for i, field := range row {
			row[i] = base64.StdEncoding.EncodeToString([]byte(field))
		}
		fmt.Fprintln(&stdin, strings.Join(row, "\t"))
	}
	source := filepath.Join(Root(), "internal", "testenv", "LuceneFixture.java")
	// So short a run never repays the optimising compiler.
	args = append([]string{"-XX:TieredStopAtLevel=1", "--class-path", classpath, source}, args...)
	cmd := exec.CommandContext(t.Context(), java, args...)
	cmd.Stdin, cmd.Stderr = &stdin, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("Lucene %d: %v\n%s", major, err, &stderr)
	}
	return string(out)
}
