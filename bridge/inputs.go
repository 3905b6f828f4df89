package bridge

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"secondpass/importers"
	"secondpass/internal/analysis"
	"secondpass/internal/record"
	"secondpass/rankers"
	"secondpass/sql"
)

// Inputs names files to import. Any part may be empty.
type Inputs struct {
	Topics, Qrels []string

	// Collection is what Run, Docs, Stats and Analyzer belong to. By default it
	// is "target", the one being ranked. The Role of any other is "resource" or
	// "fresh"; by default it keeps the one it has, or else is a resource unless
	// it is named "fresh".
	Collection, Role string
	Docs, Stats      []string
	Analyzer         Analyzer
	// Run is stored under RunName, which is by default the file's name.
	Run, RunName string

	// TweetTimes dates undated documents by their ids. Topics that are dated by
	// a tweet's id have the same effect.
	TweetTimes bool
	// Drop leaves documents out: "retweets", "non-english" or "empty".
	Drop []string

	// Reading settles what the files leave open. Formats overrides detection for
	// a kind of file: "run", "topics", "docs", "qrels" or "stats".
	Reading importers.Options
	Formats map[string]string
}

func (in *Inputs) collection() string { return cmp.Or(in.Collection, sql.Target) }

func (in *Inputs) runName() string {
	if in.Run == "-" {
		return cmp.Or(in.RunName, "stdin")
	}
	return cmp.Or(in.RunName, filepath.Base(in.Run))
}

// Import stores all of inputs, or on any error none.
func (db *DB) Import(ctx context.Context, inputs ...Inputs) error {
	return db.store.Import(ctx, func(tx *sql.Tx) error {
		if err := db.importAll(ctx, tx, inputs); err != nil {
			return err
		}
		for _, in := range inputs {
			if len(in.Docs)+len(in.Stats) > 0 {
				db.warnOfStatistics(tx.Catalog().Collection(in.collection()))
			}
		}
		return nil
	})
}

func (db *DB) warnOfStatistics(c *sql.Collection) {
	for _, caveat := range c.Statistics.Caveats {
		if c.Role != sql.Target {
			caveat = "collection " + c.Name + ": " + caveat
		}
		db.warn(caveat)
	}
}

// importAll goes kind by kind, since documents are analysed by the statistics'
// vocabulary and Indri's plain runs are read by the order of the topics.
func (db *DB) importAll(ctx context.Context, tx *sql.Tx, inputs []Inputs) error {
	im := importer{db: db, tx: tx}
	for _, step := range []func(context.Context, *Inputs) error{im.collection, im.topics, im.run, im.qrels, im.statistics, im.documents} {
		for i := range inputs {
			if err := step(ctx, &inputs[i]); err != nil {
				return err
			}
		}
	}
	return tx.Settle(ctx)
}

type importer struct {
	db       *DB
	tx       *sql.Tx
	topicIDs []string // in the order of their files
}

func (db *DB) reading(in *Inputs, kind, path string) importers.Options {
	options := in.Reading
	options.Format, options.Warn = in.Formats[kind], db.warn
	options.Progress = func(read, total int64) { db.progress("reading "+filepath.Base(path), read, total) }
	return options
}

// counting passes items on, and reports their number if they all go by.
func counting[T any](db *DB, thing, source string, items iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		count := 0
		for item, err := range items {
			if count++; !yield(item, err) || err != nil {
				return
			}
		}
		db.read(count, thing, source)
	}
}

func (im *importer) collection(ctx context.Context, in *Inputs) error {
	if err := im.tx.Declare(ctx, in.collection(), in.Role); err != nil {
		return err
	}
	if in.TweetTimes {
		if err := im.tx.UseTweetTimes(ctx); err != nil {
			return err
		}
	}
	config, err := in.Analyzer.apply(ctx, im.tx.Catalog().Collection(in.collection()).Analyzer, im.db.reading(in, "", "the analyzer's files"))
	if err != nil {
		return err
	}
	return im.tx.SetAnalyzer(ctx, in.collection(), config)
}

func (im *importer) topics(ctx context.Context, in *Inputs) error {
	for _, path := range in.Topics {
		topics, err := importers.Topics(ctx, path, im.db.reading(in, "topics", path))
		if err != nil {
			return err
		}
		for _, topic := range topics {
			im.topicIDs = append(im.topicIDs, topic.ID)
		}
		im.db.read(len(topics), "topic", path)
		if err := im.tx.AddTopics(ctx, topics); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return nil
}

func (im *importer) run(ctx context.Context, in *Inputs) error {
	if in.Run == "" {
		return nil
	}
	options := im.db.reading(in, "run", in.Run)
	options.TopicIDs = im.topicIDs
	return im.tx.AddRun(ctx, in.runName(), in.collection(), counting(im.db, "ranked topic", in.Run, importers.Run(ctx, in.Run, options)))
}

func (im *importer) qrels(ctx context.Context, in *Inputs) error {
	for _, path := range in.Qrels {
		judgements, err := importers.Qrels(ctx, path, im.db.reading(in, "qrels", path))
		if err != nil {
			return err
		}
		im.db.read(len(judgements), "judgement", path)
		if err := im.tx.AddQrels(ctx, judgements); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return nil
}

func (im *importer) statistics(ctx context.Context, in *Inputs) error {
	for _, path := range in.Stats {
		statistics := importers.Statistics(ctx, path, im.db.reading(in, "stats", path))
		if err := im.tx.AddStatistics(ctx, in.collection(), counting(im.db, "statistic", path, statistics)); err != nil {
			return err
		}
	}
	return nil
}

func (im *importer) documents(ctx context.Context, in *Inputs) error {
	dropper, err := rankers.NewDropper(in.Drop)
	if err != nil || len(in.Docs) == 0 {
		return err
	}
	dropped := map[string]int{}
	var all iter.Seq2[record.Document, error] = func(yield func(record.Document, error) bool) {
		for _, path := range in.Docs {
			for d, err := range counting(im.db, "document", path, importers.Documents(ctx, path, im.db.reading(in, "docs", path))) {
				if len(in.Drop) > 0 && err == nil {
					if reason := dropper.Reason(analysis.Describe(&d), isEmpty(&d)); reason != "" {
						dropped[reason]++
						continue
					}
				}
				if !yield(d, err) {
					return
				}
			}
		}
	}
	if err := im.tx.AddDocuments(ctx, in.collection(), all); err != nil {
		return err
	}
	im.db.warnOfDropped(in.Drop, dropped, "documents")
	return nil
}

// isEmpty reports whether a document has nothing but links, mentions and punctuation.
func isEmpty(d *record.Document) bool {
	for range analysis.PlainWords(strings.ReplaceAll(d.Content(), "#", "")) {
		return false
	}
	return d.Analyzed == nil || d.Analyzed.Length == 0
}

func (db *DB) warnOfDropped(kinds []string, counts map[string]int, what string) {
	for _, kind := range slices.Compact(slices.Sorted(slices.Values(kinds))) {
		db.warn(fmt.Sprintf("dropped %d %s as %s", counts[kind], what, kind))
	}
}
