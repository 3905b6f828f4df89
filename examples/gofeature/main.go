// Gofeature adds a feature written in Go, and reranks the sample with it.
// Run it from the repository's top folder:
//
//	go run ./examples/gofeature
package main

import (
	"context"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"

	"secondpass/bridge"
)

// companyFeature counts the other candidates that appeared within two days of
// each one: news comes in clusters, while look-alikes stand alone.
type companyFeature struct{}

func (companyFeature) Values(_ context.Context, _ bridge.Query, candidates []bridge.Candidate) ([]float64, error) {
	values := make([]float64, len(candidates))
	for i, c := range candidates {
		if c.Time.IsZero() {
			values[i] = math.NaN()
			continue
		}
		for j, other := range candidates {
			if j != i && c.Time.Sub(other.Time).Abs().Hours() <= 48 {
				values[i]++
			}
		}
	}
	return values, nil
}

func main() {
	if err := rerank(context.Background(), "examples", os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func rerank(ctx context.Context, sample string, w io.Writer) error {
	if err := bridge.Register("company", companyFeature{}); err != nil {
		return err
	}
	db, err := bridge.Open(ctx, "", bridge.Options{}) // no path: a temporary database
	if err != nil {
		return err
	}
	defer db.Close()

	job := bridge.Job{Inputs: []bridge.Inputs{{
		Run:    filepath.Join(sample, "run.txt"),
		Topics: []string{filepath.Join(sample, "topics.tsv")},
		Docs:   []string{filepath.Join(sample, "news.jsonl")},
	}}}
	ranker := bridge.Ranker{Weights: map[string]float64{"base": 1, "company": 2}}
	return db.Rerank(ctx, job, ranker, func(r bridge.Ranking) error { return r.WriteTREC(w, "company") })
}
