package main

import (
	"fmt"
	"io"
	"slices"

	"secondpass/bridge"
	"secondpass/internal/eval"
	"secondpass/internal/output"
)

// A scoreboard measures rankings as they stream by, holding one topic's
// judgements at a time.
type scoreboard struct {
	evaluator *eval.Evaluator
	systems   []eval.System // the first is the baseline
}

func newScoreboard() *scoreboard {
	evaluator, err := eval.NewEvaluator(nil, "map", "P.10", "P.30", "ndcg_cut.10")
	if err != nil {
		panic(err)
	}
	return &scoreboard{evaluator: evaluator}
}

func (b *scoreboard) add(system string, r bridge.Ranking, hits []bridge.Hit) {
	if r.Grades == nil {
		return
	}
	i := slices.IndexFunc(b.systems, func(s eval.System) bool { return s.Name == system })
	if i < 0 {
		i, b.systems = len(b.systems), append(b.systems, eval.System{Name: system, Values: map[string][]float64{}})
	}
	b.evaluator.Qrels = eval.Qrels{r.Topic: r.Grades}
	b.systems[i].Values[r.Topic] = b.evaluator.Score(r.Topic, hits)
}

func (b *scoreboard) addBeforeAndAfter(r bridge.Ranking) {
	b.add("before", r, r.Before)
	b.add("after", r, r.After)
}

func (b *scoreboard) isEmpty() bool { return len(b.systems) == 0 }

func (b *scoreboard) writeBeforeAndAfter(w io.Writer) error {
	if b.isEmpty() {
		return nil
	}
	c, err := b.evaluator.Compare(b.systems...)
	if err != nil {
		return err
	}
	table := output.Table{Header: []string{counted(len(c.Topics), "judged topic"), "before", "after", "change", "better", "worse", "p (t-test)"}}
	for i, measure := range c.Measures {
		before, after := c.Results[i][0], c.Results[i][1]
		table.Rows = append(table.Rows, []string{measure, fmt.Sprintf("%.4f", before.Mean), fmt.Sprintf("%.4f", after.Mean),
			fmt.Sprintf("%+.4f", after.Change), fmt.Sprint(after.Wins), fmt.Sprint(after.Losses), eval.FormatP(after.T.Raw)})
	}
	return table.Write(w, "table")
}
