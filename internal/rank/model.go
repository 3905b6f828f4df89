package rank

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/feature/user"
	"secondpass/internal/record"
	"secondpass/internal/scorer"
)

// sqlSuffix marks the features that are users' queries.
const sqlSuffix = ".sql"

// Model is a checked Spec, ready to score topics. It is safe for concurrent use.
type Model struct {
	spec Spec
	// The scorer sees the first scored of features. The rest are the last stage's and the dial's.
	features     []feature.Feature
	scored       int
	hasLastStage bool
	dial         float64
	// optional features join when the job has their sources.
	optional  []feature.Feature
	normalize func([]float64) []float64
	scorer    scorer.Scorer
	settings  feature.Settings
}

// NewModel checks a spec. The overrides win over its settings. The columns of
// its feature table are those named, or if that is nil its weights' in order of name.
func NewModel(spec Spec, overrides map[string]string, columns []string) (m *Model, err error) {
	if spec.hasTrees() {
		if err := spec.resolveTrees(); err != nil {
			return nil, err
		}
		columns = spec.trees.Features
	}
	if columns == nil {
		columns = slices.Sorted(maps.Keys(spec.Weights))
	}
	spec.Norm = cmp.Or(spec.Norm, column.Z)
	m = &Model{spec: spec, scored: len(columns), normalize: column.Norms[spec.Norm]}
	if m.normalize == nil {
		return nil, unknown("normalisation", spec.Norm, slices.Sorted(maps.Keys(column.Norms)))
	}
	m.settings, err = parseSettings(spec.Settings, overrides)
	if err != nil {
		return nil, err
	}
	m.spec.SQL, m.spec.Settings = map[string]string{}, Values{}
	maps.Copy(m.spec.Settings, spec.Settings)
	maps.Copy(m.spec.Settings, overrides)
	for i, name := range columns {
		if slices.Contains(columns[:i], name) {
			return nil, &UsageError{fmt.Sprintf("the feature %s is named twice", name)}
		}
		if err := m.addFeature(spec, name); err != nil {
			return nil, err
		}
	}
	m.scorer, err = spec.newScorer(columns)
	if err := cmp.Or(err, m.addOptional()); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Model) addOptional() error {
	for _, name := range slices.Sorted(maps.Keys(m.spec.withSources)) {
		f, err := lookUp(name)
		if err != nil {
			return err
		}
		if _, always := m.spec.Weights[name]; always || !f.Needs.Resources && !f.Needs.Fresh {
			return &UsageError{fmt.Sprintf(`%s cannot be in "with_sources": it must read the resources or the fresh sources, and not be in "weights" too`, name)}
		}
		m.optional = append(m.optional, f)
	}
	return nil
}

func (m *Model) addFeature(spec Spec, name string) error {
	if !strings.HasSuffix(name, sqlSuffix) {
		f, err := lookUp(name)
		m.features = append(m.features, f)
		return err
	}
	query, err := spec.query(name)
	m.spec.SQL[name] = query
	m.features = append(m.features, user.SQL(name, query))
	return err
}

func (s Spec) newScorer(columns []string) (scorer.Scorer, error) {
	build := scorer.Kinds[cmp.Or(s.scorer, scorer.Default)]
	if build == nil {
		return nil, unknown("scorer", s.scorer, slices.Sorted(maps.Keys(scorer.Kinds)))
	}
	var definition scorer.Definition
	if s.trees != nil {
		definition.Trees = s.trees.TreesText
	}
	for _, name := range columns {
		weight := s.Weights[name]
		if math.IsNaN(weight) || math.IsInf(weight, 0) {
			return nil, &UsageError{fmt.Sprintf("the weight of %s is not a finite number", name)}
		}
		definition.Weights = append(definition.Weights, weight)
	}
	built, err := build(definition)
	if err != nil {
		return nil, fmt.Errorf("the model %s: %w", s.Name, err)
	}
	return built, nil
}

func (s Spec) query(name string) (string, error) {
	if query, ok := s.SQL[name]; ok {
		return query, nil
	}
	query, err := readFile(filepath.Join(s.folder, name), largestFile)
	if errors.Is(err, fs.ErrNotExist) || filepath.IsAbs(name) {
		query, err = readFile(name, largestFile)
	}
	return string(query), err
}

// Spec returns the model's spec with its overrides and SQL folded in, so that it
// stands alone.
func (m *Model) Spec() Spec { return m.spec }

// Features names the columns of the model's feature table.
func (m *Model) Features() []string {
	names := make([]string, len(m.features))
	for i, f := range m.features {
		names[i] = f.Name
	}
	return names
}

// Needs says what each of the model's features depends on.
func (m *Model) Needs() (needs []feature.Needs) {
	for _, f := range m.features {
		needs = append(needs, f.Needs)
	}
	return needs
}

func featureColumn(table arrow.Record, i int) []float64 {
	return table.Column(idColumns + i).(*array.Float64).Float64Values()
}

// Order sorts candidates by their scores, keeping equal ones in
// their old order, and lets the rest follow with falling scores. It also returns
// where each of the sorted candidates came from.
func Order(candidates, rest []record.Hit, scores []float64) (hits []record.Hit, from []int) {
	hits, from = make([]record.Hit, 0, len(candidates)+len(rest)), column.Descending(scores)
	last := 0.0
	for _, i := range from {
		last = scores[i]
		hits = append(hits, record.Hit{Doc: candidates[i].Doc, Score: last})
	}
	for i, hit := range rest {
		hits = append(hits, record.Hit{Doc: hit.Doc, Score: last - float64(i+1)})
	}
	return hits, from
}

// Ranked is a topic in its new order.
type Ranked struct {
	// Hits holds every candidate, best first.
	Hits []record.Hit
	// Rows gives the row of Table for each hit that was reranked.
	Rows  []int
	Table arrow.Record

	columns [][]float64
	weights []float64
}

// Rank scores the topic's candidates with a model.
func (t *Topic) Rank(ctx context.Context, m *Model) (Ranked, error) {
	table, err := t.Table(ctx, m)
	if err != nil {
		return Ranked{}, err
	}
	r := Ranked{Table: table, columns: t.Normalize(m, table)}
	for _, f := range m.features {
		r.weights = append(r.weights, m.spec.Weights[f.Name])
	}
	scores := m.scorer.Scores(r.columns[:m.scored], len(t.Documents))
	r.addLastStage(m, t.view, scores)
	r.turnDial(m, scores)
	r.Hits, r.Rows = Order(t.Hits(), t.Rest, scores)
	if slices.ContainsFunc(r.Hits, func(hit record.Hit) bool { return math.IsNaN(hit.Score) || math.IsInf(hit.Score, 0) }) {
		return Ranked{}, errors.New("the scores overflow; use smaller weights, or --norm z")
	}
	return r, nil
}
