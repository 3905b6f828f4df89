// Package parallel spreads a stream over workers without changing its order.
package parallel

import (
	"context"
	"iter"

	"golang.org/x/sync/errgroup"
)

// backlog is how many results a worker may have waiting. It evens out items of
// uneven cost while bounding memory.
const backlog = 4

// Map passes each item to one of the workers and hands the results to emit in
// the items' order. A worker is never called concurrently with itself, nor is
// emit. Map stops at the first error and returns once all its goroutines have.
func Map[In, Out any](ctx context.Context, items iter.Seq2[In, error],
	workers []func(context.Context, In) (Out, error), emit func(Out) error,
) error {
	type task struct {
		item   In
		result chan Out
	}
	group, ctx := errgroup.WithContext(ctx)
	tasks := make(chan task, backlog*len(workers))
	results := make(chan chan Out, backlog*len(workers))

	group.Go(func() error {
		defer close(tasks)
		defer close(results)
		for item, err := range items {
			if err != nil {
				return err
			}
			result := make(chan Out, 1)
			if !send(ctx, results, result) || !send(ctx, tasks, task{item, result}) {
				return ctx.Err()
			}
		}
		return nil
	})
	for _, work := range workers {
		group.Go(func() error {
			for task := range tasks {
				if err := ctx.Err(); err != nil {
					return err
				}
				out, err := work(ctx, task.item)
				if err != nil {
					return err
				}
				task.result <- out
			}
			return nil
		})
	}
	group.Go(func() error {
		for result := range results {
			select {
			case out := <-result:
				if err := emit(out); err != nil {
					return err
				}
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	return group.Wait()
}

func send[T any](ctx context.Context, channel chan<- T, value T) bool {
	select {
	case channel <- value:
		return true
	case <-ctx.Done():
		return false
	}
}

// Items makes a stream of a slice.
func Items[T any](items []T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, item := range items {
			if !yield(item, nil) {
				return
			}
		}
	}
}

// Resume makes a whole stream again of the items that were pulled from one, and of the rest.
func Resume[T any](pulled []T, next func() (T, error, bool)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, item := range pulled {
			if !yield(item, nil) {
				return
			}
		}
		for {
			item, err, more := next()
			if !more || !yield(item, err) {
				return
			}
		}
	}
}

// Batches groups a stream into slices whose weights add up to about limit.
func Batches[T any](items iter.Seq2[T, error], limit int, weight func(*T) int) iter.Seq2[[]T, error] {
	return func(yield func([]T, error) bool) {
		var batch []T
		total := 0
		for item, err := range items {
			if err != nil {
				yield(nil, err)
				return
			}
			batch = append(batch, item)
			if total += weight(&batch[len(batch)-1]); total >= limit {
				if !yield(batch, nil) {
					return
				}
				batch, total = make([]T, 0, len(batch)+len(batch)/8), 0
			}
		}
		if len(batch) > 0 {
			yield(batch, nil)
		}
	}
}
