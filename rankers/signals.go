package rankers

import (
	"context"
	"math"

	"secondpass/internal/column"
	"secondpass/internal/record"
	"secondpass/sql"
)

// This file holds the features that do not look at the query.

func init() {
	for name, signal := range map[string]struct {
		about string
		value func(*sql.Document) float64
	}{
		"has_url":  {"1 if the document has a link", func(d *sql.Document) float64 { return indicator(d.Signals.HasURL) }},
		"retweet":  {"1 if it is a retweet", func(d *sql.Document) float64 { return indicator(d.Signals.Retweet) }},
		"reply":    {"1 if it is a reply", func(d *sql.Document) float64 { return indicator(d.Signals.Reply) }},
		"english":  {"1 if it is in English", func(d *sql.Document) float64 { return indicator(d.Signals.English) }},
		"hashtags": {"how many hashtags it has", func(d *sql.Document) float64 { return float64(d.Signals.Hashtags) }},
		"mentions": {"how many users it mentions", func(d *sql.Document) float64 { return float64(d.Signals.Mentions) }},
		"length":   {"ln(1 + its length in terms)", func(d *sql.Document) float64 { return math.Log1p(float64(d.Length)) }},
	} {
		define(name, perDocument(signal.about, func(_ *Topic, d *sql.Document) float64 { return signal.value(d) }))
	}
	logCount := func(n float64) float64 { return math.Log1p(max(n, 0)) }
	define("followers", fieldFeature("ln(1 + its author's followers)", record.FieldFollowers, logCount))
	define("retweets", fieldFeature("ln(1 + how often it was retweeted)", record.FieldRetweets, logCount))

	families["field"] = family{"NAME", "a numeric field of the document", func(name string) feature {
		return fieldFeature("", name, func(value float64) float64 { return value })
	}}
	families["run"] = family{"NAME", "the document's score in another run", func(name string) feature {
		return feature{
			compute: func(ctx context.Context, t *Topic) (result, error) { return t.scoresIn(ctx, name) },
			depends: func(*Topic) dependency { return dependency{sources: []string{sql.Run{Name: name}.Source()}} },
		}
	}}
}

func fieldFeature(about, field string, transform func(float64) float64) feature {
	return feature{about: about, compute: func(ctx context.Context, t *Topic) (result, error) {
		contents, err := t.contents(ctx)
		values := column.Missing(len(contents))
		for i := range contents {
			if value, ok := contents[i].Fields[field]; ok {
				values[i] = transform(value)
			}
		}
		r := result{values: column.Of(values)}
		if r.values.NullN() == len(values) {
			t.Note("no candidate has a numeric field %q", field)
		}
		return r, err
	}}
}

func (t *Topic) scoresIn(ctx context.Context, name string) (result, error) {
	run, err := t.plan.catalog.Run(name)
	if err != nil {
		return result{}, err
	}
	hits, err := t.plan.hitsIn(ctx, t.session, run, t.ID())
	scores := make(map[string]float64, len(hits))
	for _, hit := range hits {
		scores[hit.Doc] = hit.Score
	}
	values := column.Missing(len(t.Documents))
	for i := range t.Documents {
		if score, ok := scores[t.Documents[i].ID]; ok {
			values[i] = score
		} else {
			t.Note("the run %s lacks some candidates, which count as its mean", name)
		}
	}
	return result{values: column.Of(values)}, err
}
