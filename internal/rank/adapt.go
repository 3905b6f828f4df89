package rank

import (
	"maps"
	"slices"

	"secondpass/internal/column"
	"secondpass/internal/feature"
)

// Has says which other sources a topic has.
type Has struct{ Resources, Fresh, Cross bool }

// Has counts fresh words that were given outright as a fresh source.
func (t *Topic) Has() Has {
	sources := t.view.Sources
	return Has{Resources: len(sources.Resources) > 0, Fresh: len(sources.Fresh) > 0 || sources.FreshWords != nil, Cross: sources.CrossEncoder != nil}
}

func (h Has) meets(needs feature.Needs) bool {
	return (h.Resources || !needs.Resources) && (h.Fresh || !needs.Fresh)
}

// Adapted returns the model with those of its optional features that have their
// sources, with a cross-encoder as its last stage, and with the freshness dial at a
// value that CheckFreshness accepts.
func (m *Model) Adapted(has Has, dial float64) *Model {
	if len(m.optional) == 0 && dial == 0 && !has.Cross {
		return m
	}
	a := *m
	a.spec.Weights = maps.Clone(m.spec.Weights)
	a.features, a.optional = slices.Clone(m.features), nil
	for _, f := range m.optional {
		if has.meets(f.Needs) {
			a.features = append(a.features, f)
			a.spec.Weights[f.Name] = m.spec.withSources[f.Name]
		}
	}
	if len(a.features) > a.scored {
		a.scored = len(a.features)
		a.scorer, _ = a.spec.newScorer(a.Features()) // NewModel has tried it with them all
	}
	a.hasLastStage = has.Cross && !slices.ContainsFunc(a.Needs(), func(needs feature.Needs) bool { return needs.Cross })
	if a.hasLastStage {
		a.features = append(a.features, lastStage(a))
	}
	a.dial = dial
	if dial > 0 && has.Fresh {
		a.features = append(a.features, dialTerms...)
	}
	if dial > 0 {
		a.features = append(a.features, dialAge)
	}
	return &a
}

// WithColumns returns a model with the same settings that only computes features:
// those of columns, each once. A last stage among them follows m's order.
func (m *Model) WithColumns(columns ...*Model) *Model {
	table := &Model{settings: m.settings, normalize: column.Norms[column.None], spec: Spec{Settings: m.spec.Settings, SQL: map[string]string{}}}
	own := m.Features()
	for _, other := range columns {
		maps.Copy(table.spec.SQL, other.spec.SQL)
		for _, f := range other.features {
			if i := slices.Index(own, f.Name); i >= 0 && f.Name == lastStageName {
				f = m.features[i]
			}
			if !slices.ContainsFunc(table.features, func(taken feature.Feature) bool { return taken.Name == f.Name }) {
				table.features = append(table.features, f)
			}
		}
	}
	return table
}
