// Package source gives records to an import, wherever they are from.
package source

import (
	"context"
	"iter"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Source is somewhere that records come from.
type Source interface {
	// Open says what the source has. It reads nothing until a stream is read, and
	// by then known is up to date.
	Open(ctx context.Context, known *Known) Records
}

// Records are a source's streams. Each is read at most once, in the order of the
// fields, and not at all after an error. Any field may be empty.
type Records struct {
	Topics     []Stream[record.Topic]
	Statistics []Stream[record.Statistic]
	// QueryTerms are topics as the engine analysed them.
	QueryTerms []Stream[record.Topic]
	// Run has at most one stream.
	Run        []Stream[record.Ranking]
	Judgements []Stream[record.Judgement]
	Documents  []Stream[record.Document]
	Close      func()
}

// Stream is records of one kind, with a name for messages.
type Stream[T any] struct {
	Name  string
	Items iter.Seq2[T, error]
}

// Known is what an import has taken in so far.
type Known struct {
	// Topics are those that it was given, in order.
	Topics []record.Topic
	// Store may be read until the stream yields its first item.
	Store *store.Session
}

// Voice is how a source reaches the user.
type Voice struct {
	Warn     func(message string)
	Progress func(label string, done, total int64)
}

// loaded streams what load returns, when it is first asked.
func loaded[T any](load func() ([]T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		items, err := load()
		if err != nil {
			yield(*new(T), err)
			return
		}
		parallel.Items(items)(yield)
	}
}
