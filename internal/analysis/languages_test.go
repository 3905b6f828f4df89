package analysis

import (
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"secondpass/importers"
	"secondpass/internal/testenv"
)

// sentences holds a model-written one for each language that has an analyzer.
func sentences(t *testing.T) map[string]string {
	content, err := os.ReadFile("testdata/languages.tsv")
	if err != nil {
		t.Fatal(err)
	}
	byLanguage := map[string]string{}
	for line := range strings.Lines(string(content)) {
		name, text, _ := strings.Cut(strings.TrimSpace(line), "\t")
		byLanguage[name] = text
	}
	return byLanguage
}

// spaced writes terms as testenv.LuceneTerms does.
func spaced(t *testing.T, name string) func(text string) string {
	analyzer, err := New(Config{Name: name}, Lexicon{})
	if err != nil {
		t.Fatal(err)
	}
	return func(text string) string {
		var terms strings.Builder
		last := -1
		for _, token := range analyzer.Append(nil, text) {
			terms.WriteString(strings.Repeat(" ", token.Pos-last) + token.Term)
			last = token.Pos
		}
		return terms.String()
	}
}

// vocabulary returns the words that Snowball tests its stemmer on.
func vocabulary(t *testing.T, language string) []string {
	paths, _ := filepath.Glob("/usr/share/snowball/data/" + language + "/voc.txt*")
	if len(paths) == 0 {
		testenv.Missing(t, "no vocabulary of %s (install snowball-data)", language)
	}
	file, err := os.Open(paths[0])
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	var content io.Reader = file
	if filepath.Ext(paths[0]) == ".gz" {
		content, err = gzip.NewReader(file)
	}
	text, readErr := io.ReadAll(io.LimitReader(content, 2<<20))
	if err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	words := strings.Fields(string(text))
	return words[:len(words)-1]
}

var judgedIn = map[string]string{"french": "piaf", "german": "xquad-de", "russian": "xquad-ru", "arabic": "xquad-ar", "cjk": "xquad-zh", "thai": "xquad-th"}

func collectionTexts(t *testing.T, folder string) (texts []string) {
	for d, err := range importers.Documents(t.Context(), testenv.Data(t, "collections", folder, "docs.jsonl.gz"), importers.Options{}) {
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, d.Content())
	}
	return texts
}

func TestLanguagesAgreeWithLucene(t *testing.T) {
	for _, r := range languageRecipes {
		if r.luceneClass == "" {
			continue
		}
		t.Run(r.name, func(t *testing.T) {
			t.Parallel()
			sentence, ours := sentences(t)[r.name], spaced(t, r.name)
			var words, texts []string
			if r.name != "cjk" {
				words = vocabulary(t, r.name)
			}
			if judgedIn[r.name] != "" {
				texts = collectionTexts(t, judgedIn[r.name])
			}
			theirs := testenv.LuceneTerms(t, *luceneMajor, r.luceneClass, slices.Concat([]string{sentence}, words, texts))
			if ours(sentence) != theirs[0] {
				t.Errorf("\n got %s\nwant %s", ours(sentence), theirs[0])
			}
			var differing []string
			for i, text := range slices.Concat(words, texts) {
				if ours(text) != theirs[1+i] {
					differing = append(differing, firstDifference(ours(text), theirs[1+i], text))
				}
			}
			t.Logf("%s: of %d words and %d texts, %d differ: %q", r.name, len(words), len(texts), len(differing), differing[:min(5, len(differing))])
			if len(differing) > mostDiffering[r.name] {
				t.Errorf("at most %d should differ", mostDiffering[r.name])
			}
		})
	}
}

var luceneMajor = flag.Int("lucene", 9, "compare the languages with this version")

// Bleve's Snowball is older than Lucene's, and treats numbers and foreign vowels otherwise.
var mostDiffering = map[string]int{"danish": 1, "finnish": 8}

func firstDifference(ours, theirs, text string) string {
	a, b := strings.Split(ours+" ", " "), strings.Split(theirs+" ", " ")
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return fmt.Sprintf("%.20s: %s, not %s", text, a[i], b[i])
		}
	}
	return fmt.Sprintf("%.20s: %q, not %q", text, ours, theirs)
}

func languageOf(texts ...string) string {
	var e Evidence
	for _, text := range texts {
		e.Add(text)
	}
	return e.Language()
}

func TestOneSentenceTellsItsLanguage(t *testing.T) {
	cases := sentences(t)
	cases[English] = "The bridge over the Rio de la Plata was closed after the storm."
	cases[""] = "sea wall, sea gull, die cast, a b c"
	cases[Other] = "Міст закрили після шторму, і інженери кажуть, що його не можна відкрити."
	for want, text := range cases {
		if got := languageOf(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEveryJudgedCollectionTellsItsLanguage(t *testing.T) {
	folders, _ := filepath.Glob(filepath.Join(testenv.Data(t, "collections"), "*", "docs.jsonl.gz"))
	for _, path := range folders {
		folder := filepath.Base(filepath.Dir(path))
		got := languageOf(collectionTexts(t, folder)[:50]...)
		if isEnglish := !slices.Contains(slices.Collect(maps.Values(judgedIn)), folder); isEnglish && got != English || !isEnglish && judgedIn[got] != folder {
			t.Errorf("%s is taken for %q", folder, got)
		}
	}
}

func TestFunctionWordsAreThoseOfTheLanguage(t *testing.T) {
	for _, c := range []struct {
		config         Config
		language, want string
	}{
		{Config{Name: "french"}, "", "eau but"},
		{Config{Name: "indri"}, "french", "eau but"},
		{Config{Name: "standard"}, "", "quelle est eau de"},
	} {
		analyzer, _ := New(c.config, Lexicon{Language: c.language})
		var kept []string
		for _, token := range analyzer.Append(nil, "Quelle est eau de but http") {
			if analyzer.Selectable(token.Term) {
				kept = append(kept, token.Word)
			}
		}
		if got := strings.Join(kept, " "); got != c.want {
			t.Errorf("%v in %q: got %s", c.config.Name, c.language, got)
		}
	}
}

func TestThaiIsCutIntoPairsWithTheirMarks(t *testing.T) {
	if got := spaced(t, "thai")("ท่าเรือ Bangkok ปี ๒๕"); got != " ท่า าเ เรื รือ bangkok ปี 25" {
		t.Errorf("got %q", got)
	}
}
