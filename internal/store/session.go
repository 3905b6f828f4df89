package store

import (
	"context"
	"errors"
	"fmt"

	"secondpass/internal/analysis"
	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
)

// Session reads one unchanging state of the store, whatever other processes
// import meanwhile. It is not safe for concurrent use.
type Session struct {
	store  *Store
	conn   *sqlite.Conn
	frames map[string]*sqlite.Frame
	source string // that conn was opened with
	format int    // of the file
	frozen *stamp // set if it reads without locks
	// catalog is whole, or its view from a Focus.
	whole, catalog *Catalog

	// These are kept from one topic to the next.
	maker   rowMaker
	weights weightMemo
	tally   Tally
	terms   *postings.Dictionary

	// This lasts as long as the catalog does.
	analyzers map[*Collection]*analysis.Analyzer
}

func newSession(store *Store, conn *sqlite.Conn) (*Session, error) {
	s := &Session{store: store, conn: conn, frames: map[string]*sqlite.Frame{}, terms: postings.NewDictionary(0)}
	for _, layout := range frameLayouts {
		frame, err := conn.Declare(layout.name, layout.keys, layout.columns...)
		if err != nil {
			return nil, err
		}
		s.frames[layout.name] = frame
	}
	return s, nil
}

// newReader takes over conn, and closes it if it fails.
func newReader(ctx context.Context, store *Store, conn *sqlite.Conn) (_ *Session, err error) {
	defer func() {
		if err != nil {
			err = errors.Join(err, conn.Close())
		}
	}()
	s, err := newSession(store, conn)
	if err != nil {
		return nil, err
	}
	if err := defineVectorFunctions(conn); err != nil {
		return nil, err
	}
	s.format, err = store.scripts.present(ctx, conn)
	if err != nil {
		return nil, err
	}
	if err := mapIfSmall(ctx, conn); err != nil {
		return nil, err
	}
	return s, conn.Script(ctx, "PRAGMA cache_size = -8192;"+topicViews+vectorViews+"PRAGMA query_only = ON")
}

// mapIfSmall reads a file through memory only if all of it fits. A part would add
// to each session's resident size, and save few reads.
func mapIfSmall(ctx context.Context, conn *sqlite.Conn) error {
	const mostMapped = 64 << 20
	size, err := conn.Int(ctx, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size", nil)
	if err != nil || size > mostMapped {
		return err
	}
	return conn.Script(ctx, fmt.Sprint("PRAGMA mmap_size = ", mostMapped))
}

// errOutdated says that a session's connection has to be opened anew.
var errOutdated = errors.New("the connection is outdated")

// begin takes a new snapshot.
func (s *Session) begin(ctx context.Context) error {
	if s.frozen.outdated() {
		s.store.catalogs.clear()
		return errOutdated
	}
	if err := s.conn.Rollback(); err != nil {
		return err
	}
	if err := s.conn.Exec(ctx, nil, "BEGIN"); err != nil {
		return err
	}
	format, err := s.conn.Int(ctx, "PRAGMA user_version", nil)
	if err != nil {
		return err
	}
	if int(format) != s.format {
		return errOutdated
	}
	catalog, err := s.store.catalogs.load(ctx, s.conn)
	if err == nil {
		s.adopt(catalog)
	}
	return err
}

func (s *Session) adopt(catalog *Catalog) {
	if catalog != s.whole {
		s.analyzers = map[*Collection]*analysis.Analyzer{}
	}
	s.whole, s.catalog = catalog, catalog
}

// Focus says what is being ranked, until the session is given back.
func (s *Session) Focus(f Focus) error {
	if s.whole.Collection(f.Collection) == nil {
		return s.whole.unknownCollection(f.Collection)
	}
	s.catalog = s.whole.focused(f)
	return nil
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
