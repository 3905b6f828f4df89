package bridge_test

import (
	"context"
	"fmt"
	"log"

	"secondpass/bridge"
)

// This reranks the sample's run with the default ranker.
func Example() {
	ctx := context.Background()
	db, err := bridge.Open(ctx, "", bridge.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	job := bridge.Job{
		Inputs: []bridge.Inputs{{
			Run:    "../examples/run.txt",
			Topics: []string{"../examples/topics.tsv"},
			Docs:   []string{"../examples/news.jsonl"},
		}},
		Topics: []string{"1"},
	}
	err = db.Rerank(ctx, job, bridge.Ranker{}, func(r bridge.Ranking) error {
		fmt.Printf("topic %s: %s was first, and by the model %q %s is\n", r.Topic, r.Before[0].Doc, r.Model, r.After[0].Doc)
		return nil
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// topic 1: n09 was first, and by the model "posts" n20 is
}
