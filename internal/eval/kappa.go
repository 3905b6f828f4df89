package eval

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"secondpass/internal/record"
)

// Agreement says how far judges agree on a set of documents.
type Agreement struct {
	Topic    string  // empty for all topics together
	Items    int     // pairs of topic and document that every judge graded
	Skipped  int     // those that only some did
	Observed float64 // the share of pairs of judges who gave the same grade
	Kappa    float64 // Fleiss'; NaN if only one grade was ever given
}

// Agree computes Fleiss' kappa over all topics and for each one, taking each
// grade for a category. The judges must spell their topics alike.
func Agree(judges []Qrels) (overall Agreement, byTopic []Agreement, err error) {
	if len(judges) < 2 {
		return Agreement{}, nil, errors.New("agreement needs at least two judges")
	}
	all := newBallot(len(judges))
	grades := gradesByItem(judges)
	for _, topic := range sortedTopics(grades) {
		one := newBallot(len(judges))
		for _, item := range grades[topic] {
			one.add(item)
			all.add(item)
		}
		if one.items > 0 {
			byTopic = append(byTopic, one.agreement(topic))
		}
	}
	if all.items == 0 {
		return Agreement{}, nil, errNothingShared(judges)
	}
	return all.agreement(""), byTopic, nil
}

func errNothingShared(judges []Qrels) error {
	var samples []string
	for i, judge := range judges {
		for _, topic := range judge.Topics()[:min(len(judge), 1)] {
			samples = append(samples, fmt.Sprintf("judge %d has %s for topic %s", i+1, record.SampleIDs(slices.Sorted(maps.Keys(judge[topic]))), topic))
		}
	}
	return fmt.Errorf("no document was graded by every judge for the same topic: %s", strings.Join(samples, "; "))
}

// Binary returns q with grade 1 from level upwards and 0 below it.
func (q Qrels) Binary(level int) Qrels {
	binary := make(Qrels, len(q))
	for topic, grades := range q {
		binary[topic] = make(map[string]int, len(grades))
		for doc, grade := range grades {
			if grade >= level {
				binary[topic][doc] = 1
			} else {
				binary[topic][doc] = min(grade, 0)
			}
		}
	}
	return binary
}

func gradesByItem(judges []Qrels) map[string]map[string][]int {
	items := map[string]map[string][]int{}
	for _, judge := range judges {
		for topic, grades := range judge {
			if items[topic] == nil {
				items[topic] = map[string][]int{}
			}
			for doc, grade := range grades {
				if grade >= 0 {
					items[topic][doc] = append(items[topic][doc], grade)
				}
			}
		}
	}
	return items
}

// A ballot counts in integers, so the order of the items cannot matter.
type ballot struct {
	judges, items, skipped int
	agreeingPairs          int
	uses                   map[int]int // of each grade
}

func newBallot(judges int) *ballot { return &ballot{judges: judges, uses: map[int]int{}} }

func (b *ballot) add(grades []int) {
	if len(grades) < b.judges {
		b.skipped++
		return
	}
	b.items++
	for i, grade := range grades {
		b.uses[grade]++
		for _, other := range grades[:i] {
			if other == grade {
				b.agreeingPairs++
			}
		}
	}
}

func (b *ballot) agreement(topic string) Agreement {
	observed := ratio(b.agreeingPairs, b.items*b.judges*(b.judges-1)/2)
	a := Agreement{Topic: topic, Items: b.items, Skipped: b.skipped, Observed: observed, Kappa: math.NaN()}
	if len(b.uses) > 1 {
		squares, votes := 0, b.items*b.judges
		for _, n := range b.uses {
			squares += n * n
		}
		chance := ratio(squares, votes*votes)
		a.Kappa = (observed - chance) / (1 - chance)
	}
	return a
}
