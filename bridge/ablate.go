package bridge

import (
	"context"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"secondpass/internal/rank"
)

// mostResources keeps the number of subsets readable.
const mostResources = 8

// Ablate runs Deveaud and Bellot's experiment. For each topic it emits the
// rankings of sdm, of rm3, and of context with every subset of the resources,
// each named in its Model, always in the same order.
func (db *DB) Ablate(ctx context.Context, job Job, emit func([]Ranking) error) error {
	models := map[string]*rank.Model{}
	for _, name := range []string{"sdm", "rm3", "context"} {
		model, err := Ranker{}.load(name, job.Settings)
		if err != nil {
			return err
		}
		models[name] = model
	}
	return db.withJob(ctx, job, toLook, func(b *bound) error {
		variants, err := b.variants(ctx, models)
		if err != nil {
			return err
		}
		return stage[[]Ranking]{label: "reranking", needs: models["context"].Needs(), withoutQuery: "the ranking is left unchanged", emit: emit,
			work: func(ctx context.Context, t *task) ([]Ranking, error) { return t.rerankEach(ctx, variants) },
		}.run(ctx, b)
	})
}

type variant struct {
	name      string
	model     *rank.Model
	resources []string
}

func (b *bound) variants(ctx context.Context, models map[string]*rank.Model) ([]variant, error) {
	plan, _, err := b.plan(ctx)
	if err != nil {
		return nil, err
	}
	resources := plan.Resources()
	if len(resources) == 0 || len(resources) > mostResources {
		return nil, fmt.Errorf("the experiment takes from 1 to %d resources, not %d; give each with --resource NAME=DOCS", mostResources, len(resources))
	}
	variants := []variant{{"sdm", models["sdm"], nil}, {"rm3", models["rm3"], nil}}
	for _, subset := range subsets(resources) {
		variants = append(variants, variant{"context: " + strings.Join(subset, " + "), models["context"], subset})
	}
	return variants, nil
}

func (t *task) rerankEach(ctx context.Context, variants []variant) (rankings []Ranking, err error) {
	for _, v := range variants {
		t.UseResources(func(name string) bool { return slices.Contains(v.resources, name) })
		ranking, err := t.rerank(ctx, v.model)
		if err != nil {
			return nil, err
		}
		ranking.Model = v.name
		rankings = append(rankings, ranking)
	}
	return rankings, nil
}

// subsets returns those that are not empty, smallest first.
func subsets(names []string) (all [][]string) {
	for size := 1; size <= len(names); size++ {
		for mask := range uint(1) << len(names) {
			if bits.OnesCount(mask) != size {
				continue
			}
			var subset []string
			for i, name := range names {
				if mask>>i&1 == 1 {
					subset = append(subset, name)
				}
			}
			all = append(all, subset)
		}
	}
	return all
}
