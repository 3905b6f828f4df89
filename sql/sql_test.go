package sql

import (
	"errors"
	"testing"
	"time"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
)

func TestAProgramCanImportAndSumWithoutBridge(t *testing.T) {
	ctx := t.Context()
	store, err := Open(ctx, "", Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	hits := []record.Hit{{Doc: "a", Score: 2}, {Doc: "b", Score: 1}}
	err = store.Import(ctx, func(tx *Tx) error {
		return errors.Join(
			tx.AddTopics(ctx, []record.Topic{{ID: "MB001", Text: "storms"}}),
			tx.SetTopicTerms(ctx, record.Topic{ID: "MB001", Analyzed: &record.Analyzed{Tokens: []record.Token{{Term: "wall"}}}}),
			tx.AddQrels(ctx, []record.Judgement{{Topic: "01", Doc: "b", Grade: 2}}),
			tx.AddRun(ctx, "run", Target, parallel.Items([]record.Ranking{{Topic: "1", Hits: hits}})),
			tx.AddDocuments(ctx, Target, parallel.Items([]record.Document{{ID: "a", Text: "storm"}, {ID: "b", Text: "wall"}})))
	})
	if err != nil {
		t.Fatal(err)
	}
	err = store.Read(ctx, 1, func(sessions []*Session) error {
		s := sessions[0]
		rankings, _ := s.Rankings(ctx, s.Catalog().Runs[0])
		topic, _ := s.Topic(ctx, rankings[0].QueryID)
		grades, _ := s.Grades(ctx, rankings[0].QrelsID)
		candidates, missing, _, _ := s.Coverage(ctx, s.Catalog().Runs[0], 0, 1)
		documents, _ := s.Documents(ctx, s.Catalog().Target(), hits)
		query := []Term{{Text: topic.Analyzed.Tokens[0].Term, Weight: 1}}
		w, _ := s.Workspace(ctx, query, Candidates{Documents: documents, Ranks: []int{1, 2}, Scores: []float64{2, 1}}, time.Time{})
		values, err := w.Aggregate(ctx, "coverage", Input{Model: query})
		if values.String() != "[0 1]" || grades["b"] != 2 || candidates != 2 || missing != 0 || len(w.Bags().Term) != 2 {
			t.Errorf("coverage %v, grades %v, %d candidates, %d missing", values, grades, candidates, missing)
		}
		if left, err := w.UserFeature(ctx, "SELECT 'a', (SELECT count(*) FROM posting) + (SELECT count(*) FROM bag)", query, nil); err != nil || left.Value(0) != 0 {
			t.Errorf("a user's feature sees %v rows of an earlier sum: %v", left, err)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
