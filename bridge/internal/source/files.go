package source

import (
	"context"
	"iter"
	"path/filepath"

	"secondpass/importers"
	"secondpass/internal/record"
)

// Files is a Source of what package importers reads.
type Files struct {
	Topics, Statistics, Run, Judgements, Documents []string

	Reading importers.Options
	// Formats overrides detection for "topics", "stats", "run", "qrels" or "docs".
	Formats map[string]string
	Voice
}

// Options says how to read one file of a kind.
func (f Files) Options(kind, path string) importers.Options {
	options := f.Reading
	options.Format, options.Warn = f.Formats[kind], f.Warn
	options.Progress = func(read, total int64) { f.Progress("reading "+filepath.Base(path), read, total) }
	return options
}

// Open implements Source.
func (f Files) Open(ctx context.Context, known *Known) Records {
	return Records{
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
}

// streams calls read for a file only when its turn has come.
func streams[T any](paths []string, read func(path string) iter.Seq2[T, error]) (all []Stream[T]) {
	for _, path := range paths {
		all = append(all, Stream[T]{path, func(yield func(T, error) bool) { read(path)(yield) }})
	}
	return all
}
