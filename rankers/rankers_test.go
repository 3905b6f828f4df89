package rankers

import (
	"errors"
	"slices"
	"testing"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/sql"
)

func TestAProgramCanRankWithoutBridge(t *testing.T) {
	ctx := t.Context()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	store, err := sql.Open(ctx, "", sql.Options{})
	must(err)
	defer store.Close()
	must(store.Import(ctx, func(tx *sql.Tx) error {
		return tx.AddDocuments(ctx, sql.Target, parallel.Items([]record.Document{{ID: "a", Text: "calm"}, {ID: "b", Text: "storm"}}))
	}))
	spec, err := LoadSpec("bm25")
	model, modelErr := NewModel(spec, nil, nil)
	must(errors.Join(err, modelErr))
	must(store.ReadOne(ctx, func(s *sql.Session) error {
		plan, err := NewPlan(s.Catalog(), Options{}, nil)
		must(err)
		topic, err := plan.Open(ctx, s, Input{Query: record.Topic{Text: "storm"}, Hits: []record.Hit{{Doc: "a", Score: 2}, {Doc: "b", Score: 1}}})
		must(err)
		ranked, err := topic.Rank(ctx, model)
		must(err)
		ordered, _ := Order(topic.Hits(), topic.Rest, model.Normalize(ranked.Table), []float64{1})
		if best := ranked.Hits[0]; best.Doc != "b" || ranked.Contributions(model, 0)[0].Contribution != best.Score || !slices.Equal(ordered, ranked.Hits) {
			t.Errorf("ranked %v, ordered %v", ranked.Hits, ordered)
		}
		return nil
	}))
}
