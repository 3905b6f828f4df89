package bridge

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"secondpass/internal/record"
	"secondpass/sql"
)

// checkTopics refuses a run that meets none of the topics.
func checkTopics(ctx context.Context, session *sql.Session, rankings []sql.Ranking) error {
	if slices.ContainsFunc(rankings, func(r sql.Ranking) bool { return r.QueryID != "" }) {
		return nil
	}
	stored, err := session.TopicIDs(ctx)
	if err != nil {
		return err
	}
	if len(stored) == 0 {
		return errors.New("there are no topics; give them with --topics")
	}
	return fmt.Errorf("the run and the topics have no id in common: the run has %s, and the topics %s; check that they are of one track",
		record.SampleIDs(topicIDs(rankings)), record.SampleIDs(stored))
}

// checkDocuments refuses a run of whose candidates more than half have no document.
func checkDocuments(ctx context.Context, session *sql.Session, run sql.Run, depth int) error {
	// A thin sample clears nearly every run, at a fraction of the cost.
	const step = 37
	target := session.Catalog().Target()
	if target.Documents == 0 {
		return errors.New("there are no documents; give the candidates' text with --docs")
	}
	candidates, missing, _, err := session.Coverage(ctx, run, depth, step)
	if err != nil || candidates >= 1000 && 4*missing < candidates {
		return err
	}
	candidates, missing, examples, err := session.Coverage(ctx, run, depth, 1)
	if err != nil || 2*missing <= candidates {
		return err
	}
	stored, err := session.SomeDocumentIDs(ctx, target)
	if err != nil {
		return err
	}
	return fmt.Errorf("%d of the %d candidates have no document: the run has ids such as %s, and the documents %s; check --docs and --id-field, or lower --depth",
		missing, candidates, record.SampleIDs(examples), record.SampleIDs(stored))
}

// remarks is what a topic has to tell the user.
type remarks struct {
	notes               []string
	candidates, missing int
	dropped             map[string]int
}

// tally gathers remarks, so that a job says each thing once.
type tally struct {
	topics, candidates, missing int
	dropped                     map[string]int
	notes                       []string
	topicsOf                    map[string][]string
}

func (t *tally) add(topic string, r remarks) {
	if t.topics++; t.topics == 1 {
		t.dropped, t.topicsOf = map[string]int{}, map[string][]string{}
	}
	t.candidates, t.missing = t.candidates+r.candidates, t.missing+r.missing
	for kind, n := range r.dropped {
		t.dropped[kind] += n
	}
	for _, note := range r.notes {
		if t.topicsOf[note] == nil {
			t.notes = append(t.notes, note)
		}
		t.topicsOf[note] = append(t.topicsOf[note], topic)
	}
}

func (t *tally) report(db *DB, dropKinds []string) {
	if t.missing > 0 {
		db.warn(fmt.Sprintf("%d of the %d candidates have no document; they are kept, with missing features", t.missing, t.candidates))
	}
	db.warnOfDropped(dropKinds, t.dropped, "candidates")
	for _, note := range t.notes {
		switch topics := t.topicsOf[note]; {
		case len(topics) == 1:
			db.warn("topic " + topics[0] + ": " + note)
		case len(topics) == t.topics:
			db.warn("every topic: " + note)
		default:
			db.warn("topics " + record.SampleIDs(topics) + ": " + note)
		}
	}
}
