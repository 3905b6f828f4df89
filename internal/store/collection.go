package store

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"secondpass/internal/analysis"
	"secondpass/internal/store/sqlite"
)

// DefaultAnalyzer is what a collection to rank starts with.
func DefaultAnalyzer() analysis.Config { return analysis.Config{Name: "english"} }

// Declare makes sure that a collection exists. An empty role keeps the one it
// has; a new collection is then a Resource unless it is named Fresh.
func (tx *Tx) Declare(ctx context.Context, name, role string) error {
	known := tx.catalog.Collection(name)
	switch {
	case known != nil && (role == "" || role == known.Role):
		return nil
	case known != nil && known.Role == Target:
		return fmt.Errorf("%q is a collection being ranked, so a %s needs another name", name, role)
	case name == "" || strings.ContainsAny(name, ",=+* \t\r\n"):
		return fmt.Errorf("a collection cannot be named %q: leave out spaces and , = + *", name)
	case role == "" && name == Fresh:
		role = Fresh
	case role == "":
		role = Resource
	case role != Target && role != Resource && role != Fresh:
		return fmt.Errorf("the role %q is not %s, %s or %s", role, Target, Resource, Fresh)
	}
	analyzer := DefaultAnalyzer()
	if known != nil {
		analyzer = known.Analyzer
		if err := tx.forget(ctx, known); err != nil {
			return err
		}
	}
	err := tx.update(ctx, sqlite.Args{"name": name, "role": role, "analyzer": toJSON(analyzer)},
		"INSERT INTO collection (name, role) VALUES (:name, :role) ON CONFLICT (name) DO UPDATE SET role = :role",
		"UPDATE collection SET detects = analyzer IS NULL, analyzer = :analyzer WHERE name = :name AND role = 'target'",
		"UPDATE run SET purpose = 'rerank' WHERE :role = 'target' AND collection = (SELECT no FROM collection WHERE name = :name)")
	if err == nil {
		work := tx.work(tx.catalog.Collection(name))
		work.changed, work.detect = true, true
	}
	return err
}

// Imported reports whether an import has written to a collection. If not, all
// that it holds came with jobs, and a job may replace it.
func Imported(c *Collection) bool { return c.imported }

// HasStatistics reports whether a collection has any counts of the engine's.
func (s *Session) HasStatistics(ctx context.Context, c *Collection) (bool, error) {
	expressions, err := s.conn.Int(ctx, "SELECT 1 FROM engine_expression WHERE collection = :c LIMIT 1", sqlite.Args{"c": c.no})
	return expressions == 1 || c.engine != engineFiles{}, err
}

// SameStatistics reports whether two collections have the same counts of the engine's.
func (s *Session) SameStatistics(ctx context.Context, a, b *Collection) (bool, error) {
	differ, err := s.conn.Int(ctx, `SELECT 1 FROM engine_expression WHERE collection IN (:a, :b) AND :a <> :b
		GROUP BY expression, df, cf HAVING count(*) = 1 LIMIT 1`, sqlite.Args{"a": a.no, "b": b.no})
	return a.engine == b.engine && differ == 0, err
}

// MarkImported makes a collection Imported. That outdates nothing.
func (tx *Tx) MarkImported(ctx context.Context, collection string) error {
	if err := tx.conn.Exec(ctx, sqlite.Args{"name": collection}, "UPDATE collection SET imported = 1 WHERE name = :name AND NOT imported"); err != nil {
		return err
	}
	return tx.refresh(ctx)
}

// SetAnalyzer chooses a collection's analyzer. Its stored text is analysed again.
func (tx *Tx) SetAnalyzer(ctx context.Context, collection string, config analysis.Config) error {
	c, err := tx.Collection(collection)
	if err != nil {
		return err
	}
	if err := config.Validate(); err != nil || SameAnalyzer(config, c.Analyzer) && !c.detects {
		return err
	}
	if SameAnalyzer(config, c.Analyzer) {
		// Confirming the detected one outdates nothing.
		return cmp.Or(tx.conn.Exec(ctx, sqlite.Args{"c": c.no}, "UPDATE collection SET detects = 0 WHERE no = :c"), tx.refresh(ctx))
	}
	if c.Documents > 0 || c.imported && c.Statistics.FromEngine {
		tx.warn("the analyzer of collection %s changes from %s to %s", c.Name, DescribeAnalyzer(c.Analyzer), DescribeAnalyzer(config))
	}
	return tx.update(ctx, sqlite.Args{"c": c.no, "analyzer": toJSON(config)}, "UPDATE collection SET analyzer = :analyzer, detects = 0 WHERE no = :c")
}

// Follow has a source with no analyzer of its own take that of ranked.
func (tx *Tx) Follow(ctx context.Context, source, ranked string) error {
	c, lead := tx.catalog.Collection(source), tx.catalog.Collection(ranked)
	owner := cmp.Or(lead.follows, lead.no)
	if c.follows == 0 || c.follows == owner {
		return nil
	}
	return tx.update(ctx, sqlite.Args{"c": c.no, "owner": owner}, "UPDATE collection SET follows = :owner WHERE no = :c")
}

// UseTweetTimes dates every undated document by its id from now on.
func (tx *Tx) UseTweetTimes(ctx context.Context) error {
	if tx.catalog.alwaysTweetTimes {
		return nil
	}
	return tx.update(ctx, nil, "UPDATE state SET tweet_times = 1", "DELETE FROM derived")
}

// CopyStatistics gives a collection that has none the engine's counts of another.
func (tx *Tx) CopyStatistics(ctx context.Context, from, to *Collection) error {
	tx.work(to).changed = true
	return tx.update(ctx, sqlite.Args{"from": from.no, "to": to.no},
		"UPDATE collection SET engine = (SELECT engine FROM collection WHERE no = :from) WHERE no = :to",
		"INSERT INTO engine_term SELECT :to, term, df, cf FROM engine_term WHERE collection = :from",
		"INSERT INTO engine_expression SELECT :to, expression, analyzed, df, cf FROM engine_expression WHERE collection = :from",
		"INSERT INTO engine_query SELECT :to, text, terms FROM engine_query WHERE collection = :from")
}

// CopyDocuments gives a collection that has none the documents of another.
func (tx *Tx) CopyDocuments(ctx context.Context, from, to *Collection) error {
	next, err := tx.nextDocument(ctx)
	if err != nil {
		return err
	}
	if err := checkRoom(next + from.Documents); err != nil {
		return err
	}
	tx.work(to).reanalyze, tx.work(to).detect = true, true
	return tx.update(ctx, sqlite.Args{"from": from.no, "to": to.no, "next": next},
		`INSERT INTO document SELECT :next + row_number() OVER (ORDER BY no), :to, id, time, id_time, length, signals, engine_terms,
			url_terms, terms, lang, fields, url, title, text, vector, margins FROM document WHERE collection = :from`,
		`INSERT INTO origin SELECT copy.no, file FROM document own
			CROSS JOIN origin ON origin.document = own.no
			CROSS JOIN document copy ON copy.collection = :to AND copy.id = own.id
			WHERE own.collection = :from`,
		"UPDATE collection SET (documents, tokens) = (SELECT documents, tokens FROM collection WHERE no = :from) WHERE no = :to")
}
