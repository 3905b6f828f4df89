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
	// MaxPassage is what parts a document's id from a passage's number in a run. Each
	// document then gets its best passage's score (--max-passage).
	MaxPassage string
	// DropSelf leaves out of a run the hits that have their topic's id (--drop-self).
	DropSelf bool
	// PlainTopics takes what looks like an engine's operators for words (--plain-topics).
	PlainTopics bool

	// The options that end in Field name a column, a key or a tag, where the usual
	// names do not fit. A path such as a.b goes into objects and through arrays.

	// IDField, TextField, TitleField, URLField and TimeField are a document's (--id-field,
	// --text-field and so on). TextField may list several, with commas between.
	IDField, TextField, TitleField, URLField, TimeField string
	// TopicField lists what makes a topic's query, with commas between (--topic-field).
	// "title", "desc" and "narr" stand for all the names of those parts.
	TopicField string
	// TopicIDField is a topic's id, in runs and qrels too (--topic-id-field).
	TopicIDField string
	// TopicTimeField is a topic's time (--topic-time-field).
	TopicTimeField string
	// DocIDField, ScoreField, RankField and GradeField are for runs and qrels
	// (--doc-id-field, --score-field, --rank-field, --grade-field).
	DocIDField, ScoreField, RankField, GradeField string
	// TermField, DFField and CFField are for statistics (--term-field, --df-field, --cf-field).
	TermField, DFField, CFField string
	// VectorField names the list of numbers that is a document's or a topic's vector (--vector-field).
	VectorField string
	// Docnos is a file of "internal id TAB docno" for Indri's invlist and dv (--docnos).
	Docnos string
	// TopicIDs lists the topics in the order they were run, for Indri's plain output
	// and for a server's answers, which do not name them.
	TopicIDs []string
	// KnownTopics, if not nil, is called when a file names its topics by their text.
	// Of several that have one text, the first is meant.
	KnownTopics func() ([]Topic, error)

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

// isRemark reports whether line is a comment, or what NTCIR's runs say of their system.
func isRemark(line string) bool {
	return input.IsComment(line) || strings.HasPrefix(line, "<SYSDESC>")
}

// dataLines returns the first lines of f that are neither blank nor comments.
func dataLines(f *input.File) []string {
	lines := slices.DeleteFunc(f.HeadLines(), isRemark)
	return lines[:min(len(lines), 200)]
}

// usualWords returns the words of the first of lines that has the commonest
// number of them, so that one bad line does not decide a format.
func usualWords(lines []string) []string {
	var words sample
	for _, line := range lines {
		words = append(words, input.SplitWords(nil, line, 8))
	}
	for _, first := range words.usual() {
		return first
	}
	return nil
}
