package source

import (
	"context"
	"iter"
	"path/filepath"

	"secondpass/importers"
	"secondpass/internal/record"
	"secondpass/internal/scratch"
)

// Files is a Source of what package importers reads.
type Files struct {
	Topics, Statistics, Run, Judgements, Documents []string

	// Whole lets a run that has its queries or its documents stand in for those that are not given.
	Whole Whole

	Reading importers.Options
	// Formats overrides detection for "topics", "stats", "run", "qrels" or "docs".
	Formats map[string]string
	Voice

	stdin *scratch.Replay // set if standard input is read more than once
}

// Options says how to read one file of a kind.
func (f Files) Options(kind, path string) importers.Options {
	options := f.Reading
	options.Format, options.Warn = f.Formats[kind], f.Warn
	options.Progress = func(read, total int64) { f.Progress("reading "+filepath.Base(path), read, total) }
	if f.stdin != nil {
		options.Stdin = f.stdin.Reader()
	}
	return options
}

// Open implements Source.
func (f Files) Open(ctx context.Context, known *Known) Records {
	f.Reading.KnownTopics = func() ([]record.Topic, error) {
		if len(known.Topics) > 0 {
			return known.Topics, nil
		}
		return known.Store.TopicTexts(ctx)
	}
	records := Records{
		Topics: streams(f.Topics, func(path string) iter.Seq2[record.Topic, error] {
			return loaded(func() ([]record.Topic, error) { return importers.Topics(ctx, path, f.Options("topics", path)) })
		}),
		Statistics: streams(f.Statistics, func(path string) iter.Seq2[record.Statistic, error] {
			return importers.Statistics(ctx, path, f.Options("stats", path))
		}),
		Run: streams(f.Run, func(path string) iter.Seq2[record.Ranking, error] {
			options := f.Options("run", path)
			options.TopicIDs = nil
			for _, topic := range known.Topics {
				options.TopicIDs = append(options.TopicIDs, topic.ID)
			}
			return importers.Run(ctx, path, options)
		}),
		Judgements: streams(f.Judgements, func(path string) iter.Seq2[record.Judgement, error] {
			return loaded(func() ([]record.Judgement, error) { return importers.Qrels(ctx, path, f.Options("qrels", path)) })
		}),
		Documents: streams(f.Documents, func(path string) iter.Seq2[record.Document, error] {
			return importers.Documents(ctx, path, f.Options("docs", path))
		}),
	}
	f.complete(ctx, known, &records) // the streams above see what this changes in f
	return records
}

// streams calls read for a file only when its turn has come.
func streams[T any](paths []string, read func(path string) iter.Seq2[T, error]) (all []Stream[T]) {
	for _, path := range paths {
		all = append(all, Stream[T]{path, func(yield func(T, error) bool) { read(path)(yield) }})
	}
	return all
}
