package bridge

import (
	"cmp"
	"context"
	"iter"
	"path/filepath"

	"secondpass/bridge/internal/intake"
	"secondpass/bridge/internal/source"
	"secondpass/importers"
	"secondpass/internal/analysis"
	"secondpass/internal/rank"
	"secondpass/internal/store"
)

// Inputs names what to import. Any part may be empty.
type Inputs struct {
	// Topics and Qrels belong to Run if there is one, or to the stored run that For
	// names. Otherwise they become the default, which runs take that have none.
	Topics, Qrels []string

	// Collection is what Run, Docs, Stats and Analyzer belong to. By default it
	// is "target", or in a job the one being ranked. The Role of any other is
	// "target", "resource" or "fresh"; by default it keeps the one it has, or else
	// is a resource unless it is named "fresh".
	Collection, Role string
	Docs, Stats      []string
	Analyzer         Analyzer
	// Run is stored under RunName, which is by default the file's name. If a job's
	// run has its queries or its documents' text, they serve where none are given.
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

	For string
	// Records are taken as files are. A run among them is by default named "records".
	Records *Records

	whole  source.Whole
	lucene *LuceneIndex
	server *source.Server
}

// Records are inputs that a program yields itself. Any may be nil. Each is read
// once, and must not use the DB.
type Records struct {
	Topics iter.Seq2[importers.Topic, error]
	// Run yields each topic once. Its hits are ordered by their scores.
	Run        iter.Seq2[importers.Ranking, error]
	Judgements iter.Seq2[importers.Judgement, error]
	Documents  iter.Seq2[importers.Document, error]
}

// sources is the table of where records come from, in the order in which they are
// read. Each returns nil for inputs that have none of its kind.
var sources = []func(*DB, *Inputs) source.Source{
	func(db *DB, in *Inputs) source.Source { return db.files(in) },
	(*DB).program,
	(*DB).luceneIndex,
	(*DB).searchServer,
}

func (db *DB) files(in *Inputs) source.Files {
	files := source.Files{Topics: in.Topics, Statistics: in.Stats, Judgements: in.Qrels, Documents: in.Docs,
		Whole: in.whole, Reading: in.Reading, Formats: in.Formats, Voice: source.Voice{Warn: db.warn, Progress: db.progress}}
	if in.Run != "" {
		files.Run = []string{in.Run}
	}
	return files
}

func (*DB) program(in *Inputs) source.Source {
	if in.Records == nil {
		return nil
	}
	return source.Program(*in.Records)
}

// runName returns what the inputs' run is stored as, or "" if they have none.
func (in *Inputs) runName() string {
	switch {
	case in.Run == "-":
		return cmp.Or(in.RunName, "stdin")
	case in.Run != "":
		return cmp.Or(in.RunName, filepath.Base(in.Run))
	case in.Records != nil && in.Records.Run != nil:
		return cmp.Or(in.RunName, "records")
	case in.server == nil && (in.lucene == nil || in.lucene.Search == ""):
		return ""
	case in.Collection != "" && in.Collection != store.Target:
		return cmp.Or(in.RunName, in.Collection)
	case in.server != nil:
		return cmp.Or(in.RunName, in.server.Engine.Kind)
	}
	return cmp.Or(in.RunName, "lucene")
}

// Import adds all of inputs to what is stored, or on any error none.
func (db *DB) Import(ctx context.Context, inputs ...Inputs) error {
	all, err := db.intakeOf(ctx, inputs)
	if err != nil {
		return err
	}
	return db.store.Import(ctx, func(tx *store.Tx) error { return intake.Import(ctx, tx, all, db.voice()) })
}

func (db *DB) voice() intake.Voice { return intake.Voice{Warn: db.warn, Read: db.read} }

func (db *DB) intakeOf(ctx context.Context, inputs []Inputs) (all []intake.Input, err error) {
	for _, in := range inputs {
		if _, err := rank.NewDropper(in.Drop); err != nil {
			return nil, err
		}
		if in.Run != "" && in.Records != nil && in.Records.Run != nil {
			return nil, &UsageError{Message: "give a run as a file or as records, not both"}
		}
		input := intake.Input{Collection: in.Collection, Role: in.Role, RunName: in.runName(), For: cmp.Or(in.For, in.runName()),
			TweetTimes: in.TweetTimes, Drop: in.Drop}
		// Lucene searches with the analyzer that the collection has now, so that one has to stay.
		if !in.Analyzer.isZero() || in.lucene != nil && in.lucene.Search != "" {
			reading := db.files(&in).Options("", "the analyzer's files")
			input.Analyzer = func(c analysis.Config) (analysis.Config, error) { return in.Analyzer.apply(ctx, c, reading) }
		}
		for _, kind := range sources {
			input.Source = kind(db, &in)
			if input.Source != nil {
				all = append(all, input)
				input.Analyzer = nil // its files are read once
			}
		}
	}
	return all, nil
}
