package source

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"secondpass/bridge/internal/exporter"
	"secondpass/internal/analysis"
	"secondpass/internal/record"
)

// Lucene is a Source of what an index holds.
type Lucene struct {
	// Export lacks what follows from the store: the topics and the candidates.
	Export     exporter.Options
	Collection string
	// CandidatesOf names the run whose documents are the only ones to take, if any.
	CandidatesOf string
	Voice
}

// Open implements Source. The exporter runs as a coroutine, so that each part of
// its output can be a stream.
func (l Lucene) Open(ctx context.Context, known *Known) Records {
	next, stop := iter.Pull2(l.export(ctx, known))
	e := &export{Lucene: l, next: next}
	records := Records{
		Statistics: section[record.Statistic](e, "statistics"),
		QueryTerms: section[record.Topic](e, "topics"),
		Documents:  section[record.Document](e, "documents"),
		Close:      stop,
	}
	if l.Export.Search != "" {
		records.Run = section[record.Ranking](e, "rankings")
	}
	return records
}

func (l Lucene) options(ctx context.Context, known *Known) (o exporter.Options, err error) {
	o = l.Export
	o.Warn = l.Warn
	// Without its class, the index's analyzer is unknown, and ours is checked against it instead.
	if o.AnalyzerClass != "" || o.Search != "" {
		o.Topics, err = topicsToSend(ctx, known)
		if err != nil {
			return o, err
		}
	}
	if o.Search != "" && len(o.Topics) == 0 {
		return o, errNoTopics
	}
	if o.Search != "" && o.AnalyzerClass == "" {
		ours := known.Store.Catalog().Collection(l.Collection).Analyzer
		o.AnalyzerClass = analysis.LuceneClass(ours.Name)
		if o.AnalyzerClass == "" {
			return o, fmt.Errorf("no Lucene class equals the analyzer %s; name the index's with --analyzer-class", ours.Name)
		}
	}
	if l.CandidatesOf != "" {
		o.Only, err = known.Store.CandidateIDs(ctx, l.CandidatesOf)
	}
	return o, err
}

var errNoTopics = errors.New("there are no topics to search for; give them with --topics")

// topicsToSend returns the given topics, or else the stored ones.
func topicsToSend(ctx context.Context, known *Known) ([]record.Topic, error) {
	if len(known.Topics) > 0 {
		topics := slices.Clone(known.Topics)
		slices.SortFunc(topics, func(a, b record.Topic) int { return record.CompareTopics(a.ID, b.ID) })
		return slices.CompactFunc(topics, func(a, b record.Topic) bool { return a.ID == b.ID }), nil
	}
	ids, err := known.Store.TopicIDs(ctx)
	topics := make([]record.Topic, len(ids))
	for i := 0; i < len(ids) && err == nil; i++ {
		topics[i], err = known.Store.Topic(ctx, ids[i])
	}
	return topics, err
}

var errUnwanted = errors.New("the rest of the export is not wanted")

func (l Lucene) export(ctx context.Context, known *Known) iter.Seq2[any, error] {
	return func(yield func(any, error) bool) {
		options, err := l.options(ctx, known)
		texts := map[string]string{}
		for _, topic := range options.Topics {
			texts[topic.ID] = topic.Text
		}
		withText := func(topic record.Topic) error {
			topic.Text = texts[topic.ID]
			return pass[record.Topic](yield)(topic)
		}
		if err == nil {
			err = exporter.Export(ctx, options, exporter.Sink{Statistic: pass[record.Statistic](yield), Topic: withText,
				Ranking: pass[record.Ranking](yield), Document: pass[record.Document](yield)})
		}
		if err != nil && !errors.Is(err, errUnwanted) {
			yield(nil, err)
		}
	}
}

func pass[T any](yield func(any, error) bool) func(T) error {
	return func(item T) error {
		if !yield(item, nil) {
			return errUnwanted
		}
		return nil
	}
}

// export is the exporter's output with one item of lookahead.
type export struct {
	Lucene
	next    func() (any, error, bool)
	started bool
	item    any
	err     error
}

func (e *export) advance() {
	e.started = true
	e.item, e.err, _ = e.next()
}

// section streams the output's items for as long as they are of type T.
func section[T any](e *export, things string) []Stream[T] {
	const progressEvery = 1000
	return []Stream[T]{{e.Export.Index, func(yield func(T, error) bool) {
		if !e.started {
			e.advance()
		}
		for n := int64(1); ; n++ {
			item, isT := e.item.(T)
			if e.err != nil {
				yield(item, e.err)
				return
			}
			if !isT || !yield(item, nil) {
				return
			}
			if n%progressEvery == 0 {
				e.Progress("reading the "+things, n, 0)
			}
			e.advance()
		}
	}}}
}
