package rankers

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"secondpass/internal/column"
	"secondpass/sql"
)

// This file is Deveaud and Bellot's context from external resources.

var (
	klDocs   = declare("kl.docs", "10", "top documents that a context is taken from", count)
	klTerms  = declare("kl.terms", "20", "terms kept of a context", count)
	klSource = declare("kl.source", "auto", "auto takes the resources if there are any; run takes the run's own top", oneOf("auto", "run"))
)

func init() {
	define("kl", feature{
		about:   "divergence from the context, averaged over the resources; lower is better",
		compute: meanDivergence,
		depends: contextDependency,
	})
	families["kl"] = family{"RESOURCE", "divergence from one resource's context", func(name string) feature {
		return feature{
			compute: func(ctx context.Context, t *Topic) (result, error) {
				resource := t.plan.catalog.Collection(name)
				if resource == nil {
					return result{}, fmt.Errorf("no resource is named %q; give one with --resource %[1]s=DOCS", name)
				}
				return t.divergence(ctx, resource)
			},
			depends: func(*Topic) dependency { return resourceDependency(name) },
		}
	}}
}

func (t *Topic) resources() []*sql.Collection {
	if klSource.of(t) == "run" {
		return nil
	}
	return t.inUse
}

// UseResources narrows the resources to those of the plan that keep accepts.
// What is known of each one is not computed again.
func (t *Topic) UseResources(keep func(name string) bool) {
	t.inUse = slices.DeleteFunc(slices.Clone(t.plan.resources), func(c *sql.Collection) bool { return !keep(c.Name) })
	delete(t.memos, "feature kl")
}

func (t *Topic) resourceWeight(c *sql.Collection) float64 {
	if weight, ok := t.plan.options.ResourceWeights[c.Name]; ok {
		return weight
	}
	return 1
}

func contextDependency(t *Topic) dependency {
	d := dependsOn(sql.Resource, t.resources())
	for _, c := range t.resources() {
		d.recipe += fmt.Sprintf(" weight:%s=%g", c.Name, t.resourceWeight(c))
	}
	return d
}

func resourceDependency(name string) dependency {
	return dependency{sources: []string{(&sql.Collection{Name: name}).Source()}}
}

// meanDivergence leaves out the resources that have nothing on the topic.
func meanDivergence(ctx context.Context, t *Topic) (result, error) {
	if len(t.resources()) == 0 {
		return t.divergence(ctx, nil)
	}
	sum, total := make([]float64, len(t.Documents)), 0.0
	var weights []float64
	var models [][]sql.Term
	for _, resource := range t.resources() {
		r, err := t.feature(ctx, "kl:"+resource.Name)
		if err != nil {
			return result{}, err
		}
		if r.values.NullN() < r.values.Len() {
			weight := t.resourceWeight(resource)
			floats.AddScaled(sum, weight, r.values.Float64Values())
			total, weights, models = total+weight, append(weights, weight), append(models, r.terms)
		}
	}
	if total == 0 {
		return t.missing(), nil
	}
	floats.Scale(1/total, sum)
	floats.Scale(1/total, weights)
	return result{column.Of(sum), mix(weights, models...)}, nil
}

// divergence compares the candidates with a resource, or with the run's own top if it is nil.
func (t *Topic) divergence(ctx context.Context, resource *sql.Collection) (result, error) {
	model, err := t.contextOf(ctx, resource)
	if err != nil || len(model) == 0 {
		return t.missing(), err
	}
	return t.aggregate(ctx, "kl", model, map[string]any{"mu": mu.of(t)})
}

func (t *Topic) contextOf(ctx context.Context, resource *sql.Collection) ([]sql.Term, error) {
	if resource == nil {
		return t.termModel("kl", contextDependency(t), func() ([]sql.Term, error) {
			return t.frequentTerms(ctx, t.best(klDocs.of(t), nil), klTerms.of(t))
		})
	}
	return t.termModel("kl:"+resource.Name, resourceDependency(resource.Name), func() ([]sql.Term, error) {
		top, err := t.searchResource(ctx, resource)
		if err != nil {
			return nil, err
		}
		t.evidence = append(t.evidence, top...)
		terms, err := t.frequentTerms(ctx, top, klTerms.of(t))
		if len(terms) == 0 {
			t.Note("the resource %s has no hit, and is left out of the mean", resource.Name)
		}
		return terms, err
	})
}

// ContextTerms returns the mean of the resources' contexts, or the run's own.
func (t *Topic) ContextTerms(ctx context.Context) ([]sql.Term, error) {
	if len(t.resources()) == 0 {
		return t.contextOf(ctx, nil)
	}
	var weights []float64
	var models [][]sql.Term
	for _, resource := range t.resources() {
		model, err := t.contextOf(ctx, resource)
		if err != nil {
			return nil, err
		}
		weights, models = append(weights, t.resourceWeight(resource)), append(models, model)
	}
	return mix([]float64{1}, mix(weights, models...)), nil
}

func (t *Topic) frequentTerms(ctx context.Context, documents []sql.Document, n int) ([]sql.Term, error) {
	return t.workspace.Terms(ctx, "frequent_terms", sql.Input{Feedback: sql.Feedback{Documents: documents}, Args: map[string]any{"terms": n}})
}

// searchResource takes the top of the engine's run over the resource if there is
// one, and otherwise searches its documents with SDM.
func (t *Topic) searchResource(ctx context.Context, resource *sql.Collection) ([]sql.Document, error) {
	t.checkStemmer(resource)
	runs := t.plan.catalog.RunsOver(resource.Name)
	if len(runs) == 0 || resource.Role == sql.Target {
		return t.session.Search(ctx, resource, sql.Search{Units: flatten(t.dependenceModel(t.tokens)), Mu: mu.of(t), Limit: klDocs.of(t)})
	}
	hits, err := t.plan.hitsIn(ctx, t.session, runs[0], t.ID())
	if err != nil {
		return nil, err
	}
	top, err := t.session.Documents(ctx, resource, hits[:min(len(hits), klDocs.of(t))])
	found := slices.DeleteFunc(slices.Clone(top), func(d sql.Document) bool { return !d.Found })
	if len(found) < len(top) {
		t.Note("some top documents of the run over the resource %s were not imported; give them with --resource %[1]s=DOCS", resource.Name)
	}
	return found, err
}

// checkStemmer notes when another collection's terms cannot meet the target's.
func (t *Topic) checkStemmer(other *sql.Collection) {
	own := t.plan.catalog.Target().Analyzer
	if other.Analyzer.EffectiveStemmer() != own.EffectiveStemmer() {
		t.Note("collection %s is analysed with %s and the target with %s, so many of their terms will not meet",
			other.Name, sql.DescribeAnalyzer(other.Analyzer), sql.DescribeAnalyzer(own))
	}
}
