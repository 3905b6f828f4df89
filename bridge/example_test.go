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
		fmt.Printf("topic %s, by the model %s\n", r.Topic, r.Model)
		for i := range 3 {
			fmt.Printf("%d: %s, where %s was\n", i+1, r.After[i].Doc, r.Before[i].Doc)
		}
		return nil
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// topic 1, by the model text
	// 1: n09, where n09 was
	// 2: n20, where n20 was
	// 3: n27, where n14 was
}
