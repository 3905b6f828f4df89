package main

import (
	"iter"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"secondpass/importers"
	"secondpass/internal/eval"
	"secondpass/internal/record"
)

// readFlags returns the flags that settle how files of the given kinds are
// read. The kinds are run, topics, docs, qrels and stats.
func readFlags(kinds ...string) []cli.Flag {
	const category = "Reading files"
	var flags []cli.Flag
	add := func(name, usage string, neededBy ...string) {
		if slices.ContainsFunc(neededBy, func(kind string) bool { return slices.Contains(kinds, kind) }) {
			flags = append(flags, &cli.StringFlag{Name: name, Usage: usage, Category: category})
		}
	}
	for _, kind := range kinds {
		add(kind+"-format", "read the "+kind+" as `FORMAT`, whatever the content looks like", kind)
	}
	add("encoding", "read files that have no byte-order mark as `CHARSET`", kinds...)
	add("date-order", "read dates such as 03/04/2011 in `ORDER`: dmy or mdy", "topics", "docs")
	add("topic-field", "make the query from `PARTS` of a topic: title, desc, narr, with commas between", "topics")
	add("id-field", "take a document's id from `FIELD`", "docs")
	add("text-field", "take a document's text from `FIELDS`, with commas between", "docs")
	add("time-field", "take a document's time from `FIELD`", "docs")
	add("vector-field", "take each record's own vector from `FIELD`", "topics", "docs")
	add("docnos", "map Indri's internal ids to document ids by the table in `FILE`", "docs")
	if slices.Contains(kinds, "run") {
		flags = append(flags, &cli.BoolFlag{Name: "keep-best", Usage: "give a document that a topic ranks twice its better score", Category: category})
	}
	return flags
}

// readOptions turns readFlags into the options for reading one file.
func (in *invocation) readOptions(kind, path string) importers.Options {
	label := "reading " + filepath.Base(path)
	return importers.Options{
		Format:      in.String(kind + "-format"),
		Encoding:    in.String("encoding"),
		DateOrder:   in.String("date-order"),
		KeepBest:    in.Bool("keep-best"),
		TopicField:  in.String("topic-field"),
		IDField:     in.String("id-field"),
		TextField:   in.String("text-field"),
		TimeField:   in.String("time-field"),
		VectorField: in.String("vector-field"),
		Docnos:      in.String("docnos"),
		Warn:        in.warn,
		Progress:    func(read, total int64) { in.progress.Update(label, read, total) },
	}
}

func (in *invocation) readRun(path string) iter.Seq2[record.Ranking, error] {
	return importers.Run(in.ctx, path, in.readOptions("run", path))
}

func (in *invocation) readQrels(path string) (eval.Qrels, error) {
	judgements, err := importers.Qrels(in.ctx, path, in.readOptions("qrels", path))
	return eval.NewQrels(judgements), err
}
