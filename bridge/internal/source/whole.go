package source

import (
	"cmp"
	"context"
	"io"
	"iter"
	"os"
	"slices"

	"secondpass/importers"
	"secondpass/internal/record"
	"secondpass/internal/scratch"
	"secondpass/internal/store"
)

// Whole says what a job may take from its run's own file.
type Whole struct{ Topics, Documents bool }

// IsPipe reports whether a path can be read only once.
func IsPipe(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// complete adds the streams that the run's file has besides the run. Documents that
// were imported stay in use, since they may come with the engine's statistics.
func (f *Files) complete(ctx context.Context, known *Known, records *Records) {
	if len(f.Run) == 0 {
		return
	}
	path := f.Run[0]
	if slices.Contains(f.Documents, path) {
		f.Reading.DocIDField = cmp.Or(f.Reading.DocIDField, f.Reading.IDField)
	}
	if f.Whole == (Whole{}) || path != "-" && IsPipe(path) {
		return
	}
	if path == "-" && !f.replayStdin(records) {
		return
	}
	probe := f.Options("run", path)
	probe.DocIDField = cmp.Or(probe.DocIDField, probe.IDField)
	hasTopics, hasDocuments := importers.RunHolds(ctx, path, probe)
	if hasTopics && f.Whole.Topics {
		records.Topics = streams(f.Run, func(path string) iter.Seq2[record.Topic, error] {
			return loaded(func() ([]record.Topic, error) { return f.topicsOfRun(ctx, known.Store, path) })
		})
	}
	switch {
	case !hasDocuments || !f.Whole.Documents:
	case store.Imported(known.Store.Catalog().Collection(store.Target)):
		f.Warn("the imported documents are ranked, and not the text in the run; to rank that, give the run's file as --docs too")
	default:
		f.Reading.DocIDField, f.Reading.IDField = probe.DocIDField, probe.DocIDField
		records.Documents = streams(f.Run, func(path string) iter.Seq2[record.Document, error] {
			return importers.Documents(ctx, path, f.Options("run", path))
		})
	}
}

// replayStdin reports whether standard input can now be read again.
func (f *Files) replayStdin(records *Records) bool {
	replay, err := scratch.NewReplay(cmp.Or[io.Reader](f.Reading.Stdin, os.Stdin))
	if err == nil {
		f.stdin, records.Close = replay, replay.Close
	}
	return err == nil
}

// topicsOfRun keeps a stored topic that has the same words, since it may have a time as well.
func (f *Files) topicsOfRun(ctx context.Context, session *store.Session, path string) ([]record.Topic, error) {
	topics, err := importers.Topics(ctx, path, f.Options("run", path))
	if err != nil {
		return nil, err
	}
	storedIDs, err := session.TopicIDs(ctx)
	if err != nil {
		return nil, err
	}
	ids := make([]string, len(topics))
	for i, topic := range topics {
		ids[i] = topic.ID
	}
	matches := record.MatchTopics(ids, storedIDs)
	for i, topic := range topics {
		if matches[topic.ID] == "" || !topic.Time.IsZero() {
			continue
		}
		stored, err := session.Topic(ctx, matches[topic.ID])
		if err != nil {
			return nil, err
		}
		if record.QueryKey(stored.Text) == record.QueryKey(topic.Text) || topic.Text == topic.ID {
			stored.ID, stored.Analyzed = topic.ID, nil
			topics[i] = stored
		}
	}
	return topics, nil
}
