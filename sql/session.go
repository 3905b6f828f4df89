package sql

import (
	"context"
	"time"

	"github.com/apache/arrow/go/v15/arrow"

	"secondpass/internal/analysis"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Session reads one unchanging state of the store. It is not safe for concurrent use.
type Session store.Session

func (s *Session) inner() *store.Session { return (*store.Session)(s) }

// Analyze treats a document exactly as an import into c would, without storing it.
func (s *Session) Analyze(ctx context.Context, c *Collection, d *record.Document) (Document, error) {
	return s.inner().Analyze(ctx, c, d)
}

// Analyzer returns the session's own analyzer for a collection.
func (s *Session) Analyzer(ctx context.Context, c *Collection) (*analysis.Analyzer, error) {
	return s.inner().Analyzer(ctx, c)
}

// CandidateIDs lists the distinct documents of the run with that name.
func (s *Session) CandidateIDs(ctx context.Context, run string) ([]string, error) {
	return s.inner().CandidateIDs(ctx, run)
}

// Catalog says what the session's state holds.
func (s *Session) Catalog() *Catalog {
	return s.inner().Catalog()
}

// Contents returns the title, text, URL and fields of documents.
func (s *Session) Contents(ctx context.Context, documents []Document) ([]record.Document, error) {
	return s.inner().Contents(ctx, documents)
}

// Counts goes through the whole store.
func (s *Session) Counts(ctx context.Context) (Counts, error) {
	return s.inner().Counts(ctx)
}

// Coverage counts a run's candidates down to depth (0 for all), and those that have no document, with
// a few of their ids.
func (s *Session) Coverage(ctx context.Context, run Run, depth, step int) (candidates, missing int, examples []string, err error) {
	rankings, err := s.Rankings(ctx, run)
	if err != nil {
		return 0, 0, nil, err
	}
	cover, err := s.inner().Coverage(ctx, s.Catalog().Collection(run.Collection), store.WithQuery(rankings), depth, step)
	return cover.Candidates, cover.Missing, cover.Examples, err
}

// Documents looks up the documents of hits, in their order.
func (s *Session) Documents(ctx context.Context, c *Collection, hits []record.Hit) ([]Document, error) {
	return s.inner().Documents(ctx, c, hits)
}

// Draft starts collecting results that were computed from the session's state.
func (s *Session) Draft() *Draft {
	return s.inner().Draft()
}

// Grades returns one topic's judgements by document.
func (s *Session) Grades(ctx context.Context, qrelsID string) (map[string]int, error) {
	return s.inner().Grades(ctx, qrelsID)
}

// Hits returns a ranking's candidates, best first.
func (s *Session) Hits(ctx context.Context, ranking Ranking) ([]record.Hit, error) {
	return s.inner().Hits(ctx, ranking)
}

// Rankings lists a run's topics in natural order.
func (s *Session) Rankings(ctx context.Context, run Run) (rankings []Ranking, err error) {
	return s.inner().Rankings(ctx, run)
}

// Records is Rows in Arrow's form.
func (s *Session) Records(ctx context.Context, query string, visit func(arrow.Record) error) error {
	return s.inner().Records(ctx, query, visit)
}

// Rows runs one statement of a user's, which may only read.
func (s *Session) Rows(ctx context.Context, query string, header func([]string) error, visit func([]any) error) error {
	return s.inner().Rows(ctx, query, header, visit)
}

// Search returns the best documents as Indri would score them, with ties in trec_eval's order.
func (s *Session) Search(ctx context.Context, c *Collection, q Search) ([]Document, error) {
	return s.inner().Search(ctx, c, q)
}

// SomeDocumentIDs returns a few of a collection's ids, for messages.
func (s *Session) SomeDocumentIDs(ctx context.Context, c *Collection) ([]string, error) {
	return s.inner().SomeDocumentIDs(ctx, c)
}

// StoredFeature returns a feature's values at the given ranks, or nil unless they are stored, reusable
// and of the same recipe.
func (s *Session) StoredFeature(ctx context.Context, ranking Ranking, name, recipe string, ranks []int) ([]float64, error) {
	return s.inner().StoredFeature(ctx, ranking, name, recipe, ranks)
}

// Topic returns a stored topic, or one with no text if there is none.
func (s *Session) Topic(ctx context.Context, id string) (record.Topic, error) {
	return s.inner().Topic(ctx, id)
}

// TopicIDs lists the stored topics in natural order.
func (s *Session) TopicIDs(ctx context.Context) ([]string, error) {
	return s.inner().TopicIDs(ctx)
}

// Workspace starts on a topic.
func (s *Session) Workspace(ctx context.Context, query []Term, candidates Candidates, now time.Time) (*Workspace, error) {
	w, err := s.inner().Workspace(ctx, query, candidates, now)
	return (*Workspace)(w), err
}
