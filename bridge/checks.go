package bridge

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"secondpass/bridge/internal/intake"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// checkTopics refuses a run that meets none of the topics.
func (p *prepared) checkTopics(ctx context.Context, session *store.Session) (err error) {
	if len(p.withQuery()) > 0 {
		return nil
	}
	ours, theirs := store.TopicsOf(p.rankings), slices.SortedFunc(maps.Keys(p.given.Topics), record.CompareTopics)
	if p.given.Topics == nil {
		theirs, err = session.TopicIDs(ctx)
	}
	switch {
	case err != nil:
		return err
	case len(theirs) == 0 || len(record.MatchTopics(ours, theirs)) > 0:
		return errors.New("there are no topics; give them with --topics")
	}
	return fmt.Errorf("the run and the topics have no id in common: the run has %s, and the topics %s; check that they are of one track",
		record.SampleIDs(ours), record.SampleIDs(theirs))
}

// checkDocuments refuses a run of whose candidates more than half have no document.
func (p *prepared) checkDocuments(ctx context.Context, session *store.Session, depth int) error {
	// A thin sample clears nearly every run, at a fraction of the cost.
	const step = 37
	target, rankings := session.Catalog().Target(), p.withQuery()
	otherCollection := ""
	if slices.ContainsFunc(session.Catalog().Collections, func(c *store.Collection) bool { return c.Role == store.Target && c != target }) {
		otherCollection = ", or choose another --collection"
	}
	if target.Documents == 0 {
		return errors.New("there are no documents; give the candidates' text with --docs" + otherCollection)
	}
	cover, err := session.Coverage(ctx, target, rankings, depth, step)
	if err != nil || cover.Candidates >= 1000 && 4*cover.Missing < cover.Candidates {
		return err
	}
	cover, err = session.Coverage(ctx, target, rankings, depth, 1)
	if err != nil || 2*cover.Missing <= cover.Candidates {
		return err
	}
	stored, err := session.SomeDocumentIDs(ctx, target)
	if err != nil {
		return err
	}
	remedy := "check --docs and --id-field, or lower --depth" + otherCollection
	if separator := record.PassageSeparator(cover.Examples, stored); separator != "" {
		remedy += fmt.Sprintf("; if the run ranks passages of these documents, give its file to rerank or import run with --max-passage '%s'", separator)
	}
	return missingDocuments{fmt.Errorf("%d of the %d candidates have no document: the run has ids such as %s, and the documents %s; %s",
		cover.Missing, cover.Candidates, record.SampleIDs(cover.Examples), record.SampleIDs(stored), remedy)}
}

type missingDocuments struct{ error }

func (b *bound) warnOfJudgements(ctx context.Context, session *store.Session, p *prepared) error {
	doubts, err := intake.DoubtsOf(ctx, session, p.rankings, p.grades, b.visible)
	for _, warning := range doubts.Warnings("the run " + p.run.Name) {
		b.db.warn(warning)
	}
	if len(p.given.Grades) > 0 && len(p.qrelsOf) == 0 {
		b.db.warn(fmt.Sprintf("the judgements have no topic in common with the run: it has %s, and they have %s",
			record.SampleIDs(store.TopicsOf(p.rankings)), record.SampleIDs(slices.SortedFunc(maps.Keys(p.given.Grades), record.CompareTopics))))
	}
	return err
}

// remarks is what a topic has to tell the user.
type remarks struct {
	notes               []string
	candidates, missing int
	dropped             map[string]int
	settingsRead        []string
	recalled            bool
}

// tally gathers remarks, so that a job says each thing once.
type tally struct {
	topics, candidates, missing int
	dropped                     map[string]int
	settingsRead                map[string]bool
	recalled                    bool
	notes                       []string
	topicsOf                    map[string][]string
}

func (t *tally) add(topic string, r remarks) {
	t.topics++
	if t.topics == 1 {
		t.dropped, t.topicsOf = map[string]int{}, map[string][]string{}
		t.settingsRead = map[string]bool{}
	}
	t.recalled = t.recalled || r.recalled
	for _, name := range r.settingsRead {
		t.settingsRead[name] = true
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
	for _, kind := range slices.Compact(slices.Sorted(slices.Values(dropKinds))) {
		db.warn(fmt.Sprintf("dropped %d candidates as %s", t.dropped[kind], kind))
	}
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
