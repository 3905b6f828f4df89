package main

import (
	"cmp"
	"slices"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
)

func importCommand() *cli.Command {
	collection := []cli.Flag{
		&cli.StringFlag{Name: "collection", DefaultText: "target, the one being ranked", Usage: "import into the collection `NAME`"},
		&cli.StringFlag{Name: "role", DefaultText: "resource, or fresh if so named", Usage: "use that collection as `ROLE`: resource or fresh"},
	}
	name := &cli.StringFlag{Name: "name", DefaultText: "the file's name", Usage: "store the run as `NAME`"}
	return &cli.Command{
		Name:  "import",
		Usage: "store runs, topics, documents, judgements, statistics or a Lucene index",
		Description: `An import is stored whole or not at all. Importing the same file again changes
nothing, and replacing something deletes the features that depended on it.

Examples:

   secondpass import docs --db job.db docs.jsonl.gz
   secondpass import docs --db job.db --collection fresh posts.jsonl
   secondpass import run --db job.db --name bm25 run.txt`,
		Subcommands: []*cli.Command{
			importKind("run", "store runs, replacing any of the same name", "--name bm25 run.txt",
				append([]cli.Flag{name, repeated("", "topics", "also store the topics in `FILE`, whose order Indri's plain output needs")}, collection...)),
			importKind("topics", "store queries", "topics.txt", nil),
			importKind("docs", "add documents to a collection", "docs.jsonl.gz more-docs/",
				slices.Concat(collection, []cli.Flag{tweetTimesFlag(""), dropFlag("")}, analyzerFlags())),
			importKind("qrels", "store judgements", "qrels.txt", nil),
			importKind("stats", "store the engine's term statistics, totals and expression counts",
				"--indri-manifest index/manifest vocabulary.txt xcount.txt", slices.Concat(collection, analyzerFlags())),
			importLuceneCommand(collection),
		},
		Action: action(func(*invocation) error {
			return usagef("say what to import: run, topics, docs, qrels, stats or lucene")
		}),
	}
}

func importKind(kind, usage, example string, flags []cli.Flag) *cli.Command {
	return &cli.Command{
		Name:        kind,
		Usage:       usage,
		ArgsUsage:   "FILE...",
		Description: "Example:\n\n   secondpass import " + kind + " --db job.db " + example,
		Flags: slices.Concat([]cli.Flag{
			requiredDBFlag("import into the database `FILE`, creating it if need be"),
			text("", "format", "the same as --"+kind+"-format `FORMAT`"),
		}, flags, readFlags(kind)),
		Action: action(func(in *invocation) error { return runImport(in, kind) }),
	}
}

// importedFiles reads the flags that every kind of import shares.
func (in *invocation) importedFiles() (files bridge.Inputs, err error) {
	files = in.files()
	files.Collection, files.Role, files.RunName = in.String("collection"), in.String("role"), in.String("name")
	files.Topics, files.TweetTimes, files.Drop = in.StringSlice("topics"), in.Bool("tweet-times"), in.list("drop")
	if in.IsSet("role") {
		if _, err := in.choice("role", "resource", "fresh"); err != nil {
			return files, err
		}
	}
	files.Analyzer, _, err = in.analyzer()
	return files, err
}

func runImport(in *invocation, kind string) error {
	paths, err := in.operands(1, many)
	if err != nil {
		return err
	}
	files, err := in.importedFiles()
	if err != nil {
		return err
	}
	files.Formats[kind] = cmp.Or(in.String("format"), files.Formats[kind])
	all := []bridge.Inputs{files}
	switch kind {
	case "topics":
		all[0].Topics = paths
	case "docs":
		all[0].Docs = paths
	case "qrels":
		all[0].Qrels = paths
	case "stats":
		all[0].Stats = paths
	case "run":
		if len(paths) > 1 && (in.IsSet("name") || in.IsSet("collection")) {
			return usagef("--name and --collection take one run at a time")
		}
		for i, name := range shortNames(paths) {
			if files.Run = paths[i]; len(paths) > 1 {
				files.RunName = name
			}
			all = append(all, files)
		}
	}
	in.inputs = append(in.inputs, paths...)
	return in.importing(func(db *bridge.DB) error { return db.Import(in.ctx, all...) })
}

// importing says what was imported once it is stored. The counts show whether a
// file was read as the user meant.
func (in *invocation) importing(store func(*bridge.DB) error) error {
	var summary []string
	options := bridge.Options{Read: func(count int, thing, source string) {
		if count > 0 {
			summary = append(summary, "imported "+counted(count, thing)+" from "+source)
		}
	}}
	if err := in.withStoredDB(options, store); err != nil {
		return err
	}
	in.progress.Clear()
	for _, line := range summary {
		say(in.App.ErrWriter, line)
	}
	return nil
}
