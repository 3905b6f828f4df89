package store

import (
	"context"
	"errors"
	"fmt"

	"secondpass/internal/analysis"
	"secondpass/internal/store/sqlite"
)

// Session reads one unchanging state of the store, whatever other processes
// import meanwhile. It is not safe for concurrent use.
type Session struct {
	store   *Store
	conn    *sqlite.Conn
	frames  map[string]*sqlite.Frame
	catalog *Catalog

	// Scratch space, kept from one topic to the next.
	maker       rowMaker
	termNumbers map[string]int32

	// These last as long as the catalog does.
	analyzers map[*Collection]*analysis.Analyzer
	termStats map[string]termStat
}

func newSession(store *Store, conn *sqlite.Conn) (*Session, error) {
	s := &Session{store: store, conn: conn, frames: map[string]*sqlite.Frame{}}
	for _, layout := range frameLayouts {
		frame, err := conn.Declare(layout.name, layout.keys, layout.columns...)
		if err != nil {
			return nil, err
		}
		s.frames[layout.name] = frame
	}
	return s, nil
}

func openSession(ctx context.Context, store *Store, source string) (_ *Session, err error) {
	conn, err := sqlite.Open(source)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, conn.Close())
		}
	}()
	latest := len(store.scripts.migrations)
	if version, err := formatVersion(ctx, conn, latest); err != nil {
		return nil, err
	} else if version < latest {
		return nil, fmt.Errorf("it is empty or in an older format (%d); any import brings it up to date", version)
	}
	s, err := newSession(store, conn)
	if err != nil {
		return nil, err
	}
	return s, conn.Script(ctx, "PRAGMA mmap_size = 67108864; PRAGMA cache_size = -16384;"+topicViews+"PRAGMA query_only = ON")
}

// Read lends n sessions that all see the same state, n being at most Workers.
func (s *Store) Read(ctx context.Context, n int, use func([]*Session) error) (err error) {
	sessions, err := s.claim(ctx, min(n, s.options.Workers))
	defer func() {
		for _, session := range sessions {
			err = errors.Join(err, session.conn.Rollback())
			s.idle <- session
		}
	}()
	if err != nil {
		return err
	}
	for agreed := false; !agreed; {
		agreed = true
		for _, session := range sessions {
			if err := s.patiently(ctx, lockPatience, func() error { return session.begin(ctx) }); err != nil {
				return s.describe(err)
			}
			agreed = agreed && session.catalog.generation == sessions[0].catalog.generation
		}
	}
	return use(sessions)
}

// ReadOne lends one session.
func (s *Store) ReadOne(ctx context.Context, use func(*Session) error) error {
	return s.Read(ctx, 1, func(sessions []*Session) error { return use(sessions[0]) })
}

func (s *Store) claim(ctx context.Context, n int) (sessions []*Session, err error) {
	select {
	case s.claiming <- struct{}{}:
		defer func() { <-s.claiming }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	for range n {
		select {
		case session := <-s.idle:
			sessions = append(sessions, session)
		case <-ctx.Done():
			return sessions, ctx.Err()
		}
	}
	return sessions, nil
}

func (s *Session) begin(ctx context.Context) error {
	if err := s.conn.Rollback(); err != nil {
		return err
	}
	if err := s.conn.Exec(ctx, nil, "BEGIN"); err != nil {
		return err
	}
	catalog, err := s.store.catalogs.load(ctx, s.conn)
	if err == nil && catalog != s.catalog {
		s.adopt(catalog)
	}
	return err
}

func (s *Session) adopt(catalog *Catalog) {
	s.catalog = catalog
	s.analyzers = map[*Collection]*analysis.Analyzer{}
	s.termStats = map[string]termStat{}
}

// Catalog says what the session's state holds.
func (s *Session) Catalog() *Catalog { return s.catalog }

// Analyzer returns the session's own analyzer for a collection.
func (s *Session) Analyzer(ctx context.Context, c *Collection) (*analysis.Analyzer, error) {
	if analyzer, ok := s.analyzers[c]; ok {
		return analyzer, nil
	}
	analyzer, err := s.newAnalyzer(ctx, c)
	if err == nil {
		s.analyzers[c] = analyzer
	}
	return analyzer, err
}

func (s *Session) newAnalyzer(ctx context.Context, c *Collection) (*analysis.Analyzer, error) {
	lexicon, err := c.loadLexicon(ctx, s.conn)
	if err != nil {
		return nil, err
	}
	return analysis.New(c.Analyzer, lexicon)
}
