package bridge

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Each removal happens whole or not at all, and naming what is not stored is an
// error. Statistics and stored features follow.

// RemoveRuns deletes runs with their features. Their documents stay, and so do
// those of their topics and judgements that are the default.
func (db *DB) RemoveRuns(ctx context.Context, names ...string) error {
	return db.store.Import(ctx, func(tx *store.Tx) error {
		return forEachOnce(names, func(name string) error { return tx.RemoveRun(ctx, name) })
	})
}

// RemoveTopics deletes the topics with some ids, or with no ids all of them: from
// one run, or if run is empty from everywhere. It returns how many.
func (db *DB) RemoveTopics(ctx context.Context, run string, ids ...string) (int, error) {
	return db.removeEditions(ctx, store.Topics, run, ids)
}

// RemoveQrels is RemoveTopics for the topics' judgements.
func (db *DB) RemoveQrels(ctx context.Context, run string, topics ...string) (int, error) {
	return db.removeEditions(ctx, store.Judgements, run, topics)
}

func (db *DB) removeEditions(ctx context.Context, kind store.Kind, run string, ids []string) (removed int, err error) {
	err = db.store.Import(ctx, func(tx *store.Tx) error {
		removed, err = tx.RemoveEditions(ctx, kind, run, ids)
		return err
	})
	return removed, err
}

// RemoveStatistics deletes the engine's counts of a collection, by default
// "target". Its statistics are then counted from its documents.
func (db *DB) RemoveStatistics(ctx context.Context, collection string) error {
	return db.store.Import(ctx, func(tx *store.Tx) error {
		c, err := tx.Collection(cmp.Or(collection, store.Target))
		if err != nil {
			return err
		}
		has, err := tx.HasStatistics(ctx, c)
		if err != nil || !has {
			return cmp.Or(err, fmt.Errorf("collection %s has no statistics from the engine", c.Name))
		}
		return tx.RemoveStatistics(ctx, c.Name)
	})
}

// RemoveCollections deletes collections. One that runs rank is refused, unless
// withRuns deletes those too. "target" always exists: it is emptied, and may keep its runs.
func (db *DB) RemoveCollections(ctx context.Context, withRuns bool, names ...string) error {
	return db.store.Import(ctx, func(tx *store.Tx) error {
		return forEachOnce(names, func(name string) error {
			runs := store.RunNames(store.RunsFor(store.ToRerank, tx.Catalog().RunsOver(name)))
			if len(runs) > 0 && !withRuns && name != store.Target {
				return fmt.Errorf("runs rank the collection %s: %s; remove them first, or add --with-runs", name, record.SampleIDs(runs))
			}
			if !withRuns {
				runs = nil
			}
			if err := forEachOnce(runs, func(run string) error { return tx.RemoveRun(ctx, run) }); err != nil {
				return err
			}
			return tx.RemoveCollection(ctx, name)
		})
	})
}

func forEachOnce(names []string, do func(name string) error) error {
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		if err := do(name); err != nil {
			return err
		}
	}
	return nil
}

// Selection chooses documents in one of three ways.
type Selection struct {
	// Collection may be empty if only one has such documents. A resource or a
	// fresh source is searched unasked only for Files.
	Collection string

	IDs []string
	// Files are files or folders that documents were imported from. A document that
	// another file brought too stays.
	Files []string
	// Before chooses those that are dated earlier. Undated ones stay.
	Before time.Time
}

// Removed says what RemoveDocuments did.
type Removed struct {
	Collection string
	Documents  int
}

// RemoveDocuments deletes documents, at a cost that follows their number.
func (db *DB) RemoveDocuments(ctx context.Context, which Selection) (removed Removed, err error) {
	if which.ways() != 1 {
		return removed, &UsageError{Message: "choose documents in one way: by id, with --from or with --older-than"}
	}
	err = db.store.Import(ctx, func(tx *store.Tx) error {
		name, selected, err := which.find(ctx, tx.Session)
		if err != nil {
			return err
		}
		if len(selected.Unknown) > 0 {
			return fmt.Errorf("collection %s has no document %s, so nothing was removed; check the ids and --collection", name, record.SampleIDs(selected.Unknown))
		}
		if selected.Shared > 0 {
			db.warn(fmt.Sprintf("%d documents stay, since another file brought them too", selected.Shared))
		}
		removed = Removed{name, selected.Len()}
		return tx.RemoveDocuments(ctx, selected)
	})
	return removed, err
}

func (s Selection) ways() int {
	ways := min(len(s.IDs), 1) + min(len(s.Files), 1)
	if !s.Before.IsZero() {
		ways++
	}
	return ways
}

// find returns the one collection that has such documents, or else the default.
func (s Selection) find(ctx context.Context, session *store.Session) (string, store.Selection, error) {
	name := cmp.Or(s.Collection, store.Target)
	if _, err := session.Collection(name); err != nil {
		return "", store.Selection{}, err
	}
	selections := map[string]store.Selection{}
	var holders []string
	for _, c := range session.Catalog().Collections {
		if c.Name != name && (s.Collection != "" || c.Role != store.Target && len(s.Files) == 0) {
			continue
		}
		selected, err := s.in(ctx, session, c)
		if err != nil {
			return "", selected, err
		}
		selections[c.Name] = selected
		if selected.Len()+selected.Shared > 0 {
			holders = append(holders, c.Name)
		}
	}
	switch {
	case len(holders) > 1:
		return "", store.Selection{}, fmt.Errorf("several collections have such documents: %s; choose one with --collection", strings.Join(holders, ", "))
	case len(holders) == 1:
		name = holders[0]
	case len(s.Files) > 0:
		return "", store.Selection{}, fmt.Errorf("no document of collection %s came from %s", name, strings.Join(s.Files, ", "))
	}
	return name, selections[name], nil
}

func (s Selection) in(ctx context.Context, session *store.Session, c *store.Collection) (store.Selection, error) {
	switch {
	case len(s.IDs) > 0:
		return session.SelectIDs(ctx, c, s.IDs)
	case len(s.Files) > 0:
		return session.SelectFiles(ctx, c, s.Files)
	}
	return session.SelectBefore(ctx, c, s.Before)
}
