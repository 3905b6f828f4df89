package intake

import (
	"context"
	"slices"

	"secondpass/internal/eval"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// DoubtsOf holds a run's first topics against their grades, and the rest too while none has met them.
// visible gives the hits that will be scored.
func DoubtsOf(ctx context.Context, session *store.Session, rankings []store.Ranking,
	gradesOf func(context.Context, *store.Session, store.Ranking) (map[string]int, error),
	visible func(topic string, hits []record.Hit) []record.Hit,
) (doubts eval.Doubts, _ error) {
	const enough = 5
	judged := 0
	for _, ranking := range rankings {
		grades, err := gradesOf(ctx, session, ranking)
		if err != nil {
			return doubts, err
		}
		if grades == nil {
			continue
		}
		hits, err := session.Hits(ctx, ranking)
		if err != nil {
			return doubts, err
		}
		doubts.Add(ranking.Topic, visible(ranking.Topic, hits), grades)
		judged++
		if doubts.Met() && judged >= enough {
			break
		}
	}
	return doubts, nil
}

// warnOfJudgements looks at the runs that an import has stored, or has given judgements to.
func (it *intake) warnOfJudgements(ctx context.Context) error {
	stored := func(ctx context.Context, s *store.Session, r store.Ranking) (map[string]int, error) {
		return s.Judgements(ctx, r)
	}
	whole := func(_ string, hits []record.Hit) []record.Hit { return hits }
	for _, run := range store.RunsFor(store.ToRerank, it.tx.Catalog().Runs) {
		concerns := func(in *opened) bool {
			return len(in.Run) > 0 && in.RunName == run.Name || len(in.Judgements) > 0 && (in.For == "" || in.For == run.Name)
		}
		if !slices.ContainsFunc(it.inputs, concerns) {
			continue
		}
		rankings, err := it.tx.Rankings(ctx, run)
		if err != nil {
			return err
		}
		doubts, err := DoubtsOf(ctx, it.tx.Session, rankings, stored, whole)
		if err != nil {
			return err
		}
		if mismatch := doubts.Mismatch("the run " + run.Name); mismatch != "" {
			it.Warn(mismatch)
		}
	}
	return nil
}
