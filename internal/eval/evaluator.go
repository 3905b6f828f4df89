// Package eval scores runs as trec_eval 10 does, adds the freshness measure
// DCRF and Fleiss' kappa, and tests the differences between systems.
package eval

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"secondpass/internal/record"
)

// An Evaluator scores rankings against judgements. Once its fields are set it
// is safe for concurrent use.
type Evaluator struct {
	Qrels    Qrels
	Measures []Measure

	// Freshness, if set, gives fresh documents a positive grade. Without it,
	// DCRF takes a grade of 2 or more in Qrels for relevant and fresh.
	Freshness  Qrels
	Level      int  // the lowest grade that counts as relevant
	Depth      int  // hits scored for each topic; 0 for all
	JudgedOnly bool // drop unjudged hits before scoring
	ExactIDs   bool // ScoreRun does not let MB001 meet 1
}

// NewEvaluator returns an evaluator of the measures that ParseMeasures reads
// from specs, with trec_eval's defaults.
func NewEvaluator(qrels Qrels, specs ...string) (*Evaluator, error) {
	measures, err := ParseMeasures(specs...)
	if err != nil {
		return nil, err
	}
	return &Evaluator{Qrels: qrels, Measures: measures, Level: 1}, nil
}

// Score returns each measure's value for hits in the order given. The topic is
// spelled as in the judgements.
func (e *Evaluator) Score(topic string, hits []record.Hit) []float64 {
	usual := e.judge(topic, hits, view{})
	values := make([]float64, len(e.Measures))
	for i, m := range e.Measures {
		judged := usual
		if m.view != nil {
			judged = e.judge(topic, hits, *m.view)
		}
		values[i] = m.family.value(judged, m.parameter)
	}
	return values
}

// HighestLevel returns the highest grade that any measure needs of a relevant document.
func (e *Evaluator) HighestLevel() int {
	level := e.Level
	for _, m := range e.Measures {
		if m.view != nil && m.view.level != nil {
			level = max(level, *m.view.level)
		}
	}
	return level
}

// A System is the scores of one run.
type System struct {
	Name string
	// Values holds Score's result for each topic, spelled as in the judgements.
	Values map[string][]float64

	Tag      string   // the name that the run gives itself
	Unjudged []string // the run's topics that have no judgements
	Doubts   Doubts
}

// ScoreRun scores a run as it streams by. It is an error if none of its topics
// is judged.
func (e *Evaluator) ScoreRun(name string, run iter.Seq2[record.Ranking, error]) (System, error) {
	system := System{Name: name, Values: map[string][]float64{}}
	// Other spellings can be matched only once all of the run's ids are known.
	pending := map[string][]record.Hit{}
	var ids []string
	score := func(topic string, hits []record.Hit) {
		system.Values[topic] = e.Score(topic, hits)
		system.Doubts.Add(topic, hits, e.Qrels[topic])
	}
	for ranking, err := range run {
		if err != nil {
			return System{}, err
		}
		ids = append(ids, ranking.Topic)
		system.Tag = cmp.Or(system.Tag, ranking.Tag)
		switch {
		case e.Qrels[ranking.Topic] != nil:
			score(ranking.Topic, ranking.Hits)
		case e.ExactIDs:
			pending[ranking.Topic] = nil
		default:
			pending[ranking.Topic] = slices.Clone(ranking.Hits)
		}
	}
	matches := record.MatchTopics(ids, e.Qrels.Topics())
	for _, id := range sortedTopics(pending) {
		if match, ok := matches[id]; ok && !e.ExactIDs {
			score(match, pending[id])
		} else {
			system.Unjudged = append(system.Unjudged, id)
		}
	}
	if len(system.Values) == 0 {
		return System{}, fmt.Errorf("%s has no topic in common with the judgements: it has %s, and they have %s%s",
			name, record.SampleIDs(system.Unjudged), record.SampleIDs(e.Qrels.Topics()), e.SpellingHint(system))
	}
	return system, nil
}

// Missing returns the judged topics that the system lacks.
func (e *Evaluator) Missing(system System) []string {
	return slices.DeleteFunc(e.Qrels.Topics(), func(topic string) bool { return system.Values[topic] != nil })
}

// Complete scores an empty ranking for each judged topic that the system lacks.
func (e *Evaluator) Complete(system System) {
	for _, topic := range e.Missing(system) {
		system.Values[topic] = e.Score(topic, nil)
	}
}

// SpellingHint returns a clause for a message if one of the system's unjudged
// topics looks like a judged one that it lacks, and otherwise nothing.
func (e *Evaluator) SpellingHint(system System) string {
	matches := record.MatchTopics(system.Unjudged, e.Missing(system))
	for _, id := range system.Unjudged {
		if match, ok := matches[id]; ok {
			return fmt.Sprintf("; the run's %s looks like the judgements' %s: spell them alike, or pass --match-topics", id, match)
		}
	}
	return ""
}
