// Package signals holds the features that do not look at the query.
package signals

import (
	"context"
	"math"

	"secondpass/internal/analysis"
	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Family lists what this package adds.
var Family = feature.Family{
	Features: []feature.Feature{
		flag("has_url", "1 if the document has a link", func(s analysis.Signals) bool { return s.HasURL }),
		flag("retweet", "1 if it is a retweet", func(s analysis.Signals) bool { return s.Retweet }),
		flag("reply", "1 if it is a reply", func(s analysis.Signals) bool { return s.Reply }),
		english,
		Language,
		count("hashtags", "how many hashtags it has", func(s analysis.Signals) int { return s.Hashtags }),
		count("mentions", "how many users it mentions", func(s analysis.Signals) int { return s.Mentions }),
		feature.PerDocument("length", "ln(1 + its length in terms)", logLength),
		fromField("followers", "ln(1 + its author's followers)", record.FieldFollowers, logCount),
		fromField("retweets", "ln(1 + how often it was retweeted)", record.FieldRetweets, logCount),
	},
	Patterns: []feature.Pattern{
		{Prefix: "field", Argument: "NAME", About: "a numeric field of the document", Make: plainField},
		{Prefix: "run", Argument: "NAME", About: "the document's score in another run", Make: otherRun},
	},
}

var english = flag("english", "1 if it is in English", func(s analysis.Signals) bool { return s.English })

func flag(name, about string, has func(analysis.Signals) bool) feature.Feature {
	f := feature.PerDocument(name, about, func(_ *feature.Topic, d *store.Document) float64 { return column.Indicator(has(d.Signals)) })
	return feature.AsBinary(f)
}

func count(name, about string, n func(analysis.Signals) int) feature.Feature {
	return feature.PerDocument(name, about, func(_ *feature.Topic, d *store.Document) float64 { return float64(n(d.Signals)) })
}

func logLength(_ *feature.Topic, d *store.Document) float64 { return math.Log1p(float64(d.Length)) }

func logCount(n float64) float64 { return math.Log1p(max(n, 0)) }

func plainField(name string) feature.Feature {
	return fromField("field:"+name, "", name, func(value float64) float64 { return value })
}

func otherRun(name string) feature.Feature {
	compute := func(ctx context.Context, t *feature.Topic) (feature.Result, error) { return scoresIn(ctx, t, name) }
	return feature.Feature{Name: "run:" + name, Needs: feature.Needs{Run: name}, Compute: compute}
}

func fromField(name, about, field string, transform func(float64) float64) feature.Feature {
	return feature.Feature{Name: name, About: about, Compute: func(ctx context.Context, t *feature.Topic) (feature.Result, error) {
		contents, err := feature.Contents(ctx, t)
		values := column.Missing(len(contents))
		for i := range contents {
			if value, ok := contents[i].Fields[field]; ok {
				values[i] = transform(value)
			}
		}
		r := feature.Of(values)
		if r.Values.NullN() == len(values) {
			t.Note("no candidate has a numeric field %q", field)
		}
		return r, err
	}}
}

func scoresIn(ctx context.Context, t *feature.Topic, name string) (feature.Result, error) {
	run, err := t.Sources.Catalog().Run(name)
	if err != nil {
		return feature.Result{}, err
	}
	hits, err := t.Sources.HitsIn(ctx, run)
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
	return feature.Of(values), err
}
