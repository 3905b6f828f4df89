package eval

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"secondpass/internal/record"
)

// Doubts watches a run meet its judgements, for signs that its scores mean nothing.
type Doubts struct {
	met             bool // a ranked document is a judged one
	topics, selfish int
	// These are of the first topic.
	topic          string
	ranked, judged []string
}

// Add takes one topic. It ignores those that lack hits or grades.
func (d *Doubts) Add(topic string, hits []record.Hit, grades map[string]int) {
	if len(hits) == 0 || len(grades) == 0 {
		return
	}
	d.topics++
	if hits[0].Doc == topic && grades[topic] < 1 {
		d.selfish++
	}
	d.met = d.met || slices.ContainsFunc(hits, func(hit record.Hit) bool {
		_, judged := grades[hit.Doc]
		return judged
	})
	if d.met || d.topics > 1 {
		return
	}
	d.topic, d.judged = topic, slices.Sorted(maps.Keys(grades))
	for _, hit := range hits {
		d.ranked = append(d.ranked, hit.Doc)
	}
}

// Met reports whether a ranked document has been a judged one.
func (d *Doubts) Met() bool { return d.met }

// Mismatch returns a warning if no ranked document is judged, and otherwise "".
func (d *Doubts) Mismatch(run string) string {
	if d.met || d.topics == 0 {
		return ""
	}
	return fmt.Sprintf("%s and its judgements have no document in common, so it scores 0: for topic %s it has %s, and they have %s%s",
		run, d.topic, record.SampleIDs(d.ranked), record.SampleIDs(d.judged), d.likelyCause())
}

// Warnings returns all that there is to say of a run.
func (d *Doubts) Warnings(run string) (warnings []string) {
	if mismatch := d.Mismatch(run); mismatch != "" {
		warnings = append(warnings, mismatch)
	}
	if 2*d.selfish > d.topics {
		warnings = append(warnings, fmt.Sprintf("for most topics, %s ranks first a document that has the topic's own id and is not judged relevant; "+
			"--drop-self leaves such hits out", run))
	}
	return warnings
}

func (d *Doubts) likelyCause() string {
	isFloat := func(id string) bool { return strings.HasSuffix(id, ".0") }
	if isFloat(d.judged[0]) && !isFloat(d.ranked[0]) {
		return "; the judged ids were written as fractions, so export them again as text"
	}
	if separator := record.PassageSeparator(d.ranked, d.judged); separator != "" {
		return fmt.Sprintf("; if those are passages, eval, compare and rerank fold them into documents with --max-passage '%s'", separator)
	}
	return ""
}
