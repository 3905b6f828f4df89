package encoder

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Cache runs a model on what is neither stored nor being made for another topic.
// It is safe for concurrent use.
type Cache struct {
	model Model
	kind  string // for messages
	shelf *store.Shelf
	// workers has a place for each Run in progress.
	workers chan struct{}
	onMade  func(n int)

	mu sync.Mutex
	// making holds a channel that is closed once a key's maker has finished, or failed.
	making map[string]chan struct{}
}

// NewCache takes over model and shelf. onMade hears of each batch, from any goroutine.
func NewCache(kind string, model Model, shelf *store.Shelf, workers int, onMade func(n int)) *Cache {
	return &Cache{model: model, kind: kind, shelf: shelf, workers: make(chan struct{}, workers), onMade: onMade, making: map[string]chan struct{}{}}
}

// Info describes the model.
func (c *Cache) Info() Info { return c.model.Info() }

// Close saves what was made, even if the job was interrupted.
func (c *Cache) Close(ctx context.Context) error {
	return errors.Join(c.shelf.Close(context.WithoutCancel(ctx)), c.model.Close())
}

// order is one call of Vectors.
type order struct {
	inputs  []Input
	keys    []string
	vectors []record.Vector
}

// Vectors returns one for each input.
func (c *Cache) Vectors(ctx context.Context, session *store.Session, inputs []Input) (_ []record.Vector, err error) {
	o := order{inputs: inputs}
	for _, in := range inputs {
		o.keys = append(o.keys, store.TextDigest(in.Query, in.Document))
	}
	o.vectors, err = c.shelf.Stored(ctx, session, o.keys)
	for err == nil && slices.ContainsFunc(o.vectors, func(v record.Vector) bool { return v == nil }) {
		err = c.fill(ctx, o)
	}
	return o.vectors, c.named(err)
}

// Try runs the model on an input, and keeps nothing.
func (c *Cache) Try(ctx context.Context, input Input) error {
	_, err := c.model.Run(ctx, []Input{input})
	return c.named(err)
}

func (c *Cache) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the %s %s: %w", c.kind, c.Info().Name, err)
}

// fill makes what nobody else is making, and then waits for the rest to reach the shelf.
func (c *Cache) fill(ctx context.Context, o order) error {
	done := make(chan struct{})
	ours, theirs, err := c.claim(ctx, o, done)
	if err != nil {
		return err
	}
	err = c.makeAll(ctx, o, ours)
	c.release(o, ours)
	close(done)
	if err != nil {
		return err
	}
	for _, finished := range theirs {
		select {
		case <-finished:
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

func (c *Cache) claim(ctx context.Context, o order, done chan struct{}) (ours []int, theirs []chan struct{}, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.shelf.Fill(ctx, o.keys, o.vectors); err != nil {
		return nil, nil, err
	}
	for i, key := range o.keys {
		switch {
		case o.vectors[i] != nil:
		case c.making[key] != nil:
			theirs = append(theirs, c.making[key])
		default:
			c.making[key] = done
			ours = append(ours, i)
		}
	}
	return ours, theirs, nil
}

func (c *Cache) release(o order, places []int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, i := range places {
		delete(c.making, o.keys[i])
	}
}

// makeAll uses every worker that is free, so that one topic alone is quick too.
func (c *Cache) makeAll(ctx context.Context, o order, places []int) error {
	group, working := errgroup.WithContext(ctx)
	for batch := range slices.Chunk(places, max(c.Info().Batch, 1)) {
		if !c.awaitWorker(working) {
			break
		}
		group.Go(func() error {
			defer func() { <-c.workers }()
			return c.makeBatch(working, o, batch)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func (c *Cache) awaitWorker(ctx context.Context) bool {
	if ctx.Err() != nil {
		return false
	}
	select {
	case c.workers <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (c *Cache) makeBatch(ctx context.Context, o order, places []int) error {
	var inputs []Input
	var keys []string
	for _, i := range places {
		inputs = append(inputs, o.inputs[i])
		keys = append(keys, o.keys[i])
	}
	vectors, err := c.model.Run(ctx, inputs)
	if err != nil {
		return err
	}
	for k, vector := range vectors {
		if err := check(vector); err != nil {
			return fmt.Errorf("its result for the text %.60q %w", inputs[k].Document+inputs[k].Query, err)
		}
		o.vectors[places[k]] = vector
	}
	c.onMade(len(places))
	return c.shelf.Add(context.WithoutCancel(ctx), keys, vectors)
}

// check lets a cross-encoder's one number be 0.
func check(result record.Vector) error {
	if len(result) > 1 && !slices.ContainsFunc(result, func(x float32) bool { return x != 0 }) {
		return errors.New("is all zeros")
	}
	return result.Check()
}
