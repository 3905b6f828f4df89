// Package feature says what a feature is, and what it sees of a topic. Each
// folder below holds one Family of them.
package feature

import (
	"context"

	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/column"
	"secondpass/internal/store"
	"secondpass/internal/window"
)

// Feature gives each of a topic's candidates a value.
type Feature struct {
	Name, About string
	Needs       Needs
	// Binary values are 0 or 1.
	Binary bool
	// Partial values are only the best candidates', so a missing one counts as the lowest and not as the mean.
	Partial bool
	// Trust, unless it is nil, scales a partial value's z-score by a number from 0 to 1.
	Trust func(*Topic, *store.Document) float64
	// Volatile values are never reused from the store.
	Volatile bool
	// Compute returns a value for each of the topic's Documents. It is called
	// at most once for a topic, and for several topics at once.
	Compute func(context.Context, *Topic) (Result, error)
}

// Needs says what values depend on besides the topic, the collection being ranked
// and the settings. Stored values are deleted when any of that changes.
type Needs struct {
	// Resources and Fresh stand for those of the job. Fresh includes its fresh words.
	Resources, Fresh bool
	// Time stands for T, which --now may give.
	Time bool
	// Vectors stands for the job's encoder, and Cross for its cross-encoder.
	Vectors, Cross bool
	// Collection and Run name one each.
	Collection, Run string
	// Everything is for a query that may read any table.
	Everything bool
}

// Result is a feature's values, with the terms that explain them.
type Result struct {
	Values *array.Float64
	Terms  []store.Term
}

// Of makes a result of numbers, with NaN where there is none.
func Of(values []float64) Result { return Result{Values: column.Of(values)} }

// Family is all that one folder adds.
type Family struct {
	Features   []Feature
	Patterns   []Pattern
	Settings   []Declaration
	Expansions []Expansion
}

// Pattern makes the features named PREFIX:ARGUMENT.
type Pattern struct {
	Prefix, Argument, About string
	Make                    func(argument string) Feature
}

// Expansion makes a query for a second retrieval.
type Expansion struct {
	Name  string
	Needs Needs
	// Clauses returns the original query's first.
	Clauses func(context.Context, *Topic) ([]Clause, error)
}

// Clause is a group of terms or windows with its share of a query.
type Clause struct {
	Weight float64
	Units  []window.Unit
}

// AsBinary marks a feature whose values are 0 or 1.
func AsBinary(f Feature) Feature {
	f.Binary = true
	return f
}

// PerDocument makes a feature of what one document says by itself.
func PerDocument(name, about string, value func(*Topic, *store.Document) float64) Feature {
	return Feature{Name: name, About: about, Compute: func(_ context.Context, t *Topic) (Result, error) {
		values := column.Missing(len(t.Documents))
		for i := range t.Documents {
			if t.Documents[i].Found {
				values[i] = value(t, &t.Documents[i])
			}
		}
		return Of(values), nil
	}}
}
