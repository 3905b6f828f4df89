package store

import (
	"cmp"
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

// The roles of a collection. The one that is ranked by default is also named Target.
const (
	Target   = "target"   // what runs rank
	Resource = "resource" // external text that gives context
	Fresh    = "fresh"    // a dated stream that gives fresh terms
)

// Package sql publishes Catalog, Collection and Run, so what they gain is reached
// through functions and not through fields or methods.

// Catalog lists the collections and runs of one state of the store. It must not
// be modified.
type Catalog struct {
	Collections []*Collection // by name
	Runs        []Run         // by name
	// TweetTimes says that undated documents take their time from their id.
	TweetTimes bool
	// Exported says that the store is only a copy of another's statistics.
	Exported bool

	generation       int64
	alwaysTweetTimes bool
	ranked           string    // the collection in focus
	views            *sync.Map // by Focus
}

// Collection is a named set of documents and statistics.
type Collection struct {
	Name, Role string
	Analyzer   analysis.Config
	// Documents and Tokens count what was imported.
	Documents, Tokens int64
	Statistics        Statistics

	no           int64
	imported     bool
	language     string
	detects      bool  // nobody has chosen its analyzer
	follows      int64 // the collection whose Analyzer it has, or 0 for its own
	analyzedWith string
	engine       engineFiles
	vocabulary   *Collection // whose engine terms guide the stemmer
	lexicon      lexiconCache
	termStats    statsCache
}

// Run is a stored run.
type Run struct {
	Name       string
	Collection string

	no         int64
	purpose    Purpose
	tweetTimes bool // on request, or since its topics are dated by tweets
}

// Purpose is what a run was stored for.
type Purpose string

// The purposes of a run.
const (
	ToRerank   Purpose = "rerank"
	AsFeature  Purpose = "feature"
	AsResource Purpose = "resource" // the engine's search of a resource
)

// Collection returns the collection of that name, or nil.
func (c *Catalog) Collection(name string) *Collection {
	if i := slices.IndexFunc(c.Collections, func(c *Collection) bool { return c.Name == name }); i >= 0 {
		return c.Collections[i]
	}
	return nil
}

func (c *Catalog) unknownCollection(name string) error {
	names := project(c.Collections, func(c **Collection) string { return (*c).Name })
	return fmt.Errorf("no collection is named %q; stored: %s", name, strings.Join(names, ", "))
}

// Target returns the collection being ranked.
func (c *Catalog) Target() *Collection { return c.Collection(cmp.Or(c.ranked, Target)) }

// RunsOver returns the runs over one collection.
func (c *Catalog) RunsOver(collection string) []Run {
	return slices.DeleteFunc(slices.Clone(c.Runs), func(r Run) bool { return r.Collection != collection })
}

// RunsFor keeps those of runs that were stored for a purpose.
func RunsFor(purpose Purpose, runs []Run) []Run {
	return slices.DeleteFunc(slices.Clone(runs), func(r Run) bool { return r.purpose != purpose })
}

// IsSearch reports whether a run is a resource's.
func IsSearch(run Run) bool { return run.purpose == AsResource }

// RunNames lists the names of runs.
func RunNames(runs []Run) []string { return project(runs, func(r *Run) string { return r.Name }) }

// Run finds a run. The name may be empty if there is only one to rerank.
func (c *Catalog) Run(name string) (Run, error) {
	names := RunNames(c.Runs)
	if i := slices.Index(names, name); i >= 0 {
		return c.Runs[i], nil
	}
	runs := RunsFor(ToRerank, c.Runs)
	if len(runs) == 0 {
		runs = RunsFor(AsFeature, c.Runs)
	}
	switch {
	case name != "":
		return Run{}, fmt.Errorf("no file or stored run is named %q; stored runs: %s", name, record.SampleIDs(names))
	case len(runs) == 0:
		return Run{}, errors.New("there is no run; give one with --run")
	case len(runs) > 1:
		return Run{}, fmt.Errorf("choose one of the stored runs with --run: %s", strings.Join(RunNames(runs), ", "))
	default:
		return runs[0], nil
	}
}

// Focus is what a job or a service ranks.
type Focus struct {
	Collection string
	// TweetTimes dates undated documents by their ids, even if no import asked for it.
	TweetTimes bool
}

// FocusOf returns what a run remembers.
func FocusOf(run Run) Focus { return Focus{run.Collection, run.tweetTimes} }

// CollectionFocus is for work with no run. It dates documents as any run over them does.
func CollectionFocus(c *Catalog, collection string) Focus {
	dated := slices.ContainsFunc(c.RunsOver(collection), func(r Run) bool { return r.tweetTimes })
	return Focus{collection, c.alwaysTweetTimes || dated}
}

// focused returns the same catalog each time, so that what was made for it can be reused.
func (c *Catalog) focused(f Focus) *Catalog {
	view := *c
	view.ranked = f.Collection
	view.TweetTimes = c.alwaysTweetTimes || f.TweetTimes
	shared, _ := c.views.LoadOrStore(f, &view)
	return shared.(*Catalog)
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
		c.latest, err = readCatalog(ctx, conn)
	}
	return c.latest, err
}

func (c *catalogCache) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.latest = nil
}

func readCatalog(ctx context.Context, conn *sqlite.Conn) (*Catalog, error) {
	c := &Catalog{views: new(sync.Map)}
	err := conn.Each(ctx, "SELECT generation, tweet_times, exported FROM state", nil, func(row sqlite.Row) {
		c.generation, c.alwaysTweetTimes, c.Exported = row.Int(0), row.Bool(1), row.Bool(2)
	})
	if err := errors.Join(err, c.readRuns(ctx, conn), c.readCollections(ctx, conn)); err != nil {
		return nil, err
	}
	c.TweetTimes = c.alwaysTweetTimes || slices.ContainsFunc(c.Runs, func(r Run) bool { return r.tweetTimes })
	return c, nil
}

func (c *Catalog) readRuns(ctx context.Context, conn *sqlite.Conn) error {
	return conn.Each(ctx, `SELECT run.no, run.name, c.name, purpose, run.tweet_times OR EXISTS (
			SELECT 1 FROM ranking CROSS JOIN topic t ON t.id = query_id AND t.version = query_version
			WHERE ranking.run = run.no AND t.tweet_times)
		FROM run JOIN collection c ON c.no = run.collection ORDER BY 2`, nil, func(row sqlite.Row) {
		c.Runs = append(c.Runs, Run{no: row.Int(0), Name: row.Text(1), Collection: row.Text(2), purpose: Purpose(row.Text(3)), tweetTimes: row.Bool(4)})
	})
}

func (c *Catalog) readCollections(ctx context.Context, conn *sqlite.Conn) error {
	var damage error
	byNumber := map[int64]*Collection{}
	err := conn.Each(ctx, `SELECT own.no, own.name, own.role, own.documents, own.tokens, own.analyzed_with, own.imported,
			coalesce(lead.no, 0), own.engine, own.statistics, coalesce(own.analyzer, lead.analyzer), own.language, own.detects
		FROM collection own LEFT JOIN collection lead
			ON own.analyzer IS NULL AND iif(own.follows IS NULL, lead.name = 'target', lead.no = own.follows)
		ORDER BY own.name`, nil, func(row sqlite.Row) {
		read := &Collection{no: row.Int(0), Name: row.Text(1), Role: row.Text(2), Documents: row.Int(3), Tokens: row.Int(4),
			analyzedWith: row.Text(5), imported: row.Bool(6), follows: row.Int(7), language: row.Text(11), detects: row.Bool(12)}
		damage = errors.Join(damage,
			json.Unmarshal([]byte(row.Text(8)), &read.engine),
			json.Unmarshal([]byte(row.Text(9)), &read.Statistics),
			json.Unmarshal([]byte(row.Text(10)), &read.Analyzer))
		c.Collections = append(c.Collections, read)
		byNumber[read.no] = read
	})
	if err != nil {
		return err
	}
	if damage != nil || c.Target() == nil {
		return errors.Join(errors.New("the collection table is damaged"), damage)
	}
	for _, collection := range c.Collections {
		collection.vocabulary = collection.vocabularyBeside(cmp.Or(byNumber[collection.follows], c.Target()))
	}
	return nil
}

// toJSON encodes a value that is known to be encodable.
func toJSON(value any) string {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(encoded)
}
