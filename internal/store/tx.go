package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"secondpass/internal/store/sqlite"
)

// Tx is an import or a removal in progress. Nobody else sees any of it until all
// of it has been stored.
type Tx struct {
	*Session

	changed bool
	pending map[string]*pendingWork // by collection
	files   map[string]int64        // the numbers of documents' files, by the names they were read under

	deliveries []*delivery
	relink     bool
	newTopics  bool
	renewed    map[string]bool // the runs whose candidates are new
}

// pendingWork is what has been done to a collection, and so what Settle must do for it.
type pendingWork struct {
	changed     bool
	reanalyze   bool
	detect      bool // its language, since it has been filled anew or has other statistics
	engineTerms bool // the engine's term list has been started anew
	expressions bool
	// recounted says that its word counts have changed. Documents from the number
	// unanalyzed on are waiting for them; 0 means that none is.
	recounted  bool
	unanalyzed int64
}

// Import runs load in one transaction. If load or anything after it fails, the
// store is as it was.
func (s *Store) Import(ctx context.Context, load func(*Tx) error) error {
	return s.write(ctx, lockPatience, func(session *Session) error {
		tx := &Tx{Session: session, pending: map[string]*pendingWork{}, files: map[string]int64{}, renewed: map[string]bool{}}
		if err := tx.refresh(ctx); err != nil {
			return err
		}
		before := tx.catalog
		if before.Exported && s.original == nil {
			return s.describe(errors.New("this is an exported copy of statistics; import into the original"))
		}
		if err := load(tx); err != nil {
			return err
		}
		if err := tx.Settle(ctx); err != nil || !tx.changed {
			return err
		}
		if err := tx.forgetRefocused(ctx, before); err != nil {
			return err
		}
		if err := tx.forgetSources(ctx, AnySource); err != nil {
			return err
		}
		return tx.conn.Exec(ctx, nil, "UPDATE state SET generation = generation + 1")
	})
}

// write runs change while holding the write lock, and commits if it succeeds.
func (s *Store) write(ctx context.Context, patience time.Duration, change func(*Session) error) (err error) {
	if s.writer == nil {
		return s.describe(errors.New("the database is read-only"))
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	conn := s.writer.conn
	if err := s.patiently(ctx, patience, func() error { return conn.Exec(ctx, nil, "BEGIN IMMEDIATE") }); err != nil {
		return s.describe(err)
	}
	defer func() { err = errors.Join(err, conn.Rollback()) }()
	err = change(s.writer)
	if err == nil {
		// A commit is not interrupted, so that an error always means nothing was stored.
		err = s.patiently(ctx, patience, func() error { return conn.Exec(context.WithoutCancel(ctx), nil, "COMMIT") })
	}
	if sqlite.IsOwn(err) {
		return s.describe(fmt.Errorf("%w; nothing was stored", err))
	}
	return err
}

func (tx *Tx) refresh(ctx context.Context) error {
	catalog, err := readCatalog(ctx, tx.conn)
	if err == nil {
		tx.adopt(catalog)
	}
	return err
}

// update runs statements that change the catalog.
func (tx *Tx) update(ctx context.Context, args sqlite.Args, statements ...string) error {
	tx.changed = true
	if err := tx.conn.Exec(ctx, args, statements...); err != nil {
		return err
	}
	return tx.refresh(ctx)
}

func (tx *Tx) work(c *Collection) *pendingWork {
	if tx.pending[c.Name] == nil {
		tx.pending[c.Name] = &pendingWork{}
	}
	return tx.pending[c.Name]
}

// Collection is Catalog.Collection with an error for a name that is unknown.
func (s *Session) Collection(name string) (*Collection, error) {
	if c := s.catalog.Collection(name); c != nil {
		return c, nil
	}
	return nil, s.catalog.unknownCollection(name)
}

// Settle brings all that follows from the changes up to date. Import calls it;
// call it first only to read the new state before it is committed.
func (tx *Tx) Settle(ctx context.Context) error {
	tx.catalog = tx.whole
	if err := tx.settleLinks(ctx); err != nil {
		return err
	}
	// A detected analyzer is also that of the sources that follow it.
	for _, c := range tx.catalog.Collections {
		if err := tx.settleLanguage(ctx, c.Name); err != nil {
			return err
		}
	}
	for _, c := range tx.catalog.Collections {
		if err := tx.settleCollection(ctx, c.Name); err != nil {
			return err
		}
	}
	tx.newTopics = false
	return nil
}

func (tx *Tx) settleCollection(ctx context.Context, name string) (err error) {
	c := tx.catalog.Collection(name)
	work := *tx.work(c)
	switch {
	case tx.awaitsAnalysis(c):
		err = tx.reanalyze(ctx, c)
	case work.recounted:
		err = tx.resplitHashtags(ctx, c, work.unanalyzed)
	case !work.changed && !work.expressions:
		return tx.recheckFit(ctx, c)
	}
	if err != nil {
		return err
	}
	delete(tx.pending, name)
	c = tx.catalog.Collection(name)
	if err := tx.analyzeExpressions(ctx, c); err != nil {
		return err
	}
	if err := tx.forget(ctx, c); err != nil {
		return err
	}
	return tx.settleStatistics(ctx, c)
}

// awaitsAnalysis reports whether Settle will analyse the whole collection again.
func (tx *Tx) awaitsAnalysis(c *Collection) bool {
	return tx.work(c).reanalyze || c.analyzedWith != c.analysisDigest()
}

// forget deletes what was derived from a collection.
func (tx *Tx) forget(ctx context.Context, c *Collection) error {
	for _, run := range tx.catalog.RunsOver(c.Name) {
		if err := tx.forgetRun(ctx, run); err != nil {
			return err
		}
	}
	return tx.forgetSources(ctx, c.Source(), RoleSource(c.Role))
}

func (tx *Tx) forgetRun(ctx context.Context, run Run) error {
	return tx.conn.Exec(ctx, sqlite.Args{"run": run.no}, "DELETE FROM derived WHERE ranking IN (SELECT no FROM ranking WHERE run = :run)")
}

// forgetRefocused deletes what was derived for the runs that now rank another
// collection than they did, or date it otherwise.
func (tx *Tx) forgetRefocused(ctx context.Context, before *Catalog) error {
	for _, run := range tx.catalog.Runs {
		earlier, err := before.Run(run.Name)
		if err != nil || FocusOf(earlier) == FocusOf(run) {
			continue
		}
		if err := tx.forgetRun(ctx, run); err != nil {
			return err
		}
	}
	return nil
}

func (tx *Tx) forgetSources(ctx context.Context, sources ...string) error {
	return tx.conn.Exec(ctx, sqlite.Args{"sources": toJSON(sources)}, `DELETE FROM derived WHERE EXISTS (
		SELECT 1 FROM json_each(derived.sources) WHERE value IN (SELECT value FROM json_each(:sources)))`)
}

func (tx *Tx) warn(format string, args ...any) { tx.store.options.Warn(fmt.Sprintf(format, args...)) }
