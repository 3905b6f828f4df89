package main

import (
	"cmp"
	"slices"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/output"
)

func importCommand() *cli.Command {
	collection := []cli.Flag{
		&cli.StringFlag{Name: "collection", DefaultText: "target, the one being ranked", Usage: "import into the collection `NAME`"},
		&cli.StringFlag{Name: "role", DefaultText: "resource, or fresh if so named", Usage: "use that collection as `ROLE`: target (to be ranked), resource or fresh"},
	}
	name := &cli.StringFlag{Name: "name", DefaultText: "the file's name", Usage: "store the run as `NAME`"}
	owner := &cli.StringFlag{Name: "run", DefaultText: "make them the default", Usage: "give them only to the stored run `NAME`"}
	return &cli.Command{
		Name:  "import",
		Usage: "store runs, topics, documents, judgements, statistics, or what an index holds",
		Description: `Imports add up, and each is stored whole or not at all. Importing the same file
again changes nothing, and replacing something deletes the features that depended on it.

Examples:

   secondpass import docs --db job.db docs.jsonl.gz
   secondpass import docs --db job.db --collection fresh posts.jsonl
   secondpass import run --db job.db --name bm25 run.txt`,
		Subcommands: []*cli.Command{
			importKind("run", "store runs, replacing any of the same name", "--name bm25 run.txt",
				append([]cli.Flag{name, repeated("", "topics", "give it the topics in `FILE`, whose order Indri's plain output needs"),
					repeated("", "qrels", "give it the judgements in `FILE`"), maxPassageFlag(""), dropSelfFlag("")}, collection...), "topics", "qrels"),
			importKind("topics", "store queries", "topics.txt", []cli.Flag{owner}),
			importKind("docs", "add documents to a collection", "docs.jsonl.gz more-docs/",
				slices.Concat(collection, []cli.Flag{tweetTimesFlag(""), dropFlag("")}, analyzerFlags())),
			importKind("qrels", "store judgements", "qrels.txt",
				[]cli.Flag{owner, repeated("", "topics", "store the topics in `FILE` too, for judgements that name theirs by their text")}, "topics"),
			importKind("stats", "store the engine's term statistics, totals and expression counts",
				"--indri-manifest index/manifest vocabulary.txt xcount.txt", slices.Concat(collection, analyzerFlags())),
			importLuceneCommand(collection),
			importServerCommand(solrEngine, collection),
			importServerCommand(openSearchEngine, collection),
			importAnalyzerCommand(collection),
		},
		Action: action(func(*invocation) error {
			return usagef("say what to import: run, topics, docs, qrels, stats, lucene, solr, opensearch or analyzer")
		}),
	}
}

func importKind(kind, usage, example string, flags []cli.Flag, otherKinds ...string) *cli.Command {
	return &cli.Command{
		Name:        kind,
		Usage:       usage,
		ArgsUsage:   "FILE...",
		Description: "Example:\n\n   secondpass import " + kind + " --db job.db " + example,
		Flags: slices.Concat([]cli.Flag{
			requiredDBFlag("import into the database `FILE`, creating it if need be"),
			text("", "format", "the same as --"+kind+"-format `FORMAT`"),
		}, flags, readFlagsOf(append([]string{kind}, otherKinds...)...)),
		Action: action(func(in *invocation) error { return runImport(in, kind) }),
	}
}

func importAnalyzerCommand(collection []cli.Flag) *cli.Command {
	return &cli.Command{
		Name:        "analyzer",
		Usage:       "change a collection's analyzer, and analyse its documents again",
		Description: "Example:\n\n   secondpass import analyzer --db job.db --analyzer tweet",
		Flags:       slices.Concat([]cli.Flag{requiredDBFlag("change the database `FILE`, creating it if need be")}, collection, analyzerFlags()),
		Action: action(func(in *invocation) error {
			if _, err := in.operands(0, 0); err != nil {
				return err
			}
			if !in.anySet(analyzerFlags()) {
				return usagef("say how to analyse, such as --analyzer tweet")
			}
			files, err := in.importedFiles()
			if err != nil {
				return err
			}
			return in.importing(func(db *bridge.DB) error { return db.Import(in.ctx, files) })
		}),
	}
}

// importedFiles reads the flags that every kind of import shares.
func (in *invocation) importedFiles() (files bridge.Inputs, err error) {
	files = in.files()
	files.Collection, files.Role, files.RunName = in.String("collection"), in.String("role"), in.String("name")
	files.Topics, files.Qrels = in.StringSlice("topics"), in.StringSlice("qrels")
	files.TweetTimes, files.Drop = in.Bool("tweet-times"), in.list("drop")
	if in.IsSet("role") {
		if _, err := in.choice("role", "target", "resource", "fresh"); err != nil {
			return files, err
		}
	}
	files.Analyzer, err = in.analyzer()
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
	files.For = in.String("run")
	files.Reading.MaxPassage, files.Reading.DropSelf = in.String("max-passage"), in.Bool("drop-self")
	switch kind {
	case "topics":
		files.Topics = paths
	case "docs":
		files.Docs = paths
	case "qrels":
		files.Qrels = paths
	case "stats":
		files.Stats = paths
	}
	all := []bridge.Inputs{files}
	if kind == "run" {
		if len(paths) > 1 && (in.IsSet("name") || in.IsSet("collection")) {
			return usagef("--name and --collection take one run at a time")
		}
		all = eachRun(files, paths)
	}
	in.inputs = append(in.inputs, paths...)
	return in.importing(func(db *bridge.DB) error { return db.Import(in.ctx, all...) })
}

// eachRun gives every run the same topics and judgements.
func eachRun(files bridge.Inputs, paths []string) (all []bridge.Inputs) {
	for i, name := range shortNames(paths) {
		files.Run = paths[i]
		if len(paths) > 1 {
			files.RunName = name
		}
		all = append(all, files)
	}
	return all
}

// importing says what was imported once it is stored. The counts show whether a
// file was read as the user meant.
func (in *invocation) importing(store func(*bridge.DB) error) error {
	var summary []string
	options := bridge.Options{Read: func(count int, thing, source string) {
		if count > 0 {
			summary = append(summary, "imported "+output.Counted(count, thing)+" from "+source)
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
