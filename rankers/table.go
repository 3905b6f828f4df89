package rankers

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/column"
	"secondpass/sql"
)

// revision is part of every stored recipe. Raise it when a feature's values
// change, so that those of an earlier release are computed again.
const revision = 1

// idColumns is how many columns of a feature table come before the features.
const idColumns = 2

// tableSchema returns the layout of a feature table: topic, doc, and then the features.
func tableSchema(names []string) *arrow.Schema {
	fields := []arrow.Field{{Name: "topic", Type: arrow.BinaryTypes.String}, {Name: "doc", Type: arrow.BinaryTypes.String}}
	for _, name := range names {
		fields = append(fields, arrow.Field{Name: name, Type: arrow.PrimitiveTypes.Float64, Nullable: true})
	}
	return arrow.NewSchema(fields, nil)
}

// Table computes a model's features, with a row for each candidate in
// first-stage order. A topic works with one model.
func (t *Topic) Table(ctx context.Context, m *Model) (arrow.Record, error) {
	t.Use(m)
	n := len(t.Documents)
	columns := []arrow.Array{
		column.Strings(n, func(int) string { return t.ID() }),
		column.Strings(n, func(i int) string { return t.Documents[i].ID }),
	}
	for _, name := range m.features {
		r, err := t.feature(ctx, name)
		if err != nil {
			return nil, err
		}
		columns = append(columns, r.values)
	}
	return array.NewRecord(tableSchema(m.features), columns, int64(n)), nil
}

// Use adopts a model's settings. Call it before asking for terms or a timeline.
func (t *Topic) Use(m *Model) { t.settings, t.queries = m.settings, m.queries }

// values is feature for those who need only the numbers, with NaN for null.
func (t *Topic) values(ctx context.Context, name string) ([]float64, error) {
	r, err := t.feature(ctx, name)
	if err != nil {
		return nil, err
	}
	return r.values.Float64Values(), nil
}

func (t *Topic) feature(ctx context.Context, name string) (result, error) {
	return remember(t, "feature "+name, func() (result, error) {
		f, err := lookUp(name, t.queries)
		if err != nil {
			return result{}, err
		}
		var d dependency
		if f.depends != nil {
			d = f.depends(t)
		}
		if t.input.Stored != nil && !f.volatile {
			stored, err := t.session.StoredFeature(ctx, *t.input.Stored, name, t.recipe(d), t.Ranks)
			if err != nil || stored != nil {
				return result{values: column.Of(stored)}, err
			}
		}
		r, err := f.compute(ctx, t)
		if err == nil && t.input.Keep {
			// Reusing values would silence the notes that came with them.
			t.keep(sql.KindFeature, name, d, sql.FeatureBody(t.Ranks, r.values.Float64Values()), !f.volatile && len(t.Notes) == 0)
		}
		return r, err
	})
}

func (t *Topic) recipe(d dependency) string {
	options := t.plan.options
	recipe := fmt.Sprintf("revision=%d %s%s", revision, t.settings, d.recipe)
	if options.Depth > 0 {
		recipe += fmt.Sprintf(" depth=%d", options.Depth)
	}
	if !options.Now.IsZero() {
		recipe += " now=" + options.Now.UTC().Format(time.RFC3339Nano)
	}
	if kinds := t.plan.drop.kinds; len(kinds) > 0 {
		recipe += " drop=" + strings.Join(kinds, ",")
	}
	return strings.TrimSpace(recipe)
}

func (t *Topic) keep(kind, name string, d dependency, body string, reusable bool) {
	t.Derived = append(t.Derived, sql.Derived{Kind: kind, Name: name, Recipe: t.recipe(d), Sources: d.sources, Reusable: reusable, Body: body})
}

// show stores a step on the way to a feature, for people to inspect.
func (t *Topic) show(kind, name string, d dependency, value any) error {
	if !t.input.Keep {
		return nil
	}
	body, err := json.Marshal(value)
	if string(body) == "null" {
		body = []byte("[]")
	}
	t.keep(kind, name, d, string(body), false)
	return err
}

// termModel computes a list of weighted terms once, and shows it in term_models.
func (t *Topic) termModel(name string, d dependency, compute func() ([]sql.Term, error)) ([]sql.Term, error) {
	return remember(t, "terms "+name, func() ([]sql.Term, error) {
		terms, err := compute()
		if err != nil {
			return nil, err
		}
		return terms, t.show(sql.KindTerms, name, d, terms)
	})
}
