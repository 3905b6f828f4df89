package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"secondpass/internal/analysis"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// The roles of a collection. The one target collection is also named Target.
const (
	Target   = "target"   // what is being ranked
	Resource = "resource" // external text that gives context
	Fresh    = "fresh"    // a dated stream that gives fresh terms
)

// Catalog lists the collections and runs of one state of the store. It must not
// be modified.
type Catalog struct {
	Collections []*Collection // by name
	Runs        []Run         // by name
	// TweetTimes says that undated documents take their time from their id.
	TweetTimes bool
	// Exported says that the store is only a copy of another's statistics.
	Exported bool

	generation int64
}

// Collection is a named set of documents and statistics.
type Collection struct {
	Name, Role string
	Analyzer   analysis.Config
	// Documents and Tokens count what was imported.
	Documents, Tokens int64
	Statistics        Statistics

	no           int64
	analyzedWith string
	engine       engineFiles
	vocabulary   *Collection // whose engine terms guide the stemmer
	lexicon      lexiconCache
}

// Run is a stored run.
type Run struct {
	Name       string
	Collection string

	no int64
}

// Collection returns the collection of that name, or nil.
func (c *Catalog) Collection(name string) *Collection {
	if i := slices.IndexFunc(c.Collections, func(c *Collection) bool { return c.Name == name }); i >= 0 {
		return c.Collections[i]
	}
	return nil
}

// Target returns the collection being ranked.
func (c *Catalog) Target() *Collection { return c.Collection(Target) }

// RunsOver returns the runs over one collection.
func (c *Catalog) RunsOver(collection string) []Run {
	return slices.DeleteFunc(slices.Clone(c.Runs), func(r Run) bool { return r.Collection != collection })
}

// Run finds a run over the target collection. The name may be empty if there is
// only one.
func (c *Catalog) Run(name string) (Run, error) {
	runs := c.RunsOver(Target)
	names := project(runs, func(r *Run) string { return r.Name })
	switch i := slices.Index(names, name); {
	case i >= 0:
		return runs[i], nil
	case name != "":
		return Run{}, fmt.Errorf("no file or stored run is named %q; stored runs: %s", name, record.SampleIDs(names))
	case len(runs) == 0:
		return Run{}, errors.New("there is no run; give one with --run")
	case len(runs) > 1:
		return Run{}, fmt.Errorf("choose one of the stored runs with --run: %s", strings.Join(names, ", "))
	}
	return runs[0], nil
}

// catalogCache shares the latest catalog, and the lexicons that hang from it,
// among the sessions.
type catalogCache struct {
	mu     sync.Mutex
	latest *Catalog
}

func (c *catalogCache) load(ctx context.Context, conn *sqlite.Conn) (*Catalog, error) {
	generation, err := conn.Int(ctx, "SELECT generation FROM state", nil)
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.latest == nil || c.latest.generation != generation {
		if c.latest, err = readCatalog(ctx, conn); err != nil {
			return nil, err
		}
	}
	return c.latest, nil
}

func readCatalog(ctx context.Context, conn *sqlite.Conn) (*Catalog, error) {
	catalog := &Catalog{}
	var damage error
	err := errors.Join(
		conn.Each(ctx, "SELECT generation, tweet_times, exported FROM state", nil, func(row sqlite.Row) {
			catalog.generation, catalog.TweetTimes, catalog.Exported = row.Int(0), row.Bool(1), row.Bool(2)
		}),
		conn.Each(ctx, "SELECT run.no, run.name, c.name FROM run JOIN collection c ON c.no = run.collection ORDER BY 2", nil,
			func(row sqlite.Row) {
				catalog.Runs = append(catalog.Runs, Run{no: row.Int(0), Name: row.Text(1), Collection: row.Text(2)})
			}),
		conn.Each(ctx, `SELECT no, name, role, documents, tokens, analyzed_with, engine, statistics,
				coalesce(analyzer, (SELECT analyzer FROM collection WHERE role = 'target'))
			FROM collection ORDER BY name`, nil, func(row sqlite.Row) {
			c := &Collection{no: row.Int(0), Name: row.Text(1), Role: row.Text(2),
				Documents: row.Int(3), Tokens: row.Int(4), analyzedWith: row.Text(5)}
			damage = errors.Join(damage,
				json.Unmarshal([]byte(row.Text(6)), &c.engine),
				json.Unmarshal([]byte(row.Text(7)), &c.Statistics),
				json.Unmarshal([]byte(row.Text(8)), &c.Analyzer))
			catalog.Collections = append(catalog.Collections, c)
		}),
	)
	if err != nil {
		return nil, err
	}
	if damage != nil || catalog.Target() == nil {
		return nil, errors.Join(errors.New("the collection table is damaged"), damage)
	}
	for _, c := range catalog.Collections {
		if c.vocabulary = c; c.engine.Terms == 0 {
			c.vocabulary = catalog.Target()
		}
	}
	return catalog, nil
}

// toJSON encodes a value that is known to be encodable.
func toJSON(value any) string {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(encoded)
}
