package feature

import (
	"context"
	"slices"
	"time"

	"secondpass/internal/analysis"
	"secondpass/internal/column"
	"secondpass/internal/encoder"
	"secondpass/internal/record"
	"secondpass/internal/store"
	"secondpass/internal/window"
)

// Topic is all that a feature sees. Nothing in it leads to the judgements.
type Topic struct {
	Query Query
	// Candidates are in first-stage order.
	store.Candidates
	// Collection is the one being ranked.
	Collection *store.Collection
	Analyzer   *analysis.Analyzer
	// Sums runs the SQL aggregates over the candidates.
	Sums     *store.Workspace
	Settings Settings
	Sources  Sources
	Job

	// Evidence collects the documents of other collections that terms were taken from.
	Evidence []store.Document
	// Uncounted collects the expressions for which the engine's counts would be better than ours.
	Uncounted []Uncounted

	// SettingsRead collects the names of the Settings that were asked for.
	SettingsRead []string

	memos map[any]any
}

func (t *Topic) noteRead(setting string) {
	if !slices.Contains(t.SettingsRead, setting) {
		t.SettingsRead = append(t.SettingsRead, setting)
	}
}

// Job is what a feature may ask of the job that it is part of.
type Job interface {
	// Feature computes another feature, or recalls it.
	Feature(ctx context.Context, f Feature) (Result, error)
	// Note tells the user something, in words that other topics can share.
	Note(format string, args ...any)
	// Show stores a step on the way to a feature, for the views of that kind.
	Show(kind, name string, needs Needs, value any) error
	// Drops reports whether the user has asked to be rid of such a document.
	Drops(d *store.Document) bool
}

// Sources is what a job draws on besides the candidates.
type Sources struct {
	Resources, Fresh []*store.Collection
	// Weights weighs the mean over resources. Those left out have 1.
	Weights map[string]float64
	// FreshWords is nil unless the user gave the topic's fresh words outright.
	FreshWords []string
	// Encoder and CrossEncoder are nil unless the job has them.
	Encoder, CrossEncoder Encoder
	Library
}

// Encoder returns a vector for each input.
type Encoder func(context.Context, []encoder.Input) ([]record.Vector, error)

// Weight returns a resource's.
func (s Sources) Weight(c *store.Collection) float64 {
	if weight, ok := s.Weights[c.Name]; ok {
		return weight
	}
	return 1
}

// Library reads stored documents and runs, as store.Session does.
type Library interface {
	Catalog() *store.Catalog
	Search(ctx context.Context, c *store.Collection, q store.Search) ([]store.Document, error)
	Documents(ctx context.Context, c *store.Collection, hits []record.Hit) ([]store.Document, error)
	Contents(ctx context.Context, documents []store.Document) ([]record.Document, error)
	ImportedVectors(ctx context.Context, documents []store.Document) ([]record.Vector, error)
	// HitsIn returns this topic's hits in another run, or nil if that run lacks it.
	HitsIn(ctx context.Context, run store.Run) ([]record.Hit, error)
}

// Uncounted is an expression that only the engine can count exactly.
type Uncounted struct {
	Expr window.Expr
	// InDocuments says that Dice needs its dxcount, rather than SDM its xcount.
	InDocuments bool
}

// Aggregate runs one of the store's SQL files over a term model.
func (t *Topic) Aggregate(ctx context.Context, name string, model []store.Term, args map[string]any) (Result, error) {
	values, err := t.Sums.Aggregate(ctx, name, store.Input{Model: model, Args: args})
	return Result{values, model}, err
}

// Missing gives no candidate a value.
func (t *Topic) Missing() Result { return Of(column.Missing(len(t.Documents))) }

// Best returns the first n candidates that have a document and that accept, unless it is nil, takes.
func (t *Topic) Best(n int, accept func(*store.Document) bool) (documents []store.Document) {
	for i := 0; i < len(t.Documents) && len(documents) < n; i++ {
		if d := &t.Documents[i]; d.Found && (accept == nil || accept(d)) {
			documents = append(documents, *d)
		}
	}
	return documents
}

// Values returns another feature's numbers, with NaN where there is none.
func Values(ctx context.Context, t *Topic, f Feature) ([]float64, error) {
	r, err := t.Feature(ctx, f)
	if err != nil {
		return nil, err
	}
	return r.Values.Float64Values(), nil
}

// Once makes a step that several features share run once for a topic.
func Once[T any](step func(context.Context, *Topic) (T, error)) func(context.Context, *Topic) (T, error) {
	key := new(byte)
	return func(ctx context.Context, t *Topic) (T, error) {
		return remember(t, key, func() (T, error) { return step(ctx, t) })
	}
}

func remember[T any](t *Topic, key any, compute func() (T, error)) (T, error) {
	if value, ok := t.memos[key]; ok {
		return value.(T), nil
	}
	value, err := compute()
	if err != nil {
		return value, err
	}
	if t.memos == nil {
		t.memos = map[any]any{}
	}
	t.memos[key] = value
	return value, nil
}

// Contents returns the candidates' titles, texts, URLs and fields.
var Contents = Once(func(ctx context.Context, t *Topic) ([]record.Document, error) {
	return t.Sources.Contents(ctx, t.Documents)
})

// HowToDate is the remedy for documents without dates.
const HowToDate = `give them a "time", "date" or "created_at" field, name theirs with --time-field, or use --tweet-times if their ids are tweet ids`

// HasDates reports whether any candidate is dated, and notes it if none is.
func HasDates(t *Topic) bool {
	dated := slices.ContainsFunc(t.Documents, func(d store.Document) bool { return !d.Time.IsZero() })
	if !dated && len(t.Documents) > 0 {
		t.Note("the documents have no dates; %s", HowToDate)
	}
	return dated
}

// Newest returns the latest of the documents' times, or zero.
func Newest(documents []store.Document) (latest time.Time) {
	for i := range documents {
		if when := documents[i].Time; !when.IsZero() && (latest.IsZero() || when.After(latest)) {
			latest = when
		}
	}
	return latest
}

// CheckStemmer notes when another collection's terms cannot meet the candidates'.
func CheckStemmer(t *Topic, other *store.Collection) {
	own := t.Collection.Analyzer
	if other.Analyzer.EffectiveStemmer() != own.EffectiveStemmer() {
		t.Note("collection %s is analysed with %s and the target with %s, so many of their terms will not meet",
			other.Name, store.DescribeAnalyzer(other.Analyzer), store.DescribeAnalyzer(own))
	}
}

// NoteUncounted says that some counts are not the whole collection's.
func NoteUncounted(t *Topic, what string) {
	remedy := "import all of its documents to make them exact"
	if t.Collection.Analyzer.Name == "indri" {
		remedy = "'secondpass counts' lists what to ask Indri for"
	}
	t.Note("%s counts come from the imported documents, which are not the whole collection; %s", what, remedy)
}
