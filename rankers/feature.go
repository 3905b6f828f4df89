// Package rankers decides what to ask the store about a topic, and turns the
// answers into an order, an explanation or an expanded query. Programs normally
// reach it through bridge.
package rankers

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/column"
	"secondpass/sql"
)

// feature gives each of a topic's candidates a value.
type feature struct {
	about   string
	compute func(context.Context, *Topic) (result, error)
	// depends says what the values depend on besides the target collection, the
	// topic and the settings. It may be nil.
	depends func(*Topic) dependency
	// volatile values are never reused from the store.
	volatile bool
}

// result is a feature's values, with the terms that explain them.
type result struct {
	values *array.Float64
	terms  []sql.Term
}

// dependency is stored with a result, so that it is deleted when one of its
// sources changes and not reused under another recipe.
type dependency struct {
	sources []string
	recipe  string
}

// features holds every feature with a fixed name. Each file adds its own.
var features = struct {
	sync.RWMutex
	byName map[string]feature
}{byName: map[string]feature{}}

func define(name string, f feature) { features.byName[name] = f }

// families make the features named PREFIX:ARGUMENT.
var families = map[string]family{}

type family struct {
	argument, about string
	make            func(argument string) feature
}

// lookUp finds a feature. queries holds the text of the users' SQL features.
func lookUp(name string, queries map[string]string) (feature, error) {
	if query, ok := queries[name]; ok {
		return sqlFeature(name, query), nil
	}
	features.RLock()
	f, ok := features.byName[name]
	features.RUnlock()
	if ok {
		return f, nil
	}
	if prefix, argument, _ := strings.Cut(name, ":"); families[prefix].make != nil && argument != "" {
		return families[prefix].make(argument), nil
	}
	var known []string
	for _, info := range Features() {
		known = append(known, info.Name)
	}
	return feature{}, unknown("feature", name, known)
}

// FeatureInfo describes a feature.
type FeatureInfo struct {
	Name, About string
}

// Features lists the built-in and registered features by name.
func Features() []FeatureInfo {
	features.RLock()
	defer features.RUnlock()
	var all []FeatureInfo
	for name, f := range features.byName {
		all = append(all, FeatureInfo{name, f.about})
	}
	for prefix, f := range families {
		all = append(all, FeatureInfo{prefix + ":" + f.argument, f.about})
	}
	slices.SortFunc(all, func(a, b FeatureInfo) int { return cmp.Compare(a.Name, b.Name) })
	return append(all, FeatureInfo{"FILE" + sqlSuffix, "your own query, returning doc and value"})
}

// perDocument makes a feature of what one document says by itself.
func perDocument(about string, value func(*Topic, *sql.Document) float64) feature {
	return feature{about: about, compute: func(_ context.Context, t *Topic) (result, error) {
		values := column.Missing(len(t.Documents))
		for i := range t.Documents {
			if t.Documents[i].Found {
				values[i] = value(t, &t.Documents[i])
			}
		}
		return result{values: column.Of(values)}, nil
	}}
}

// aggregate runs one of the store's SQL files over a term model.
func (t *Topic) aggregate(ctx context.Context, name string, model []sql.Term, args map[string]any) (result, error) {
	values, err := t.workspace.Aggregate(ctx, name, sql.Input{Model: model, Args: args})
	return result{values, model}, err
}

func (t *Topic) missing() result { return result{values: column.Of(column.Missing(len(t.Documents)))} }

// mix adds up term models, each scaled to its share. The heaviest term comes first.
func mix(shares []float64, models ...[]sql.Term) []sql.Term {
	var mixed []sql.Term
	place := map[string]int{}
	for i, model := range models {
		total := 0.0
		for _, term := range model {
			total += term.Weight
		}
		for _, term := range model {
			if term.Weight == 0 || shares[i] == 0 {
				continue
			}
			if _, ok := place[term.Text]; !ok {
				place[term.Text], mixed = len(mixed), append(mixed, sql.Term{Text: term.Text})
			}
			mixed[place[term.Text]].Weight += shares[i] * term.Weight / total
		}
	}
	sortTerms(mixed)
	return mixed
}

func sortTerms(terms []sql.Term) {
	slices.SortFunc(terms, func(a, b sql.Term) int { return cmp.Or(cmp.Compare(b.Weight, a.Weight), cmp.Compare(a.Text, b.Text)) })
}

// descending returns the places of values from the largest to the smallest.
// Equal values keep their order, and NaN comes last.
func descending(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(values[b], values[a]), a-b) })
	return order
}

func withoutNegativeZero(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
