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
	expected := cmp.Or(query.Language(), store.LanguageOf(t.Collection), analysis.English)
	// Whether a document is English is stored, which spares most topics reading any text.
	if expected == analysis.English && 2*countEnglish(t) >= len(t.Documents) {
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
	language := topicLanguage(readings, expected)
	if language == analysis.English {
		return t.Feature(ctx, english)
	}
	values := column.Missing(len(contents))
	for i, r := range readings {
		if t.Documents[i].Found {
			values[i] = column.Indicator(!r.contradicts(language))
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

// topicLanguage is the one that the query or the collection leads one to expect,
// unless few candidates have it. It is then the candidates' commonest.
func topicLanguage(readings []reading, expected string) string {
	const fewShare = 0.1
	votes, voters, commonest := map[string]float64{}, 0.0, expected
	for i := range readings {
		language := cmp.Or(readings[i].tagged, readings[i].evidence.Language())
		if language == "" {
			continue
		}
		voters++
		votes[language]++
		if votes[language] > votes[commonest] {
			commonest = language
		}
	}
	if votes[expected] >= fewShare*voters {
		return expected
	}
	return commonest
}
