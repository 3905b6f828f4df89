package rankers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"

	"secondpass/internal/column"
	"secondpass/internal/record"
	"secondpass/sql"
)

// This file lets users add features, in SQL or in Go.

const sqlSuffix = ".sql"

var sqlTimeout = declare("sql.timeout", "10s", "how long a SQL feature may take for one topic", positiveSpan)

func sqlFeature(name, query string) feature {
	return feature{volatile: true, depends: onEverything, compute: func(ctx context.Context, t *Topic) (result, error) {
		limited, cancel := context.WithTimeout(ctx, sqlTimeout.of(t))
		defer cancel()
		values, err := t.workspace.UserFeature(limited, query, t.indexedQuery(),
			map[string]any{"topic": t.ID(), "query": t.input.Query.Text, "run": t.input.Run, "mu": mu.of(t)})
		if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
			err = fmt.Errorf("it took longer than %v; raise that with --set sql.timeout=", sqlTimeout.of(t))
		}
		if err != nil {
			return result{}, fmt.Errorf("%s: %w", name, err)
		}
		return result{values: values}, nil
	}}
}

// onEverything is the dependency of a query that may read any table.
func onEverything(*Topic) dependency { return dependency{sources: []string{sql.AnySource}} }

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

var featureName = regexp.MustCompile(`^[A-Za-z][\w-]*$`)

// Register makes a Go feature usable wherever a built-in one is.
func Register(name string, f Feature) error {
	features.Lock()
	defer features.Unlock()
	if _, taken := features.byName[name]; taken || name == "topic" || name == "doc" {
		return fmt.Errorf("the feature name %q is taken", name)
	}
	if !featureName.MatchString(name) || f == nil {
		return fmt.Errorf("cannot register %q: a feature needs a value, and a name of letters, digits, - and _", name)
	}
	define(name, feature{about: "registered by this program", volatile: true, compute: func(ctx context.Context, t *Topic) (result, error) {
		values, err := t.callFeature(ctx, f)
		if err != nil {
			return result{}, fmt.Errorf("feature %s: %w", name, err)
		}
		return result{values: column.Of(values)}, nil
	}})
	return nil
}

func (t *Topic) callFeature(ctx context.Context, f Feature) ([]float64, error) {
	contents, err := t.contents(ctx)
	if err != nil {
		return nil, err
	}
	query := Query{ID: t.ID(), Text: t.input.Query.Text, Time: t.now}
	for _, token := range t.indexedTokens() {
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

func (t *Topic) indexedTokens() []record.Token {
	return slices.DeleteFunc(slices.Clone(t.tokens), func(token record.Token) bool { return token.Term == "" })
}
