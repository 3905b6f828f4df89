package main

import (
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/importers"
	"secondpass/internal/eval"
	"secondpass/internal/record"
)

const readCategory = "Reading files"

// readSettings are the flags that take a text and settle how some kinds of file are read.
var readSettings = []struct {
	name, usage, kinds string
	option             func(*importers.Options) *string
}{
	{"encoding", "read files that have no byte-order mark as `CHARSET`", "run topics docs qrels stats", func(o *importers.Options) *string { return &o.Encoding }},
	{"date-order", "read dates such as 03/04/2011 in `ORDER`: dmy or mdy", "topics docs", func(o *importers.Options) *string { return &o.DateOrder }},
	{"topic-field", "make the query from `FIELDS` of a topic, such as title, desc or narr, with commas between", "topics", func(o *importers.Options) *string { return &o.TopicField }},
	{"topic-id-field", "take a topic's id from `FIELD`", "topics run qrels", func(o *importers.Options) *string { return &o.TopicIDField }},
	{"topic-time-field", "take a topic's time from `FIELD`", "topics", func(o *importers.Options) *string { return &o.TopicTimeField }},
	{"id-field", "take a document's id from `FIELD`, which may be a path such as a.b", "docs", func(o *importers.Options) *string { return &o.IDField }},
	{"text-field", "take a document's text from `FIELDS`, with commas between", "docs", func(o *importers.Options) *string { return &o.TextField }},
	{"title-field", "take a document's title from `FIELD`", "docs", func(o *importers.Options) *string { return &o.TitleField }},
	{"url-field", "take a document's address from `FIELD`", "docs", func(o *importers.Options) *string { return &o.URLField }},
	{"time-field", "take a document's time from `FIELD`", "docs", func(o *importers.Options) *string { return &o.TimeField }},
	{"vector-field", "take each record's own vector from `FIELD`", "topics docs", func(o *importers.Options) *string { return &o.VectorField }},
	{"docnos", "map Indri's internal ids to document ids by the table in `FILE`", "docs", func(o *importers.Options) *string { return &o.Docnos }},
	{"doc-id-field", "take the document of a hit or a judgement from `FIELD`", "run qrels", func(o *importers.Options) *string { return &o.DocIDField }},
	{"score-field", "take a hit's score from `FIELD`", "run", func(o *importers.Options) *string { return &o.ScoreField }},
	{"rank-field", "take a hit's rank from `FIELD`", "run", func(o *importers.Options) *string { return &o.RankField }},
	{"grade-field", "take a judgement's grade from `FIELD`", "qrels", func(o *importers.Options) *string { return &o.GradeField }},
	{"term-field", "take the term of a statistic from `FIELD`", "stats", func(o *importers.Options) *string { return &o.TermField }},
	{"df-field", "take a term's document frequency from `FIELD`", "stats", func(o *importers.Options) *string { return &o.DFField }},
	{"cf-field", "take a term's collection frequency from `FIELD`", "stats", func(o *importers.Options) *string { return &o.CFField }},
}

// shortSpellings are the names of the documents' flags, as other kinds of file take them.
var shortSpellings = map[string]map[string]string{
	"topics": {"topic-id-field": "id-field", "topic-field": "text-field", "topic-time-field": "time-field"},
	"run":    {"doc-id-field": "id-field"},
	"qrels":  {"doc-id-field": "id-field"},
	"stats":  {"term-field": "id-field"},
}

// readFlags returns the flags that settle how files of the given kinds are
// read. The kinds are run, topics, docs, qrels and stats.
func readFlags(kinds ...string) (flags []cli.Flag) {
	reads := func(kind string) bool { return slices.Contains(kinds, kind) }
	for _, kind := range kinds {
		flags = append(flags, text(readCategory, kind+"-format", "read the "+kind+" as `FORMAT`, whatever the content looks like"))
	}
	for _, setting := range readSettings {
		if slices.ContainsFunc(strings.Fields(setting.kinds), reads) {
			flags = append(flags, text(readCategory, setting.name, setting.usage))
		}
	}
	if reads("topics") {
		flags = append(flags, &cli.BoolFlag{Name: "plain-topics", Usage: "take a query's operators and labels for words", Category: readCategory})
	}
	if reads("run") {
		flags = append(flags, &cli.BoolFlag{Name: "keep-best", Usage: "give a document that a topic ranks twice its better score", Category: readCategory})
	}
	return flags
}

// readFlagsOf is readFlags for a command that is about the first of kinds, which may take the short spellings.
func readFlagsOf(kinds ...string) []cli.Flag {
	flags := readFlags(kinds...)
	for _, flag := range flags {
		if short := shortSpellings[kinds[0]][flag.Names()[0]]; short != "" {
			flag.(*cli.StringFlag).Aliases = []string{short}
		}
	}
	return flags
}

func maxPassageFlag(category string) cli.Flag {
	return text(category, "max-passage", "fold passages into documents by their best score; `SEPARATOR` ends a document's id, as # does in D7#2")
}

func dropSelfFlag(category string) cli.Flag {
	return &cli.BoolFlag{Category: category, Name: "drop-self", Usage: "leave out a hit whose id is its topic's"}
}

// looseFileFlags are for the commands that read runs or qrels without a database.
func looseFileFlags(kinds ...string) []cli.Flag {
	flags := []cli.Flag{text(readCategory, "topics", "take the ids of topics that a file names by their text or their order from `FILE`")}
	if slices.Contains(kinds, "run") {
		flags = append(flags, maxPassageFlag(""), dropSelfFlag(""))
	}
	return append(flags, readFlagsOf(append(kinds, "topics")...)...)
}

// readOptions turns readFlags into the options for reading one file.
func (in *invocation) readOptions(kind, path string) importers.Options {
	label := "reading " + filepath.Base(path)
	options := importers.Options{
		Format:      in.String(kind + "-format"),
		KeepBest:    in.Bool("keep-best"),
		PlainTopics: in.Bool("plain-topics"),
		Warn:        in.warn,
		Progress:    func(read, total int64) { in.progress.Update(label, read, total) },
	}
	for _, setting := range readSettings {
		if slices.ContainsFunc(in.Command.Flags, func(f cli.Flag) bool { return f.Names()[0] == setting.name }) {
			*setting.option(&options) = in.String(setting.name)
		}
	}
	return options
}

// looseOptions is readOptions with looseFileFlags.
func (in *invocation) looseOptions(kind, path string) (options importers.Options, err error) {
	if topics := in.String("topics"); topics != "" && in.topics == nil {
		in.topics, err = importers.Topics(in.ctx, topics, in.readOptions("topics", topics))
	}
	options = in.readOptions(kind, path)
	options.MaxPassage, options.DropSelf = in.String("max-passage"), in.Bool("drop-self")
	options.KnownTopics = func() ([]record.Topic, error) { return in.topics, nil }
	for _, topic := range in.topics {
		options.TopicIDs = append(options.TopicIDs, topic.ID)
	}
	return options, err
}

func (in *invocation) readRun(path string) iter.Seq2[record.Ranking, error] {
	options, err := in.looseOptions("run", path)
	if err != nil {
		return func(yield func(record.Ranking, error) bool) { yield(record.Ranking{}, err) }
	}
	return importers.Run(in.ctx, path, options)
}

func (in *invocation) readQrels(path string) (eval.Qrels, error) {
	options, err := in.looseOptions("qrels", path)
	if err != nil {
		return nil, err
	}
	judgements, err := importers.Qrels(in.ctx, path, options)
	return eval.NewQrels(judgements), err
}
