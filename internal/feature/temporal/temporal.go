package temporal

import (
	"context"
	"math"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/feature/temporal/kde"
	"secondpass/internal/store"
)

// This file holds the features of a document's date.

var kdeWeights = feature.Declare("kde.weights", "rank", "weight of each candidate in the density: rank, score or uniform", feature.OneOf("rank", "score", "uniform"))

func recency(days float64) float64 { return -days }

func logAge(days float64) float64 { return math.Log1p(24 * max(days, 0)) }

func sameDay(days float64) float64 { return column.Indicator(0 <= days && days <= 1) }

// SignedLogAge is log_age, but below 0 for a document from after the topic's time.
var SignedLogAge = byAge("", "", func(days float64) float64 { return math.Copysign(logAge(math.Abs(days)), days) }).Compute

// age is in days, or NaN. It goes by milliseconds since a Duration ends at 292 years.
func age(t *feature.Topic, d *store.Document) float64 {
	if d.Time.IsZero() {
		return math.NaN()
	}
	return float64(t.Query.Time.UnixMilli()-d.Time.UnixMilli()) / float64(feature.Day.Milliseconds())
}

func byAge(name, about string, value func(days float64) float64) feature.Feature {
	dated := feature.PerDocument(name, about, func(t *feature.Topic, d *store.Document) float64 {
		if d.Time.IsZero() {
			return math.NaN()
		}
		return column.WithoutNegativeZero(value(age(t, d)))
	})
	return feature.Feature{Name: name, About: about, Needs: feature.Needs{Time: true}, Compute: func(ctx context.Context, t *feature.Topic) (feature.Result, error) {
		feature.HasDates(t)
		return dated.Compute(ctx, t)
	}}
}

func timeDensity(_ context.Context, t *feature.Topic) (feature.Result, error) {
	const rankScale, floor = 50, 1e-9
	weights := make([]float64, len(t.Documents))
	for i := range weights {
		switch kdeWeights.Of(t) {
		case "rank":
			weights[i] = math.Exp(-float64(i) / rankScale)
		case "score":
			weights[i] = math.Exp(t.Scores[i] - t.Scores[0]) // scores are read as log probabilities
		default:
			weights[i] = 1
		}
	}
	values := OverTime(t, weights, kde.Density)
	for i, density := range values {
		values[i] = math.Log(floor + density)
	}
	return feature.Of(values), nil
}

// OverTime applies a density estimate to the ages of the dated candidates.
func OverTime(t *feature.Topic, weights []float64, estimate func(ages, weights []float64) []float64) []float64 {
	var places []int
	var ages, datedWeights []float64
	for i := range t.Documents {
		if days := age(t, &t.Documents[i]); !math.IsNaN(days) {
			places, ages, datedWeights = append(places, i), append(ages, days), append(datedWeights, weights[i])
		}
	}
	values := column.Missing(len(t.Documents))
	if feature.HasDates(t) {
		for k, density := range estimate(ages, datedWeights) {
			values[places[k]] = density
		}
	}
	return values
}
