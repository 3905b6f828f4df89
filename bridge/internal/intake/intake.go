// Package intake decides where records go in the store. An import adds to what is
// there. A job gets just what it was given, and disturbs no other run.
package intake

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"secondpass/bridge/internal/source"
	"secondpass/internal/analysis"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Input is a source, with what its records are for.
type Input struct {
	Source source.Source
	// Collection is empty for the one being ranked.
	Collection, Role string
	// RunName is what the source's run is stored as.
	RunName string
	// For names the run that its topics and judgements belong to. Without one they are the default.
	For string
	// Analyzer changes a configuration as the user asked. It is nil if they did not.
	Analyzer   func(analysis.Config) (analysis.Config, error)
	TweetTimes bool
	// Drop names the kinds of document to leave out.
	Drop []string
}

// Voice is how an intake reaches the user.
type Voice struct {
	Warn func(message string)
	// Read hears how many of a thing a stream held.
	Read func(count int, thing, source string)
}

// opened is an input whose source is open.
type opened struct {
	Input
	source.Records
}

func (in *opened) collection() string { return cmp.Or(in.Collection, store.Target) }

// intake is one transaction's.
type intake struct {
	Voice
	tx     *store.Tx
	known  source.Known
	inputs []*opened
	stops  []func()
}

func open(ctx context.Context, tx *store.Tx, inputs []Input, voice Voice) *intake {
	it := &intake{Voice: voice, tx: tx, known: source.Known{Store: tx.Session}}
	for _, in := range inputs {
		it.inputs = append(it.inputs, &opened{in, in.Source.Open(ctx, &it.known)})
	}
	return it
}

func (it *intake) close() {
	for _, stop := range it.stops {
		stop()
	}
	for _, in := range it.inputs {
		if in.Close != nil {
			in.Close()
		}
	}
}

func (it *intake) warnf(format string, args ...any) { it.Warn(fmt.Sprintf(format, args...)) }

func (it *intake) readTopics(in *opened, into *store.Given) error {
	for _, stream := range in.Topics {
		topics, err := collect(counted(it, "topic", stream))
		if err != nil {
			return err
		}
		it.known.Topics = append(it.known.Topics, topics...)
		if err := into.AddTopics(topics); err != nil {
			return fmt.Errorf("%s: %w", stream.Name, err)
		}
	}
	return nil
}

func (it *intake) readJudgements(in *opened, into *store.Given) error {
	for _, stream := range in.Judgements {
		judgements, err := collect(counted(it, "judgement", stream))
		if err != nil {
			return err
		}
		if err := into.AddJudgements(judgements); err != nil {
			return fmt.Errorf("%s: %w", stream.Name, err)
		}
	}
	return nil
}

func (it *intake) addRun(ctx context.Context, in *opened, collection string, purpose store.Purpose) error {
	for _, stream := range in.Run {
		if err := it.tx.AddRun(ctx, in.RunName, collection, purpose, counted(it, "ranked topic", stream)); err != nil {
			return err
		}
	}
	return nil
}

func (it *intake) statisticsOf(inputs ...*opened) (parts []iter.Seq2[record.Statistic, error]) {
	for _, in := range inputs {
		for _, stream := range in.Statistics {
			parts = append(parts, counted(it, "statistic", stream))
		}
	}
	parts, stop := it.addShards(parts)
	it.stops = append(it.stops, stop)
	return parts
}

// counted passes items on, and reports their number if they all go by.
func counted[T any](it *intake, thing string, stream source.Stream[T]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		count := 0
		for item, err := range stream.Items {
			count++
			if !yield(item, err) || err != nil {
				return
			}
		}
		it.Read(count, thing, stream.Name)
	}
}

func collect[T any](items iter.Seq2[T, error]) (all []T, _ error) {
	for item, err := range items {
		if err != nil {
			return nil, err
		}
		all = append(all, item)
	}
	return all, nil
}

func chain[T any](parts []iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, part := range parts {
			for item, err := range part {
				if !yield(item, err) || err != nil {
					return
				}
			}
		}
	}
}
