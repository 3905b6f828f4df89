package store

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/bits"
	"slices"
	"strings"

	"secondpass/internal/analysis"
	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// languageSample is about how many documents a collection's language is told from.
const languageSample = 200

// LanguageOf returns what analysis.Evidence found in a collection's documents.
func LanguageOf(c *Collection) string { return c.language }

// Detects reports whether a collection's analyzer follows its language, since nobody has chosen one.
func Detects(c *Collection) bool { return c.detects }

// mayChangeLanguage spares a large collection a new sample for every few documents.
func mayChangeLanguage(before, added int64) bool {
	doubles := bits.Len64(uint64(before)) < bits.Len64(uint64(before+added))
	return doubles || 100*added >= before
}

// GuessAnalyzer returns the one that suits a stream's first documents.
func GuessAnalyzer(documents iter.Seq2[record.Document, error]) (analysis.Config, error) {
	next, stop := iter.Pull2(documents)
	defer stop()
	_, config, err := readFirst(next)
	return config, err
}

func readFirst(next func() (record.Document, error, bool)) (first []record.Document, suited analysis.Config, err error) {
	var evidence analysis.Evidence
	for size := 0; len(first) < languageSample && size < batchBytes; {
		d, err, more := next()
		if err != nil {
			return nil, suited, err
		}
		if !more {
			break
		}
		evidence.Add(d.Content())
		first = append(first, d)
		size += documentSize(&d)
	}
	return first, analysis.For(evidence.Language()), nil
}

// guessLanguage sets the analyzer by a stream's first documents, so that it seldom
// has to be analysed twice. It returns the whole stream, and what releases it.
func (tx *Tx) guessLanguage(ctx context.Context, c *Collection, documents iter.Seq2[record.Document, error],
) (iter.Seq2[record.Document, error], func(), error) {
	next, stop := iter.Pull2(documents)
	first, config, err := readFirst(next)
	if err != nil {
		return nil, stop, err
	}
	return parallel.Resume(first, next), stop, tx.adoptDetected(ctx, c, config)
}

func (tx *Tx) adoptDetected(ctx context.Context, c *Collection, config analysis.Config) error {
	if SameAnalyzer(config, c.Analyzer) {
		return nil
	}
	return tx.update(ctx, sqlite.Args{"c": c.no, "analyzer": toJSON(config)}, "UPDATE collection SET analyzer = :analyzer WHERE no = :c")
}

// settleLanguage goes by documents spread evenly over the ids, so that their order in the files does not matter.
func (tx *Tx) settleLanguage(ctx context.Context, name string) error {
	c := tx.catalog.Collection(name)
	if !tx.work(c).detect {
		return nil
	}
	tx.work(c).detect = false
	sample, err := sampleTexts(ctx, tx.conn, c.no, c.Documents)
	if err != nil {
		return err
	}
	language, before := languageOfTexts(sample), c.language
	if language != before {
		tx.work(c).changed = true
		if err := tx.update(ctx, sqlite.Args{"c": c.no, "language": language}, "UPDATE collection SET language = :language WHERE no = :c"); err != nil {
			return err
		}
	}
	if !c.detects {
		return nil
	}
	config, err := tx.analyzerFor(ctx, c, language, sample)
	if err != nil {
		return err
	}
	if len(sample) > 0 && (language != before || !SameAnalyzer(config, c.Analyzer)) {
		reason := "so"
		if !SameAnalyzer(config, analysis.For(language)) {
			reason = "and by the engine's terms"
		}
		tx.store.tell(fmt.Sprintf("the documents of collection %s look %s, %s the analyzer is %s; --analyzer chooses another",
			name, DescribeLanguage(language), reason, DescribeAnalyzer(config)))
	}
	return tx.adoptDetected(ctx, c, config)
}

// recordLanguages is for the collections of a format that did not have them.
func recordLanguages(ctx context.Context, conn *sqlite.Conn) error {
	sizes := map[int64]int64{}
	err := conn.Each(ctx, "SELECT no, documents FROM collection WHERE language = ''", nil, func(row sqlite.Row) { sizes[row.Int(0)] = row.Int(1) })
	if err != nil {
		return err
	}
	for no, documents := range sizes {
		sample, err := sampleTexts(ctx, conn, no, documents)
		if err != nil {
			return err
		}
		err = conn.Exec(ctx, sqlite.Args{"c": no, "language": languageOfTexts(sample)}, "UPDATE collection SET language = :language WHERE no = :c")
		if err != nil {
			return err
		}
	}
	return nil
}

func languageOfTexts(texts []string) string {
	var evidence analysis.Evidence
	for _, text := range texts {
		evidence.Add(text)
	}
	return evidence.Language()
}

func sampleTexts(ctx context.Context, conn *sqlite.Conn, collection, documents int64) (sample []string, err error) {
	args := sqlite.Args{"c": collection, "after": "", "skip": documents / languageSample}
	for found := true; found && err == nil; {
		found = false
		err = conn.Each(ctx, `SELECT id, substr(title || ' ' || text, 1, 1000) FROM document WHERE no = (
			SELECT no FROM document WHERE collection = :c AND id > :after ORDER BY id LIMIT 1 OFFSET :skip)`, args, func(row sqlite.Row) {
			found, args["after"] = true, row.Text(0)
			sample = append(sample, row.Text(1))
		})
	}
	return sample, err
}

// analyzerFor returns a language's analyzer, unless the engine's terms are more like another's.
func (tx *Tx) analyzerFor(ctx context.Context, c *Collection, language string, sample []string) (analysis.Config, error) {
	best := analysis.For(language)
	rivals := []analysis.Config{DefaultAnalyzer()}
	if ServerField(c) != "" {
		rivals = slices.Clone(serverAnalyzers)
	}
	rivals = slices.DeleteFunc(rivals, func(rival analysis.Config) bool { return SameAnalyzer(rival, best) })
	if c.engine.Terms == 0 || len(rivals) == 0 {
		return best, nil
	}
	least := math.Inf(1)
	for _, config := range append([]analysis.Config{best}, rivals...) {
		trial, err := tx.tryAnalyzer(ctx, c, config, sample, tx.unknownToEngine, false)
		if err != nil {
			return best, err
		}
		if trial.unknown < least {
			best, least = config, trial.unknown
		}
	}
	return best, nil
}

// serverAnalyzers are like those that a server's fields often have.
var serverAnalyzers = []analysis.Config{
	{Name: "english"},
	{Name: "standard"},
	{Name: "english", Stemmer: "none"},
	{Name: "whitespace"},
}

// languageCaveat is for an analyzer that was chosen for English, over other text.
func languageCaveat(c *Collection) []string {
	forEnglish := c.Analyzer.Name == analysis.English || c.Analyzer.EffectiveStemmer() == "porter" || c.Analyzer.UsesVocabulary()
	if !forEnglish || c.language == "" || c.language == analysis.English || c.Role != Target {
		return nil
	}
	return []string{fmt.Sprintf("the documents look %s, but the analyzer %s is for English; %s would suit them",
		DescribeLanguage(c.language), DescribeAnalyzer(c.Analyzer), analysis.For(c.language).Name)}
}

// DescribeLanguage ends the sentence "the documents look …".
func DescribeLanguage(language string) string {
	switch language {
	case "":
		return "English"
	case analysis.Other:
		return "to be in a language that is not known here"
	case "cjk":
		return "Chinese, Japanese or Korean"
	case "thai":
		return "Thai, Lao, Khmer or Burmese"
	}
	return strings.ToUpper(language[:1]) + language[1:]
}
