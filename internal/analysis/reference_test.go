package analysis

import (
	"compress/gzip"
	"encoding/json"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

func readReference(t testing.TB, path ...string) string {
	t.Helper()
	file, err := os.Open(testenv.Data(t, path...))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	var r io.Reader = file
	if strings.HasSuffix(file.Name(), ".gz") {
		if r, err = gzip.NewReader(file); err != nil {
			t.Fatal(err)
		}
	}
	data, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// readTable returns the rows of a reference file after its first line.
func readTable(t testing.TB, path ...string) [][]string {
	t.Helper()
	var rows [][]string
	for line := range strings.Lines(readReference(t, path...)) {
		rows = append(rows, strings.Fields(line))
	}
	return rows[1:]
}

func readJSONLines[T any](t testing.TB, path ...string) []T {
	t.Helper()
	var values []T
	for line := range strings.Lines(readReference(t, path...)) {
		var v T
		if err := json.Unmarshal([]byte(line), &v); err != nil {
			t.Fatal(err)
		}
		values = append(values, v)
	}
	return values
}

func vaswaniText(t testing.TB) string {
	t.Helper()
	return regexp.MustCompile(`<DOCNO>.*</DOCNO>|</?DOC>`).ReplaceAllString(readReference(t, "vaswani", "docs.trec.gz"), " ")
}

func tweets(t testing.TB) []record.Document {
	t.Helper()
	var docs []record.Document
	for _, d := range readJSONLines[struct{ ID, Contents, URL string }](t, "microblog", "docs.jsonl.gz") {
		docs = append(docs, record.Document{ID: d.ID, Text: d.Contents, URL: d.URL})
	}
	return docs
}

// The columns of stems.tsv.
const (
	lucenePorterColumn = 1
	indriKrovetzColumn = 3
	indriPorterColumn  = 4
)

func indriKrovetzStems(t testing.TB) map[string]string {
	t.Helper()
	stems := map[string]string{}
	for _, row := range readTable(t, "analysis", "stems.tsv") {
		stems[row[0]] = row[indriKrovetzColumn]
	}
	return stems
}

func TestTokensMatchTheEngines(t *testing.T) {
	// Indri's character table predates the capital sharp s.
	const knownIndriMiss = "STRASSE ẞ"
	lines := readJSONLines[struct {
		Text     string
		English  []string `json:"lucene_english"`
		Standard []string `json:"lucene_standard"`
		Indri    []string
	}](t, "analysis", "tokens.jsonl")
	for _, line := range lines {
		for name, want := range map[string][]string{english: line.English, standard: line.Standard, indri: line.Indri} {
			got := terms(mustNew(t, Config{Name: name}, Lexicon{}).Append(nil, line.Text))
			if slices.Equal(got, want) == (name == indri && line.Text == knownIndriMiss) {
				t.Errorf("%s(%q) = %q, the engine has %q", name, line.Text, got, want)
			}
		}
	}
}

func TestPorterMatchesBothEngines(t *testing.T) {
	stemmer := newStemFilter(Config{}, Lexicon{})
	for _, row := range readTable(t, "analysis", "stems.tsv") {
		if got := stemmer.stem(row[0]); got != row[lucenePorterColumn] || got != row[indriPorterColumn] {
			t.Errorf("Porter gives %q for %q", got, row)
		}
	}
}

func TestVaswaniTermCountsMatchTheEngines(t *testing.T) {
	text, stems := vaswaniText(t), indriKrovetzStems(t)
	stopwords := strings.Fields(readReference(t, "vaswani", "indri-stop", "stopwords.txt"))
	for _, c := range []struct {
		folder, file     string
		config           Config
		cfColumn, length int
	}{
		{"lucene", "terms.tsv", Config{}, 2, 306495},
		{"indri", "vocabulary.txt", Config{Name: indri, Stems: stems}, 1, 479163},
		{"indri-stop", "vocabulary.txt", Config{Name: indri, Stems: stems, Stopwords: stopwords}, 1, 479163},
	} {
		tokens := mustNew(t, c.config, Lexicon{}).Append(nil, text)
		if len(tokens) != c.length {
			t.Errorf("%s: %d tokens, want %d", c.folder, len(tokens), c.length)
		}
		counts := map[string]int{}
		for _, token := range tokens {
			counts[token.Term]++
		}
		for _, row := range readTable(t, "vaswani", c.folder, c.file) {
			if got := strconv.Itoa(counts[row[0]]); got != row[c.cfColumn] {
				t.Errorf("%s: %q occurs %s times, want %s", c.folder, row[0], got, row[c.cfColumn])
			}
		}
	}
}

func TestKrovetzAgreesWithIndri(t *testing.T) {
	stems := indriKrovetzStems(t)
	vaswaniVocabulary, allStems := wordSet{}, wordSet{}
	for _, row := range readTable(t, "vaswani", "indri", "vocabulary.txt") {
		vaswaniVocabulary.add(row[0])
	}
	text := vaswaniText(t)
	vaswaniWords := newWordSet(strings.Fields(text))
	var cacmOnly []string
	for word, stem := range stems {
		allStems.add(stem)
		if !vaswaniWords.has(word) {
			cacmOnly = append(cacmOnly, word)
		}
	}
	for _, c := range []struct {
		name, text string
		lexicon    Lexicon
		least      float64
	}{
		{"Vaswani's tokens", text, Lexicon{HasTerm: vaswaniVocabulary.has}, 0.995},
		{"words only in CACM", strings.Join(cacmOnly, " "), Lexicon{HasTerm: allStems.has}, 0.97},
		{"Vaswani's tokens with no vocabulary", text, Lexicon{}, 0.89},
	} {
		tokens := mustNew(t, Config{Name: indri, Stemmer: krovetz}, c.lexicon).Append(nil, c.text)
		agreeing := 0
		for _, token := range tokens {
			if token.Term == stems[token.Word] {
				agreeing++
			}
		}
		share := float64(agreeing) / float64(len(tokens))
		t.Logf("%s: %d of %d, %.2f%%", c.name, agreeing, len(tokens), 100*share)
		if share < c.least {
			t.Errorf("%s: want at least %.1f%%", c.name, 100*c.least)
		}
	}
}

func TestEnglishDetectionOnALabelledSample(t *testing.T) {
	docs := tweets(t)
	rand.New(rand.NewPCG(7, 7)).Shuffle(len(docs), func(i, j int) { docs[i], docs[j] = docs[j], docs[i] })
	sample := docs[:400]
	// Model-labelled: the places in the sample of the tweets that are not English.
	foreign := []int{
		3, 13, 16, 19, 25, 29, 39, 42, 43, 45, 48, 51, 52, 59, 73, 77, 81, 97, 105, 122, 134, 142, 164,
		175, 206, 212, 215, 222, 223, 246, 248, 249, 281, 286, 298, 300, 309, 316, 321, 328, 331, 360, 364, 366, 396,
	}
	found, mistaken := 0, 0
	for i := range sample {
		switch {
		case Describe(&sample[i]).English:
		case slices.Contains(foreign, i):
			found++
		default:
			mistaken++
		}
	}
	t.Logf("flagged %d of %d foreign tweets and %d of %d English ones", found, len(foreign), mistaken, len(sample)-len(foreign))
	if found < len(foreign)*2/3 || mistaken > 2 {
		t.Error("want two thirds of the foreign tweets and at most two English ones")
	}
}

func countWords(docs []record.Document) Lexicon {
	counts, total := map[string]int64{}, int64(0)
	for _, d := range docs {
		for word := range PlainWords(d.Text) {
			counts[word]++
			total++
		}
	}
	return Lexicon{WordCount: func(word string) int64 { return counts[word] }, Words: total}
}

// Each iteration takes all the reference tweets, starting with an empty cache.
func BenchmarkTweets(b *testing.B) {
	docs := tweets(b)
	lexicon := countWords(docs)
	for _, name := range Names() {
		b.Run(name, func(b *testing.B) {
			var tokens []record.Token
			for b.Loop() {
				a := mustNew(b, Config{Name: name}, lexicon)
				for i := range docs {
					tokens = a.AppendDocument(tokens[:0], &docs[i])
				}
			}
		})
	}
	for name, work := range map[string]func(*record.Document){
		"Describe": func(d *record.Document) { Describe(d) },
		"URLWords": func(d *record.Document) { URLWords(d.URL) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for i := range docs {
					work(&docs[i])
				}
			}
		})
	}
}

func TestKrovetzsIrregularStemsAreLucenes(t *testing.T) {
	words := slices.Sorted(maps.Keys(irregularForms()))
	for i, stem := range testenv.LuceneTerms(t, 9, testenv.KStemAnalyzer, words) {
		stem = strings.TrimSpace(stem)
		if got := (krovetzStemmer{known: newWordSet([]string{stem}).has}).stem(words[i]); got != stem {
			t.Errorf("%s gives %s, and in Lucene %s", words[i], got, stem)
		}
	}
}
