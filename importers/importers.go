// Package importers reads the files of search engines and test collections, and
// returns plain records.
//
// A format is recognised from a file's content. Any file may be compressed with
// gzip, bzip2 or zstd, and the path "-" is standard input. An error names the
// file, the line, the cause and the remedy. An iterator that yields an error
// stops there, and what it yielded before should be discarded.
package importers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

// The records that the readers return.
type (
	// Ranking is one topic of a run, best hit first.
	Ranking = record.Ranking
	// Hit is one candidate of a ranking.
	Hit = record.Hit
	// Topic is a query.
	Topic = record.Topic
	// Document is a text with what is known about it.
	Document = record.Document
	// Vector places a text by its meaning.
	Vector = record.Vector
	// Judgement is one row of a qrels file.
	Judgement = record.Judgement
	// Statistic is one fact about a collection, as its engine counted it.
	Statistic = record.Statistic
)

// Options settle what a file leaves open. The zero value detects everything.
// Messages refer to an option by its command-line flag.
type Options struct {
	// Format overrides detection (--run-format, --topics-format, --docs-format,
	// --qrels-format, --stats-format).
	Format string
	// Encoding names the character set of a file without a byte-order mark (--encoding).
	Encoding string
	// DateOrder is "dmy" or "mdy" (--date-order).
	DateOrder string
	// KeepBest gives a document that a topic ranks twice its better score (--keep-best).
	KeepBest bool
	// TopicField lists the parts of a topic that make its query, from "title",
	// "desc" and "narr", with commas between (--topic-field). The default is the title.
	TopicField string
	// IDField, TextField and TimeField name the documents' columns or keys when
	// the usual names do not fit (--id-field, --text-field, --time-field). A
	// nested JSON key is written a.b, and TextField may list several with commas.
	IDField, TextField, TimeField string
	// VectorField names the list of numbers that is a document's or a topic's vector (--vector-field).
	VectorField string
	// Docnos is a file of "internal id TAB docno" for Indri's invlist and dv (--docnos).
	Docnos string
	// TopicIDs lists the topics in the order they were run, for Indri's plain output.
	TopicIDs []string

	// Stdin is read for the path "-". Nil means os.Stdin.
	Stdin io.Reader
	// Warn, if not nil, is told of what is odd but does not stop the reading.
	Warn func(message string)
	// Progress, if not nil, is told how many bytes have been read from disk.
	// The total is 0 if unknown.
	Progress func(read, total int64)
}

func (o Options) read(ctx context.Context, path string, use func(*input.File) error) error {
	return input.Read(ctx, path, input.Options{Encoding: o.Encoding, Stdin: o.Stdin, Warn: o.Warn, Progress: o.Progress}, use)
}

func (o Options) warnf(format string, args ...any) {
	if o.Warn != nil {
		o.Warn(fmt.Sprintf(format, args...))
	}
}

// kind is a kind of input and the formats that it comes in.
type kind struct {
	flag     string
	formats  []string                 // besides input.RowFormats
	detect   func(*input.File) string // "" leaves the file to input.File.Rows
	expected string
}

// read opens path and passes it to use with its format, named or detected.
func (k kind) read(ctx context.Context, path string, o Options, use func(f *input.File, format string) error) error {
	format := strings.ToLower(o.Format)
	if known := slices.Concat(k.formats, input.RowFormats); format != "" && !slices.Contains(known, format) {
		return fmt.Errorf("%s %q is unknown; use one of %s", k.flag, o.Format, strings.Join(known, ", "))
	}
	return o.read(ctx, path, func(f *input.File) error {
		if f.IsEmpty() {
			return errEmpty
		}
		if format == "" {
			format = k.detect(f)
		}
		err := use(f, format)
		if !errors.Is(err, input.ErrNoTable) {
			return err
		}
		if k.flag == "" {
			return fmt.Errorf("%w; expected %s", err, k.expected)
		}
		return fmt.Errorf("%w; expected %s, or name the format with %s", err, k.expected, k.flag)
	})
}

var (
	errEmpty   = errors.New("the file holds no records; check the command that wrote it")
	errStopped = errors.New("the caller stopped reading")
)

// stream turns a reader that pushes its records into an iterator.
func stream[T any](read func(emit func(T) error) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		err := read(func(item T) error {
			if !yield(item, nil) {
				return errStopped
			}
			return nil
		})
		if err != nil && !errors.Is(err, errStopped) {
			var zero T
			yield(zero, err)
		}
	}
}

// budget counts what is held in memory.
type budget struct{ records, bytes int }

func (b *budget) spend(bytes int) error {
	b.records++
	b.bytes += bytes
	if b.records > input.MaxRecords || b.bytes > input.MaxLoaded {
		return fmt.Errorf("the file is over the limit of %d records or %d MiB for its kind; split it", input.MaxRecords, input.MaxLoaded>>20)
	}
	return nil
}

// dataLines returns the first lines of f that are neither blank nor comments.
func dataLines(f *input.File) []string {
	lines := slices.DeleteFunc(f.HeadLines(), input.IsComment)
	return lines[:min(len(lines), 200)]
}

// usualWords returns the words of the first of lines that has the commonest
// number of them, so that one bad line does not decide a format.
func usualWords(lines []string) []string {
	var usual []string
	first, counts := map[int][]string{}, map[int]int{}
	for _, line := range lines {
		words := input.SplitWords(nil, line, 8)
		n := len(words)
		if counts[n]++; counts[n] == 1 {
			first[n] = words
		}
		if counts[n] > counts[len(usual)] {
			usual = first[n]
		}
	}
	return usual
}
