package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"secondpass/internal/analysis"
	"secondpass/internal/store/sqlite"
)

// Tx is an import in progress. Nobody else sees any of it until all of it has
// been stored.
type Tx struct {
	*Session

	changed       bool
	relink        bool
	changedTopics map[string]bool
	seenTopics    map[string]bool
	seenJudged    map[string]bool
	pending       map[string]*pendingWork // by collection
}

// pendingWork is what an import has done to a collection, and so what Settle
// must do for it.
type pendingWork struct {
	changed     bool
	reanalyze   bool
	engineTerms bool // the engine's term list has been started anew
	expressions bool
}

// Import runs load in one transaction. If load or anything after it fails, the
// store is as it was.
func (s *Store) Import(ctx context.Context, load func(*Tx) error) error {
	return s.write(ctx, lockPatience, func(session *Session) error {
		tx := &Tx{Session: session, changedTopics: map[string]bool{}, seenTopics: map[string]bool{},
			seenJudged: map[string]bool{}, pending: map[string]*pendingWork{}}
		if err := tx.refresh(ctx); err != nil {
			return err
		}
		if tx.catalog.Exported {
			return s.describe(errors.New("this is an exported copy of statistics; import into the original"))
		}
		if err := load(tx); err != nil {
			return err
		}
		if err := tx.Settle(ctx); err != nil || !tx.changed {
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
	if err = change(s.writer); err == nil {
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

func (tx *Tx) collection(name string) (*Collection, error) {
	if c := tx.catalog.Collection(name); c != nil {
		return c, nil
	}
	return nil, fmt.Errorf("no collection is named %q", name)
}

// Declare makes sure that a collection exists. An empty role keeps the one it
// has; a new collection is then a Resource unless it is named Fresh.
func (tx *Tx) Declare(ctx context.Context, name, role string) error {
	known := tx.catalog.Collection(name)
	switch {
	case known != nil && (role == "" || role == known.Role):
		return nil
	case name == Target || role == Target:
		return fmt.Errorf("%q is the collection being ranked, and no other can be", Target)
	case name == "" || strings.ContainsAny(name, ",=+* \t\r\n"):
		return fmt.Errorf("a collection cannot be named %q: leave out spaces and , = + *", name)
	case role == "" && name == Fresh:
		role = Fresh
	case role == "":
		role = Resource
	case role != Resource && role != Fresh:
		return fmt.Errorf("the role %q is neither %s nor %s", role, Resource, Fresh)
	}
	if known != nil {
		if err := tx.forget(ctx, known); err != nil {
			return err
		}
	}
	err := tx.update(ctx, sqlite.Args{"name": name, "role": role},
		"INSERT INTO collection (name, role) VALUES (:name, :role) ON CONFLICT (name) DO UPDATE SET role = :role")
	if err == nil {
		tx.work(tx.catalog.Collection(name)).changed = true
	}
	return err
}

// SetAnalyzer chooses a collection's analyzer. Its stored text is analysed again.
func (tx *Tx) SetAnalyzer(ctx context.Context, collection string, config analysis.Config) error {
	c, err := tx.collection(collection)
	if err != nil {
		return err
	}
	if err := config.Validate(); err != nil || toJSON(config) == toJSON(c.Analyzer) {
		return err
	}
	if c.Documents > 0 {
		tx.warn("the analyzer of collection %s changes from %s to %s", c.Name, DescribeAnalyzer(c.Analyzer), DescribeAnalyzer(config))
	}
	return tx.update(ctx, sqlite.Args{"c": c.no, "analyzer": toJSON(config)}, "UPDATE collection SET analyzer = :analyzer WHERE no = :c")
}

// UseTweetTimes dates undated documents by their ids from now on.
func (tx *Tx) UseTweetTimes(ctx context.Context) error {
	if tx.catalog.TweetTimes {
		return nil
	}
	return tx.update(ctx, nil, "UPDATE state SET tweet_times = 1", "DELETE FROM derived")
}

// Settle brings all that follows from the imported records up to date. Import
// calls it; call it first only to read the new state before it is committed.
func (tx *Tx) Settle(ctx context.Context) error {
	for _, name := range project(tx.catalog.Collections, func(c **Collection) string { return (*c).Name }) {
		if err := tx.settleCollection(ctx, name); err != nil {
			return err
		}
	}
	return tx.linkTopics(ctx)
}

func (tx *Tx) settleCollection(ctx context.Context, name string) error {
	c := tx.catalog.Collection(name)
	work := *tx.work(c)
	delete(tx.pending, name)
	work.reanalyze = work.reanalyze || c.analyzedWith != c.analysisDigest()
	if !work.changed && !work.reanalyze && !work.expressions {
		return tx.recheckFit(ctx, c)
	}
	if work.reanalyze {
		if err := tx.reanalyze(ctx, c); err != nil {
			return err
		}
		c = tx.catalog.Collection(name)
	}
	if err := tx.analyzeExpressions(ctx, c); err != nil {
		return err
	}
	if err := tx.forget(ctx, c); err != nil {
		return err
	}
	return tx.settleStatistics(ctx, c)
}

// forget deletes what was derived from a collection.
func (tx *Tx) forget(ctx context.Context, c *Collection) error {
	if c.Role == Target {
		return tx.conn.Exec(ctx, nil, "DELETE FROM derived")
	}
	return tx.forgetSources(ctx, c.Source(), RoleSource(c.Role))
}

func (tx *Tx) forgetSources(ctx context.Context, sources ...string) error {
	return tx.conn.Exec(ctx, sqlite.Args{"sources": toJSON(sources)}, `DELETE FROM derived WHERE EXISTS (
		SELECT 1 FROM json_each(derived.sources) WHERE value IN (SELECT value FROM json_each(:sources)))`)
}

func (tx *Tx) warn(format string, args ...any) { tx.store.options.Warn(fmt.Sprintf(format, args...)) }
