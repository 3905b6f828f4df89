package exporter

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

// receiver turns frames into records for a sink.
type receiver struct {
	options Options
	sink    Sink

	documents, dated, withText, withVector int
}

func (r *receiver) receive(ctx context.Context, stream io.Reader) error {
	frames, err := newFrameReader(stream)
	if err != nil {
		return err
	}
	for ctx.Err() == nil {
		f, err := frames.next()
		if err != nil {
			return err
		}
		switch f.number() {
		case totalsFrame:
			err = r.totals(&f)
		case termFrame:
			err = deliver(&f, r.sink.Statistic, record.Statistic{Key: f.text(), DF: f.number(), CF: f.number()})
		case topicFrame:
			err = r.topic(&f)
		case rankingFrame:
			err = r.ranking(&f)
		case documentFrame:
			err = r.document(&f)
		case warningFrame:
			r.options.Warn(f.text())
		case errorFrame:
			return errors.New(f.text())
		case endFrame:
			return r.finish()
		default:
			return errGarbled
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// deliver hands on a value, provided that it was the whole of its frame.
func deliver[T any](f *frame, sink func(T) error, value T) error {
	if f.garbled || f.rest != "" {
		return errGarbled
	}
	if sink == nil {
		return nil
	}
	return sink(value)
}

func (r *receiver) totals(f *frame) error {
	totals := record.Statistic{Kind: record.Totals, DF: f.number(), CF: f.number()}
	size := record.Statistic{Kind: record.VocabularySize, DF: record.Unknown, CF: f.number()}
	if err := deliver(f, r.sink.Statistic, totals); err != nil {
		return err
	}
	return deliver(f, r.sink.Statistic, size)
}

func (r *receiver) topic(f *frame) error {
	index := f.below(len(r.options.Topics))
	if f.garbled {
		return errGarbled
	}
	tokens := make([]record.Token, f.count())
	for i := range tokens {
		tokens[i] = record.Token{Term: f.text(), Pos: int(f.number()), Word: f.text()}
	}
	topic := r.options.Topics[index]
	topic.Analyzed = record.AnalyzedOf(tokens)
	return deliver(f, r.sink.Topic, topic)
}

func (r *receiver) ranking(f *frame) error {
	index := f.below(len(r.options.Topics))
	if f.garbled {
		return errGarbled
	}
	topic, hits := r.options.Topics[index].ID, make([]record.Hit, f.count())
	if len(hits) == 0 {
		r.options.Warn(fmt.Sprintf("topic %s matches no document", topic))
		return nil
	}
	for i := range hits {
		var err error
		hits[i].Doc = f.text()
		if hits[i].Score, err = strconv.ParseFloat(f.text(), 64); err != nil {
			return errGarbled
		}
	}
	record.SortHits(hits)
	return deliver(f, r.sink.Ranking, record.Ranking{Topic: topic, Tag: "lucene-" + r.options.Search, Hits: hits})
}

func (r *receiver) document(f *frame) error {
	// The id outlives the rest, and must not keep the whole frame alive.
	d := record.Document{ID: strings.Clone(f.text()), Text: f.text(), Origin: record.Origin{File: r.options.Index}}
	if kept := f.text(); kept != "" {
		d.Text = textOfRecord(kept, r.options.TextField, r.options.Field)
	}
	if date := f.text(); date != "" {
		var err error
		if d.Time, err = input.ParseTime(date); err != nil {
			return fmt.Errorf("document %s, field %q: %w", d.ID, r.options.DateField, err)
		}
		r.dated++
	}
	d.Vector = record.VectorOf([]byte(f.text()))
	if d.Vector != nil {
		if err := d.Vector.Check(); err != nil {
			return fmt.Errorf("document %s: the vector in %q %w", d.ID, r.options.VectorField, err)
		}
		r.withVector++
	}
	tokens := make([]record.Token, f.count())
	for i := range tokens {
		tokens[i] = record.Token{Term: f.text(), Pos: int(f.number())}
	}
	d.Analyzed = record.AnalyzedOf(tokens)
	r.documents++
	if d.Text != "" {
		r.withText++
	}
	return deliver(f, r.sink.Document, d)
}

// finish reports the fields that exist but gave nothing.
func (r *receiver) finish() error {
	o := r.options
	if r.documents == 0 && o.Only == nil && !o.OnlyHits {
		return fmt.Errorf("the id field %q is neither stored nor in doc values; name another with --id-field", o.IDField)
	}
	if undated := r.documents - r.dated; o.DateField != "" && undated > 0 {
		o.Warn(fmt.Sprintf("%d of %d documents have no stored value, doc value or point in the date field %q", undated, r.documents, o.DateField))
	}
	if lacking := r.documents - r.withVector; o.VectorField != "" && lacking > 0 {
		o.Warn(fmt.Sprintf("%d of %d documents have no vector in the field %q", lacking, r.documents, o.VectorField))
	}
	if o.TextField != "" && r.documents > 0 && r.withText == 0 {
		o.Warn(fmt.Sprintf("the text field %q is not stored, so the documents have terms but no text", o.TextField))
	}
	return nil
}
