package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// RemoveRun deletes a run and what was derived from it. Its collection stays, and
// so do those of its topics and judgements that are the default.
func (tx *Tx) RemoveRun(ctx context.Context, name string) error {
	if name == "" {
		return errors.New("a run needs a name")
	}
	run, err := tx.catalog.Run(name)
	if err != nil {
		return err
	}
	if err := tx.forgetScores(ctx, run); err != nil {
		return err
	}
	return tx.update(ctx, sqlite.Args{"run": run.no}, "DELETE FROM ranking WHERE run = :run", "DELETE FROM brought WHERE run = :run", "DELETE FROM run WHERE no = :run")
}

// RemoveEditions deletes the topics or the judgements with some ids, or with no
// ids all: from one run, or with no run from everywhere. It returns for how many ids.
func (tx *Tx) RemoveEditions(ctx context.Context, kind Kind, run string, ids []string) (removed int, err error) {
	l, err := tx.readLedger(ctx)
	if err != nil {
		return 0, err
	}
	if _, err := tx.catalog.Run(run); err != nil && run != "" {
		return 0, err
	}
	if run == "" {
		removed, err = l.removeEverywhere(kind, ids)
	} else {
		removed, err = l.run(run).withhold(kind, ids)
	}
	if err != nil {
		return 0, err
	}
	tx.newTopics = tx.newTopics || kind == Topics
	return removed, tx.writeLedger(ctx, l)
}

func (l *ledger) removeEverywhere(kind Kind, ids []string) (int, error) {
	stored := map[string]bool{}
	for e := range l.editions[kind] {
		stored[e.id] = true
	}
	chosen, err := choose(kind, ids, slices.Collect(maps.Keys(stored)))
	for e := range l.editions[kind] {
		if chosen[e.id] {
			l.editions[kind][e] = notDefault
		}
	}
	for _, run := range l.runs {
		for _, s := range run.slots {
			if chosen[s.links[kind].id] {
				s.links[kind] = edition{}
			}
		}
	}
	return len(chosen), err
}

func (r ledgerRun) withhold(kind Kind, ids []string) (int, error) {
	var linked []string
	for _, s := range r.slots {
		if s.links[kind].id != "" {
			linked = append(linked, s.topic)
		}
	}
	chosen, err := choose(kind, ids, linked)
	for _, s := range r.slots {
		if chosen[s.topic] {
			s.links[kind] = withheld
		}
	}
	return len(chosen), err
}

// choose finds ids among the stored ones, which may spell them otherwise.
func choose(kind Kind, ids, stored []string) (map[string]bool, error) {
	slices.SortFunc(stored, record.CompareTopics)
	if len(ids) == 0 {
		ids = stored
	}
	chosen, unknown := record.ChooseTopics(ids, stored)
	if len(unknown) > 0 {
		return nil, fmt.Errorf("there are no %s for the id %s; there are for %s", kind, unknown[0], record.SampleIDs(stored))
	}
	return chosen, nil
}

// RemoveStatistics deletes all that the engine counted of a collection.
func (tx *Tx) RemoveStatistics(ctx context.Context, collection string) error {
	c, err := tx.Collection(collection)
	if err != nil {
		return err
	}
	tx.work(c).changed = true
	tx.work(c).detect = true
	return tx.update(ctx, sqlite.Args{"c": c.no},
		"DELETE FROM engine_term WHERE collection = :c",
		"DELETE FROM engine_expression WHERE collection = :c",
		"UPDATE collection SET engine = '{}', statistics = '{}' WHERE no = :c")
}

// empty leaves a collection as it was when it was declared.
func (tx *Tx) empty(ctx context.Context, collection string) error {
	if err := tx.RemoveStatistics(ctx, collection); err != nil {
		return err
	}
	return tx.update(ctx, sqlite.Args{"c": tx.catalog.Collection(collection).no, "analyzer": toJSON(DefaultAnalyzer())},
		"DELETE FROM origin WHERE document IN (SELECT no FROM document WHERE collection = :c)",
		"DELETE FROM document WHERE collection = :c",
		"DELETE FROM term WHERE collection = :c",
		"DELETE FROM posting_block WHERE collection = :c",
		"DELETE FROM word WHERE collection = :c",
		"DELETE FROM engine_query WHERE collection = :c",
		`UPDATE collection SET documents = 0, tokens = 0, imported = 0, language = '',
			detects = role = 'target', analyzer = iif(role = 'target', :analyzer, NULL) WHERE no = :c`)
}

// RemoveCollection deletes a collection with the runs over it. Target always
// exists, so it is only emptied, and its runs stay.
func (tx *Tx) RemoveCollection(ctx context.Context, name string) error {
	if err := tx.empty(ctx, name); err != nil || name == Target {
		return err
	}
	c := tx.catalog.Collection(name)
	if err := tx.forget(ctx, c); err != nil {
		return err
	}
	for _, run := range tx.catalog.RunsOver(name) {
		if err := tx.RemoveRun(ctx, run.Name); err != nil {
			return err
		}
	}
	delete(tx.pending, name)
	return tx.update(ctx, sqlite.Args{"c": c.no},
		"UPDATE collection SET follows = NULL WHERE follows = :c",
		"DELETE FROM brought WHERE collection = :c",
		"DELETE FROM collection WHERE no = :c")
}

// Succeed deletes a collection that no run ranks, and gives its name to another.
func (tx *Tx) Succeed(ctx context.Context, old, successor string) error {
	if err := tx.Settle(ctx); err != nil {
		return err
	}
	if err := tx.forget(ctx, tx.catalog.Collection(old)); err != nil {
		return err
	}
	err := tx.update(ctx, sqlite.Args{"old": tx.catalog.Collection(old).no, "new": tx.catalog.Collection(successor).no, "name": old, "spare": successor},
		"UPDATE collection SET name = '' WHERE no = :old",
		"UPDATE collection SET name = :name WHERE no = :new",
		"UPDATE collection SET name = :spare WHERE no = :old",
		"UPDATE collection SET follows = :new WHERE follows = :old",
		"UPDATE run SET collection = :new WHERE collection = :old")
	if err != nil {
		return err
	}
	return tx.RemoveCollection(ctx, successor)
}
