package signals

import (
	"cmp"
	"context"

	"secondpass/internal/analysis"
	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Language is 0 only for a document that is plainly in another language than the topic's.
var Language = feature.Feature{Name: "language", About: "1 unless it is in another language than the topic and its candidates", Binary: true, Compute: inLanguage}

func inLanguage(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	var query analysis.Evidence
	query.Add(t.Query.Text)
	asked, usual := query.Language(), store.LanguageOf(t.Collection)
	// Whether a document is English is stored, which spares most topics reading any text.
	if cmp.Or(asked, usual, analysis.English) == analysis.English && 2*countEnglish(t) >= len(t.Documents) {
		return t.Feature(ctx, english)
	}
	contents, err := feature.Contents(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	readings := make([]reading, len(contents))
	for i := range contents {
		readings[i] = read(&contents[i])
	}
	language := topicLanguage(readings, asked, usual)
	if language == analysis.English {
		return t.Feature(ctx, english)
	}
	values := column.Missing(len(contents))
	for i, r := range readings {
		if t.Documents[i].Found {
			values[i] = column.Indicator(language == "" || !r.contradicts(language))
		}
	}
	return feature.Of(values), nil
}

func countEnglish(t *feature.Topic) (n int) {
	for i := range t.Documents {
		if t.Documents[i].Signals.English || !t.Documents[i].Found {
			n++
		}
	}
	return n
}

// reading is what a document shows of its language. Its own tag settles that.
type reading struct {
	tagged   string
	evidence analysis.Evidence
}

func read(d *record.Document) reading {
	r := reading{tagged: analysis.LanguageOfTag(d.Lang)}
	if r.tagged == "" {
		r.evidence.Add(d.Content())
	}
	return r
}

func (r *reading) contradicts(language string) bool {
	if r.tagged != "" {
		return r.tagged != language
	}
	return r.evidence.Contradicts(language)
}

// topicLanguage is the query's or else the collection's, if enough candidates have
// it. Failing that it is most candidates', or "".
func topicLanguage(readings []reading, asked, usual string) string {
	// A query is short, and may be a foreign name, so it needs more support.
	const askedShare, usualShare = 1.0 / 3, 0.1
	votes, voters := map[string]float64{}, 0.0
	for i := range readings {
		if language := cmp.Or(readings[i].tagged, readings[i].evidence.Language()); language != "" {
			voters++
			votes[language]++
		}
	}
	all := float64(len(readings))
	switch {
	case asked != "" && votes[asked] >= askedShare*all:
		return asked
	case usual != "" && votes[usual] >= usualShare*voters:
		return usual
	}
	for language, n := range votes {
		if 2*n > all {
			return language
		}
	}
	return ""
}
