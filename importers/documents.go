package importers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"strings"
	"time"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

// Documents reads a file of documents, or every file in a folder. It neither
// checks that ids are distinct nor derives times from them.
func Documents(ctx context.Context, path string, o Options) iter.Seq2[Document, error] {
	return stream(func(emit func(Document) error) error {
		r, err := newDocumentReader(ctx, o, emit)
		if err != nil {
			return err
		}
		k := kind{
			flag:    "--docs-format",
			formats: []string{"trectext", "trecweb", "warc", "twitter", "invlist", "dv", "smart"},
			detect:  r.detect,
			expected: "JSONL, <DOC> elements, lines of `id TAB text`, or a table whose header has id and text " +
				"(--id-field and --text-field name others)",
		}
		if err := k.readAll(ctx, path, o, r.read); err != nil {
			return err
		}
		return input.At(record.Origin{File: input.Name(path)}, r.finish())
	})
}

type documentReader struct {
	ctx     context.Context
	options Options
	columns documentColumns
	dating  dating[Document]
	docnos  docnos
	file    *input.File
	count   int
	crawl   crawl

	numbers  *input.Numbers // of the file
	repeats  repeats
	includes twitterIncludes // of the last Twitter v2 response
}

func newDocumentReader(ctx context.Context, o Options, emit func(Document) error) (*documentReader, error) {
	dates, err := input.NewDates(o.DateOrder)
	if err != nil {
		return nil, err
	}
	r := &documentReader{ctx: ctx, options: o, columns: newDocumentColumns(o)}
	r.dating = dating[Document]{dates: dates, emit: func(d Document, t time.Time) error {
		d.Time = t
		return emit(d)
	}}
	if o.Docnos != "" {
		r.docnos.names, err = Pairs(ctx, o.Docnos, Options{Encoding: o.Encoding, Stdin: o.Stdin, Warn: o.Warn})
	}
	return r, err
}

func (r *documentReader) detect(f *input.File) string {
	switch {
	case f.IsWARC():
		return "warc"
	case f.RowFormat(r.columns.layout()) != "":
		return ""
	case isTRECText(f):
		return "trectext"
	case strings.HasPrefix(f.Head(), dvFields), strings.HasPrefix(f.Head(), dvTerms):
		return "dv"
	case isSMART(f):
		return "smart"
	case isInvlist(f):
		return "invlist"
	}
	return ""
}

func (r *documentReader) read(f *input.File, format string) error {
	r.file = f
	switch format {
	case "trectext", "trecweb":
		return r.readTREC(format == "trecweb")
	case "warc":
		return r.readWARC()
	case "invlist":
		return r.readInvlist()
	case "dv":
		return r.readDocumentVector()
	case "smart":
		return r.readSMART()
	}
	return r.readRecords(format)
}

func (r *documentReader) add(d Document, date string, line int) error {
	if err := checkID("document", d.ID); err != nil {
		return err
	}
	r.count++
	// An id is kept for long, and must not hold on to the record it was cut from.
	d.ID, d.Origin = strings.Clone(d.ID), r.file.Origin(line)
	return r.dating.add(d, date, d.Origin, len(d.Title)+len(d.Text)+4*len(d.Vector))
}

func (r *documentReader) finish() error {
	if err := r.dating.flush(); err != nil {
		return err
	}
	r.crawl.report(r.options)
	if r.docnos.unlisted > 0 && r.count == 0 {
		return fmt.Errorf("%s lists none of these internal ids; --docnos takes lines of `internal id TAB docno`", r.options.Docnos)
	}
	if r.count == 0 {
		return errors.New("no documents were found; check the path, and the command that wrote them")
	}
	if vectors := r.columns.vectors; vectors.isWanted() && vectors.found == 0 {
		return fmt.Errorf("no record has a vector in the --vector-field %q; the first has %s", vectors.name, cmp.Or(r.columns.names, "no named fields"))
	}
	r.columns.vectors.report(r.options, r.count, "documents")
	r.docnos.report(r.options)
	return r.columns.report(r.options)
}
