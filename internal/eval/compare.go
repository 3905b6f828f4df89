package eval

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"secondpass/internal/record"
)

// A Comparison sets systems against a baseline, topic by topic.
type Comparison struct {
	Systems  []string // the baseline first
	Measures []string
	Topics   []string
	Results  [][]Result // by measure, then by system
	// Notes says, for the user, which topics were left out or scored as 0.
	Notes []string
}

// A Result is one system's showing on one measure. For the baseline, only
// Values and Mean are set.
type Result struct {
	Values []float64 // in the order of Comparison.Topics
	Mean   float64

	Change             float64 // Mean less the baseline's
	Wins, Ties, Losses int
	T, Randomisation   PValue
}

// A PValue is the outcome of a two-sided paired test.
type PValue struct {
	Raw  float64
	Holm float64 // adjusted for the number of systems tested on the measure
}

// Comparable reports an error if a measure is not a mean over topics.
func Comparable(measures []Measure) error {
	for _, m := range measures {
		if m.family.summary != mean {
			return fmt.Errorf("%s is not a mean over topics, so it cannot be compared topic by topic", m.Name)
		}
	}
	return nil
}

// Compare tests each of systems against the first. It uses every topic that any
// of them has: a system that lacks one scores 0 there, so that dropping a hard
// topic is never a gain.
func (e *Evaluator) Compare(systems ...System) (*Comparison, error) {
	if err := Comparable(e.Measures); err != nil {
		return nil, err
	}
	c, topics := &Comparison{}, map[string]bool{}
	for _, system := range systems {
		c.Systems = append(c.Systems, system.Name)
		for topic := range system.Values {
			topics[topic] = true
		}
	}
	if len(topics) == 0 {
		return nil, errors.New("no judged topic to compare on")
	}
	c.Topics = sortedTopics(topics)
	c.Notes = e.coverageNotes(systems, topics)
	for i, m := range e.Measures {
		results := make([]Result, len(systems))
		for s, system := range systems {
			results[s].Values = system.column(i, c.Topics)
			results[s].Mean = m.summarise(results[s].Values)
		}
		testAgainst(results[0], results[1:])
		c.Measures, c.Results = append(c.Measures, m.Name), append(c.Results, results)
	}
	return c, nil
}

func (e *Evaluator) coverageNotes(systems []System, compared map[string]bool) []string {
	var notes []string
	note := func(topics []string, format string, args ...any) {
		if len(topics) > 0 {
			notes = append(notes, fmt.Sprintf(format, args...)+": "+record.SampleIDs(topics))
		}
	}
	note(slices.DeleteFunc(e.Qrels.Topics(), func(topic string) bool { return compared[topic] }),
		"judged topics that no run has are left out")
	var unjudged []string
	for _, system := range systems {
		unjudged = append(unjudged, system.Unjudged...)
	}
	slices.SortFunc(unjudged, record.CompareTopics)
	note(slices.Compact(unjudged), "topics that have no judgements are left out")
	for _, system := range systems {
		note(slices.DeleteFunc(e.Missing(system), func(topic string) bool { return !compared[topic] }),
			"%s scores 0 on the topics that it lacks", system.Name)
	}
	return notes
}

func testAgainst(baseline Result, results []Result) {
	t, randomised := make([]float64, len(results)), make([]float64, len(results))
	for i := range results {
		differences := results[i].tally(baseline)
		t[i], randomised[i] = pairedT(differences), randomisation(differences)
	}
	holmT, holmRandomised := holm(t), holm(randomised)
	for i := range results {
		results[i].T = PValue{t[i], holmT[i]}
		results[i].Randomisation = PValue{randomised[i], holmRandomised[i]}
	}
}

// tally counts wins, ties and losses, and returns the difference on each topic.
func (r *Result) tally(baseline Result) []float64 {
	r.Change = r.Mean - baseline.Mean
	differences := make([]float64, len(r.Values))
	for i, value := range r.Values {
		switch d := value - baseline.Values[i]; {
		case math.Abs(d) < tolerance:
			r.Ties++
		case d > 0:
			r.Wins++
			differences[i] = d
		default:
			r.Losses++
			differences[i] = d
		}
	}
	return differences
}
