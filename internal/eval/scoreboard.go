package eval

import (
	"fmt"
	"io"
	"slices"

	"secondpass/internal/output"
	"secondpass/internal/record"
)

// Scoreboard measures rankings as they stream by, holding one topic's judgements at a time.
type Scoreboard struct {
	evaluator *Evaluator
	systems   []System // the first is the baseline
}

// NewScoreboard takes measures that can be compared.
func NewScoreboard(measures ...string) (*Scoreboard, error) {
	evaluator, err := NewEvaluator(nil, measures...)
	if err != nil {
		return nil, err
	}
	return &Scoreboard{evaluator: evaluator}, Comparable(evaluator.Measures)
}

// NewBeforeAndAfter returns a scoreboard with the usual measures.
func NewBeforeAndAfter() *Scoreboard {
	board, err := NewScoreboard("map", "P.10", "P.30", "ndcg_cut.10")
	if err != nil {
		panic(err)
	}
	return board
}

// Add scores one system's hits for a topic, unless it has no grades.
func (b *Scoreboard) Add(system, topic string, hits []record.Hit, grades map[string]int) {
	if grades == nil {
		return
	}
	i := slices.IndexFunc(b.systems, func(s System) bool { return s.Name == system })
	if i < 0 {
		i = len(b.systems)
		b.systems = append(b.systems, System{Name: system, Values: map[string][]float64{}})
	}
	b.evaluator.Qrels = Qrels{topic: grades}
	b.systems[i].Values[topic] = b.evaluator.Score(topic, hits)
}

// AddBeforeAndAfter is Add for the two systems of WriteBeforeAndAfter.
func (b *Scoreboard) AddBeforeAndAfter(topic string, before, after []record.Hit, grades map[string]int) {
	b.Add("before", topic, before, grades)
	b.Add("after", topic, after, grades)
}

// IsEmpty reports whether no topic was judged.
func (b *Scoreboard) IsEmpty() bool { return len(b.systems) == 0 }

// Compare tests the systems against the first.
func (b *Scoreboard) Compare() (*Comparison, error) { return b.evaluator.Compare(b.systems...) }

// WriteBeforeAndAfter writes a table of two systems, or nothing if no topic was judged.
func (b *Scoreboard) WriteBeforeAndAfter(w io.Writer) error {
	if b.IsEmpty() {
		return nil
	}
	c, err := b.Compare()
	if err != nil {
		return err
	}
	table := output.Table{Header: []string{output.Counted(len(c.Topics), "judged topic"), "before", "after", "change", "better", "worse", "p (t-test)"}}
	for i, measure := range c.Measures {
		before, after := c.Results[i][0], c.Results[i][1]
		table.Rows = append(table.Rows, []string{measure, fmt.Sprintf("%.4f", before.Mean), fmt.Sprintf("%.4f", after.Mean),
			fmt.Sprintf("%+.4f", after.Change), fmt.Sprint(after.Wins), fmt.Sprint(after.Losses), FormatP(after.T.Raw)})
	}
	return table.Write(w, "table")
}
