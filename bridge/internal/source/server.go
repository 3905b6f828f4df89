package source

import (
	"context"
	"fmt"
	"iter"
	"sync"

	"secondpass/bridge/internal/engine"
)

// Server is a Source of what a search server finds for the topics.
type Server struct {
	Engine engine.Options
	engine.Searches
	Collection string
	Workers    int
	Progress   func(label string, done, total int64)
}

// Open implements Source. The statistics come first and follow from all the rest,
// so the first stream that is read gathers everything.
func (s Server) Open(ctx context.Context, known *Known) Records {
	name, harvest := engine.Name(s.Engine.URL), &engine.Harvest{}
	gather := sync.OnceValue(func() error {
		if err := s.gather(ctx, known, harvest); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return nil
	})
	return Records{
		Statistics: after(name, gather, harvest.Statistics.All()),
		QueryTerms: after(name, gather, harvest.Queries.All()),
		Run:        after(name, gather, harvest.Run.All()),
		Documents:  after(name, gather, harvest.Documents.All()),
		Close:      harvest.Close,
	}
}

func (s Server) gather(ctx context.Context, known *Known, into *engine.Harvest) error {
	topics, err := topicsToSend(ctx, known)
	if err != nil {
		return err
	}
	if len(topics) == 0 {
		return errNoTopics
	}
	// The new counts replace the stored ones, so they must cover what is stored too.
	collection := known.Store.Catalog().Collection(s.Collection)
	held, err := known.Store.TermsInUse(ctx, collection)
	if err != nil {
		return err
	}
	opened, err := engine.Open(ctx, s.Engine)
	if err != nil {
		return err
	}
	return into.Gather(ctx, engine.Job{Engine: opened, Options: s.Engine, Searches: s.Searches, Topics: topics,
		AlsoCount: held, HasCounts: collection.Statistics.FromEngine, Workers: s.Workers, Progress: s.Progress})
}

// after streams items once prepare has succeeded.
func after[T any](name string, prepare func() error, items iter.Seq2[T, error]) []Stream[T] {
	return []Stream[T]{{name, func(yield func(T, error) bool) {
		if err := prepare(); err != nil {
			yield(*new(T), err)
			return
		}
		items(yield)
	}}}
}
