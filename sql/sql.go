// Package sql holds the store's SQL: the schema in migrations, the views, and
// the sums that compute features. It opens a store on them.
//
// Programs normally reach the store through bridge. The names here are kept for
// those that do not, and none is added: the work is done in internal/store.
package sql

import (
	"context"
	"embed"

	"secondpass/internal/analysis"
	"secondpass/internal/store"
)

//go:embed features migrations views.sql
var scripts embed.FS

// Open opens the database at path, bringing an older one up to date. One that
// is newer, or another program's, is refused untouched. With an empty path the
// store is temporary.
func Open(ctx context.Context, path string, options Options) (*Store, error) {
	opened, err := store.Open(ctx, path, scripts, options)
	return (*Store)(opened), err
}

type (
	// Options says how to open a store.
	Options = store.Options
	// Catalog lists the collections and runs of one state of the store.
	Catalog = store.Catalog
	// Collection is a named set of documents and statistics.
	Collection = store.Collection
	// Statistics describes a collection as a whole.
	Statistics = store.Statistics
	// Counts is how much a store holds beyond what its Catalog says.
	Counts = store.Counts
	// Run is a stored run.
	Run = store.Run
	// Ranking names one topic of a stored run.
	Ranking = store.Ranking
	// Document is what features need of a document.
	Document = store.Document
	// Candidates are the documents that one topic ranks.
	Candidates = store.Candidates
	// Bags holds the counted terms of a list of documents.
	Bags = store.Bags
	// Term is an index term with a weight.
	Term = store.Term
	// Tie is how often a query term and a fresh term occur, apart and together.
	Tie = store.Tie
	// Input is what an aggregate takes besides the topic.
	Input = store.Input
	// Feedback is documents to take terms from.
	Feedback = store.Feedback
	// Search is a query over the imported documents of one collection.
	Search = store.Search
	// Derived is something computed for one ranking.
	Derived = store.Derived
	// Draft collects a job's results outside the database.
	Draft = store.Draft
)

// The roles of a collection. The one that is ranked by default is also named Target.
const (
	Target   = store.Target
	Resource = store.Resource
	Fresh    = store.Fresh
)

// The kinds of Derived.
const (
	KindFeature  = store.KindFeature
	KindTerms    = store.KindTerms
	KindTies     = store.KindTies
	KindTimeline = store.KindTimeline
)

// AnySource is the source of what any import may outdate.
const AnySource = store.AnySource

// RoleSource stands for every collection of a role, present or future.
func RoleSource(role string) string { return store.RoleSource(role) }

// FeatureBody encodes values for the given first-stage ranks, without loss.
func FeatureBody(ranks []int, values []float64) string { return store.FeatureBody(ranks, values) }

// DescribeAnalyzer names an analyzer in a few words.
func DescribeAnalyzer(c analysis.Config) string { return store.DescribeAnalyzer(c) }

// CellText writes a cell of Session.Rows as text, with NULL as nothing.
func CellText(cell any) string { return store.CellText(cell) }
