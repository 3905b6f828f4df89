package store

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"secondpass/internal/analysis"
	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
)

// DescribeAnalyzer names an analyzer in a few words.
func DescribeAnalyzer(c analysis.Config) string {
	var details []string
	if c.Stemmer != "" {
		details = append(details, "stemmer "+c.Stemmer)
	}
	if c.Stopwords != nil {
		details = append(details, fmt.Sprintf("%d stopwords", len(c.Stopwords)))
	}
	if len(c.Stems) > 0 {
		details = append(details, fmt.Sprintf("%d exact stems", len(c.Stems)))
	}
	if len(c.Skip) > 0 {
		details = append(details, "skipping "+strings.Join(c.Skip, " and "))
	}
	name := cmp.Or(c.Name, "english")
	if len(details) == 0 {
		return name
	}
	return name + " (" + strings.Join(details, ", ") + ")"
}

var likelyAnalyzers = []analysis.Config{
	{Name: "english"},
	{Name: "standard"},
	{Name: "whitespace"},
	{Name: "indri", Stemmer: "krovetz"},
	{Name: "indri", Stemmer: "porter"},
	{Name: "indri"},
}

// fit is how an analyzer's terms for a sample of text meet the engine's.
type fit struct {
	unknown  float64  // a share
	examples []string // the most frequent of the unknown terms
}

// checkFit analyses a sample of the collection's text and returns a caveat if
// its terms are not the engine's.
func (tx *Tx) checkFit(ctx context.Context, c *Collection, partial bool) (string, error) {
	// The tolerance allows for approximate stemming, and for the words that a few
	// queries have and the collection lacks.
	tolerance, fewestUnknown := 0.02, 1
	sample, err := tx.conn.Strings(ctx, `SELECT substr(title || ' ' || text, 1, 5000) FROM document
		WHERE collection = :c AND no % :step = 0 AND text <> '' LIMIT 1000`, sqlite.Args{"c": c.no, "step": c.Documents/500 | 1})
	if err == nil && len(sample) == 0 && !partial {
		tolerance, fewestUnknown = 0.15, 3
		sample, err = tx.conn.Strings(ctx, `SELECT text FROM topic t
			WHERE text NOT IN (SELECT text FROM engine_query WHERE collection = :c)
				AND (id, version) NOT IN (
					SELECT query_id, query_version FROM run JOIN ranking ON ranking.run = run.no WHERE collection <> :c AND query_id IS NOT NULL
					EXCEPT
					SELECT query_id, query_version FROM run JOIN ranking ON ranking.run = run.no WHERE collection = :c)
			LIMIT 1000`, sqlite.Args{"c": c.no})
	}
	if err != nil || len(sample) == 0 {
		return "", err
	}
	measure, subject := tx.unknownToEngine, "of the text's terms are not in the engine's statistics"
	if partial {
		measure, subject, tolerance = tx.unknownToSample, "of the engine's top terms never come out of the analyzer", 0.2
	}
	own, err := tx.tryAnalyzer(ctx, c, c.Analyzer, sample, measure, false)
	if err != nil || own.unknown <= tolerance || len(own.examples) < fewestUnknown {
		return "", err
	}
	advice, err := tx.guessAnalyzer(ctx, c, sample, measure, !partial)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("the analyzer %s does not fit the statistics: %.1f%% %s (%s); %s",
		DescribeAnalyzer(c.Analyzer), 100*own.unknown, subject, strings.Join(own.examples, ", "), advice), nil
}

// recheckFit holds new topics against statistics that came with no text to check.
func (tx *Tx) recheckFit(ctx context.Context, c *Collection) error {
	if !tx.newTopics || c.Role != Target || !c.Statistics.FromEngine {
		return nil
	}
	hasText, err := tx.conn.Int(ctx, "SELECT 1 FROM document WHERE collection = :c AND text <> '' LIMIT 1", sqlite.Args{"c": c.no})
	if err != nil || hasText == 1 {
		return err
	}
	return tx.settleStatistics(ctx, c)
}

// guessAnalyzer tries the usual analyzers. It can leave function words out, so
// that an unknown stop list does not hide the stemmer.
func (tx *Tx) guessAnalyzer(ctx context.Context, c *Collection, sample []string, measure fitMeasure, contentOnly bool) (string, error) {
	const clearlyBetter, plausible = 0.005, 0.2
	advice := "check --analyzer, and that the text and the statistics are of one collection"
	best := plausible
	for i, config := range slices.Concat([]analysis.Config{c.Analyzer}, likelyAnalyzers, []analysis.Config{analysis.For(c.language)}) {
		trial, err := tx.tryAnalyzer(ctx, c, config, sample, measure, contentOnly)
		if err != nil {
			return "", err
		}
		if trial.unknown < best-clearlyBetter {
			best, advice = trial.unknown, "the likely analyzer is "+DescribeAnalyzer(config)
			if i == 0 {
				advice = "the stemmer seems right, so check the stop list (--stopwords, --indri-manifest)"
			}
		}
	}
	return advice, nil
}

type fitMeasure func(context.Context, *Collection, map[string]int) (fit, error)

func (tx *Tx) tryAnalyzer(ctx context.Context, c *Collection, config analysis.Config, sample []string,
	measure fitMeasure, contentOnly bool,
) (fit, error) {
	trial := &Collection{no: c.no, Analyzer: config, vocabulary: c, language: c.language}
	analyzer, err := tx.newAnalyzer(ctx, trial)
	if err != nil {
		return fit{}, err
	}
	counts := map[string]int{}
	for _, text := range sample {
		for _, token := range analyzer.Append(nil, text) {
			if token.Term != "" && (!contentOnly || analyzer.Selectable(token.Term)) {
				counts[postings.Key(token.Term)]++
			}
		}
	}
	return measure(ctx, c, counts)
}

// unknownToEngine measures the sample's tokens that a whole vocabulary lacks.
func (tx *Tx) unknownToEngine(ctx context.Context, c *Collection, counts map[string]int) (fit, error) {
	terms := slices.Collect(maps.Keys(counts))
	if err := tx.load("wanted", sqlite.Serial(len(terms)), sqlite.Texts(terms)); err != nil {
		return fit{}, err
	}
	unknown, err := tx.conn.Strings(ctx, `SELECT key FROM wanted
		WHERE NOT EXISTS (SELECT 1 FROM engine_term WHERE collection = :c AND term = key)`, sqlite.Args{"c": c.no})
	return newFit(counts, unknown), err
}

// unknownToSample measures the other way round, for a list of top terms.
func (tx *Tx) unknownToSample(ctx context.Context, c *Collection, counts map[string]int) (fit, error) {
	top := map[string]int{}
	var unknown []string
	err := tx.conn.Each(ctx, "SELECT term FROM engine_term WHERE collection = :c ORDER BY cf DESC, term LIMIT :most",
		sqlite.Args{"c": c.no, "most": min(100, len(counts)/20)}, func(row sqlite.Row) {
			if top[row.Text(0)] = 1; counts[row.Text(0)] == 0 {
				unknown = append(unknown, row.Text(0))
			}
		})
	return newFit(top, unknown), err
}

func newFit(counts map[string]int, unknown []string) fit {
	total, missed := 0, 0
	for _, n := range counts {
		total += n
	}
	for _, term := range unknown {
		missed += counts[term]
	}
	slices.SortFunc(unknown, func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	return fit{unknown: float64(missed) / float64(max(total, 1)), examples: unknown[:min(5, len(unknown))]}
}
