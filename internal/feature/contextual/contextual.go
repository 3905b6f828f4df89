package contextual

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/feature/retrieval"
	"secondpass/internal/store"
)

var (
	klDocs        = feature.Declare("kl.docs", "10", "top documents that a context is taken from", feature.Count)
	klTerms       = feature.Declare("kl.terms", "20", "terms kept of a context", feature.Count)
	contextWeight = feature.Declare("context.weight", "0.5", "share of the context in an expanded query", feature.Fraction)
	klSource      = feature.Declare("kl.source", "auto", "auto takes the resources if there are any; run takes the run's own top", feature.OneOf("auto", "run"))
)

// Needs is what the mean context depends on.
var Needs = feature.Needs{Resources: true}

func resources(t *feature.Topic) []*store.Collection {
	if klSource.Of(t) == "run" {
		if len(t.Sources.Resources) > 0 {
			t.Note("the resources are ignored, since kl.source is run")
		}
		return nil
	}
	return t.Sources.Resources
}

func fromResource(name string) feature.Feature {
	compute := func(ctx context.Context, t *feature.Topic) (feature.Result, error) {
		resource := t.Sources.Catalog().Collection(name)
		if resource == nil {
			return feature.Result{}, fmt.Errorf("no resource is named %q; give one with --resource %[1]s=DOCS", name)
		}
		return divergence(ctx, t, resource)
	}
	return feature.Feature{Name: "kl:" + name, Needs: feature.Needs{Collection: name}, Compute: compute}
}

func expandWithContext(ctx context.Context, t *feature.Topic) ([]feature.Clause, error) {
	terms, err := Terms(ctx, t)
	return feature.Extend(retrieval.DependenceModel(t, t.Query.IndexedTokens), terms, contextWeight.Of(t)), err
}

// meanDivergence leaves out the resources that have nothing on the topic.
func meanDivergence(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	if len(resources(t)) == 0 {
		return divergence(ctx, t, nil)
	}
	sum, total := make([]float64, len(t.Documents)), 0.0
	var weights []float64
	var models [][]store.Term
	for _, resource := range resources(t) {
		r, err := t.Feature(ctx, fromResource(resource.Name))
		if err != nil {
			return feature.Result{}, err
		}
		if r.Values.NullN() < r.Values.Len() {
			weight := t.Sources.Weight(resource)
			floats.AddScaled(sum, weight, r.Values.Float64Values())
			total += weight
			weights = append(weights, weight)
			models = append(models, r.Terms)
		}
	}
	if total == 0 {
		return t.Missing(), nil
	}
	floats.Scale(1/total, sum)
	floats.Scale(1/total, weights)
	return feature.Result{Values: column.Of(sum), Terms: feature.Mix(weights, models...)}, nil
}

// divergence compares the candidates with a resource, or with the run's own top if it is nil.
func divergence(ctx context.Context, t *feature.Topic, resource *store.Collection) (feature.Result, error) {
	model, err := contextOf(ctx, t, resource)
	if err != nil || len(model) == 0 {
		return t.Missing(), err
	}
	return t.Aggregate(ctx, "kl", model, map[string]any{"mu": retrieval.Mu.Of(t)})
}

func contextOf(ctx context.Context, t *feature.Topic, resource *store.Collection) ([]store.Term, error) {
	if resource == nil {
		return feature.TermModel(t, "kl", Needs, func() ([]store.Term, error) {
			return feature.FrequentTerms(ctx, t, t.Best(klDocs.Of(t), nil), klTerms.Of(t))
		})
	}
	return feature.TermModel(t, "kl:"+resource.Name, feature.Needs{Collection: resource.Name}, func() ([]store.Term, error) {
		top, err := searchResource(ctx, t, resource)
		if err != nil {
			return nil, err
		}
		t.Evidence = append(t.Evidence, top...)
		terms, err := feature.FrequentTerms(ctx, t, top, klTerms.Of(t))
		if len(terms) == 0 {
			t.Note("the resource %s has no hit, and is left out of the mean", resource.Name)
		}
		return terms, err
	})
}

// Terms returns the mean of the resources' contexts, or the run's own.
func Terms(ctx context.Context, t *feature.Topic) ([]store.Term, error) {
	if len(resources(t)) == 0 {
		return contextOf(ctx, t, nil)
	}
	var weights []float64
	var models [][]store.Term
	for _, resource := range resources(t) {
		model, err := contextOf(ctx, t, resource)
		if err != nil {
			return nil, err
		}
		weights, models = append(weights, t.Sources.Weight(resource)), append(models, model)
	}
	return feature.Mix([]float64{1}, feature.Mix(weights, models...)), nil
}

// searchResource takes the top of the engine's run over the resource if there is
// one, and otherwise searches its documents with SDM.
func searchResource(ctx context.Context, t *feature.Topic, resource *store.Collection) ([]store.Document, error) {
	feature.CheckStemmer(t, resource)
	runs := store.RunsFor(store.AsResource, t.Sources.Catalog().RunsOver(resource.Name))
	if len(runs) == 0 {
		return t.Sources.Search(ctx, resource, store.Search{Units: retrieval.Flatten(retrieval.DependenceModel(t, t.Query.Tokens)), Mu: retrieval.Mu.Of(t), Limit: klDocs.Of(t)})
	}
	hits, err := t.Sources.HitsIn(ctx, runs[0])
	if err != nil {
		return nil, err
	}
	top, err := t.Sources.Documents(ctx, resource, hits[:min(len(hits), klDocs.Of(t))])
	found := slices.DeleteFunc(slices.Clone(top), func(d store.Document) bool { return !d.Found })
	if len(found) < len(top) {
		t.Note("some top documents of the run over the resource %s were not imported; give them with --resource %[1]s=DOCS", resource.Name)
	}
	return found, err
}
