package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/input"
	"secondpass/internal/output"
)

func removeCommand() *cli.Command {
	editionFlags := []cli.Flag{
		&cli.StringFlag{Name: "run", DefaultText: "every run, and the default", Usage: "take them only from the run `NAME`"},
		&cli.BoolFlag{Name: "all", Usage: "remove those of every topic"},
	}
	return &cli.Command{
		Name:  "remove",
		Usage: "delete runs, topics, judgements, documents, statistics, vectors or collections",
		Description: `A removal happens whole or not at all. Statistics and stored features follow it.

Examples:

   secondpass remove run --db job.db bm25
   secondpass remove docs --db job.db --from wrong.jsonl
   secondpass remove docs --db job.db --collection fresh --older-than 2025-03-01`,
		Subcommands: []*cli.Command{
			removeKind("run", "NAME...", "delete runs and their features", "bm25", removeRuns),
			removeKind("topics", "TOPIC...", "delete queries", "MB001 MB002", removeTopics, editionFlags...),
			removeKind("qrels", "TOPIC...", "delete the judgements of topics", "--run bm25 --all", removeQrels, editionFlags...),
			removeKind("docs", "[ID...]", "delete documents by id, by their file or by their date", "--from wrong.jsonl", removeDocuments,
				&cli.StringFlag{Name: "collection", DefaultText: "the one that has them", Usage: "take them from the collection `NAME`"},
				repeated("", "from", "remove those that only `PATH`, a file or a folder, brought"),
				&cli.StringFlag{Name: "older-than", Aliases: []string{"before"}, Usage: "remove those dated before `TIME`; undated ones stay"}),
			removeKind("stats", "", "delete the engine's statistics, so that they are counted from the documents", "", removeStatistics,
				&cli.StringFlag{Name: "collection", Value: "target", Usage: "take them from the collection `NAME`"}),
			removeKind("vectors", "[ENCODER...]", "delete what encoders have made, by default all; imported vectors stay", "minilm", removeVectors),
			removeKind("collection", "NAME...", "delete collections; target is only emptied", "wiki", removeCollections,
				&cli.BoolFlag{Name: "with-runs", Usage: "also delete the runs that rank them"}),
		},
		Action: action(func(*invocation) error {
			return usagef("say what to remove: run, topics, qrels, docs, stats, vectors or collection")
		}),
	}
}

// A removal says what it has removed.
type removal func(*bridge.DB) (string, error)

func removeKind(kind, operands, usage, example string, prepare func(*invocation) (removal, error), flags ...cli.Flag) *cli.Command {
	return &cli.Command{
		Name:        kind,
		Usage:       usage,
		ArgsUsage:   operands,
		Description: strings.TrimSpace("Example:\n\n   secondpass remove " + kind + " --db job.db " + example),
		Flags:       append([]cli.Flag{requiredDBFlag("remove from the database `FILE`")}, flags...),
		Action: action(func(in *invocation) error {
			remove, err := prepare(in)
			if err != nil {
				return err
			}
			return in.withStoredDB(bridge.Options{MustExist: true}, func(db *bridge.DB) error {
				removed, err := remove(db)
				if err == nil {
					say(in.App.ErrWriter, "removed "+removed)
				}
				return err
			})
		}),
	}
}

func removeRuns(in *invocation) (removal, error) {
	names, err := in.operands(1, many)
	return func(db *bridge.DB) (string, error) {
		return "the run " + strings.Join(names, ", "), db.RemoveRuns(in.ctx, names...)
	}, err
}

func removeTopics(in *invocation) (removal, error) {
	return func(db *bridge.DB) (string, error) {
		n, err := db.RemoveTopics(in.ctx, in.String("run"), in.Args().Slice()...)
		return output.Counted(n, "topic"), err
	}, in.checkTopicsOrAll()
}

func removeQrels(in *invocation) (removal, error) {
	return func(db *bridge.DB) (string, error) {
		n, err := db.RemoveQrels(in.ctx, in.String("run"), in.Args().Slice()...)
		return "the judgements of " + output.Counted(n, "topic"), err
	}, in.checkTopicsOrAll()
}

func (in *invocation) checkTopicsOrAll() error {
	switch {
	case in.Bool("all") == (in.NArg() > 0):
		return usagef("give either the topics' ids or --all")
	case in.IsSet("run") && in.String("run") == "":
		return usagef("--run needs a name")
	}
	return nil
}

func removeDocuments(in *invocation) (_ removal, err error) {
	which := bridge.Selection{Collection: in.String("collection"), IDs: in.Args().Slice(), Files: in.StringSlice("from")}
	if in.IsSet("older-than") {
		which.Before, err = input.ParseTime(in.String("older-than"))
		if err != nil {
			return nil, usagef("--older-than: %w", err)
		}
	}
	return func(db *bridge.DB) (string, error) {
		removed, err := db.RemoveDocuments(in.ctx, which)
		return output.Counted(removed.Documents, "document") + " from collection " + removed.Collection, err
	}, nil
}

func removeStatistics(in *invocation) (removal, error) {
	_, err := in.operands(0, 0)
	return func(db *bridge.DB) (string, error) {
		return "the engine's statistics from collection " + in.String("collection"), db.RemoveStatistics(in.ctx, in.String("collection"))
	}, err
}

func removeVectors(in *invocation) (removal, error) {
	return func(db *bridge.DB) (string, error) {
		n, err := db.RemoveVectors(in.ctx, in.Args().Slice()...)
		return output.Counted(n, "vector"), err
	}, nil
}

func removeCollections(in *invocation) (removal, error) {
	names, err := in.operands(1, many)
	return func(db *bridge.DB) (string, error) {
		return "the collection " + strings.Join(names, ", "), db.RemoveCollections(in.ctx, in.Bool("with-runs"), names...)
	}, err
}
