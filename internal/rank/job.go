package rank

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"secondpass/internal/feature"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// revision is part of every stored recipe. Raise it when a feature's values
// change, so that those of an earlier release are computed again.
const revision = 2

// job is a topic's feature.Job. It keeps what features compute, in memory and in the store.
type job struct{ *Topic }

func (j job) Feature(ctx context.Context, f feature.Feature) (feature.Result, error) {
	if known, ok := j.computed[f.Name]; ok {
		return known.Result, nil
	}
	r, err := j.recallOrCompute(ctx, f)
	if err == nil {
		j.computed[f.Name] = computed{r, f.Needs}
	}
	return r, err
}

func (j job) recallOrCompute(ctx context.Context, f feature.Feature) (feature.Result, error) {
	if j.input.Stored != nil && !f.Volatile {
		stored, err := j.session.StoredFeature(ctx, *j.input.Stored, f.Name, j.recipe(f.Needs), j.Ranks)
		if err != nil || stored != nil {
			j.recalled = true
			return feature.Of(stored), err
		}
	}
	r, err := f.Compute(ctx, j.view)
	if err == nil && j.input.Keep {
		// Reusing values would silence the notes that came with them.
		reusable := !f.Volatile && len(j.Notes) == 0
		j.keep(store.KindFeature, f.Name, f.Needs, store.FeatureBody(j.Ranks, r.Values.Float64Values()), reusable)
	}
	return r, err
}

func (j job) Show(kind, name string, needs feature.Needs, value any) error {
	if !j.input.Keep {
		return nil
	}
	body, err := json.Marshal(value)
	if string(body) == "null" {
		body = []byte("[]")
	}
	j.keep(kind, name, needs, string(body), false)
	return err
}

func (j job) Drops(d *store.Document) bool { return j.dropReason(d) != "" }

func (j job) keep(kind, name string, needs feature.Needs, body string, reusable bool) {
	j.Derived = append(j.Derived, store.Derived{Kind: kind, Name: name, Recipe: j.recipe(needs), Sources: j.sources(needs), Reusable: reusable, Body: body})
}

// recipe holds all the options that a stored value depends on.
func (j job) recipe(needs feature.Needs) string {
	var recipe strings.Builder
	add := func(format string, args ...any) { fmt.Fprintf(&recipe, format, args...) }
	add("revision=%d %s", revision, j.view.Settings)
	sources := j.view.Sources
	if needs.Resources {
		for _, c := range sources.Resources {
			add(" resource=%s", c.Name)
		}
		for _, c := range sources.Resources {
			add(" weight:%s=%g", c.Name, sources.Weight(c))
		}
	}
	if needs.Fresh {
		for _, c := range sources.Fresh {
			add(" fresh=%s", c.Name)
		}
		if sources.FreshWords != nil {
			add(" fresh-terms=%q", sources.FreshWords)
		}
	}
	for _, e := range j.plan.encoders.readBy(needs) {
		add(" encoder=%s", e.Digest)
	}
	options := j.plan.options
	if options.Depth > 0 {
		add(" depth=%d", options.Depth)
	}
	if !options.Now.IsZero() {
		add(" now=%s", options.Now.UTC().Format(time.RFC3339Nano))
	}
	if kinds := j.plan.drop.kinds; len(kinds) > 0 {
		add(" drop=%s", strings.Join(kinds, ","))
	}
	if j.plan.dropsSelf {
		add(" drop-self")
	}
	return strings.TrimSpace(recipe.String())
}

// sources names what outdates a stored value. A role includes the collections
// that may be imported later.
func (j job) sources(needs feature.Needs) (sources []string) {
	addRole := func(role string, collections []*store.Collection) {
		sources = append(sources, store.RoleSource(role))
		for _, c := range collections {
			sources = append(sources, c.Source())
		}
	}
	if needs.Resources {
		addRole(store.Resource, j.view.Sources.Resources)
	}
	if needs.Fresh {
		addRole(store.Fresh, j.view.Sources.Fresh)
	}
	for _, e := range j.plan.encoders.readBy(needs) {
		sources = append(sources, e.Source())
	}
	if needs.Collection != "" {
		sources = append(sources, (&store.Collection{Name: needs.Collection}).Source())
	}
	if needs.Run != "" {
		sources = append(sources, store.Run{Name: needs.Run}.Source())
	}
	if needs.Everything {
		sources = append(sources, store.AnySource)
	}
	return sources
}

// library is a topic's feature.Library.
type library struct {
	*store.Session
	topic *Topic
}

func (l library) HitsIn(ctx context.Context, run store.Run) ([]record.Hit, error) {
	return l.topic.plan.hitsIn(ctx, l.Session, run, l.topic.ID())
}
