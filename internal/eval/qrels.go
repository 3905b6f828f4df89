package eval

import (
	"fmt"
	"maps"
	"slices"

	"secondpass/internal/record"
)

// Qrels holds grades by topic and document. As in trec_eval, a negative grade
// marks a document as not judged.
type Qrels map[string]map[string]int

// NewQrels indexes judgements.
func NewQrels(judgements []record.Judgement) Qrels {
	qrels := Qrels{}
	for _, j := range judgements {
		if qrels[j.Topic] == nil {
			qrels[j.Topic] = map[string]int{}
		}
		qrels[j.Topic][j.Doc] = j.Grade
	}
	return qrels
}

// Topics returns the ids of the judged topics in natural order.
func (q Qrels) Topics() []string { return sortedTopics(q) }

// BestGrade returns the highest grade, or 0.
func (q Qrels) BestGrade() (best int) {
	for _, grades := range q {
		for _, grade := range grades {
			best = max(best, grade)
		}
	}
	return best
}

// AlignedTo returns q with its topics spelled as in other, where they match.
// It is an error if none does.
func (q Qrels) AlignedTo(other Qrels) (Qrels, error) {
	matches := record.MatchTopics(q.Topics(), other.Topics())
	if len(matches) == 0 {
		return nil, fmt.Errorf("no topic in common: it has %s, and the other judgements have %s",
			record.SampleIDs(q.Topics()), record.SampleIDs(other.Topics()))
	}
	aligned := make(Qrels, len(q))
	for topic, grades := range q {
		if match, ok := matches[topic]; ok {
			topic = match
		}
		aligned[topic] = grades
	}
	return aligned, nil
}

func sortedTopics[V any](byTopic map[string]V) []string {
	return slices.SortedFunc(maps.Keys(byTopic), record.CompareTopics)
}
