package rankers

import (
	"context"
	"math"
	"slices"

	"secondpass/internal/column"
	"secondpass/rankers/internal/kde"
	"secondpass/sql"
)

// This file holds the features of a document's date.

var kdeWeights = declare("kde.weights", "rank", "weight of each candidate in the density: rank, score or uniform", oneOf("rank", "score", "uniform"))

const howToDate = `give them a "time", "date" or "created_at" field, name theirs with --time-field, or use --tweet-times if their ids are tweet ids`

func init() {
	define("recency", byAge("days from the topic's time to the document's; negative for the past", func(days float64) float64 { return -days }))
	define("log_age", byAge("ln(1 + the document's age in hours)", func(days float64) float64 { return math.Log1p(24 * max(days, 0)) }))
	define("same_day", byAge("1 if the document is from the 24 hours before the topic", func(days float64) float64 {
		return indicator(0 <= days && days <= 1)
	}))
	define("kde", feature{about: "log density of the candidates' dates at the document's", compute: timeDensity})
}

// hasDates reports whether any candidate is dated, and notes it if none is.
func (t *Topic) hasDates() bool {
	dated := slices.ContainsFunc(t.Documents, func(d sql.Document) bool { return !d.Time.IsZero() })
	if !dated {
		t.Note("the documents have no dates; %s", howToDate)
	}
	return dated
}

// age is in days, or NaN. It goes by milliseconds since a Duration ends at 292 years.
func (t *Topic) age(d *sql.Document) float64 {
	if d.Time.IsZero() {
		return math.NaN()
	}
	return float64(t.now.UnixMilli()-d.Time.UnixMilli()) / float64(day.Milliseconds())
}

func byAge(about string, value func(days float64) float64) feature {
	dated := perDocument(about, func(t *Topic, d *sql.Document) float64 {
		if d.Time.IsZero() {
			return math.NaN()
		}
		return withoutNegativeZero(value(t.age(d)))
	})
	return feature{about: about, compute: func(ctx context.Context, t *Topic) (result, error) {
		t.hasDates()
		return dated.compute(ctx, t)
	}}
}

func timeDensity(_ context.Context, t *Topic) (result, error) {
	const rankScale, floor = 50, 1e-9
	weights := make([]float64, len(t.Documents))
	for i := range weights {
		switch kdeWeights.of(t) {
		case "rank":
			weights[i] = math.Exp(-float64(i) / rankScale)
		case "score":
			weights[i] = math.Exp(t.Scores[i] - t.Scores[0]) // scores are read as log probabilities
		default:
			weights[i] = 1
		}
	}
	values := t.overTime(weights, kde.Density)
	for i, density := range values {
		values[i] = math.Log(floor + density)
	}
	return result{values: column.Of(values)}, nil
}

// overTime applies a density estimate to the ages of the dated candidates.
func (t *Topic) overTime(weights []float64, estimate func(ages, weights []float64) []float64) []float64 {
	var places []int
	var ages, datedWeights []float64
	for i := range t.Documents {
		if age := t.age(&t.Documents[i]); !math.IsNaN(age) {
			places, ages, datedWeights = append(places, i), append(ages, age), append(datedWeights, weights[i])
		}
	}
	values := column.Missing(len(t.Documents))
	if t.hasDates() {
		for k, density := range estimate(ages, datedWeights) {
			values[places[k]] = density
		}
	}
	return values
}
