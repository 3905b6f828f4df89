// Package user lets users add features, in SQL or in Go.
package user

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"

	"secondpass/internal/feature"
	"secondpass/internal/feature/meaning"
	"secondpass/internal/feature/retrieval"
)

// Family has no features of its own.
var Family = feature.Family{Settings: []feature.Declaration{sqlTimeout}}

var sqlTimeout = feature.Declare("sql.timeout", "10s", "how long a SQL feature may take for one topic", feature.PositiveSpan)

// usesVectors spares a query that does not the cost of encoding every candidate.
var usesVectors = regexp.MustCompile(`(?i)\b(candidate_vectors|query_vector)\b`)

// SQL makes a feature of a query that returns doc and value.
func SQL(name, query string) feature.Feature {
	needs := feature.Needs{Everything: true, Vectors: usesVectors.MatchString(query)}
	return feature.Feature{Name: name, Volatile: true, Needs: needs, Compute: func(ctx context.Context, t *feature.Topic) (feature.Result, error) {
		args := map[string]any{"topic": t.Query.ID, "query": t.Query.Text, "run": t.Query.Run, "mu": retrieval.Mu.Of(t)}
		if needs.Vectors {
			if err := showVectors(ctx, t, args); err != nil {
				return feature.Result{}, fmt.Errorf("%s: %w", name, err)
			}
		}
		limited, cancel := context.WithTimeout(ctx, sqlTimeout.Of(t))
		defer cancel()
		values, err := t.Sums.UserFeature(limited, query, t.Query.Indexed, args)
		if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
			err = fmt.Errorf("it took longer than %v; raise that with --set sql.timeout=", sqlTimeout.Of(t))
		}
		if err != nil {
			return feature.Result{}, fmt.Errorf("%s: %w", name, err)
		}
		if values.NullN() == values.Len() {
			t.Note("%s gives no candidate a value; it must return a candidate's doc and then a number", name)
		}
		return feature.Result{Values: values}, nil
	}}
}

func showVectors(ctx context.Context, t *feature.Topic, args map[string]any) error {
	query, vectors, err := meaning.Whole(ctx, t)
	if err != nil {
		return err
	}
	args["query_vector"] = query.Bytes()
	return t.Sums.ShowVectors(vectors)
}

// Feature is a feature written in Go.
type Feature interface {
	// Values returns one value for each candidate, with NaN where there is none.
	// It is called from several goroutines at once, each with its own topic.
	Values(ctx context.Context, query Query, candidates []Candidate) ([]float64, error)
}

// Query is a topic as a Feature sees it.
type Query struct {
	ID, Text string
	Terms    []string  // analysed, in order
	Time     time.Time // T; zero if nothing has a date
}

// Candidate is a document as a Feature sees it.
type Candidate struct {
	ID    string
	Rank  int // in the first stage, from 1
	Score float64

	// Found is false if the document is unknown, and the rest is then empty.
	Found            bool
	Title, Text, URL string
	Terms            []string // analysed, in order
	Time             time.Time
	Fields           map[string]float64
}

// Go wraps a feature that a program has registered.
func Go(name string, f Feature) feature.Feature {
	compute := func(ctx context.Context, t *feature.Topic) (feature.Result, error) {
		values, err := callFeature(ctx, t, f)
		if err != nil {
			return feature.Result{}, fmt.Errorf("feature %s: %w", name, err)
		}
		return feature.Of(values), nil
	}
	return feature.Feature{Name: name, About: "registered by this program", Needs: feature.Needs{Time: true}, Volatile: true, Compute: compute}
}

func callFeature(ctx context.Context, t *feature.Topic, f Feature) ([]float64, error) {
	contents, err := feature.Contents(ctx, t)
	if err != nil || len(contents) == 0 {
		return nil, err
	}
	query := Query{ID: t.Query.ID, Text: t.Query.Text, Time: t.Query.Time}
	for _, token := range t.Query.IndexedTokens {
		query.Terms = append(query.Terms, token.Term)
	}
	candidates := make([]Candidate, len(contents))
	for i, c := range contents {
		d := &t.Documents[i]
		candidates[i] = Candidate{ID: d.ID, Rank: t.Ranks[i], Score: t.Scores[i], Found: d.Found,
			Title: c.Title, Text: c.Text, URL: c.URL, Time: d.Time, Fields: c.Fields}
		for _, term := range d.Terms() {
			candidates[i].Terms = append(candidates[i].Terms, term)
		}
	}
	values, err := f.Values(ctx, query, candidates)
	switch {
	case err != nil:
		return nil, err
	case len(values) != len(candidates):
		return nil, fmt.Errorf("it returned %d values for %d candidates", len(values), len(candidates))
	case slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) }):
		return nil, errors.New("it returned an infinite value")
	}
	return slices.Clone(values), nil
}
